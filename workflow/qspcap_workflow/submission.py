"""What a job asks of a scheduler, and which jobs are submitted together.

Each submission starts Snakemake again, which costs more than a small job does. So small jobs go in
groups, whose jobs run one after another on one core.
The profiles give each group's size, and the one unit of `turn_in_group` that its jobs share.
"""

import os
import sys
from pathlib import Path
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.simulate.effort import Effort
from qspcap.study import resources

# For the Snakemake beside a submitted job. It is enough for the two that Slurm's own plugin keeps.
SNAKEMAKE_MB = 300
# A grouped job asks for this much besides its scaled time. It is a round choice, and less than a
# lone job's since a group asks for the sum over its jobs.
_GROUPED_SPARE_MINUTES = 1
# The classes of small jobs, and the most seconds that a job of each is expected to take.
GROUPINGS = {"tiny": 4, "short": 15, "medium": 60}


def grouping_of(effort: Effort) -> str | None:
    """Return the first class that a job fits, or None if it is too long or uses threads."""
    if resources.threads(effort) > 1:
        return None
    return next((name for name, seconds in GROUPINGS.items() if effort.seconds <= seconds), None)


def _is_grouped(workflow: Any, effort: Effort) -> bool:
    # The first holds in the Snakemake that submits, and the second in one that has been submitted.
    on_a_cluster = not workflow.local_exec or workflow.remote_exec
    return on_a_cluster and grouping_of(effort) is not None


def group(workflow: Any, stage: str, effort: Effort) -> str | None:
    """Name the job's group, if it has one.

    A group keeps to one stage, since one stage waits on another through local jobs.
    """
    grouping = grouping_of(effort)
    return None if workflow.local_exec or grouping is None else f"{stage}-{grouping}"


def turns(workflow: Any, effort: Effort) -> int:
    """Return how many units of `turn_in_group` a job needs: one in a group, or else none."""
    return 1 if _is_grouped(workflow, effort) else 0


def threads(workflow: Any, effort: Effort) -> int:
    """Return a job's threads.

    A submitted Snakemake is not told the limit on `turn_in_group`. So there a grouped job claims
    all the cores, to keep the others waiting, and job.py gives it one.
    """
    if workflow.remote_exec and _is_grouped(workflow, effort):
        return int(workflow.cores)
    return resources.threads(effort)


def memory_mb(workflow: Any, effort: Effort, attempt: int) -> int:
    """Return the megabytes for a job, and for the Snakemake beside it if it is submitted."""
    for_snakemake = 0 if workflow.local_exec else SNAKEMAKE_MB
    return resources.memory_mb(effort, attempt) + for_snakemake


def minutes(workflow: Any, effort: Effort, attempt: int) -> int:
    """Return the minutes for a job, with a smaller margin if it is in a group."""
    if _is_grouped(workflow, effort):
        return resources.minutes(effort, attempt, spare_minutes=_GROUPED_SPARE_MINUTES)
    return resources.minutes(effort, attempt)


def threads_to_run_alone(workflow: Any) -> int:
    """Return all of this machine's cores, or one where a profile reserves the node."""
    cores = workflow.resource_settings.cores
    return cores if workflow.local_exec and cores else 1


def export_to_profiles(folder: Path) -> None:
    """Tell the cluster profiles where their scripts and Python are, which they cannot know."""
    os.environ["QSPCAP_PROFILES"] = str(folder)
    os.environ["QSPCAP_PYTHON"] = sys.executable


def refuse_unquotable_config(workflow: Any) -> None:
    """Snakemake hands `--config` to a submitted job's shell as Python would print it."""
    for entry in workflow.config_settings.config_args or ():
        if repr(entry) != f"'{entry}'":
            raise InputError(
                f"Snakemake cannot pass --config {quote(entry)} to a submitted job, since it has "
                "an apostrophe, a backslash or a line break. Put it in a file for --configfile."
            )
