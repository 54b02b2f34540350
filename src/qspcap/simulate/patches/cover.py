"""A sum over a lattice, from patches of rising width, with the error of stopping at the last.

Narrow patches are cheap, and are run for every part of the sum. What each further width changes is
small, and so is needed only for a sample of the parts:

    sum ≈ Σ_j w_j y_j(W_1) + Σ_l  Σ_(j in sample l) w′_j [y_j(W_l) − y_j(W_(l−1))].

Those changes also show how far the last width is from the whole system.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from qspcap.errors import InputError
from qspcap.noise.weights import Reals
from qspcap.simulate.accuracy import PATCH_ERROR, UNSEEN_CHANGE
from qspcap.simulate.observed import UNKNOWN
from qspcap.values import Value

Part = TypeVar("Part", bound=Hashable)
# A round choice, of the fewest draws whose scatter says anything.
_LEAST_DRAWS = 4


class OutOfReach(InputError):
    """The refusal of what patches cannot tell."""


class Track(NamedTuple):
    """Some values, each with its standard error."""

    values: Reals
    stderr: Reals

    def plus(self, other: "Track") -> "Track":
        """The sum, with the errors added in quadrature."""
        return Track(self.values + other.values, np.hypot(self.stderr, other.stderr))

    def where(self, is_known: np.ndarray) -> list[Value]:
        """The values one by one, with `UNKNOWN` for those that are not known."""
        values = map(Value, self.values.tolist(), self.stderr.tolist())
        return [one if known else UNKNOWN for one, known in zip(values, is_known, strict=True)]


class Draw(NamedTuple, Generic[Part]):
    """Parts of a sum with their weights. Those that were `drawn` stand for the ones left out."""

    weights: dict[Part, float]
    drawn: frozenset[Part] = frozenset()

    @classmethod
    def of(cls, weights: Mapping[Part, float], most: int, seed: int) -> "Draw[Part]":
        """At most so many parts: the heavy ones, and then others in proportion to their weights."""
        if len(weights) <= most:
            return cls(dict(weights))
        light = sorted(weights, key=weights.__getitem__)
        kept: dict[Part, float] = {}
        rest = sum(weights.values())
        while len(kept) < most - _LEAST_DRAWS and weights[light[-1]] * (most - len(kept)) >= rest:
            part = light.pop()
            kept[part] = weights[part]
            rest -= weights[part]
        # The draws are at even steps, and in a lattice's own order those could fall on one column.
        random = np.random.default_rng(seed)
        light = [light[number] for number in random.permutation(len(light))]
        ends, draws = np.cumsum([weights[part] for part in light]), most - len(kept)
        step = ends[-1] / draws
        drawn: dict[Part, float] = defaultdict(float)
        for number in np.searchsorted(ends, step * (np.arange(draws) + random.random())):
            drawn[light[number]] += step
        return cls(kept | drawn, frozenset(drawn))

    def total(self, value_of: Callable[[Part], Reals]) -> Track:
        """The weighted sum, with the error of sampling."""
        total = np.array(list(self.weights.values())) @ np.array(list(map(value_of, self.weights)))
        drawn = {part: weight for part, weight in self.weights.items() if part in self.drawn}
        scatter = _scatter(drawn, value_of) if drawn else 0 * total
        return Track(total, self.error_of(scatter))

    def error_of(self, scatter: Reals) -> Reals:
        """The error of the sum, if the parts that it samples scatter by so much."""
        weight = sum(weight for part, weight in self.weights.items() if part in self.drawn)
        return weight * scatter / math.sqrt(max(1, len(self.drawn) - 1))


def _scatter(weights: Mapping[Part, float], value_of: Callable[[Part], Reals]) -> Reals:
    values, shares = np.array(list(map(value_of, weights))), list(weights.values())
    deviations = values - np.average(values, axis=0, weights=shares)
    scatter: Reals = np.sqrt(np.average(deviations**2, axis=0, weights=shares))
    return scatter


def widening_sum(
    levels: Sequence[tuple[int, Draw[Part]]],
    value_of: Callable[[Part, int], Reals],
    tolerance: float,
) -> Track:
    """The sum above, for values in order of time. `levels` has each width with its sample.

    Each change counts at the largest that it has been so far, since it may pass through zero. The
    last may be small by chance, so the patch's own error goes by the geometric mean of the last
    two, or by the last if that is the larger. Widening stops once it is under `tolerance`.
    """
    (narrower, first), *others = levels
    value_of = cache(value_of)

    def change_of(wide: int, narrow: int, part: Part) -> Reals:
        return value_of(part, wide) - value_of(part, narrow)

    total = first.total(lambda part: value_of(part, narrower))
    own_error = scatter = np.zeros_like(total.values)
    changes = [own_error]
    for width, draw in others:
        of_part = partial(change_of, width, narrower)
        change = draw.total(of_part)
        # A sample may miss the few parts that change, which the level before will have shown.
        stderr = np.maximum(change.stderr, draw.error_of(UNSEEN_CHANGE * scatter))
        total, narrower = total.plus(change._replace(stderr=stderr)), width
        scatter = _scatter(draw.weights, of_part)
        changes.append(np.maximum.accumulate(abs(change.values)))
        own_error = PATCH_ERROR * np.sqrt(changes[-1] * np.maximum(*changes[-2:]))
        if len(changes) > 2 and own_error.max() < tolerance:
            break
    return Track(total.values, np.hypot(total.stderr, own_error))
