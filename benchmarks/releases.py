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

from report import heading, row

RELEASE = "a88fe22"


class Cost(NamedTuple):
    """What one command took."""

    cpu_seconds: float
    clock_seconds: float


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
    return Cost(cpu, clock)


def main() -> None:
    heading("Command", "Code", "Minutes", "CPU seconds", "Over the release")
    for target in sys.argv[1:] or ["figure", "test"]:
        released, current = (measure(commit, target) for commit in (RELEASE, "HEAD"))
        for name, cost in ((RELEASE, released), ("this commit", current)):
            cpu, ratio = round(cost.cpu_seconds), cost.cpu_seconds / released.cpu_seconds
            row(f"make {target}", name, cost.clock_seconds / 60, cpu, f"{ratio:.2f}")


if __name__ == "__main__":
    main()
