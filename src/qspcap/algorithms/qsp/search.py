"""The best depth for a Hamiltonian, a time and a device, found by simulation.

This is the capacity boundary of the paper's section 4.1. The paper reads it from whole plots of
failure against depth. Here one short pilot run measures the hazard of a query, and `balanced_depth`
weighs that against the series' error.
"""

from collections.abc import Callable
from functools import cache

from qspcap.algorithms.descent import descend
from qspcap.algorithms.qsp.depth import LEAST_EPSILON, MOST_EPSILON, RESCALING_LOSS, balanced_depth
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.engines.block.engine import CompiledPieces, block_engine
from qspcap.engines.interface import fault_free_output
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise
from qspcap.phases.bounds import depth_for, error_bound
from qspcap.seeds import derive_seed
from qspcap.simulate.effort import PILOT_TRIALS, SEARCH_WIDTH, search_method
from qspcap.simulate.folding.circuit import fold_circuit
from qspcap.simulate.folding.crowding import folded_width
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.run import Simulation
from qspcap.simulate.scores import squared_norm
from qspcap.simulate.states import input_state
from qspcap.values import Value, hazard

# All of these are round choices.
# The pilot's longest time trades its cost against how well it stands for a long circuit. Under
# over-rotation it can be longer, since it is one deterministic run.
_STOCHASTIC_PILOT_TAU = 8.0
_COHERENT_PILOT_TAU = 32.0
# The pilot's series error follows the rate up to this, so that it does not hide the noise.
_MOST_PILOT_EPSILON = 1e-3

# The simulated failure at a given tau and depth.
FailureAt = Callable[[float, int], float]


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
    """The depth that minimizes failure, among those whose series error is in the allowed range.

    Stochastic noise is linear in depth, so the pilot run settles it. Over-rotation is not, but it
    is deterministic, so neighbouring depths are then tried until neither is better. Without noise
    the result is the greatest depth allowed.

    The best depth hardly depends on the target's size, so every run is on one and the same narrow
    fold. `fold` can only make that narrower. `order` is the block engine's truncation, and
    `progress` is called after each trial.
    """
    convention = design.phase_convention
    least_depth = depth_for(tau, MOST_EPSILON, convention)
    most_depth = depth_for(tau, LEAST_EPSILON, convention)
    if not (noise.is_stochastic or noise.alters_gates):
        return most_depth

    failure_at = _narrow_simulator(
        hamiltonian, noise, design, seed=seed, leak_order=order, fold=fold, progress=progress
    )
    hazard_per_query = _pilot_hazard_per_query(failure_at, tau, noise, convention)
    balanced = balanced_depth(tau, convention, hazard_per_query)
    if noise.is_stochastic:
        return balanced
    return descend(
        lambda depth: failure_at(tau, depth), balanced, (least_depth, most_depth), stride=2
    )


def _narrow_simulator(
    hamiltonian: PauliSum,
    noise: Noise,
    design: Design,
    *,
    seed: int,
    leak_order: int | None,
    fold: int | None,
    progress: Callable[[], object] | None,
) -> FailureAt:
    """A function that simulates any time and depth, always with the same fold and seed."""
    asked_width = folded_width(fold, hamiltonian.qubits) or hamiltonian.qubits
    width = min(SEARCH_WIDTH, asked_width)
    narrow_fold = draw_fold(hamiltonian, width, seed) if width < hamiltonian.qubits else None
    method = search_method(hamiltonian.qubits, len(hamiltonian.terms), noise, design, leak_order)
    state = input_state("random", width, derive_seed(seed, "state"))
    # The circuits have most of their blocks in common, so they share what has been compiled.
    compiled: CompiledPieces = {}

    @cache
    def failure_at(tau: float, depth: int) -> float:
        circuit = build_circuit(hamiltonian, tau=tau, depth=depth, design=design)
        circuit = on_hardware(circuit, noise.hardware)
        if narrow_fold is not None:
            circuit = fold_circuit(circuit, narrow_fold)
        if noise.is_stochastic:
            simulation = Simulation(circuit, noise, seed=seed, method=method)
            sample = simulation.collect(trials=PILOT_TRIALS, progress=progress)
            return sample.estimate().failure
        accepted_state = fault_free_output(block_engine(circuit, noise, method, compiled), state)
        if progress:
            progress()
        return 1 - squared_norm(accepted_state)

    return failure_at


def _pilot_hazard_per_query(
    failure_at: FailureAt, tau: float, noise: Noise, convention: str
) -> float:
    """The hazard that noise adds with each query of a short circuit."""
    longest = _STOCHASTIC_PILOT_TAU if noise.is_stochastic else _COHERENT_PILOT_TAU
    pilot_tau = min(abs(tau), longest)
    rate = max((channel.rate for channel in noise.channels), default=_MOST_PILOT_EPSILON)
    epsilon = min(_MOST_PILOT_EPSILON, max(LEAST_EPSILON, rate))
    depth = depth_for(pilot_tau, epsilon, convention)

    ideal_hazard = RESCALING_LOSS * error_bound(pilot_tau, depth, convention)
    noise_hazard = hazard(Value(failure_at(pilot_tau, depth))).value - ideal_hazard
    return max(0.0, noise_hazard) / depth
