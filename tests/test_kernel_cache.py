"""Jobs that start together compile a kernel once, and unlike processors keep theirs apart."""

import os
import subprocess
import sys

import pytest

KERNELS = """
import pathlib, sys, time
from qspcap.accelerate import kernel

@kernel
def twice(x):
    return 2 * x

@kernel
def four_times(x):
    return twice(twice(x))

here = pathlib.Path(__file__).parent
(here / f"ready {sys.argv[1]}").touch()
while len(list(here.glob("ready *"))) < 3:
    time.sleep(0.01)
assert four_times(1.5) == 6
print(sum(four_times.compiled.stats.cache_misses.values()))
"""


@pytest.mark.slow
def test_one_job_compiles_for_each_kind_of_processor(tmp_path):
    (tmp_path / "small_kernels.py").write_text(KERNELS)
    shared = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    nodes = [shared, shared, shared | {"NUMBA_CPU_NAME": "generic"}]
    jobs = [
        subprocess.Popen(
            [sys.executable, tmp_path / "small_kernels.py", str(number)],
            env=node,
            stdout=subprocess.PIPE,
        )
        for number, node in enumerate(nodes)
    ]
    *alike, unlike = (int(job.communicate(timeout=100)[0]) for job in jobs)
    assert (sorted(alike), unlike) == ([0, 1], 1)
    assert len(list((tmp_path / "cache").iterdir())) == 2
