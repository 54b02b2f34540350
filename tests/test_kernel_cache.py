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
print(1 - sum(four_times.compiled.stats.cache_hits.values()))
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


def compile_count(folder, *prefix):
    """Run the kernels in a new process, and return how many it had to compile."""
    (folder / "small_kernels.py").write_text(KERNELS.replace("< 3", "< 1"))
    os.utime(folder / "small_kernels.py", (0, 0))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [*prefix, sys.executable, "-B", folder / "small_kernels.py", "0"]
    return int(subprocess.check_output(command, env=environment))


@pytest.mark.slow
def test_an_unreadable_kernel_is_compiled_again_and_a_full_disk_is_no_crash(tmp_path):
    # No file may then grow past 1 kB, and a kernel takes more.
    assert compile_count(tmp_path, "bash", "-c", 'ulimit -f 1 && exec "$@"', "-")
    assert compile_count(tmp_path)
    for pattern, damage in (("*.nbc", b""), ("*.nbi", b"no pickle")):
        (stored,) = (tmp_path / "cache").rglob(pattern)
        stored.write_bytes(damage)
        assert compile_count(tmp_path)
    assert compile_count(tmp_path) == 0
