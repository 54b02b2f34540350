"""What one unit does to a dirty sector, to first order in the over-rotation.

The sector's rows go through the ideal gates, and gain what leaks from the ideal clean state.
That state rides along as the subspace's four vectors, in rows after the sector's own.
"""

import math
from itertools import pairwise

import numpy as np

from qspcap.circuit.model import Layout
from qspcap.noise.operations import Operations
from qspcap.simulate.block.pieces import Piece
from qspcap.simulate.block.programs import INPUT, Program, ProgramBuilder
from qspcap.simulate.block.push_kernels import SIGNAL, UNTAGGED
from qspcap.simulate.block.row_kernels import Complexes
from qspcap.simulate.block.sizes import SUBSPACE_VECTORS
from qspcap.simulate.block.subspace import EMBED, ONES, TAGS, NoSubspaceError, Subspace
from qspcap.simulate.block.terms import Terms, joined
from qspcap.simulate.block.truncation import Truncation
from qspcap.simulate.block.units import Shape, cuts

SOURCE_ROWS = 4
_ZERO = 1e-12
# The factors of a signal that does nothing, as the signals of a long circuit nearly do.
_NO_TURN = np.array([1, 0, 0, 1, 1], dtype=complex)
# The subspace's own step, whose entries follow the signal's among the factors.
_UPDATE = Terms.listing(
    [
        (column, row, TAGS + row * SUBSPACE_VECTORS + column, 1, 0, 0)
        for row in range(SOURCE_ROWS)
        for column in range(SUBSPACE_VECTORS)
    ]
)


def _layers(operations: Operations, layout: Layout) -> list[Terms]:
    spans = pairwise(cuts(operations, layout, {})) if operations.targets.size else ()
    return [Piece(operations.between(*span), layout).terms(0) for span in spans]


def _diagonal(layers: list[Terms], rows: int) -> Complexes | None:
    """The product of these layers, if that is diagonal."""
    probes = np.stack([np.ones(rows), np.random.default_rng(0).normal(size=rows)], axis=1) + 0j
    images = probes
    for terms in layers:
        images = terms.applied(ONES, images)
    return images[:, 0] if np.abs(images - images[:, :1] * probes).max() < _ZERO else None


class UnitLeaks:
    """A unit as gates on `ctl` alone (PREPARE), a *middle*, and more gates on `ctl` alone.

    `noisy` is the unit's gates, so slightly over-rotated that terms over `floor` are first-order.
    """

    def __init__(
        self, shape: Shape, noisy: Operations, floor: float, subspace: Subspace, *, first: bool
    ) -> None:
        layout, ideal = subspace.layout, shape.operations
        self.rows, self.subspace = 2 * subspace.size, subspace
        self.entry = (EMBED if first else subspace.expansion).moved(self.rows, 0)
        start, stop = 0, ideal.targets.size
        if ideal.targets.min() >= layout.targets:
            beyond = (ideal.targets >= layout.phs) | (ideal.controls >> layout.phs != 0)
            if (used := np.flatnonzero(beyond | (ideal.controls == SIGNAL))).size:
                start, stop = int(used[0]), int(used[-1]) + 1
        self.before = _layers(ideal.between(0, start), layout)
        self.after = _layers(ideal.between(stop, None), layout)
        self.frame = _diagonal(self.after + self.before, self.rows) if self.before else None
        self.middle = Piece(ideal.between(start, stop), layout, Truncation(_ZERO, _ZERO, _ZERO))
        self.identity = Terms.listing([(row, row, UNTAGGED, 1, 0, 0) for row in range(self.rows)])
        # How far the middle's errors move a state. PREPARE's only change the Hamiltonian.
        actual = Piece(noisy.between(start, stop), layout, Truncation(floor, floor, order=0))
        intended = self.middle.terms(0)
        change = joined([actual.terms(0), intended._replace(weights=-intended.weights)])
        self.drift = math.sqrt(change.squared_size(_NO_TURN) / self.rows)
        self.leaks: list[Terms] = []
        for opens, closes in shape.spans.items():
            if np.array_equal(noisy.matrices[opens:closes], ideal.matrices[opens:closes]):
                continue
            gates = ideal.between(start, opens), noisy.between(opens, closes)
            whole = Operations.join([*gates, ideal.between(closes, stop)])
            terms = Piece(whole, layout, Truncation(floor, floor, floor, 1)).terms(0)
            terms = terms.where(terms.columns[:, 1] >= self.rows)
            self.leaks.append(terms if self.before else terms.after(self.entry))

    @property
    def sectors(self) -> set[int]:
        return {int(s) for terms in self.leaks for s in np.unique(terms.columns[:, 1] // self.rows)}

    def _split(self, middle: Terms) -> tuple[Terms, Terms]:
        """What most values of `ctl` see, which needs no PREPARE around it, and the remainder."""
        if self.frame is None:
            return Terms.listing([]), middle
        size = self.subspace.size
        (phs_in, phs_out), (index, index_out) = np.divmod(middle.columns[:, :2].T, size)
        alike, frame = index == index_out, self.frame[:size]
        table = np.zeros((2, 2, TAGS, size), dtype=complex)
        place = (phs_in[alike], phs_out[alike], middle.columns[alike, 2], index[alike])
        table[place] = middle.weights[alike]
        framed = table * frame
        usual = np.median(framed.real, axis=-1) + 1j * np.median(framed.imag, axis=-1)

        def listed(entries: Complexes) -> Terms:
            phs_in, phs_out, tags, index = found = np.nonzero(np.abs(entries) > _ZERO)
            rows = phs_in * size + index, phs_out * size + index
            return Terms(np.stack([*rows, tags, 0 * tags, 0 * tags], 1), entries[found]).snapped(
                _ZERO
            )

        rare = listed(table - usual[..., None] * frame.conj())
        return listed(np.repeat(usual[..., None], size, -1)), joined([rare, middle.where(~alike)])

    def program(self, sector: int) -> Program:
        """Its tally is the squared norm of each leak, taken by itself."""
        if self.middle.exits(sector) != {sector}:
            raise NoSubspaceError
        offset, build = sector * self.rows, ProgramBuilder(self.rows + SOURCE_ROWS)
        usual, rare = self._split(self.middle.terms(sector).moved(-offset, -offset))
        clean = build.chain(INPUT, [self.entry, *self.before]) if self.before else INPUT
        parts = [(build.chain(INPUT, self.before), rare)]
        for terms in self.leaks:
            own = terms.where(terms.columns[:, 1] // self.rows == sector).moved(0, -offset)
            parts.append((build.layer((clean, own), tallied=True), self.identity))
        if self.after:
            parts = [(build.chain(build.layer(*parts), self.after[:-1]), self.after[-1])]
        energy = self.subspace.energy
        energy = energy.where(energy.columns[:, 1] >= SOURCE_ROWS).moved(self.rows, 0)
        direct = _UPDATE.columns[:, 0] < SOURCE_ROWS
        parts += [
            (INPUT, usual),
            (INPUT, _UPDATE.where(direct).moved(self.rows, self.rows)),
            (build.layer((INPUT, energy)), _UPDATE.where(~direct).moved(0, self.rows)),
        ]
        build.layer(*parts)
        return build.finish()
