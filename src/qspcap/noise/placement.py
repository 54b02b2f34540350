"""Importance sampling: trials stratified by number of faults, and single faults by where."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError, require_range
from qspcap.noise.channels import Noise
from qspcap.noise.operations import FAULTS, Fault
from qspcap.noise.sites import Pool, Site, list_sites, pools_by_rate
from qspcap.noise.weights import binomial, count_limit, totals

MAX_TRIALS = 1_000_000
# The omitted tail's share of the chance of any fault.
TAIL_SHARE = 1e-4
# Past this, a few rare trials carry most of the weight, and the standard error misses them.
MAX_EXPECTED_JUMPS = 12
_MOST_BINS = 8
_KIND_ORDER = list(FAULTS)


class Stratum(NamedTuple):
    label: str
    probability: float


class Trial(NamedTuple):
    """`counts` is the number of faults in each pool."""

    stratum: int
    counts: tuple[int, ...]
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Placement:
    """Trial 0 has no fault. No trial has more than `most_faults`."""

    pools: tuple[tuple[float, int], ...]
    most_faults: int
    strata: tuple[Stratum, ...]
    trials: tuple[Trial, ...]

    def to_record(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Placement":
        return cls(
            tuple(map(tuple, record["pools"])),
            record["most_faults"],
            tuple(Stratum(*stratum) for stratum in record["strata"]),
            tuple(
                Trial(stratum, tuple(counts), tuple(Fault(*fault) for fault in faults))
                for stratum, counts, faults in record["trials"]
            ),
        )


class _Source(NamedTuple):
    stratum: Stratum
    effort: float
    draw: Callable[[], list[list[Fault]]]


class _Sampler:
    def __init__(self, sites: list[Site], seed: int) -> None:
        self.sites, self.random = sites, np.random.default_rng(seed)
        self.pools = pools_by_rate(sites)
        self.sizes = tuple((pool.rate, pool.size) for pool in self.pools)
        limit = count_limit(self.sizes)
        self.each = [binomial(rate, size, limit) for rate, size in self.sizes]
        self.later = totals(self.sizes, limit)
        self.chances = self.later[0]
        at_least = np.cumsum(self.chances[::-1])[::-1]
        self.most_faults = int(np.count_nonzero(at_least[1:] > TAIL_SHARE * at_least[1]))

    def pick(self, weights: np.ndarray) -> int:
        limits = np.cumsum(weights)
        return int(np.searchsorted(limits / limits[-1], self.random.random(), side="right"))

    def anywhere(self, low: int, high: int) -> list[list[Fault]]:
        left, drawn = low + self.pick(self.chances[low:high]), []
        for pool, each, later in zip(self.pools, self.each, self.later[1:], strict=True):
            count = self.pick(each[: left + 1] * later[left::-1])
            drawn.append(pool.draw(count, self.random))
            left -= count
        return drawn

    def one_among(self, pools: list[Pool], odds: np.ndarray) -> list[list[Fault]]:
        chosen = pools[self.pick(odds)]
        return [chosen.draw(1, self.random) if p.rate == chosen.rate else [] for p in self.pools]

    def single_faults(self) -> Iterator[_Source]:
        classes = defaultdict(list)
        for site in self.sites:
            classes[f"{site.slot.part}/{site.slot.register}"].append(site)
        for label in sorted(classes):
            pools = pools_by_rate(classes[label])
            odds = np.array([pool.size * pool.rate / (1 - pool.rate) for pool in pools])
            chance = float(self.chances[0] * odds.sum())
            yield _Source(Stratum(label, chance), chance, partial(self.one_among, pools, odds))

    def binned(self, first: int, bins: int) -> Iterator[_Source]:
        counts = np.arange(first, self.most_faults + 1)
        if counts.size > bins:
            mass = np.cumsum(self.chances[counts])
            counts = counts[np.searchsorted(mass, mass[-1] * np.arange(bins) / bins)]
        for low, high in pairwise([*np.unique(counts).tolist(), self.most_faults + 1]):
            chance = float(self.chances[low:high].sum())
            # Trials with several faults cost more and vary less, so they get a smaller share.
            effort = chance / (1 if low == 1 else 3)
            stratum = Stratum(f"{low} to {high - 1} faults", chance)
            yield _Source(stratum, effort, partial(self.anywhere, low, high))

    def sources(self, trials: int) -> list[_Source]:
        """The finest strata that leave each enough trials for an honest variance."""
        choices = [[*self.binned(1, min(_MOST_BINS, max(1, trials // 8)))]]
        if self.chances[1] > 0.01 * self.chances[1:].sum() and self.chances[0] > 0:
            choices.insert(0, [*self.single_faults(), *self.binned(2, _MOST_BINS)])
        chosen = choices[0] if 6 * len(choices[0]) <= trials else choices[-1]
        return [source for source in chosen if source.stratum.probability > 0]


def place_faults(circuit: Circuit, noise: Noise, *, trials: int, seed: int) -> Placement:
    """The fault-free trial, then `trials` with faults if the noise can give any."""
    require_range("the number of trials", trials, 1, MAX_TRIALS)
    sites = list_sites(circuit, noise) if noise.is_stochastic else []
    jumps = sum(site.rate * len(site.positions) for site in sites if "jump" in site.kinds)
    if jumps > MAX_EXPECTED_JUMPS:
        raise InputError(
            f"the damping rate times the number of slots is {jumps:.3g}, over the limit of "
            f"{MAX_EXPECTED_JUMPS} up to which sampling can be trusted: lower the rate or the depth"
        )
    sampler = _Sampler(sites, seed)
    sources = sampler.sources(trials)
    strata = (Stratum("no fault", float(sampler.chances[0])), *(s.stratum for s in sources))
    placed = [Trial(0, (0,) * len(sampler.pools), ())]
    if sources:
        least = min(2, trials)
        efforts = np.cumsum([0, *(source.effort for source in sources)])
        spare = np.diff(np.round(efforts / efforts[-1] * (trials - least * len(sources))))
        for number, (source, extra) in enumerate(zip(sources, spare, strict=True), 1):
            for _ in range(least + int(extra)):
                drawn = source.draw()
                faults = [fault for pool in drawn for fault in pool]
                faults.sort(key=lambda fault: (*fault[:3], _KIND_ORDER.index(fault.kind)))
                placed.append(Trial(number, tuple(map(len, drawn)), tuple(faults)))
    return Placement(sampler.sizes, sampler.most_faults, strata, tuple(placed))
