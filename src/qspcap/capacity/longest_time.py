"""The longest time that keeps within a limit. This question goes beyond the paper.

Failure and infidelity at the best depth are taken to grow with time. The search strides up until a
run is over the limit, and then bisects the last stride in the logarithm.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from qspcap.capacity.answer import Answer
from qspcap.capacity.limit import Limit

# All of these are round choices.
# The least depth serves for times well over this one, so a shorter time would do no better.
LEAST_TAU = 1e-3
# The best depth is then near the most that can be built.
MOST_TAU = 1e5
_STRIDE = 4
_RELATIVE_TOLERANCE = 1e-3


def _longest_tau(is_within_limit: Callable[[float], bool]) -> float:
    """The longest tau up to `MOST_TAU` that passes the test, or 0 if `LEAST_TAU` does not."""
    if not is_within_limit(LEAST_TAU):
        return 0.0
    passing, failing = LEAST_TAU, 1.0
    while is_within_limit(failing):
        if failing == MOST_TAU:
            return MOST_TAU
        passing, failing = failing, min(MOST_TAU, _STRIDE * failing)
    while failing / passing > 1 + _RELATIVE_TOLERANCE:
        middle = math.sqrt(passing * failing)
        if is_within_limit(middle):
            passing = middle
        else:
            failing = middle
    return passing


def longest_time(answer_at: Callable[[float], Answer], limit: Limit) -> Answer:
    """The answer at the longest tau that meets the limit, or at `LEAST_TAU` if none does.

    The result's `max_tau_range` comes from searching again with every hazard two standard errors
    higher, and then two lower.
    """
    answer_at = cache(answer_at)

    def search(standard_errors: float) -> float:
        return _longest_tau(lambda tau: limit.is_met(answer_at(tau), standard_errors))

    tau = search(0)
    answer = answer_at(max(LEAST_TAU, tau))
    return replace(answer, max_tau=tau, max_tau_range=(search(2), search(-2)))
