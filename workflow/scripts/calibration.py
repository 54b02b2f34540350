"""All fits and folded runs in one file, with where they came from."""

from pathlib import Path

from job import job

from qspcap.storage import load_record, save_record
from qspcap.study.manifest import versions

with job() as run:
    models: dict[str, dict[str, dict]] = {}
    for path in map(Path, run.input.fits):
        models.setdefault(path.parent.name, {})[path.stem] = load_record(path, "fit")
    provenance = run.params.provenance | {
        "size": models["paper"]["ideal"]["size"],
        "simulated_by": run.params.simulated_by,
        "versions": versions(),
    }
    folded = [one for path in run.input.get("folded", []) for one in load_record(path, "folded")]
    content = {"models": models, "folded": folded, "provenance": provenance}
    save_record(run.output[0], "calibration", content)
