"""The highest rate, time or scale at which a product formula keeps within a limit.

The hazard of infidelity is roughly a power of each, so the search works in the logarithms. It
strides until it has passed the limit, and then closes in by false position. Each try may cost
a dozen exact runs, so it starts near the answer and stops as soon as it can.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import hazard
from qspcap.capacity.fits import Value
from qspcap.capacity.limit import Limit, predicted

# All of these are round choices.
_MOST_TRIES = 60
# The longest first stride, in the logarithm. Each later one may be twice the last.
_FIRST_STRIDE = 2.0
_LEAST_HAZARD = 1e-300


class Crossing(NamedTuple):
    """The highest value that was found to meet the limit, with its error, and the answer there."""

    at: Value
    answer: Answer


class _Try(NamedTuple):
    """`excess` is the log of the hazard over the limit's."""

    x: float
    excess: float
    answer: Answer


def find_crossing(
    answer_at: Callable[[float], Answer],
    limit: Limit,
    *,
    first: float,
    bounds: tuple[float, float],
    tolerance: float,
) -> Crossing | None:
    """Search between the bounds, to a relative tolerance. None means that even the least fails."""
    least, most = bounds

    def attempt(x: float) -> _Try:
        x = min(most, max(least, x))
        answer = answer_at(x)
        found = hazard(predicted(answer, limit.quantity)).value
        return _Try(x, math.log(max(found, _LEAST_HAZARD) / limit.hazard), answer)

    passing: _Try | None = None
    failing: _Try | None = None
    latest = previous = attempt(first)
    for tries in range(_MOST_TRIES):
        if latest.excess <= 0:
            passing = latest
        else:
            failing = latest
        if passing and (passing.excess > -tolerance or passing.x == most):
            break
        if failing and failing.x == least:
            break
        if passing and failing:
            span = math.log(failing.x / passing.x)
            if span < tolerance:
                break
            # Where one end has not moved, a bisection keeps the search from stalling.
            is_stalled = (latest.excess > 0) == (previous.excess > 0)
            miss = -passing.excess - tolerance / 2
            share = 0.5 if is_stalled else miss / (failing.excess - passing.excess)
            x = passing.x * math.exp(share * span)
        else:
            stride = min(_FIRST_STRIDE, abs(latest.excess + tolerance / 2)) * 2**tries
            x = latest.x * math.exp(math.copysign(min(stride, 100), -latest.excess))
        previous, latest = latest, attempt(x)

    if passing is None:
        return None
    found = hazard(predicted(passing.answer, limit.quantity))
    relative_error = found.stderr / found.value if found.value else 0.0
    return Crossing(Value(passing.x, passing.x * relative_error), passing.answer)
