"""Binomial weights: how likely each number of faults is, at the sampled rate or another."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlog1py, xlogy

from qspcap.errors import InputError

Reals = NDArray[np.float64]
# (rate, number of sites) for each pool of sites.
Pools = Sequence[tuple[float, int]]

MAX_EXPECTED_FAULTS = 5000


def count_limit(pools: Pools) -> int:
    """A count of faults beyond which the chance is far below anything reported."""
    mean = sum(rate * size for rate, size in pools)
    if mean > MAX_EXPECTED_FAULTS:
        raise InputError(
            f"a run would have about {mean:,.0f} faults, over the limit of "
            f"{MAX_EXPECTED_FAULTS:,}: lower the rate or the depth"
        )
    return math.ceil(mean + 10 * math.sqrt(mean) + 20)


def binomial(rate: float, size: int, limit: int) -> Reals:
    """Chances of 0 .. limit faults among `size` sites.

    >>> binomial(0.5, 2, 3).round(12).tolist()
    [0.25, 0.5, 0.25, 0.0]
    """
    counts = np.arange(min(limit, size) + 1)
    # Summed, because a difference of log-factorials loses digits for billions of sites.
    ways = np.append(0.0, np.cumsum(np.log(size - counts[:-1]))) - gammaln(counts + 1)
    chances = np.exp(ways + xlogy(counts, rate) + xlog1py(size - counts, -rate))
    return np.pad(chances, (0, limit + 1 - counts.size))


def totals(pools: Pools, limit: int) -> list[Reals]:
    """Entry j is the distribution of the number of faults in pools j and later."""
    result = [np.append(1.0, np.zeros(limit))]
    for rate, size in reversed(pools):
        result.insert(0, np.convolve(binomial(rate, size, limit), result[0])[: limit + 1])
    return result


def likelihood_ratios(pools: Pools, counts: NDArray[np.int64], scale: float) -> Reals:
    """How much likelier each trial (a row of counts per pool) is when all rates are scaled."""
    if scale == 1:
        return np.ones(len(counts))
    logs = np.zeros(len(counts))
    for (rate, size), column in zip(pools, counts.T, strict=True):
        logs += xlogy(column, scale) + xlog1py(size - column, -rate * scale)
        logs -= xlog1py(size - column, -rate)
    return np.exp(logs)
