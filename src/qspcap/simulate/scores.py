"""The scores of an engine's output, as probabilities and as hazards.

An engine returns the unnormalized state |out> given success. The paper's sections 3.4.1 and 3.4.2
score it by its norm and by its overlap with the ideal state. We keep those as two probabilities,
both of which can be averaged over trials:

    success = <out|out>,    wrong = <out|out> − |<ideal|out>|².

Failure is then 1 − success, and infidelity is wrong / success. The *hazard* of either is
−log(1 − probability). Independent causes add in a hazard, so corrections are made to hazards.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.engines.interface import Vector
from qspcap.values import TINY

# This keeps a hazard finite. It is a round number near the limit of double precision.
_MOST_INFIDELITY = 1 - 1e-15


class Outcomes(NamedTuple):
    """The scores of some trials. Each array has one entry for each trial.

    Attributes:
        success: The probability that post-selection succeeds.
        wrong: The probability that it succeeds and leaves a state orthogonal to the ideal one.
    """

    success: NDArray[np.float64]
    wrong: NDArray[np.float64]


def squared_norm(state: Vector) -> float:
    """Return <state|state>."""
    return float(np.vdot(state, state).real)


def failure_hazard(output: Vector) -> float:
    """The hazard of failure, from an engine's output."""
    return -math.log(max(squared_norm(output), TINY))


def infidelity_hazard(success: float, wrong: float) -> float:
    """The hazard of infidelity, from a trial's two probabilities. It is 0 with no success."""
    if success > 0:
        return -math.log1p(-min(wrong / success, _MOST_INFIDELITY))
    return 0.0


def hazard_outside(output: Vector, span: Sequence[Vector]) -> float:
    """The hazard of infidelity, if any state in the span of these vectors counts as right."""
    basis = np.linalg.qr(np.transpose(span)).Q
    outside = output - basis @ (basis.conj().T @ output)
    return infidelity_hazard(squared_norm(output), squared_norm(outside))
