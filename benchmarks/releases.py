"""The CPU time of `make` and of `make test`, in this commit and in the last release.

Each runs in a fresh copy with an empty cache, so its install and the compiling of kernels count.
Name `figure` or `test` to measure only that. Nothing else should be running.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from clock import heading, row

RELEASE = "a88fe22"


class Cost(NamedTuple):
    """What one command took, and each of its Snakemake jobs as their benchmark files show."""

    cpu_seconds: float
    clock_seconds: float
    job_seconds: list[float]


def unpack(commit: str, folder: Path) -> Path:
    """Clone a commit into a new folder, and return that folder."""
    subprocess.run(["git", "clone", "--quiet", Path(__file__).parent.parent, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    return folder


def _cpu_seconds_of_children() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def measure(commit: str, target: str) -> Cost:
    """Run `make` for one target, from nothing."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = unpack(commit, Path(scratch, "checkout"))
        environment = os.environ | {"XDG_CACHE_HOME": f"{scratch}/cache"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        cpu, clock = _cpu_seconds_of_children(), time.monotonic()
        subprocess.run(["make", target], cwd=folder, env=environment, check=True, stdout=sys.stderr)
        cpu, clock = _cpu_seconds_of_children() - cpu, time.monotonic() - clock
        jobs = [float(pd.read_table(path).s[0]) for path in folder.glob("logs/**/*.tsv")]
    return Cost(cpu, clock, jobs)


def main() -> None:
    """Print each comparison as a table."""
    for target in sys.argv[1:] or ["figure", "test"]:
        released, current = (measure(commit, target) for commit in (RELEASE, "HEAD"))
        columns = ("CPU seconds", "over the release", "clock seconds", "jobs", "longest's share")
        heading(f"make {target}", "code", *columns)
        for name, cost in ((f"release {RELEASE}", released), ("this commit", current)):
            jobs = cost.job_seconds
            shares = (len(jobs), max(jobs) / sum(jobs)) if jobs else ("", "")
            ratio = cost.cpu_seconds / released.cpu_seconds
            row(name, cost.cpu_seconds, ratio, cost.clock_seconds, *shares)


if __name__ == "__main__":
    main()
