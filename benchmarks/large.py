"""The largest runs, each in a process of its own: time and peak memory. Needs 12 GB."""

import json
import os
import subprocess
import sys
import tempfile
import time

from clock import heading, row

RUNS = (
    "circuit --chain 50 --tau 2500 --depth 5200 --output large.qasm",
    "simulate --chain 24 --tau 20 --depth 64",
    "simulate --chain 20 --tau 20 --depth 64 --channel depolarizing --rate 1e-9 --trials 8",
    "simulate --chain 17 --tau 20 --depth 64 --channel over-rotation --rate 1e-6 --echo symmetric",
)

if __name__ == "__main__":
    heading("Large runs", "command", "seconds", "peak GB", "failure")
    for arguments in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            start, command = (
                time.perf_counter(),
                [sys.executable, "-m", "qspcap", *arguments.split(), "--json"],
            )
            child = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE)
            peak = os.wait4(child.pid, 0)[2].ru_maxrss * 1024 / 1e9
            result = json.loads(child.communicate()[0])
            row(
                f"`qspcap {arguments}`",
                time.perf_counter() - start,
                peak,
                result.get("failure", ""),
            )
