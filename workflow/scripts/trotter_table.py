"""Measure the product formulas on random chains of one size."""

from job import job

from qspcap.algorithms.trotter.measure import measure_table
from qspcap.storage import save_record
from qspcap.study.stages.settings import TrotterTableSettings

with job() as run:
    settings = TrotterTableSettings.from_record(run.params.settings)
    table = measure_table(settings.size, settings.members, settings.seed, endless=settings.endless)
    made_from = dict(run.params.items())
    save_record(run.output[0], "trotter-table", table.to_record(), made_from=made_from)
