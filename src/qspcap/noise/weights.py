"""Binomial weights: how likely each number of faults is, at the sampled rate or another."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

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


def _log_chance(rate: float, hits: NDArray[np.int64], size: int) -> Reals:
    """log of rate^hits (1 - rate)^(size - hits), in which 0^0 is 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        hit = np.where(hits > 0, hits * np.log(rate), 0)
        return hit + np.where(hits < size, (size - hits) * np.log1p(-rate), 0)


def binomial(rate: float, size: int, limit: int) -> Reals:
    """Chances of 0 .. limit faults among `size` sites.

    >>> binomial(0.5, 2, 3).round(12).tolist()
    [0.25, 0.5, 0.25, 0.0]
    """
    counts = np.arange(min(limit, size) + 1)
    # Summed, because a difference of log-factorials loses digits for billions of sites.
    ways = np.append(0.0, np.cumsum(np.log((size - counts[:-1]) / counts[1:])))
    chances = np.exp(ways + _log_chance(rate, counts, size))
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
        logs += _log_chance(rate * scale, column, size) - _log_chance(rate, column, size)
    return np.exp(logs)
