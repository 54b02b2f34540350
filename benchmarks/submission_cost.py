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
from releases import RELEASE, unpack

# The size of a group of tiny jobs, as in the cluster profiles.
_GROUP = 30
# How often the processes are looked at. It is a round choice, far shorter than any of them lives.
_SAMPLE_SECONDS = 0.02
# A figure with one tiny simulation for each member.
_FIGURE = """figures:
  small: {{kind: sweep, x: tau, sweep:
    {{size: 3, tau: 1, depth: 8, members: {members}, batch_members: 1}}}}
"""
# Snakemake's options for submitting to a shell on this machine, and to Slurm.
_HERE = ["--executor", "cluster-generic", "--jobs", "1", "--cores", "1"]
_HERE += ["--cluster-generic-submit-cmd", "bash 2>>submitted.log"]
_HERE += ["--group-components", f"simulations-tiny={_GROUP}", "--resources", "turn_in_group=1"]
_SLURM = ["--profile", "workflow/profiles/slurm", "--slurm-init-seconds-before-status-checks", "2"]


class Overhead(NamedTuple):
    """The CPU time of all the submitted Snakemakes, and the most memory that they held at once."""

    cpu_seconds: float
    memory_mb: float


def _watch(run: subprocess.Popen, snakefile: Path) -> Overhead:
    """Sample the submitted Snakemakes until the run ends. Only they name the Snakefile in full."""
    seconds_by_process: dict[int, float] = {}
    bytes_by_sample = []
    while run.poll() is None:
        held = 0
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                words = process.cmdline()
                if "snakemake" in words[:3] and str(snakefile) in words:
                    times = process.cpu_times()
                    seconds_by_process[process.pid] = times.user + times.system
                    held += process.memory_info().rss
        bytes_by_sample.append(held)
        time.sleep(_SAMPLE_SECONDS)
    # A process that is starting a job can be seen twice, so a peak must last for two samples.
    most_bytes = max((min(pair) for pair in pairwise(bytes_by_sample)), default=0)
    return Overhead(sum(seconds_by_process.values()), most_bytes / 1e6)


def overhead(commit: str, jobs: int, options: list[str]) -> Overhead:
    """Submit so many tiny jobs with the code of a commit, and measure Snakemake's own use."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = unpack(commit, Path(scratch, "study"))
        (folder / "small.yaml").write_text(_FIGURE.format(members=jobs))
        command = [sys.executable, "-m", "snakemake", "figures/small.csv", *options]
        command += ["--quiet", "all", "--configfile", "config/paper.yaml", "small.yaml"]
        environment = os.environ | {"PYTHONPATH": str(folder / "src")}
        run = subprocess.Popen(command, cwd=folder, env=environment)
        measured = _watch(run, folder / "Snakefile")
    if run.returncode:
        raise SystemExit(f"the run of {commit} failed")
    return measured


def chosen_options() -> list[str]:
    """Return the options for the way of submitting that the command line asks for."""
    return _SLURM if "--slurm" in sys.argv else _HERE


def seconds_a_submission_and_a_member() -> tuple[float, float]:
    """Return Snakemake's CPU seconds for each submission, and for each job within one."""
    alone = overhead("HEAD", 1, chosen_options()).cpu_seconds
    grouped = overhead("HEAD", _GROUP, chosen_options()).cpu_seconds
    per_job = (grouped - alone) / (_GROUP - 1)
    return alone - per_job, per_job


def main() -> None:
    """Print the comparison as a table."""
    options = chosen_options()
    released = overhead(RELEASE, 1, options)
    alone = overhead("HEAD", 1, options)
    grouped = overhead("HEAD", _GROUP, options)

    def show(name: str, measured: Overhead, jobs: int) -> None:
        per_job = measured.cpu_seconds / jobs
        row(name, per_job, per_job / released.cpu_seconds, measured.memory_mb)

    heading("Snakemake's own use", "code", "CPU seconds a job", "over the release", "MB")
    show(f"release {RELEASE}", released, 1)
    show("this commit, a job alone", alone, 1)
    show(f"this commit, in a group of {_GROUP}", grouped, _GROUP)


if __name__ == "__main__":
    main()
