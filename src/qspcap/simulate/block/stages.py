"""Terms laid out for the row kernels: once, so that a pass over short rows has little else to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from qspcap.simulate.block.lane_kernels import VECTOR_BYTES
from qspcap.simulate.block.push_kernels import UNTAGGED
from qspcap.simulate.block.row_kernels import Complexes, Integers, Reals
from qspcap.simulate.block.terms import ONES, TAGS, Terms

Precision = type[np.float64] | type[np.float32]
_CACHE_LINE = 64


def lanes_of(precision: Precision) -> int:
    return VECTOR_BYTES // np.dtype(precision).itemsize


def aligned(size: int, precision: Precision) -> Reals:
    padded = np.empty(size + _CACHE_LINE, precision)
    return padded[-padded.ctypes.data % _CACHE_LINE // padded.itemsize :][:size]


@cache
def lane_signs(precision: Precision) -> Reals:
    """For each z in turn, Z^z on the lanes and then the same negated."""
    lanes = np.arange(lanes_of(precision))
    signs = (-1.0) ** np.bitwise_count(lanes[:, None] & lanes)
    table = aligned(2 * signs.size, precision)
    table[:] = np.stack([signs, -signs], axis=1).ravel()
    return table


class Parts(NamedTuple):
    """Weights cut into real and imaginary *parts*. Most have only one, and so cost half.

    Part i is the real part of weights[i] · factors[tags[i]].
    """

    weights: Complexes
    tags: Integers

    def values(self, factors: Complexes, precision: Precision) -> Reals:
        return (self.weights * factors[self.tags]).real.astype(precision)


def _sorted_parts(terms: Terms, keys: Integers) -> tuple[Integers, Integers, Parts]:
    """Each part's term, and its rank: twice its term's key, plus 1 if it is imaginary."""
    tags, nonzero = terms.columns[:, 2], terms.weights.view(float).reshape(-1, 2) != 0
    term, imaginary = np.nonzero(nonzero | (tags != UNTAGGED)[:, None])
    ranks = 2 * keys[term] + imaginary
    order = np.argsort(ranks, kind="stable")
    term, ranks = term[order], ranks[order]
    return term, ranks, Parts(np.where(ranks & 1, -1j, 1) * terms.weights[term], tags[term])


def _ends(ranks: Integers, keys: Integers) -> Integers:
    """For each key: its first real part, its first imaginary part, and the end of its parts."""
    return np.searchsorted(ranks, 2 * keys[:, None] + np.arange(3))


class PauliStage:
    """Any terms, in one precision.

    The low bits of a term's x and z act within a vector's lanes, and the high bits choose its tile.
    A row's parts are grouped by the low bits of x, so that one exchange of lanes serves a group.

    Output row r has the `groups` from starts[r] on: low x, then the group's `_ends`. For each part,
    `places` has the source row, high x, high z and low z.
    """

    def __init__(self, height: int, terms: Terms, precision: Precision = np.float64) -> None:
        self.height, self.precision, lanes = height, precision, lanes_of(precision)
        rows, outs, _, flips, signs = terms.columns.T
        term, ranks, parts = _sorted_parts(terms, outs * lanes + flips % lanes)
        keys = ranks[np.diff(ranks >> 1, prepend=-1) > 0] >> 1
        self.starts = np.searchsorted(keys, lanes * np.arange(height + 1))
        self.groups = np.column_stack([keys % lanes, _ends(ranks, keys)])
        self.places = np.column_stack([rows, flips // lanes, *np.divmod(signs, lanes)])[term]
        self._parts = parts if (parts.tags != UNTAGGED).any() else parts.values(ONES, precision)

    def values(self, factors: Complexes) -> Reals:
        parts = self._parts
        return parts.values(factors, self.precision) if isinstance(parts, Parts) else parts


@dataclass(frozen=True, eq=False)
class MixerStage:
    """Terms that leave `tgt` alone: one or more sparse matrices on the rows, in either precision.

    Each of the `sums` has an output row, then its `_ends`. The first matrix has heights[0] of them,
    and so on. `rows` has the row that each part reads.
    """

    heights: Integers
    sums: Integers
    rows: Integers
    parts: Parts

    @classmethod
    def of(cls, height: int, terms: Terms) -> "MixerStage":
        rows, outs = terms.columns[:, :2].T
        # Sums that read the same rows are made together, while those rows are in cache.
        first_read = np.full(height, rows.max(initial=0))
        np.minimum.at(first_read, outs, rows)
        in_turn = np.argsort(first_read, kind="stable")
        term, ranks, parts = _sorted_parts(terms, np.argsort(in_turn)[outs])
        sums = np.column_stack([in_turn, _ends(ranks, np.arange(height))])
        return cls(np.array([height]), sums, rows[term], parts)


@lru_cache(maxsize=32)
def _fused(stages: Sequence[MixerStage]) -> MixerStage:
    sums, tags, parts = [], [], 0
    for number, stage in enumerate(stages):
        sums.append(stage.sums + np.array([0, parts, parts, parts]))
        tags.append(stage.parts.tags + number * TAGS)
        parts += stage.rows.size
    weights = np.concatenate([stage.parts.weights for stage in stages])
    return MixerStage(
        heights=np.concatenate([stage.heights for stage in stages]),
        sums=np.concatenate(sums),
        rows=np.concatenate([stage.rows for stage in stages]),
        parts=Parts(weights, np.concatenate(tags)),
    )


def fused(run: Sequence[tuple[MixerStage, Complexes]]) -> tuple[MixerStage, Complexes]:
    """Several stages and their factors as one, for a single pass."""
    if len(run) == 1:
        return run[0]
    stages, factors = zip(*run, strict=True)
    return _fused(stages), np.concatenate(factors)
