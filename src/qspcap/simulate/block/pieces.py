"""A stretch of gates compiled on demand, for each value of the ancillas (each *sector*)."""

import numpy as np

from qspcap.circuit.model import Layout
from qspcap.noise.operations import Operations
from qspcap.simulate.block.push_kernels import SIGNAL, push_rows
from qspcap.simulate.block.rows import Stage
from qspcap.simulate.block.terms import Terms, joined
from qspcap.simulate.block.truncation import EXACT, EXACT_ORDER, Truncation
from qspcap.simulate.memory import TooLargeError
from qspcap.threads import in_shares

Sectors = tuple[int, ...]
MOST_TERMS_A_ROW = 2**20
# A term this large is a fault's doing, not a leak, and is followed into any sector.
_STRONG = 0.05
_PARTS = 32
# Rows times gates above which even a block that splits no term is worth sharing out.
_THREADED_WORK = 10**6


class Piece:
    def __init__(
        self,
        operations: Operations,
        layout: Layout,
        truncation: Truncation = EXACT,
        most_terms: int = MOST_TERMS_A_ROW,
    ) -> None:
        self.operations, self.layout, self.truncation = operations, layout, truncation
        self._most_terms = most_terms
        self._shift = layout.controls + 1
        gates = operations.controls != SIGNAL
        highest = int(operations.controls[gates].max(initial=0)).bit_length() - 1
        self._uses_ancillas = max(highest, int(operations.targets.max())) > layout.phs
        self._terms: dict[int, Terms] = {}
        self._exits: dict[int, frozenset[int]] = {}
        self._stages: dict[tuple[Sectors, Sectors], Stage] = {}

    def _push_rows(self, sector: int, first: int, count: int) -> Terms:
        usual = self.truncation.dirty if sector else self.truncation.clean
        tolerance = (self.truncation.followed or {}).get(sector, usual)
        least_leak = self.truncation.leak if self.truncation.order > bool(sector) else _STRONG
        where = (self.layout.targets, (sector << self._shift) + first, count)
        room = 64 if self.truncation.order == EXACT_ORDER else 1024
        while room <= self._most_terms:
            terms, weights, fitted = push_rows(
                *self.operations, *where, tolerance, room, self._shift, least_leak
            )
            if fitted:
                return self._followed(Terms(terms, weights).snapped(tolerance), sector)
            room *= 4
        raise TooLargeError(
            f"a block spreads one row over more than {self._most_terms:,} terms: "
            "lower the rate, or use the tree engine"
        )

    def _followed(self, terms: Terms, sector: int) -> Terms:
        if self.truncation.followed is None:
            return terms
        wanted = np.isin(terms.columns[:, 1] >> self._shift, [0, sector, *self.truncation.followed])
        return terms.where(wanted | (np.abs(terms.weights) > _STRONG))

    def _push(self, sector: int) -> Terms:
        rows = 1 << self._shift
        small = rows * self.operations.targets.size < _THREADED_WORK
        if small and self.truncation.order == EXACT_ORDER:
            return self._push_rows(sector, 0, rows)
        # Costly rows lie together, so each thread takes small parts from all over.
        size = max(1, rows // _PARTS)
        firsts = sorted(range(0, rows, size), key=lambda first: first // size % 4)
        parts = {}

        def push_share(start: int, stop: int) -> None:
            for first in firsts[start:stop]:
                parts[first] = self._push_rows(sector, first, size)

        in_shares(push_share, len(firsts), large=True)
        return joined(parts[first] for first in sorted(parts))

    def terms(self, sector: int) -> Terms:
        """For every row of the sector."""
        if sector and not self._uses_ancillas:
            return self.terms(0).moved(sector << self._shift, sector << self._shift)
        if sector not in self._terms:
            self._terms[sector] = self._push(sector)
        return self._terms[sector]

    def exits(self, sector: int) -> frozenset[int]:
        """The sectors that rows of this one reach."""
        if sector not in self._exits:
            rows = self.terms(sector).columns[:, 1]
            self._exits[sector] = frozenset((rows >> self._shift).tolist())
        return self._exits[sector]

    def stage(self, before: Sectors, after: Sectors) -> Stage:
        """Between states that hold these sectors' rows, in rising order."""
        if (before, after) not in self._stages:
            terms, within = joined(map(self.terms, before)), (1 << self._shift) - 1
            terms = terms.where((terms.columns[:, 1, None] >> self._shift == after).any(axis=1))
            for rows, sectors in ((terms.columns[:, 0], before), (terms.columns[:, 1], after)):
                if sectors != (0,):
                    place = np.searchsorted(sectors, rows >> self._shift)
                    rows[:] = place << self._shift | rows & within
            if len(self._stages) > 16:
                self._stages.clear()
            self._stages[before, after] = Stage.of(len(after) << self._shift, terms)
        return self._stages[before, after]
