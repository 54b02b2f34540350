"""The capacity boundary by simulation: the best depth for a Hamiltonian, time and device."""

import math
from collections.abc import Callable
from functools import cache

from qspcap.capacity.depth import LEAST_EPSILON, RESCALING_LOSS, balanced_depth, descend
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise
from qspcap.phases.bounds import depth_for, error_bound
from qspcap.simulate.block.choice import block_method
from qspcap.simulate.effort import PILOT_TRIALS
from qspcap.simulate.folding.circuit import fold_circuit
from qspcap.simulate.folding.crowding import folded_width
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.run import Simulation

_PILOT_TAU = 8.0


def best_depth(
    hamiltonian: PauliSum,
    tau: float,
    noise: Noise,
    design: Design,
    *,
    seed: int = 0,
    order: int | None = None,
    fold: int | None = None,
    progress: Callable[[], object] | None = None,
) -> int:
    """A short pilot run measures the harm of a query. Stochastic noise is linear in depth, so
    that settles it. Over-rotation is not, but it is deterministic, so neighbours are tried.

    With `fold`, every run is on one and the same fold of that width.
    """
    construction = design.construction
    least, most = (depth_for(tau, epsilon, construction) for epsilon in (0.05, LEAST_EPSILON))
    if not any(channel.rate for channel in noise.channels):
        return most

    width = folded_width(fold, hamiltonian.qubits)
    stand_in = draw_fold(hamiltonian, width, seed) if width else None

    @cache
    def failure(time: float, depth: int) -> float:
        circuit = build_circuit(hamiltonian, tau=time, depth=depth, design=design)
        if stand_in:
            circuit = fold_circuit(circuit, stand_in)
        # How leaks interfere moves failure, but hardly its minimum, and is dear to follow.
        plain = plain_order(circuit) if order is None else order
        ready = Simulation(circuit, noise, seed=seed, order=plain)
        return ready.collect(trials=PILOT_TRIALS, progress=progress).estimate().failure

    coherent = not noise.is_stochastic
    time = min(abs(tau), _PILOT_TAU * (4 if coherent else 1))
    rate = max(channel.rate for channel in noise.channels)
    depth = depth_for(time, min(1e-3, max(LEAST_EPSILON, rate)), construction)
    hazard = -math.log(max(1 - failure(time, depth), 1e-9))
    hazard -= RESCALING_LOSS * error_bound(time, depth, construction)
    balanced = balanced_depth(tau, construction, max(0.0, hazard) / depth)
    return descend(lambda m: failure(tau, m), balanced, least, most) if coherent else balanced
