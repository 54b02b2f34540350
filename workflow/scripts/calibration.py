"""All fits in one file, with where they came from."""

from pathlib import Path

from job import job

from qspcap.storage import load_record, save_record
from qspcap.study.manifest import versions

with job() as run:
    models: dict[str, dict[str, dict]] = {}
    for path in map(Path, run.input):
        models.setdefault(path.parent.name, {})[path.stem] = load_record(path, "fit")
    provenance = run.params.provenance | {
        "size": models["paper"]["ideal"]["size"],
        "simulated_by": run.params.simulated_by,
        "versions": versions(),
    }
    save_record(run.output[0], "calibration", {"models": models, "provenance": provenance})
