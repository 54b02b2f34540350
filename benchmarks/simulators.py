"""The block engine beside qsim, Aer and Qulacs, at n = 11. Every time is that of a whole run."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import peer_simulators as peers
from report import heading, require_agreement, row, timed

from qspcap import (
    Circuit,
    Design,
    Noise,
    build_circuit,
    read_qasm,
    set_threads,
    spin_chain,
    write_qasm,
)
from qspcap.engines.choice import make_engine
from qspcap.engines.interface import Vector
from qspcap.noise.operations import Fault
from qspcap.noise.trials import place_faults
from qspcap.simulate.run import Simulation
from qspcap.simulate.states import input_state
from qspcap.simulate.warm import compile_kernels
from qspcap.threads import available_cores

SIZE, DEPTH = 11, 64
# The slower peers run only so many queries, which also choose qsim's size of fused gates.
SHORT_DEPTH = 4
_TRIALS = 1000
_THREADS = available_cores()
_STATE = input_state("random", SIZE, 0)
_OVER_ROTATION = Noise.of("over-rotation", 1e-6)
_ECHOED = Design(echo="symmetric")
# A fault on `tgt` near the start, so that nearly all of the run comes after it.
_FAULT = Fault(position=2, gate=0, qubit=0, kind="y")
# qsim is single precision, and the block engine truncates over-rotation.
_ALLOWED = 1e-3


def exported(depth: int, design: Design) -> Circuit:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "circuit.qasm")
        write_qasm(build_circuit(spin_chain(SIZE), tau=depth / 4, depth=depth, design=design), path)
        return read_qasm(path)


def _ours(circuit: Circuit, noise: Noise, faults: list[Fault]) -> tuple[float, Vector]:
    """The time includes compiling the circuit's blocks."""

    def run() -> Vector:
        ((_, output),) = make_engine("block", circuit, noise).run(_STATE, [faults])
        return output

    return timed(run, repeats=3)


def _compare(
    run: str, name: str, make: peers.Maker, circuit: Circuit, noise: Noise, faults: list[Fault]
) -> float:
    """Print one row, and return the peer's seconds."""
    our_seconds, ours = _ours(circuit, noise, faults)
    whole = np.pad(_STATE, (0, 2**circuit.layout.qubits - _STATE.size))
    seconds, theirs = timed(make(peers.dense_gates(circuit, noise, faults), whole, _THREADS))
    require_agreement(name, float(np.linalg.norm(theirs[: _STATE.size] - ours)), _ALLOWED)
    row(run, circuit.depth, name, seconds, our_seconds, seconds / our_seconds)
    return seconds


def main() -> None:
    compile_kernels()
    set_threads(_THREADS)
    heading("Run", "Depth", "Peer", "Its seconds", "Ours", "Ratio")
    short = partial(
        _compare, circuit=exported(SHORT_DEPTH, _ECHOED), noise=_OVER_ROTATION, faults=[]
    )
    short("Over-rotated", "Aer", peers.aer)
    short("Over-rotated", "Qulacs", peers.qulacs)
    qsims = {f"qsim, fusing {size}": partial(peers.qsim, fused=size) for size in (3, 4)}
    best = min(qsims, key=lambda name: short("Over-rotated", name, qsims[name]))
    _compare("Over-rotated", best, qsims[best], exported(DEPTH, _ECHOED), _OVER_ROTATION, [])
    circuit = exported(DEPTH, Design())
    _compare("One fault", best, qsims[best], circuit, Noise(), [_FAULT])

    noise = Noise.of("depolarizing", 1e-12)
    placement = place_faults(circuit, noise, trials=_TRIALS, seed=0)
    seconds, _ = timed(lambda: Simulation(circuit, noise).sample(placement), repeats=3)
    row(f"{_TRIALS:,} such trials, which share work", DEPTH, "", "", seconds, "")


if __name__ == "__main__":
    main()
