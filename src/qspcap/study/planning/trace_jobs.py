"""Planning the job that predicts an observable. This goes beyond the paper."""

from dataclasses import replace
from pathlib import Path

from qspcap.simulate.effort import Effort
from qspcap.study.fingerprint import digest, file_digest
from qspcap.study.planning.paths import result_path, system_name, system_path
from qspcap.study.planning.plan import Inputs, Job, Plan
from qspcap.study.stages.settings import TraceSettings

# Round choices, since a job finds out for itself how many runs it needs, and how wide they are.
_QUESTION_SECONDS = 120.0
_CIRCUIT_SECONDS = 20.0
# It holds a few vectors, of the whole system or else of a patch.
_BYTES_AN_AMPLITUDE = 128
_MOST_QUBITS = 22


def plan_trace(
    plan: Plan,
    system: str | None,
    settings: TraceSettings,
    files: list[Path],
    remarks: tuple[str, ...],
) -> str:
    """Add the job, and return its path. With no `system`, it is for the chain in the settings."""
    reads = {str(file): file_digest(file) for file in files}
    record = replace(settings, digests=list(reads.values()) or None).to_record()
    subject = system or settings.size
    assert subject is not None
    # A question has too many settings to spell out, and some are the names of a user's files.
    name = f"{settings.question['construction']},{digest(record)}"
    path = result_path(f"traces/{system_name(subject, settings.seed)}/{name}")
    effort = Effort(
        seconds=_CIRCUIT_SECONDS if settings.is_one_circuit else _QUESTION_SECONDS,
        memory=_BYTES_AN_AMPLITUDE * 2 ** min(plan.size_of(subject).qubits, _MOST_QUBITS),
        possible=True,
        threaded=False,
    )
    inputs: Inputs = {"system": system_path(system)} if system else {}
    plan.jobs[path] = Job(inputs, record, effort, remarks, reads)
    return path
