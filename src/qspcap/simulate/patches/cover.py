"""A sum over a lattice, from patches of rising width, with the error of stopping at the last.

Narrow patches are cheap, and are run for every part of the sum. What each further width changes is
small, and so is needed only for a sample of the parts:

    sum ≈ Σ_j w_j y_j(W_1) + Σ_l  Σ_(j in sample l) w′_j [y_j(W_l) − y_j(W_(l−1))].

Those changes also show how far the last width is from the whole system.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from qspcap.errors import InputError
from qspcap.noise.weights import Reals
from qspcap.simulate.accuracy import PATCH_ERROR
from qspcap.simulate.observed import UNKNOWN
from qspcap.values import Value

Part = TypeVar("Part", bound=Hashable)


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
    """Parts of a sum with their weights, and the number of draws, which is 0 for all of it."""

    weights: dict[Part, float]
    draws: int = 0

    @classmethod
    def of(cls, weights: Mapping[Part, float], most: int, seed: int) -> "Draw[Part]":
        """All the parts, or else `most` draws at even steps along their weights."""
        if len(weights) <= most:
            return cls(dict(weights))
        random = np.random.default_rng(seed)
        parts = list(weights)
        # In a lattice's own order, even steps could fall on one column.
        parts = [parts[number] for number in random.permutation(len(parts))]
        ends = np.cumsum([weights[part] for part in parts])
        step = ends[-1] / most
        drawn: dict[Part, float] = defaultdict(float)
        for number in np.searchsorted(ends, step * (np.arange(most) + random.random())):
            drawn[parts[number]] += step
        return cls(dict(drawn), most)

    def total(self, value_of: Callable[[Part], Reals]) -> Track:
        """The weighted sum, with the error of sampling."""
        weights = np.array(list(self.weights.values()))
        values = np.array([value_of(part) for part in self.weights])
        total = weights @ values
        if not self.draws:
            return Track(total, np.zeros_like(total))
        variance = weights @ (values - total / weights.sum()) ** 2 * weights.sum()
        return Track(total, np.sqrt(variance / (self.draws - 1)))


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
    total = first.total(lambda part: value_of(part, narrower))
    changes = [np.zeros_like(total.values)]
    own_error = changes[0]
    for width, draw in others:
        change = draw.total(
            lambda part, wide=width, narrow=narrower: value_of(part, wide) - value_of(part, narrow)  # type: ignore[misc]
        )
        total, narrower = total.plus(change), width
        changes.append(np.maximum.accumulate(abs(change.values)))
        own_error = PATCH_ERROR * np.sqrt(changes[-1] * np.maximum(*changes[-2:]))
        if len(changes) > 2 and own_error.max() < tolerance:
            break
    return Track(total.values, np.hypot(total.stderr, own_error))
