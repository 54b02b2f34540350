"""A correction to order 0, measured on folds, for a circuit whose dirty sectors would not fit.

Order 0 counts each leak into an ancilla as a failure of its own. In truth leaks interfere, and some
return, as order 1 shows. A fold is small enough to run at both orders. So for the hazard h of
failure or of infidelity we take

    h(order 1) ≈ h(order 0) + mean over folds of [h_fold(order 1) − h_fold(order 0)].

This goes beyond the paper. It is an approximation, whose error docs/validation.md measures.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.engines.block.engine import block_engine
from qspcap.engines.block.method import LEAK_FOLD_WIDTH, Method
from qspcap.engines.interface import fault_free_output
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.frames import is_folded
from qspcap.seeds import derive_seed
from qspcap.simulate.accuracy import LEAK_BIAS
from qspcap.simulate.estimate import MethodError
from qspcap.simulate.evolution import evolve
from qspcap.simulate.folding.circuit import fold_circuit
from qspcap.simulate.folding.crowding import LEAST_FOLDS
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.quantities import ByQuantity
from qspcap.simulate.scores import Outcomes, failure_hazard, hazard_outside
from qspcap.simulate.states import input_state


class LeakCorrection(NamedTuple):
    """What order 1 adds to the hazards of order 0.

    Attributes:
        failure: The addition to the hazard of failure. It may be negative.
        infidelity: The addition to the hazard of infidelity.
        error: The standard errors of those two additions.
    """

    failure: float
    infidelity: float
    error: MethodError

    def applied_to(self, outcomes: Outcomes) -> Outcomes:
        """The outcomes of trials at order 0, with each trial's hazards corrected."""
        success, wrong = outcomes
        # Fidelity, which is 1 − wrong / success, is multiplied by exp(−infidelity).
        wrong = wrong + (wrong - success) * math.expm1(-self.infidelity)
        survival = math.exp(-self.failure)
        success = np.clip(success * survival, 0, 1)
        wrong = np.clip(wrong * survival, 0, success)
        return Outcomes(success, wrong)


def leak_correction(
    circuit: Circuit, noise: Noise, seed: int, *, random_state: bool, width: int = LEAK_FOLD_WIDTH
) -> LeakCorrection | None:
    """Measure the correction on several folds of this width.

    Returns None for a circuit that cannot be folded, which is an edited one or one that is already
    a fold. A fold represents a random input. So unless `random_state` is true, the whole of the
    correction is counted in its error.
    """
    if is_folded(circuit):
        return None
    seeds = [derive_seed(seed, "leaks", number) for number in range(LEAST_FOLDS)]
    try:
        changes = [_change_on_one_fold(circuit, noise, width, fold_seed) for fold_seed in seeds]
    except InputError:
        return None
    bias = LEAK_BIAS if random_state else 1
    failure, failure_error = _mean_and_error([change.failure for change in changes], bias)
    infidelity, infidelity_error = _mean_and_error([change.infidelity for change in changes], bias)
    return LeakCorrection(failure, infidelity, MethodError(failure_error, infidelity_error))


def _change_on_one_fold(circuit: Circuit, noise: Noise, width: int, seed: int) -> ByQuantity[float]:
    """The hazards at order 1 less those at order 0, with no fault."""
    folded = fold_circuit(circuit, draw_fold(circuit.hamiltonian, width, seed))
    state = input_state("random", width, seed)
    ideal = evolve(folded.hamiltonian, folded.tau, state)

    def hazards(leak_order: int) -> ByQuantity[float]:
        engine = block_engine(folded, noise, Method(leak_order, rough=True))
        output = fault_free_output(engine, state)
        return ByQuantity(failure_hazard(output), hazard_outside(output, [ideal]))

    order_0 = hazards(0)
    order_1 = hazards(1)
    return ByQuantity(
        failure=order_1.failure - order_0.failure,
        infidelity=order_1.infidelity - order_0.infidelity,
    )


def _mean_and_error(values: Sequence[float], relative_bias: float) -> tuple[float, float]:
    """The mean over folds, and its standard error with the bias added in quadrature."""
    mean = np.mean(values)
    scatter = np.std(values, ddof=1) / math.sqrt(len(values))
    return float(mean), float(np.hypot(scatter, mean * relative_bias))
