"""Any terms, laid out once for `apply_paulis`, so that a pass has little to do but arithmetic.

The kernel adds an output row's summands one at a time. Rather than exchange the lanes of each
summand for its X^x, or multiply it by i, it does that to the running sum, between groups of
summands that need the same. That is Horner's rule, and this module works out its steps.
"""

from typing import cast

import numpy as np

from qspcap.engines.block.apply.row_kernels import (
    FETCH,
    SUMMAND,
    TIMES_I,
    Integers,
    PauliSums,
    Reals,
)
from qspcap.engines.block.apply.tiles import Precision, lane_signs, lanes_of
from qspcap.engines.block.compile.push_kernels import UNTAGGED, Complexes
from qspcap.engines.block.compile.terms import Terms

_POWERS_OF_MINUS_I = np.array([1, -1j, -1, 1j])
# Over any row's number, so that a pair of rows packs into one integer.
_ROW_RANGE = 1 << 32


def _summands_in_order(terms: Terms, lanes: int) -> tuple[Terms, Integers]:
    """Each summand's term, and 1 if it is that term's imaginary part or else 0.

    They are sorted by output row, then by the low bits of x, then real before imaginary.
    """
    parts = terms.weight.view(float)  # each term's real part, then its imaginary one
    # A tagged term's factor is not known yet, so it needs both.
    needed = (parts != 0) | (terms.tag != UNTAGGED).repeat(2)
    term, is_imaginary = np.divmod(np.flatnonzero(needed), 2)
    groups = terms.row_out * lanes + terms.x % lanes
    order = np.argsort(2 * groups[term] + is_imaginary, kind="stable")
    return terms.where(term[order]), is_imaginary[order]


def _rows_to_fetch(summands: Terms, starts: Integers) -> Integers:
    """For each summand, a row to fetch into cache for the next output row, or 0 for none.

    An output row needs the rows that it reads, and that the two output rows before it do not.
    """
    reads = np.unique(summands.row_out * _ROW_RANGE + summands.row_in)
    cached = np.isin(reads - _ROW_RANGE, reads) | np.isin(reads - 2 * _ROW_RANGE, reads)
    needed_by, wanted = np.divmod(reads[~cached & (reads >= _ROW_RANGE)], _ROW_RANGE)
    fetched_by = needed_by - 1
    # The k-th row that is wanted goes with the k-th summand of the output row before.
    rank = np.arange(fetched_by.size) - np.searchsorted(fetched_by, fetched_by)
    places = starts[fetched_by] + rank
    fits = places < starts[fetched_by + 1]
    to_fetch = np.zeros(summands.row_in.size, dtype=np.int64)
    to_fetch[places[fits]] = wanted[fits]
    return to_fetch


class PauliStage:
    """Terms that make `height` output rows, cut into real and imaginary summands.

    Most terms are purely real or purely imaginary, and so cost half as much as a complex one.
    With `fetch`, rows are asked for before they are read, which pays if they do not fit in cache.
    """

    def __init__(
        self, height: int, terms: Terms, precision: Precision = np.float64, *, fetch: bool = False
    ) -> None:
        self.height = height
        self.precision = precision
        lanes = lanes_of(precision)
        terms, is_imaginary = _summands_in_order(terms, lanes)
        self.starts = np.searchsorted(terms.row_out, np.arange(height + 1))
        self.summands = summands = np.empty(is_imaginary.size, SUMMAND)
        summands["row_in"] = terms.row_in
        summands["tile_x"], lane_x = np.divmod(terms.x, lanes)
        summands["tile_z"], summands["lane_z"] = np.divmod(terms.z, lanes)
        summands["row_to_fetch"] = _rows_to_fetch(terms, self.starts) if fetch else 0

        # After each summand the sum changes to the next one's order and phase, or at a row's end
        # to the plain ones.
        changes = lane_x + TIMES_I * is_imaginary
        same_row_follows = terms.row_out[:-1] == terms.row_out[1:]
        changes[:-1] ^= changes[1:] * same_row_follows
        summands["afterward"] = changes + FETCH * (summands["row_to_fetch"] > 0)

        # A summand that k multiplications by i will still reach has the coefficient Re[(−i)^k w].
        times_i = changes // TIMES_I
        from_here_on = np.append(np.cumsum(times_i[::-1])[::-1], 0)
        to_row_end = from_here_on[:-1] - from_here_on[self.starts[terms.row_out + 1]]
        self._weights = _POWERS_OF_MINUS_I[to_row_end % 4] * terms.weight
        self._tags: Integers | None = terms.tag
        if (terms.tag == UNTAGGED).all():
            self._tags = None
            self._weights = self._weights.real.astype(precision)
        self._signs = lane_signs(np.dtype(precision))

    def coefficients(self, factors: Complexes) -> Reals:
        """The summands' coefficients. A stage with tags takes several lists of factors at once."""
        if self._tags is None:
            return cast(Reals, self._weights)
        weights = self._weights * factors[..., self._tags]
        return weights.real.astype(self.precision, order="C")

    def sums(
        self, coefficients: Reals, first_row: int = 0, stop_row: int | None = None
    ) -> PauliSums:
        """What the kernel needs to make these output rows, or else all of them."""
        starts = self.starts if stop_row is None else self.starts[first_row : stop_row + 1]
        return PauliSums(starts, self.summands, coefficients, self._signs)
