"""The time and peak memory of commands, from the quickest to the largest. It needs 12 GB."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version

from llvmlite import binding
from report import heading, row, run_part

from qspcap.simulate.warm import compile_kernels
from qspcap.threads import available_cores

_PEERS = ("qsimcirq", "qiskit-aer", "qulacs", "qualtran", "qsppack", "pauli-prop")
_OVER_ROTATED = "--channel over-rotation --reading angle --rate 1e-6 --echo symmetric"
_QUENCH = "--set h=2 --state zero --observable mean-Z"
_COMMANDS = (
    "capacity --chain 50 --channel depolarizing",
    "capacity --device ibm-heron",
    "capacity --model ising --lattice 6x6 --tau 100 --channel depolarizing",
    f"capacity --model ising --lattice 5x6 {_QUENCH} --max-bias 0.1 --longest --device ibm-heron "
    "--construction trotter",
    f"simulate --model ising --lattice ring-1000 {_QUENCH} --time 1 --construction trotter "
    "--depth 10 --channel depolarizing --rate 1e-3",
    "circuit --chain 50 --tau 2500 --depth 5200 --output large.qasm",
    "simulate --chain 24 --tau 20 --depth 64",
    "simulate --chain 20 --tau 20 --depth 64 --channel depolarizing --rate 1e-9 --trials 8",
    f"simulate --chain 17 --tau 20 --depth 64 {_OVER_ROTATED}",
    f"simulate --chain 50 --tau 480 --depth 1020 {_OVER_ROTATED} --fold 7",
)


def machine() -> None:
    """What the times were measured on. It needs the peers' environment."""
    heading("Processor", "Cores", "Python", "Peers")
    peers = ", ".join(f"{name} {version(name)}" for name in _PEERS)
    row(binding.get_host_cpu_name(), available_cores(), platform.python_version(), peers)


def costs() -> None:
    """Each command runs in a process of its own, in an empty folder."""
    compile_kernels()
    heading("Command", "Seconds", "Peak GB")
    for arguments in _COMMANDS:
        command = [sys.executable, "-m", "qspcap", *arguments.split()]
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            raise SystemExit(f"qspcap {arguments} failed")
        row(f"`qspcap {arguments}`", seconds, usage.ru_maxrss * 1024 / 1e9)  # Linux reports KiB


if __name__ == "__main__":
    run_part(machine, costs)
