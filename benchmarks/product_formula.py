"""The fused engine beside qsim on a product formula at n = 16, and what trials gain by sharing."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import numpy as np
import peer_simulators as peers
from clock import heading, require_agreement, row

from qspcap import Circuit, Design, Noise, build_circuit, set_threads, spin_chain
from qspcap.engines.fused.engine import FusedEngine
from qspcap.engines.interface import Trials, Vector
from qspcap.noise.operations import Fault
from qspcap.noise.trials import place_faults
from qspcap.simulate.states import input_state
from qspcap.threads import available_cores

SIZE, TAU, STEPS = 16, 256, 20
_DESIGN = Design(construction="trotter", trotter_order=4)
_CASES: dict[str, tuple[Noise, list[Fault]]] = {
    "ideal": (Noise(), []),
    # It follows the first gate, so that the trial shares nothing with the fault-free run.
    "one fault": (Noise(), [Fault(position=0, gate=0, qubit=1, kind="y")]),
    "over-rotated": (Noise.of("over-rotation", 1e-6), []),
}
_PRECISIONS = {"single": np.complex64, "double": np.complex128}
_FUSION_SIZES = (2, 3, 4)
_ROUNDS = 7
_TRIALS = 100
# qsim is single precision.
_ALLOWED = 2e-4


def _run(engine: FusedEngine, state: Vector, faults: list[Fault]) -> Vector:
    [(_, output)] = engine.run(state, [faults])
    return output


def _compile_and_run(
    circuit: Circuit, noise: Noise, dtype: type, state: Vector, faults: list[Fault]
) -> Vector:
    return _run(FusedEngine(circuit, noise, dtype=dtype), state, faults)


def _least_times(runs: Sequence[Callable[[], object]], threads: int, rounds: int) -> list[float]:
    """The runs take turns, so that other load on the machine falls on all of them alike.

    One thread is timed by its use of the processor, which that load hardly changes.
    """
    clock = time.process_time if threads == 1 else time.perf_counter
    least = [float("inf")] * len(runs)
    for _ in range(rounds):
        for number, run in enumerate(runs):
            start = clock()
            run()
            least[number] = min(least[number], clock() - start)
    return least


def _beside_qsim(circuit: Circuit, state: Vector, thread_counts: list[int]) -> None:
    heading(
        f"A product formula of order 4, n = {SIZE}, {STEPS} steps: qsim's time / ours",
        *("case", "precision", "threads", "our seconds", "with compiling", "qsim's fusion"),
        *("`simulate`", "with compiling", "its core", "with compiling"),
    )
    for name, (noise, faults) in _CASES.items():
        gates = peers.dense_gates(circuit, noise, faults)
        core = peers.qsim_core(gates, state)
        ours: list[peers.Run] = []
        for dtype in _PRECISIONS.values():
            ours.append(partial(_run, FusedEngine(circuit, noise, dtype=dtype), state, faults))
            ours.append(partial(_compile_and_run, circuit, noise, dtype, state, faults))
        for threads in thread_counts:
            set_threads(threads)
            by_fusion = [partial(core, threads, size) for size in _FUSION_SIZES]
            fusion = _FUSION_SIZES[np.argmin(_least_times(by_fusion, threads, rounds=2))]
            theirs: list[peers.Run] = [peers.qsim(gates, state, threads, fusion)]
            theirs.append(partial(core, threads, fusion))
            for run, our_run in product(theirs, ours):
                require_agreement("qsim", float(np.linalg.norm(run() - our_run())), _ALLOWED)
            whole, of_core, *times = _least_times([*theirs, *ours], threads, _ROUNDS)
            for precision, kept, afresh in zip(_PRECISIONS, times[::2], times[1::2], strict=True):
                ratios = whole / kept, whole / afresh, of_core / kept, of_core / afresh
                row(name, precision, threads, kept, afresh, fusion, *ratios)


def _run_all(engine: FusedEngine, state: Vector, batches: list[Trials]) -> None:
    for trials in batches:
        for _ in engine.run(state, trials):
            pass


def _sharing(circuit: Circuit, state: Vector) -> None:
    noise = Noise.of("depolarizing", 1e-9)
    trials = [trial.faults for trial in place_faults(circuit, noise, trials=_TRIALS, seed=0).trials]
    single_faults = [faults for faults in trials if len(faults) == 1]
    engine = FusedEngine(circuit, noise)
    one_by_one = partial(_run_all, engine, state, [[faults] for faults in single_faults])
    at_once = partial(_run_all, engine, state, [single_faults])
    apart, together = _least_times([one_by_one, at_once], threads=1, rounds=1)
    count = len(single_faults)
    heading(f"{count} trials with one fault each, on one thread", "run", "seconds a trial", "gain")
    row("each from the start", apart / count, 1.0)
    row("sharing the fault-free run", together / count, apart / together)


def compare(threads: int) -> None:
    circuit = build_circuit(spin_chain(SIZE), tau=TAU, depth=STEPS, design=_DESIGN)
    state = input_state("random", SIZE, 0)
    _beside_qsim(circuit, state, sorted({1, threads}))
    set_threads(1)
    _sharing(circuit, state)
    set_threads(threads)


if __name__ == "__main__":
    compare(available_cores())
