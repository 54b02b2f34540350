"""What a job asks of a scheduler, and which jobs are submitted together.

Each submission starts Snakemake again, which costs more than a small job does. So small jobs go in
groups, whose members run one after another on one core.
"""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple

from qspcap.simulate.effort import Effort
from qspcap.study import resources

# Slurm's plugin keeps two Snakemakes beside the job. benchmarks/submission_cost.py measures them.
SNAKEMAKE_MB = 300
# A group has one unit of this resource, and each member needs it.
TURN = "turn_in_group"
_ANY_NUMBER = 10**6
_DEFAULT_JOBS_A_SECOND = 100


class Grouping(NamedTuple):
    """Jobs of at most `seconds` each are submitted `members` at a time."""

    name: str
    seconds: float
    members: int


# A group then does two to four minutes of work.
GROUPINGS = (Grouping("tiny", 4, 30), Grouping("short", 15, 12), Grouping("medium", 60, 4))


def grouping_of(effort: Effort) -> Grouping | None:
    if resources.threads(effort) > 1:
        return None
    return next((grouping for grouping in GROUPINGS if effort.seconds <= grouping.seconds), None)


def _is_grouped(workflow: Any, effort: Effort) -> bool:
    on_a_cluster = not workflow.local_exec or workflow.remote_exec
    return on_a_cluster and grouping_of(effort) is not None


def have_members_take_turns(workflow: Any) -> None:
    workflow.register_resource(TURN, 1)
    workflow.resourcescope(**{TURN: "local"})


def join_group(workflow: Any, stage: str, effort: Effort) -> str | None:
    """The name of the job's group, if it has one. `--group-components` can change its size.

    A group keeps to one stage, since one stage waits on another through local jobs.
    """
    grouping = grouping_of(effort)
    if workflow.local_exec or grouping is None:
        return None
    name, settings = f"{stage}-{grouping.name}", workflow.group_settings
    # The size is set here since these settings do not exist while the rules are being read.
    # A group that has been submitted stays whole.
    members = grouping.members if workflow.is_main_process else _ANY_NUMBER
    settings.group_components = {name: members, **settings.group_components}
    return name


def turns(workflow: Any, effort: Effort) -> int:
    return int(_is_grouped(workflow, effort))


def memory_mb(workflow: Any, effort: Effort, attempt: int) -> int:
    beside = 0 if workflow.local_exec else SNAKEMAKE_MB
    return resources.memory_mb(effort, attempt) + beside


def minutes(workflow: Any, effort: Effort, attempt: int) -> int:
    """A group asks for the sum of its members' times, so each has a smaller margin."""
    if _is_grouped(workflow, effort):
        return math.ceil(1 + 4 * effort.seconds / 60) * 2 ** (attempt - 1)
    return resources.minutes(effort, attempt)


def threads_to_run_alone(workflow: Any) -> int:
    """All the cores of this machine. On a cluster it is one, and the profile reserves the node."""
    cores = workflow.resource_settings.cores
    return cores if workflow.local_exec and cores else 1


def export_profiles_folder(folder: Path) -> None:
    """A profile has no way to name a file beside it, and the generic one has a status script."""
    os.environ["QSPCAP_PROFILES"] = str(folder)


def lift_idle_rate_limit(workflow: Any) -> None:
    """Snakemake's limiter leaves a timer ticking for each finished job, which soon takes a core.
    Local jobs never start fast enough to meet its default."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and limit.max_jobs >= _DEFAULT_JOBS_A_SECOND * limit.timespan:
        workflow.scheduler.job_rate_limiter = None
