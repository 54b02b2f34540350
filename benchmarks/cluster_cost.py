"""Print the time and memory that jobs really used, and project the cost of paper.yaml from them.

Run this in a study's folder, after building figures/rslt.pdf or more. Each heavy job is projected
from its effort model, corrected by what was measured for jobs of its kind. Light jobs are projected
at their measured mean. What Snakemake spends on each submission is measured by submission_cost.py,
whose `--slurm` this takes too.
"""

import math
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from clock import heading, row
from snakemake.utils import update_config
from submission_cost import seconds_a_submission_and_a_member

from qspcap.settings import read_settings
from qspcap.study import resources
from qspcap.study.config import check_config
from qspcap.study.planning.plan import Job
from qspcap.study.targets import make_plan

sys.path.insert(0, "workflow")
from qspcap_workflow.submission import SNAKEMAKE_MB, grouping_of

# The stages that have an effort model.
_HEAVY = ("simulations", "searches", "traces")
# A round figure for the time that any job takes to start. The measured correction scales it.
_START_SECONDS = 0.6
# The state above which docs/cluster.md calls a job large, since it is given several threads.
_LARGEST_BYTES = 2**29
# The measured run is taken to have had this many cores, so that no job used more.
_CORES = 2


class Use(NamedTuple):
    """What one finished job used. The two shares are of what it had asked for."""

    kind: str
    core_seconds: float
    modelled_seconds: float
    memory_share: float
    time_share: float


class Projection(NamedTuple):
    """What one job is expected to take, and the memory that its submission asks for."""

    seconds: float
    request_mb: int


def planned(*changes: str) -> dict[str, Job]:
    """The jobs under results/, for the default config with these config files laid over it."""
    config = read_settings("config/config.yaml")
    for path in changes:
        update_config(config, read_settings(path))
    jobs = make_plan(check_config(config, "workflow/schemas/config.schema.yaml")).jobs
    return {path: job for path, job in jobs.items() if path.startswith("results/")}


def stage_of(path: str) -> str:
    """The folder of results/ that holds a job's output."""
    return path.split("/")[1]


def kind_of(path: str) -> str:
    """A job's stage and, for a heavy one, whether it is over-rotated or folded."""
    stage = stage_of(path)
    if stage not in _HEAVY:
        return stage
    traits = [word for word in ("over-rotation", "fold") if word in path]
    return ", ".join([stage, *traits])


def modelled_seconds(path: str, job: Job) -> float:
    """A job's time by the effort model, before any correction."""
    if stage_of(path) in _HEAVY:
        return _START_SECONDS + job.effort.seconds
    return _START_SECONDS


def count_submissions(jobs: dict[str, Job]) -> tuple[int, int]:
    """How many submissions a cluster would get, and how many jobs they would hold."""
    heavy = [path for path in jobs if stage_of(path) in _HEAVY]
    timings = [path for path in jobs if stage_of(path) == "timings"]
    groups = Counter((stage_of(path), grouping_of(jobs[path].effort)) for path in heavy)
    submissions = len(timings)
    sizes = read_settings("workflow/profiles/slurm/config.yaml")["group-components"]
    for (stage, grouping), count in groups.items():
        jobs_a_submission = sizes[f"{stage}-{grouping}"] if grouping else 1
        submissions += math.ceil(count / jobs_a_submission)
    return submissions, len(heavy) + len(timings)


def measured_use() -> list[Use]:
    """Read Snakemake's benchmark file of each job that has run."""
    uses = []
    for path, job in planned().items():
        log = Path("logs", path.removeprefix("results/")).with_suffix(".tsv")
        if not log.exists():
            continue
        logged = pd.read_table(log).apply(pd.to_numeric, errors="coerce").iloc[0]
        use = Use(
            kind=kind_of(path),
            core_seconds=logged.s * min(_CORES, resources.threads(job.effort)),
            modelled_seconds=modelled_seconds(path, job),
            memory_share=logged.max_rss / resources.memory_mb(job.effort, 1),
            time_share=logged.s / 60 / resources.minutes(job.effort, 1),
        )
        uses.append(use)
    return uses


def print_measured() -> dict[str, float]:
    """Print the use of each kind of job, and return its real time over its modelled time."""
    by_kind = pd.DataFrame(measured_use(), columns=Use._fields).groupby("kind")
    corrections = by_kind.core_seconds.sum() / by_kind.modelled_seconds.sum()
    heading(
        "Measured", "jobs", "count", "time / model", "most of memory asked", "most of time asked"
    )
    for kind, uses in by_kind:
        most_memory = float(uses.memory_share.max())
        most_time = float(uses.time_share.max())
        row(kind, len(uses), float(corrections[kind]), most_memory, most_time)
    return corrections.to_dict()


def print_projected(corrections: dict[str, float]) -> None:
    """Print the core-hours that paper.yaml would take."""
    jobs = planned("config/paper.yaml")
    by_group = defaultdict(list)
    for path, job in jobs.items():
        group = "large (over 0.5 GB of state)" if job.effort.memory > _LARGEST_BYTES else "all else"
        seconds = modelled_seconds(path, job) * corrections.get(kind_of(path), 1)
        if "timings" in path:
            group = "timings, at most"
            seconds = job.effort.seconds
        request_mb = resources.memory_mb(job.effort, 1) + SNAKEMAKE_MB
        by_group[group].append(Projection(seconds, request_mb))
    heading("paper.yaml, projected", "jobs", "count", "core-hours", "largest request, GB")
    for group, projections in by_group.items():
        hours = sum(projection.seconds for projection in projections) / 3600
        largest_gb = max(projection.request_mb for projection in projections) / 1000
        row(group, len(projections), float(hours), largest_gb)
    submissions, members = count_submissions(jobs)
    seconds_a_submission, seconds_a_member = seconds_a_submission_and_a_member()
    hours = (submissions * seconds_a_submission + members * seconds_a_member) / 3600
    row(f"Snakemake, around the submissions of {members} jobs", submissions, hours, "")


if __name__ == "__main__":
    print_projected(print_measured())
