"""Terms laid out for the row kernels: once, so that a pass over short rows has little else to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from qspcap.simulate.block.lane_kernels import VECTOR_BYTES
from qspcap.simulate.block.push_kernels import UNTAGGED
from qspcap.simulate.block.row_kernels import Complexes, Integers, Reals
from qspcap.simulate.block.terms import TAGS, Terms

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


def _ends(ranks: Integers, keys: Integers) -> Integers:
    """Where ranks 2 key, 2 key + 1 and 2 key + 2 begin."""
    return np.searchsorted(ranks, 2 * keys[:, None] + np.arange(3))


class PauliStage:
    """Any terms, cut into real and imaginary *parts*. Most have only one, and so cost half.

    The low bits of a term's x and z act within a vector's lanes, and the high bits choose its tile.
    A row's parts are grouped by the low bits of x, so that one exchange of lanes serves a group.

    Output row r has the `groups` from starts[r] on. Each has its low x, its first real part, its
    first imaginary part and its end. `places` has each part's row, high x, high z and low z.
    """

    def __init__(self, height: int, terms: Terms, precision: Precision = np.float64) -> None:
        self.height, self.precision, lanes = height, precision, lanes_of(precision)
        rows, outs, tags, flips, signs = terms.columns.T
        nonzero = terms.weights.view(float).reshape(-1, 2) != 0
        term, imaginary = np.nonzero(nonzero | (tags != UNTAGGED)[:, None])
        ranks = 2 * (outs * lanes + flips % lanes)[term] + imaginary
        order = np.argsort(ranks, kind="stable")
        term, ranks = term[order], ranks[order]
        keys = ranks[np.diff(ranks >> 1, prepend=-1) > 0] >> 1
        self.starts = np.searchsorted(keys, lanes * np.arange(height + 1))
        self.groups = np.column_stack([keys % lanes, _ends(ranks, keys)])
        self.places = np.column_stack([rows, flips // lanes, *np.divmod(signs, lanes)])[term]
        # Turned, so that each part is the real part of its weight.
        self._weights, self._tags = np.where(ranks & 1, -1j, 1) * terms.weights[term], tags[term]
        self._fixed = self._weights.real.astype(precision) if (tags == UNTAGGED).all() else None

    def values(self, factors: Complexes) -> Reals:
        if self._fixed is not None:
            return self._fixed
        return (self._weights * factors[self._tags]).real.astype(self.precision)


@dataclass(frozen=True, eq=False)
class MixerStage:
    """Terms that leave `tgt` alone: one or more sparse matrices on the rows, in either precision.

    Each of the `sums` has its output row, its first real term, its first complex term and its end.
    The first matrix has heights[0] sums, and so on. `rows` has the row that each term reads.
    """

    heights: Integers
    sums: Integers
    rows: Integers
    tags: Integers
    weights: Complexes

    @classmethod
    def of(cls, height: int, terms: Terms) -> "MixerStage":
        rows, outs, tags = terms.columns[:, :3].T
        # Sums that read the same rows are made together, while those rows are in cache.
        first_read = np.full(height, rows.max(initial=0))
        np.minimum.at(first_read, outs, rows)
        in_turn = np.argsort(first_read, kind="stable")
        ranks = 2 * np.argsort(in_turn)[outs] + ((terms.weights.imag != 0) | (tags != UNTAGGED))
        order = np.argsort(ranks, kind="stable")
        sums = np.column_stack([in_turn, _ends(ranks[order], np.arange(height))])
        return cls(np.array([height]), sums, rows[order], tags[order], terms.weights[order])

    def values(self, factors: Complexes, precision: Precision) -> Reals:
        """Each term's real and imaginary part."""
        weights = self.weights * factors[self.tags]
        return weights.view(float).reshape(-1, 2).astype(precision, copy=False)


@lru_cache(maxsize=32)
def _fused(stages: Sequence[MixerStage]) -> MixerStage:
    sums, tags, terms = [], [], 0
    for number, stage in enumerate(stages):
        sums.append(stage.sums + np.array([0, terms, terms, terms]))
        tags.append(stage.tags + number * TAGS)
        terms += stage.rows.size
    return MixerStage(
        heights=np.concatenate([stage.heights for stage in stages]),
        sums=np.concatenate(sums),
        rows=np.concatenate([stage.rows for stage in stages]),
        tags=np.concatenate(tags),
        weights=np.concatenate([stage.weights for stage in stages]),
    )


def fused(run: Sequence[tuple[MixerStage, Complexes]]) -> tuple[MixerStage, Complexes]:
    """Several stages and their factors as one, for a single pass."""
    if len(run) == 1:
        return run[0]
    stages, factors = zip(*run, strict=True)
    return _fused(stages), np.concatenate(factors)
