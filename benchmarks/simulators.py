"""The block engine beside qsim, Aer and Qulacs, at n = 11."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import peer_simulators as peers
from clock import heading, require_agreement, row, timed

from qspcap import (
    Circuit,
    Design,
    Noise,
    build_circuit,
    read_qasm,
    simulate_circuit,
    spin_chain,
    write_qasm,
)
from qspcap.engines.choice import make_engine
from qspcap.noise.operations import Fault
from qspcap.noise.trials import place_faults
from qspcap.simulate.run import Simulation
from qspcap.simulate.states import input_state

SIZE, DEPTH = 11, 64
# A general simulator's time is the same for every query, so the peers run only a few.
PEER_DEPTH = 4
_TRIALS = 1000
# Depth, rate and order.
_OURS = (
    (DEPTH, 1e-8, None),
    (DEPTH, 1e-6, None),
    (1024, 1e-8, None),
    (1024, 1e-6, None),
    (1024, 1e-6, 0),
)
# qsim is single precision; the block engine truncates over-rotation at second order.
_ALLOWED = 1e-4


def exported(depth: int, design: Design) -> Circuit:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "circuit.qasm")
        write_qasm(build_circuit(spin_chain(SIZE), tau=depth / 4, depth=depth, design=design), path)
        return read_qasm(path)


def peer_query_seconds(
    names: list[str], noise: Noise, faults: list[Fault], design: Design, threads: int
) -> dict[str, float]:
    circuit, state = exported(PEER_DEPTH, design), input_state("random", SIZE, 0)
    ((_, ours),) = make_engine("block", circuit, noise).run(state, [faults])
    whole = np.pad(state, (0, 2**circuit.layout.qubits - state.size))
    gates, seconds = peers.dense_gates(circuit, noise, faults), {}
    makers = {
        "qsim": [partial(peers.qsim, fused=fused) for fused in (3, 4)],
        "Aer": [peers.aer],
        "Qulacs": [peers.qulacs],
    }
    for name in names:
        times = []
        for make in makers[name]:  # type: ignore[attr-defined]
            elapsed, theirs = timed(make(gates, whole, threads))
            require_agreement(name, float(np.linalg.norm(theirs[: state.size] - ours)), _ALLOWED)
            times.append(elapsed / PEER_DEPTH)
        seconds[name] = min(times)
    return seconds


def compare(threads: int) -> None:
    noise, design = Noise.of("over-rotation", 1e-6), Design(echo="symmetric")
    theirs = peer_query_seconds(["qsim", "Aer", "Qulacs"], noise, [], design, threads)
    heading("Over-rotation on all gates, one query", "simulator", "seconds", "qsim's time / this")
    for name, seconds in theirs.items():
        row(name, seconds, theirs["qsim"] / seconds)
    # The peers' time does not depend on the rate. Ours does, through the terms that are kept.
    for depth, rate, order in _OURS:
        run = partial(simulate_circuit, exported(depth, design), Noise.of("over-rotation", rate))
        seconds = timed(partial(run, order=order), 2 if depth == DEPTH else 1)[0] / depth
        name = f"qspcap, m = {depth}, rate {rate:g}" + ("" if order is None else f", order {order}")
        row(name, seconds, theirs["qsim"] / seconds)

    fault = Fault(position=2, gate=0, qubit=0, kind="y")
    whole_run = DEPTH * peer_query_seconds(["qsim"], Noise(), [fault], Design(), threads)["qsim"]
    circuit, noise = exported(DEPTH, Design()), Noise.of("depolarizing", 1e-12)
    placement = place_faults(circuit, noise, trials=_TRIALS, seed=0)
    seconds = timed(lambda: Simulation(circuit, noise).sample(placement), 3)[0] / _TRIALS
    heading("One run with one fault, m = 64", "simulator", "seconds", "qsim's time / this")
    row(f"qsim, {DEPTH // PEER_DEPTH} times its run of m = {PEER_DEPTH}", whole_run, 1.0)
    row(f"qspcap, mean of {_TRIALS}", seconds, whole_run / seconds)
