"""Build one point's circuit for each member of a batch."""

from job import job

from qspcap.circuit.design import Design
from qspcap.storage import save_record
from qspcap.study.stages.circuit import build_batch, build_formula_batch
from qspcap.study.stages.settings import CircuitSettings

with job() as run:
    settings = CircuitSettings.from_record(run.params.settings)
    system = run.input.get("system")
    if Design(**settings.design).is_product_formula:
        content = build_formula_batch(settings, run.input.get("formula"), system)
    else:
        content = build_batch(settings, run.input.phases, system)
    save_record(run.output[0], "circuits", content, made_from=dict(run.params.items()))
