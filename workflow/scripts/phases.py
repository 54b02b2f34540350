"""Phases for one tau and depth."""

from job import job

from qspcap.phases.solve import solve_phases
from qspcap.storage import save_record

with job() as run:
    phases = solve_phases(**run.params.settings)
    save_record(run.output[0], "phases", phases.to_record(), made_from=dict(run.params.items()))
