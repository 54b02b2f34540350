"""One over-rotated fold of the 50-spin circuit, from building it to its scores, against time.

Each run has a process of its own, on one core, so that its peak memory is its own.
"""

import os
import subprocess
import sys

from clock import heading, row

from qspcap import Design, Noise, build_circuit, spin_chain
from qspcap.phases.bounds import depth_for
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.warm import compile_kernels

# Width and tau. The rate is near the limit for tau = 2,500.
RUNS = ((6, 1250), (6, 2500), (7, 2500))
_RATE, _EPSILON = 1.5e-7, 2e-4


def failure(width: int, tau: int) -> float:
    depth, design = depth_for(tau, _EPSILON), Design(echo="symmetric")
    circuit = build_circuit(spin_chain(50), tau=tau, depth=depth, design=design)
    fold = FoldedSimulation(circuit, Noise.of("over-rotation", _RATE), width)
    return fold.collect().estimate().failure


def measure() -> None:
    compile_kernels()
    heading("One fold at n = 50", "width", "tau", "CPU seconds", "peak GB", "failure")
    for width, tau in RUNS:
        command = [sys.executable, __file__, str(width), str(tau)]
        one_core = os.environ | {"OMP_NUM_THREADS": "1"}
        child = subprocess.Popen(command, stdout=subprocess.PIPE, env=one_core)
        used = os.wait4(child.pid, 0)[2]
        seconds, peak = used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e9
        row(width, tau, seconds, peak, float(child.communicate()[0]))


if __name__ == "__main__":
    if sys.argv[1:]:
        print(failure(*map(int, sys.argv[1:])))
    else:
        measure()
