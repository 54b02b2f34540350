"""The CPU time of figures/rslt.pdf from nothing, in this checkout's last commit and in a release.

Each is built in a scratch copy, on one core, in this environment, and compiles its own kernels.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from clock import heading, row

RELEASE = "4cc2910"
_REPEATS = 5
_STAGES_WITH_KERNELS = ("simulations", "searches", "phases")
# What a job does before its own work, if it runs kernels and if it does not.
_HEAVY_START = """
import snakemake.iocontainers, job
import qspcap.capacity.search, qspcap.simulate.folding.simulation
from qspcap.hamiltonian.chain import spin_chain
from qspcap.simulate.evolution import evolve
evolve(spin_chain(2), 1, [1, 0, 0, 0])
job.gc.freeze()
"""
_LIGHT_START = """
import snakemake.iocontainers, job
import qspcap.study.collect
job.gc.freeze()
"""


def cpu_seconds(command: list[str], folder: Path) -> float:
    paths = os.pathsep.join(str(folder / part) for part in ("src", "workflow/scripts"))
    own = {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder / "kernels"), "OMP_NUM_THREADS": "1"}
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=folder, env=os.environ | own, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def unpack(commit: str, folder: Path) -> Path:
    folder.mkdir(parents=True)
    files = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parent.parent)
    subprocess.run(["tar", "-xC", folder], input=files, check=True)
    return folder


def build(commit: str, folder: Path) -> tuple[float, list[str]]:
    """The seconds, and the stage of each job."""
    unpack(commit, folder)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "figures/rslt.pdf"]
    seconds, logs = cpu_seconds(command, folder), folder / "logs"
    return seconds, [path.relative_to(logs).parts[0] for path in logs.rglob("*.tsv")]


def start_seconds(script: str, folder: Path) -> float:
    runs = [cpu_seconds([sys.executable, "-c", script], folder) for _ in range(_REPEATS)]
    return sum(runs) / _REPEATS


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        heading("figures/rslt.pdf", "code", "jobs", "CPU seconds", "share")
        ours, stages = build("HEAD", Path(scratch, "now"))
        heavy, light = (
            start_seconds(script, Path(scratch, "now")) for script in (_HEAVY_START, _LIGHT_START)
        )
        starts = sum(heavy if stage in _STAGES_WITH_KERNELS else light for stage in stages)
        row("this commit", len(stages), ours, "")
        row("of which starting jobs", "", starts, starts / ours)
        theirs, stages = build(RELEASE, Path(scratch, "release"))
        row(f"release {RELEASE}", len(stages), theirs, "")
        row("this commit over the release", "", "", ours / theirs)
