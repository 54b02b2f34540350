"""A *piece*: a run of gates, compiled to terms one sector at a time.

Of the 2^d sectors a run meets only a few, so each is compiled when it is first asked for.
"""

from typing import Any

import numpy as np

from qspcap.circuit.model import Layout
from qspcap.engines.block.compile.push_kernels import (
    OUT_OF_ROOM,
    SIGNAL,
    TAG_BITS,
    X_SHIFT,
    Gates,
    TermList,
    push_rows,
)
from qspcap.engines.block.compile.terms import Terms
from qspcap.engines.block.compile.truncation import EXACT, EXACT_ORDER, STRONG, Truncation
from qspcap.engines.memory import TooLargeError
from qspcap.noise.operations import Operations
from qspcap.threads import in_shares

# Sectors by their values of the ancillas, in rising order.
Sectors = tuple[int, ...]
CLEAN: Sectors = (0,)

# A round limit, at which the lists for one row take 300 MB. No engine gains on a piece so dense.
MOST_TERMS_A_ROW = 2**20
# A sector that no term reaches with this many times the floor on leaks is left out. Only leaks of
# second order get there. The factor is empirical, like the floors themselves.
_FAINT = 4
# How far from unitary a gate may be by rounding alone.
_UNITARY_TO = 1e-14

# The rest are round choices for speed.
# Rows are pushed together, so many terms at a time: enough to spread the cost of reading a gate.
_TERMS_AT_ONCE = 2**13
# The first guess at the number of terms for one row, with exact gates and with truncated ones.
_EXACT_ROOM = 6
_TRUNCATED_ROOM = 256
# For threads, a sector's rows are cut into so many batches, and every fourth goes to one thread.
_BATCHES = 8
_INTERLEAVING = 4
# Rows times gates above which even a piece that splits no term is worth sharing among threads.
_THREADED_WORK = 10**7


def _is_unitary(operations: Operations) -> bool:
    """Whether every gate is unitary, with no signal left open."""
    if SIGNAL in operations.controls:
        return False
    matrices = operations.matrices
    products = matrices @ matrices.conj().transpose(0, 2, 1)
    return np.allclose(products, np.eye(2), rtol=0, atol=_UNITARY_TO)


def _normalized(pushed: TermList) -> TermList:
    """Scale the terms from each row so that Σ |weight|² = 1, as unitary gates require.

    A truncated push misses that by the terms of second order that it drops, and the loss would
    build up in every query.
    """
    rows = pushed.origins - pushed.origins.min()
    norms = np.sqrt(np.bincount(rows, np.abs(pushed.weights) ** 2))
    return pushed._replace(weights=pushed.weights / norms[rows])


def _unpacked(pushed: TermList) -> Terms:
    return Terms(
        row_in=pushed.origins,
        row_out=pushed.states >> TAG_BITS,
        weight=pushed.weights,
        x=pushed.paulis >> X_SHIFT,
        z=pushed.paulis & ((1 << X_SHIFT) - 1),
        tag=pushed.states & ((1 << TAG_BITS) - 1),
    )


class Piece:
    """A run of gates, with the terms that have been found for it so far.

    Attributes:
        sector_bits: A row's number, shifted right by this, is its sector.
        uses_ancillas: Whether some gate acts on an ancilla. If none does, all sectors are alike.
        uses_tgt: Whether some gate acts on `tgt`.
        stages: Where `run/piece_stages.py` keeps these terms as laid out for the kernels, so that
            they are freed with the piece.
    """

    def __init__(
        self,
        operations: Operations,
        layout: Layout,
        truncation: Truncation = EXACT,
        most_terms: int = MOST_TERMS_A_ROW,
    ) -> None:
        self.operations = operations
        self.layout = layout
        self.truncation = truncation
        self.sector_bits = layout.controls + 1
        controls = operations.controls[operations.controls != SIGNAL]
        highest_control = int(controls.max(initial=0)).bit_length() - 1
        self.uses_ancillas = max(highest_control, int(operations.targets.max())) > layout.phs
        self.uses_tgt = int(operations.targets.min()) < layout.targets
        self.stages: dict[Any, Any] = {}
        self._most_terms = most_terms
        self._is_truncated = truncation.leak_order < EXACT_ORDER
        self._renormalizes = self._is_truncated and _is_unitary(operations)
        self._terms: dict[int, Terms] = {}
        self._exits: dict[int, frozenset[int]] = {}

    def terms(self, sector: int) -> Terms:
        """The terms that start from the rows of this sector."""
        if sector and not self.uses_ancillas:
            return self.terms(0).shifted(sector << self.sector_bits)
        if sector not in self._terms:
            terms = self._push_sector(sector)
            if self._is_truncated and sector == 0:
                terms = self._without_faint_sectors(terms)
            self._terms[sector] = terms
        return self._terms[sector]

    def exits(self, sector: int) -> frozenset[int]:
        """The sectors that the rows of this one reach."""
        if sector not in self._exits:
            reached = self.terms(sector).row_out >> self.sector_bits
            self._exits[sector] = frozenset(reached.tolist())
        return self._exits[sector]

    def _push_sector(self, sector: int) -> Terms:
        first_row = sector << self.sector_bits
        rows = range(first_row, first_row + (1 << self.sector_bits))
        work = len(rows) * self.operations.targets.size
        if work < _THREADED_WORK and not self._is_truncated:
            return self._push(sector, rows)

        size = max(1, len(rows) // _BATCHES)
        batches = [rows[start : start + size] for start in range(0, len(rows), size)]
        # Costly rows lie together, so each thread takes batches from all over.
        interleaved = sorted(range(len(batches)), key=lambda number: number % _INTERLEAVING)
        found = {}

        def push_share(start: int, stop: int) -> None:
            for number in interleaved[start:stop]:
                found[number] = self._push(sector, batches[number])

        in_shares(push_share, len(batches), large=True)
        return Terms.join(found[number] for number in sorted(found))

    def _push(self, sector: int, rows: range) -> Terms:
        """The terms from these rows. Where they outgrow their list, it is made larger."""
        truncation, operations = self.truncation, self.operations
        gates = Gates(
            operations.controls, operations.targets, operations.matrices, self.layout.targets
        )
        least_floor = min(truncation.dirty, truncation.leak) if sector else truncation.clean
        carried_floor = min(least_floor, truncation.carried)
        room_per_row = _TRUNCATED_ROOM if self._is_truncated else _EXACT_ROOM
        found = []
        while rows:
            batch = rows[: max(1, _TERMS_AT_ONCE // room_per_row)]
            pushed = TermList.with_room(room_per_row * len(batch))
            count = push_rows(gates, batch.start, len(batch), carried_floor, pushed)
            if count == OUT_OF_ROOM:
                room_per_row *= 4
                self._require_sparse(room_per_row)
                continue
            pushed = pushed.first(count)
            if self._renormalizes:
                pushed = _normalized(pushed)
            found.append(self._truncated(_unpacked(pushed), sector, least_floor))
            rows = rows[len(batch) :]
        return Terms.join(found)

    def _require_sparse(self, room_per_row: int) -> None:
        if room_per_row > self._most_terms:
            raise TooLargeError(
                f"a block spreads one row over more than {self._most_terms:,} terms: "
                "lower the rate, or use the tree engine"
            )

    def _truncated(self, terms: Terms, sector: int, least_floor: float) -> Terms:
        """Those of a sector's terms that are over the floor for where they lead."""
        # Leaks from the clean sector are followed from order 1, and from a dirty one from order 2.
        follows_leaks = self.truncation.leak_order >= (2 if sector else 1)
        reached = terms.row_out >> self.sector_bits
        stays = reached == sector
        floors = np.where(reached == 0, least_floor, self.truncation.dirty)
        floors[(reached != 0) & ~stays] = self.truncation.leak if follows_leaks else STRONG
        sizes = np.abs(terms.weight)
        kept = np.flatnonzero(sizes > floors)
        # A large term's lesser part is its phase, which adds up over the whole depth.
        part_floors = np.where(stays & (sizes < STRONG), floors, least_floor)
        return terms.where(kept).snapped_to_axes(part_floors[kept])

    def _without_faint_sectors(self, terms: Terms) -> Terms:
        reached = terms.row_out >> self.sector_bits
        first_order = np.abs(terms.weight) > _FAINT * self.truncation.leak
        worth_following = [0, *np.unique(reached[first_order])]
        return terms.where(np.isin(reached, worth_following))
