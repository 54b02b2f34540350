"""Gather the calibration's runs of long chains into one table."""

from job import job

from qspcap.storage import save_record
from qspcap.study.stages.folded import FoldedSettings, folded_run

with job() as run:
    settings = FoldedSettings.from_record(run.params.settings)
    content = [folded_run(point)._asdict() for point in settings.points]
    save_record(
        run.output[0], "folded", content, made_from={"simulations": list(run.input.simulations)}
    )
