"""Bundle the product formulas' tables in one file, with where they came from."""

from job import job

from qspcap.storage import load_record, save_record
from qspcap.study.manifest import versions

with job() as run:
    provenance = run.params.provenance | {
        "simulated_by": run.params.simulated_by,
        "versions": versions(),
    }
    tables = [load_record(path, "trotter-table") for path in run.input.tables]
    save_record(run.output[0], "trotter", {"provenance": provenance, "tables": tables})
