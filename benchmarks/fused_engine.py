"""The fused engine beside qsim on a product formula at n = 16, on one thread."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import numpy as np
import peer_simulators as peers
from report import heading, require_agreement, row, shown

from qspcap import Circuit, Design, Noise, build_circuit, spin_chain
from qspcap.engines.fused.engine import FusedEngine
from qspcap.engines.interface import Vector
from qspcap.noise.operations import Fault
from qspcap.simulate.states import input_state

SIZE, TAU, STEPS = 16, 256, 20
_DESIGN = Design(construction="trotter", trotter_order=4)
_CASES: dict[str, tuple[Noise, list[Fault]]] = {
    "Ideal": (Noise(), []),
    # It follows the first gate, so that the trial shares nothing with the fault-free run.
    "One fault": (Noise(), [Fault(position=0, gate=0, qubit=1, kind="y")]),
    "Over-rotated": (Noise.of("over-rotation", 1e-6), []),
}
_PRECISIONS = {"single": np.complex64, "double": np.complex128}
_FUSION_SIZES = (2, 3, 4)
_ROUNDS = 7
# qsim is single precision.
_ALLOWED = 2e-4


def _run(engine: FusedEngine, state: Vector, faults: list[Fault]) -> Vector:
    [(_, output)] = engine.run(state, [faults])
    return output


def _compile_and_run(
    circuit: Circuit, noise: Noise, dtype: type, state: Vector, faults: list[Fault]
) -> Vector:
    return _run(FusedEngine(circuit, noise, dtype=dtype), state, faults)


def _least_times(runs: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """CPU seconds. The runs take turns, so that other load on the machine falls on all alike."""
    least = [float("inf")] * len(runs)
    for _ in range(rounds):
        for number, run in enumerate(runs):
            start = time.process_time()
            run()
            least[number] = min(least[number], time.process_time() - start)
    return least


def main() -> None:
    circuit = build_circuit(spin_chain(SIZE), tau=TAU, depth=STEPS, design=_DESIGN)
    state = input_state("random", SIZE, 0)
    heading("Run", "Precision", "Our seconds", "Ratio to `simulate`", "To its core")
    for name, (noise, faults) in _CASES.items():
        gates = peers.dense_gates(circuit, noise, faults)
        core = peers.qsim_core(gates, state)
        ours: list[peers.Run] = []
        for dtype in _PRECISIONS.values():
            ours.append(partial(_run, FusedEngine(circuit, noise, dtype=dtype), state, faults))
            ours.append(partial(_compile_and_run, circuit, noise, dtype, state, faults))
        by_fusion = [partial(core, size) for size in _FUSION_SIZES]
        fusion = _FUSION_SIZES[np.argmin(_least_times(by_fusion, rounds=2))]
        theirs: list[peers.Run] = [peers.qsim(gates, state, 1, fusion), partial(core, fusion)]
        for run, our_run in product(theirs, ours):
            require_agreement("qsim", float(np.linalg.norm(run() - our_run())), _ALLOWED)
        whole, of_core, *times = _least_times([*theirs, *ours], _ROUNDS)
        for precision, kept, afresh in zip(_PRECISIONS, times[::2], times[1::2], strict=True):
            cells = [
                (kept, afresh),
                (whole / kept, whole / afresh),
                (of_core / kept, of_core / afresh),
            ]
            row(name, precision, *(f"{shown(alone)} ({shown(both)})" for alone, both in cells))


if __name__ == "__main__":
    main()
