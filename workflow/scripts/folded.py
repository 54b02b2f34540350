"""The calibration's runs of long chains, as one table."""

from job import job

from qspcap.storage import save_record
from qspcap.study.folded import folded_run

with job() as run:
    runs = [folded_run(row)._asdict() for row in run.params.settings["rows"]]
    save_record(run.output[0], "folded", runs, made_from={"lineage": run.params.lineage})
