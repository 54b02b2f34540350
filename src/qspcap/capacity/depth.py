"""The depth at which a longer series stops paying for the noise that it adds."""

import math
from collections.abc import Callable
from functools import cache

from qspcap.phases.bounds import MAX_DEPTH, depth_for, error_bound

# No depth is chosen for a finer series than doubles can show.
LEAST_EPSILON = 1e-13
# Rescaling the series by 1/(1 + ε) loses about 2ε of the norm.
RESCALING_LOSS = 2.0


def balanced_depth(
    tau: float,
    construction: str,
    hazard_per_query: float,
    loss: float = RESCALING_LOSS,
    worst: float = 0.05,
) -> int:
    """Minimize loss·ε + hazard·depth, keeping ε under `worst` so that success means something.

    >>> balanced_depth(121, "paper", 1e-4)
    278
    """
    start = min(worst, max(LEAST_EPSILON, hazard_per_query * (30 + abs(tau) ** 0.5)))
    depth = depth_for(tau, start, construction)
    epsilon = error_bound(tau, depth, construction)
    while epsilon > LEAST_EPSILON and depth + 2 <= MAX_DEPTH // (1 + (construction == "lean")):
        finer = error_bound(tau, depth + 2, construction)
        if loss * (epsilon - finer) <= 2 * hazard_per_query:
            break
        depth, epsilon = depth + 2, finer
    return depth


def descend(failure_at: Callable[[int], float], start: int, least: int, most: int) -> int:
    """Step to a neighbouring even depth while that lowers failure."""
    failure = cache(lambda depth: failure_at(depth) if least <= depth <= most else math.inf)
    best = start
    for step in (2, -2):
        while failure(best + step) < failure(best):
            best += step
    return best
