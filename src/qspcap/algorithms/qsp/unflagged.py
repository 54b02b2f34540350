"""Runs whose faults hide each other from post-selection. This goes beyond the paper.

The paper's model is of first order: a run with a flagged fault is rejected. But a second fault
scrambles `ctl` and `phs` again, and may flip an ancilla back. With H the hazard of failure from
faults, d qubits in `ctl` and k ancillas, such a run is accepted with probability

    G = [1 − (1 + H) e^(−H)] · 2^(−d−1) · [(1 + e^(−2x)) / 2]^k,    x = H / 3k.

The factors are the probabilities of two or more faults, of finding `ctl` and `phs` at 0, and of an
even number of flips on each ancilla, if a third of all faults are such flips. The state that is
left is taken to be random. G is negligible where failure is rare. Where it is not, G is what
drives infidelity toward 1, and so a limit on infidelity cannot be met by repeating without end.
"""

import math

from qspcap.algorithms.accuracy import UNFLAGGED_ERROR
from qspcap.circuit.model import Layout
from qspcap.simulate.quantities import ByQuantity
from qspcap.values import Value


def _accepted(hazard: float, layout: Layout) -> float:
    """The probability G."""
    several_faults = -math.expm1(-hazard) - hazard * math.exp(-hazard)
    flips = hazard / (3 * max(1, layout.ancillas))
    clean_ancillas: float = ((1 + math.exp(-2 * flips)) / 2) ** layout.ancillas
    return math.ldexp(several_faults * clean_ancillas, -layout.controls - 1)


def with_unflagged_runs(
    first_order: ByQuantity[Value], fault_hazard: Value, layout: Layout
) -> ByQuantity[Value]:
    """Add G to the success of the first-order model, and its random states to the infidelity."""
    failure, infidelity = first_order
    accepted = _accepted(max(0.0, fault_hazard.value), layout)
    success = 1 - failure.value + accepted
    if not accepted:
        return first_order
    share = accepted / success
    added_infidelity = max(0.0, 1 - 2.0**-layout.targets - infidelity.value)
    # The odds of G against first-order success go as H² e^H at first, and as e^H later.
    odds_error = math.hypot(UNFLAGGED_ERROR, fault_hazard.stderr * (1 + 2 / fault_hazard.value))
    share_error = min(0.5, share * (1 - share) * odds_error)
    from_unflagged = Value(share, share_error).scaled(added_infidelity)
    return ByQuantity(
        failure=failure.minus(Value(accepted, UNFLAGGED_ERROR * accepted)),
        infidelity=Value(infidelity.value, infidelity.stderr * (1 - share)).plus(from_unflagged),
    )
