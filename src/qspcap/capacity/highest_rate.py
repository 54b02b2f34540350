"""The highest error rate that keeps within a limit: one question of the paper's section 5.

The hazard H(p) = −log(1 − failure) is nearly proportional to the rate p, so the iteration

    p ← p · H_limit / H(p)

converges in a few steps. The hazard of infidelity can rise much faster than p, so there the steps
are halved, in the logarithm, each time that one overshoots. The search needs only a function from a
rate to an answer, and so serves the model and the simulations alike.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from qspcap.capacity.answer import Answer
from qspcap.capacity.limit import Limit, NoRateError, predicted
from qspcap.simulate.quantities import Quantity

# All of these are round choices.
# The first rate is low, so that failure has not saturated and the first step is a good one.
FIRST_RATE = 1e-9
# The search goes no higher. It is the rate at which a flipped qubit is wholly random.
MOST_RATE = 0.5
# The search insists on its tolerance for this many tries, and gives up after `_MOST_TRIES`.
STRICT_TRIES = 20
_MOST_TRIES = 30
# A run that all but surely fails has a huge relative error in its hazard. That excuses no
# mismatch larger than this.
_MOST_MISMATCH = 0.2
# These two keep a step finite when the run always fails, and when it never does.
_LEAST_SUCCESS = 1e-9
_LEAST_HAZARD = 1e-300


def solve_rate(
    answer_at: Callable[[float], Answer],
    limit: Limit,
    *,
    first_rate: float = FIRST_RATE,
    most_rate: float = MOST_RATE,
    tolerance: float = 1e-6,
    strict_tries: int = STRICT_TRIES,
) -> Answer:
    """The answer at the rate where the limit is reached, with that rate as `max_rate`.

    The mismatch is H(p) / H_limit − 1. It may never come within `tolerance`, since the hazard can
    jump where the best depth does, and a simulated one is noisy. After `strict_tries`, a mismatch
    within the hazard's own relative error is therefore enough. Both go into `max_rate_stderr`.
    """
    rate = first_rate
    step = 1.0
    last_mismatch = 0.0
    for tries in range(_MOST_TRIES):
        answer = answer_at(rate)
        limited = predicted(answer, limit.quantity)
        success = max(1 - limited.value, _LEAST_SUCCESS)
        hazard = max(-math.log(success), _LEAST_HAZARD)
        relative_error = limited.stderr / success / hazard
        mismatch = hazard / limit.hazard - 1

        allowed = tolerance
        if tries >= strict_tries:
            allowed = max(tolerance, min(relative_error, _MOST_MISMATCH))
        bears_any_rate = rate >= most_rate and hazard < limit.hazard
        if abs(mismatch) <= allowed or bears_any_rate:
            stderr = rate * math.hypot(relative_error, mismatch)
            return replace(answer, max_rate=rate, max_rate_stderr=stderr)
        if limit.quantity == Quantity.INFIDELITY and mismatch * last_mismatch < 0:
            step /= 2
        last_mismatch = mismatch
        rate = min(most_rate, rate * (limit.hazard / hazard) ** step)
    raise NoRateError(f"no rate brings {limit.quantity} down to {limit.most:g}")
