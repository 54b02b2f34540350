"""Dividing the possible sets of faults into strata, and drawing a trial from each.

The paper samples each number of faults separately, and combines the results with their binomial
probabilities (§3.3.1). Such a group of outcomes, whose probability is known exactly, is a
*stratum*. Two refinements go beyond the paper. Single faults are also divided by subcircuit and
register, since their effect depends strongly on both. And where many numbers of faults are likely,
neighbouring numbers share a stratum.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.noise.locations import Location, Pool, Strike, pools_by_rate
from qspcap.noise.weights import Reals, binomial, count_limit, totals

# These are all round choices. They move the variance of an estimate, but never its mean.
# Finer strata lower the variance, but each needs several trials for its own to be estimated.
_MAX_COUNT_BINS = 8
_TRIALS_PER_FINE_STRATUM = 6
_TRIALS_PER_COARSE_STRATUM = 8
# Single faults are divided up only if they have over this share of the probability of any fault.
_LEAST_SINGLE_FAULT_SHARE = 0.01
# Trials with several faults cost more and vary less, so they get this many times fewer.
_SEVERAL_FAULTS_DISCOUNT = 3
# The most strata among which `even_strata` shares the trials.
_MAX_EVEN_BINS = 16

# The faults of one trial, in one list for each pool.
FaultsByPool = list[list[Strike]]


class Stratum(NamedTuple):
    """A group of outcomes, such as "select/anc" or "2 to 3 faults", and its exact probability."""

    label: str
    probability: float


class SampledStratum(NamedTuple):
    """A stratum, and how to sample it.

    Attributes:
        stratum: Its label and probability.
        allocation: Its claim on the trials, relative to the other strata.
        draw: Draws the faults of one trial, with their true distribution within the stratum.
    """

    stratum: Stratum
    allocation: float
    draw: Callable[[], FaultsByPool]


class FaultSampler:
    """The distribution of faults over a circuit's locations, with a random stream to draw them.

    Attributes:
        pools: The locations, grouped by rate.
        probabilities: Entry k is the probability that the circuit has exactly k faults.
        most_faults: The most that any stratum holds. The probability of more is at most
            `tail_share` times the probability of any fault.
    """

    def __init__(self, locations: list[Location], *, seed: int, tail_share: float) -> None:
        self._locations = locations
        self._random = np.random.default_rng(seed)
        self.pools = pools_by_rate(locations)

        rates_and_sizes = [(pool.rate, pool.size) for pool in self.pools]
        limit = count_limit(rates_and_sizes)
        self._in_pool = [binomial(pool.rate, pool.size, limit) for pool in self.pools]
        self.probabilities, *self._in_later_pools = totals(rates_and_sizes, limit)

        at_least = np.cumsum(self.probabilities[::-1])[::-1]
        self.most_faults = int(np.count_nonzero(at_least[1:] > tail_share * at_least[1]))

    def strata(self, trials: int) -> list[SampledStratum]:
        """Return the finest strata of faulty trials that this many trials can sample well."""
        strata = self._fine_strata(trials)
        if strata is None:
            bins = min(_MAX_COUNT_BINS, max(1, trials // _TRIALS_PER_COARSE_STRATUM))
            strata = self._strata_by_count(fewest=1, bins=bins)
        return [sampled for sampled in strata if sampled.stratum.probability > 0]

    def even_strata(self, trials: int, jumps: float) -> list[SampledStratum]:
        """Return strata that share the trials evenly among all the counts that damping may make.

        `jumps` is the mean number that are placed. A jump on a qubit in the state 0 has no weight,
        so the true number is anywhere from none to that. The low counts are seldom placed, yet may
        carry nearly all the weight, and strata of similar probability would miss them.
        """
        mean = float(self.probabilities @ np.arange(self.probabilities.size))
        others = max(0.0, mean - jumps)
        fewest = max(1.0, others - math.sqrt(others))
        most = min(self.most_faults, mean + math.sqrt(mean))
        bins = min(_MAX_EVEN_BINS, max(1, trials // _TRIALS_PER_COARSE_STRATUM))
        starts = np.linspace(fewest, most, bins).astype(int)
        starts[0] = 1
        strata = self._strata_from(starts)
        return [
            sampled._replace(allocation=1.0) for sampled in strata if sampled.stratum.probability
        ]

    def _fine_strata(self, trials: int) -> list[SampledStratum] | None:
        """Divide single faults by place, unless they are too rare or the trials are too few."""
        any_fault = self.probabilities[1:].sum()
        singles_matter = self.probabilities[1] > _LEAST_SINGLE_FAULT_SHARE * any_fault
        if not (singles_matter and self.probabilities[0] > 0):
            return None
        strata = self._single_fault_strata() + self._strata_by_count(fewest=2, bins=_MAX_COUNT_BINS)
        if _TRIALS_PER_FINE_STRATUM * len(strata) > trials:
            return None
        return strata

    def _single_fault_strata(self) -> list[SampledStratum]:
        """Make a stratum of exactly one fault for each subcircuit and register.

        The probability that a slot of rate p has the only fault is P(no fault) · p / (1 − p).
        """
        by_label = defaultdict(list)
        for location in self._locations:
            by_label[f"{location.slot.part}/{location.slot.register}"].append(location)
        strata = []
        for label in sorted(by_label):
            pools = pools_by_rate(by_label[label])
            odds = np.array([pool.size * pool.rate / (1 - pool.rate) for pool in pools])
            probability = float(self.probabilities[0] * odds.sum())
            draw = partial(self._draw_single_fault, pools, odds)
            strata.append(SampledStratum(Stratum(label, probability), probability, draw))
        return strata

    def _strata_by_count(self, fewest: int, bins: int) -> list[SampledStratum]:
        """Divide the counts from `fewest` on into at most `bins` ranges of similar probability."""
        starts = np.arange(fewest, self.most_faults + 1)
        if starts.size > bins:
            cumulative = np.cumsum(self.probabilities[starts])
            quantiles = cumulative[-1] * np.arange(bins) / bins
            starts = starts[np.searchsorted(cumulative, quantiles)]
        return self._strata_from(starts)

    def _strata_from(self, starts: NDArray[np.int64]) -> list[SampledStratum]:
        """Make a stratum of the counts from each of these up to the next."""
        edges = [*np.unique(starts).tolist(), self.most_faults + 1]
        strata = []
        for start, stop in pairwise(edges):
            probability = float(self.probabilities[start:stop].sum())
            allocation = probability if start == 1 else probability / _SEVERAL_FAULTS_DISCOUNT
            stratum = Stratum(f"{start} to {stop - 1} faults", probability)
            draw = partial(self._draw_anywhere, start, stop)
            strata.append(SampledStratum(stratum, allocation, draw))
        return strata

    def _draw_single_fault(self, candidates: list[Pool], odds: Reals) -> FaultsByPool:
        """Draw one fault from among some smaller pools, and file it under the pool of its rate."""
        chosen = candidates[self._draw_index(odds)]
        faults = chosen.draw(1, self._random)
        return [faults if pool.rate == chosen.rate else [] for pool in self.pools]

    def _draw_anywhere(self, start: int, stop: int) -> FaultsByPool:
        """Draw a total from `start` to `stop` − 1, and then how many fall in each pool in turn.

        With r faults still to place, the probability that a pool takes k of them is proportional
        to P(k in this pool) · P(r − k in the later pools).
        """
        remaining = start + self._draw_index(self.probabilities[start:stop])
        faults = []
        for pool, in_pool, in_later_pools in zip(
            self.pools, self._in_pool, self._in_later_pools, strict=True
        ):
            count = self._draw_index(in_pool[: remaining + 1] * in_later_pools[remaining::-1])
            faults.append(pool.draw(count, self._random))
            remaining -= count
        return faults

    def _draw_index(self, weights: Reals) -> int:
        """Draw an index with probability proportional to its weight."""
        uniform = self._random.random()
        if weights.size == 1:
            return 0
        cumulative = weights.cumsum()
        return int((cumulative / cumulative[-1]).searchsorted(uniform, side="right"))
