"""What Snakemake itself spends on a submitted job, in this checkout and in a release.

Tiny simulations are added to paper.yaml and submitted. The Snakemakes that start for them are
watched, and the jobs' own processes are not counted. With no argument they start here, as the
generic profile would start them on a node. With `--slurm` they go through the Slurm profile, whose
node must be this machine: `sudo tests/workflow/with_slurm.sh python benchmarks/submission_cost.py
--slurm`.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import psutil
from clock import heading, row
from main_figure import RELEASE, unpack

_GROUP = 30
_FIGURE = """figures:
  small: {{kind: sweep, x: tau, sweep:
    {{size: 3, tau: 1, depth: 8, members: {members}, batch_members: 1}}}}
"""
_HERE = ["--executor", "cluster-generic", "--jobs", "1", "--cores", "1"]
_HERE += ["--cluster-generic-submit-cmd", "bash 2>>submitted.log"]
_SLURM = ["--profile", "workflow/profiles/slurm", "--slurm-init-seconds-before-status-checks", "2"]


class Overhead(NamedTuple):
    cpu_seconds: float
    memory_mb: float


def overhead(commit: str, jobs: int, options: list[str]) -> Overhead:
    """Of all the Snakemakes that start for so many jobs. The memory is the most held at once."""
    seconds: dict[int, float] = {}
    samples = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = unpack(commit, Path(scratch, "study"))
        (folder / "small.yaml").write_text(_FIGURE.format(members=jobs))
        command = [sys.executable, "-m", "snakemake", "figures/small.csv", *options, "--quiet"]
        run = subprocess.Popen(
            [*command, "all", "--configfile", "config/paper.yaml", "small.yaml"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder / "src")},
        )
        while run.poll() is None:
            held = 0
            for process in psutil.process_iter():
                with suppress(psutil.Error):
                    words = process.cmdline()
                    if "snakemake" in words[:3] and str(folder / "Snakefile") in words:
                        seconds[process.pid] = sum(process.cpu_times()[:2])
                        held += process.memory_info().rss
            samples.append(held)
            time.sleep(0.02)
    if run.returncode:
        raise SystemExit(f"the run of {commit} failed")
    # For one sample, a process that is starting a job can be seen twice.
    most_bytes = max(map(min, pairwise(samples)))
    return Overhead(sum(seconds.values()), most_bytes / 1e6)


def chosen_options() -> list[str]:
    return _SLURM if "--slurm" in sys.argv else _HERE


def seconds_a_submission_and_a_member() -> tuple[float, float]:
    alone, group = (overhead("HEAD", jobs, chosen_options()).cpu_seconds for jobs in (1, _GROUP))
    member = (group - alone) / (_GROUP - 1)
    return alone - member, member


if __name__ == "__main__":
    how = chosen_options()
    theirs, alone, group = (
        overhead(commit, jobs, how)
        for commit, jobs in ((RELEASE, 1), ("HEAD", 1), ("HEAD", _GROUP))
    )
    heading("Snakemake's own use", "code", "CPU seconds a job", "over the release", "MB")
    for name, (cpu_seconds, memory_mb), jobs in (
        (f"release {RELEASE}", theirs, 1),
        ("this commit, a job alone", alone, 1),
        (f"this commit, in a group of {_GROUP}", group, _GROUP),
    ):
        row(name, cpu_seconds / jobs, cpu_seconds / jobs / theirs.cpu_seconds, memory_mb)
