"""A circuit as a list of *units*, which are compiled once however often they recur.

A unit is a run of SELECT blocks, or a run of the blocks between them. It has at most one *signal*:
a block on `phs` alone, whose matrix changes from query to query. With that matrix left open, a
circuit of any depth has only a handful of distinct units, its *shapes*.

All this is read from the gates, so it holds for any construction, and for an edited circuit.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from qspcap.circuit.matrices import IDENTITY
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.engines.block.compile.cuts import Group, closed_groups, open_signal, piece_boundaries
from qspcap.engines.block.compile.pieces import Piece
from qspcap.engines.block.compile.push_kernels import SIGNAL, Complexes
from qspcap.engines.block.compile.truncation import EXACT, Truncation
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault, NoisyCircuit, Operations

# Pieces by the bytes of their gates, so that equal gates are compiled once.
CompiledPieces = dict[bytes, Piece]


class Step(NamedTuple):
    """One use of a piece, with the factor that each of its tags then stands for."""

    piece: Piece
    factors: Complexes


class UnitShape:
    """A distinct unit, with its signal left open.

    Attributes:
        blocks: Its blocks by their numbers in the circuit, with SIGNAL for the signal.
        operations: All their gates.
        block_starts: The index in `operations` at which each block starts, and then their end.
        piece_starts: The same for each of the `pieces`.
    """

    def __init__(
        self,
        groups: Sequence[Group],
        circuit: NoisyCircuit,
        layout: Layout,
        truncation: Truncation | None,
        compiled: CompiledPieces,
    ) -> None:
        self.blocks = tuple(number for group in groups for number in group)
        by_block = [
            open_signal(layout) if number == SIGNAL else circuit.blocks[number].operations
            for number in self.blocks
        ]
        self.operations = Operations.join(by_block)
        self.block_starts = [0, *accumulate(block.targets.size for block in by_block)]

        ancilla_controls = self.operations.controls >> (layout.phs + 1)
        on_ancillas = (self.operations.targets > layout.phs) | (ancilla_controls > 0)
        uncut = self._ancilla_spans(groups, on_ancillas) if truncation else {}
        self.piece_starts = list(piece_boundaries(self.operations, layout, uncut))

        self.pieces: list[Piece] = []
        for start, stop in pairwise(self.piece_starts):
            operations = self.operations.between(start, stop)
            # A piece that uses no ancilla is short, and so stays sparse with nothing dropped.
            floors = truncation if truncation and on_ancillas[start:stop].any() else EXACT
            key = b"".join(array.tobytes() for array in operations)
            self.pieces.append(compiled.setdefault(key, Piece(operations, layout, floors)))

    def _ancilla_spans(self, groups: Sequence[Group], on_ancillas: np.ndarray) -> dict[int, int]:
        """For each closed group, from its first operation on an ancilla to just after its last."""
        spans = {}
        for first_block, next_block in pairwise([0, *accumulate(map(len, groups))]):
            start, stop = self.block_starts[first_block], self.block_starts[next_block]
            used = start + np.flatnonzero(on_ancillas[start:stop])
            if used.size:
                spans[int(used[0])] = int(used[-1]) + 1
        return spans


class Unit(NamedTuple):
    """One use of a shape.

    Attributes:
        position: That of its first block, in the circuit's order.
        selects: Whether it is a run of SELECT blocks.
        factors: The four entries of its signal, and then 1 for untagged terms.
    """

    shape: UnitShape
    position: int
    selects: bool
    factors: Complexes


@dataclass
class _UnitGroups:
    """The closed groups that make up one unit."""

    selects: bool
    groups: list[Group] = field(default_factory=list)

    @property
    def has_signal(self) -> bool:
        return any(SIGNAL in group for group in self.groups)


def _is_signal(block: Block, layout: Layout) -> bool:
    return all(gate.qubits == (layout.phs,) for gate in block.gates)


def _gather_into_units(circuit: Circuit, groups: Iterable[Group]) -> list[_UnitGroups]:
    """A new unit starts wherever SELECT starts or ends, and at a second signal."""
    units: list[_UnitGroups] = []
    for group in groups:
        parts = [circuit.blocks[number].part for number in group if number != SIGNAL]
        # A lone signal is of the same kind as the unit before it.
        selects = "select" in parts if parts else bool(units) and units[-1].selects
        if not units or selects != units[-1].selects or (SIGNAL in group and units[-1].has_signal):
            units.append(_UnitGroups(selects))
        units[-1].groups.append(group)
    return units


class Schedule:
    """A noisy circuit as units and pieces, ready to take any trial's faults.

    Attributes:
        units: In the order in which they act.
        unit_at: For each position in the circuit's order of blocks, the index of its unit.
        cuts_anywhere: Whether pieces may end while the ancillas are in use. Dirty sectors then hold
            part of the ideal state, so nothing can be dropped, and there is no shortcut. That is
            so with no `truncation`, and in a circuit that does not keep cleaning its ancillas.
    """

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        truncation: Truncation | None,
        compiled: CompiledPieces | None = None,
    ) -> None:
        """Cut a circuit into units and pieces. None is compiled until it is used.

        Args:
            circuit: The circuit.
            noise: Its noise, of which only what alters every gate matters here.
            truncation: The floors for pieces that keep each use of the ancillas whole. For exact
                gates that is `EXACT`. Over-rotated gates would make such pieces dense unless terms
                were dropped, so to drop none, pass None: the circuit is then cut anywhere.
            compiled: Pieces to share with other circuits of the same layout and truncation.
        """
        self.layout = circuit.layout
        self.circuit = NoisyCircuit(circuit, noise)
        is_signal = [_is_signal(block, self.layout) for block in circuit.blocks]
        blocks = tuple(SIGNAL if is_signal[number] else number for number in circuit.order)
        groups = closed_groups(circuit, blocks) if truncation else None
        self.cuts_anywhere = groups is None
        if groups is None:
            groups = [(number,) for number in blocks]
            truncation = None
        if compiled is None:
            compiled = {}

        self.units: list[Unit] = []
        self.unit_at: list[int] = []
        shapes: dict[tuple[Group, ...], UnitShape] = {}
        for unit in _gather_into_units(circuit, groups):
            key = tuple(unit.groups)
            if key not in shapes:
                shapes[key] = UnitShape(key, self.circuit, self.layout, truncation, compiled)
            shape, position = shapes[key], len(self.unit_at)
            self.unit_at += [len(self.units)] * len(shape.blocks)
            self.units.append(Unit(shape, position, unit.selects, self._factors(shape, position)))

    def steps(self, start: int, stop: int, faults: Sequence[Fault] = ()) -> list[Step]:
        """The pieces of these units in order. One that holds a fault is compiled afresh."""
        faults_by_unit = defaultdict(list)
        for fault in faults:
            faults_by_unit[self.unit_at[fault.position]].append(fault)
        steps: list[Step] = []
        for index, unit in enumerate(self.units[start:stop], start):
            if index in faults_by_unit:
                steps += self._faulty_steps(unit, faults_by_unit[index])
            else:
                steps += [Step(piece, unit.factors) for piece in unit.shape.pieces]
        return steps

    def _factors(self, shape: UnitShape, position: int, faults: Iterable[Fault] = ()) -> Complexes:
        """For the unit at this position: its signal's matrix, with any faults in it, and then 1."""
        matrix = IDENTITY
        if SIGNAL in shape.blocks:
            signal = self.circuit.at(position + shape.blocks.index(SIGNAL), faults).matrices
            matrix = signal[0]
            for later in range(1, len(signal)):
                matrix = signal[later] @ matrix
        return np.array([*matrix.flat, 1])

    def _faulty_steps(self, unit: Unit, faults: Sequence[Fault]) -> list[Step]:
        shape = unit.shape
        insertions = defaultdict(list)
        for fault in faults:
            place = fault.position - unit.position
            number = shape.blocks[place]
            if number == SIGNAL:
                continue  # it goes into the factors
            index = shape.block_starts[place] + self.circuit.blocks[number].gate_ends[fault.gate]
            piece = bisect_left(shape.piece_starts, index) - 1
            index_in_piece = index - shape.piece_starts[piece]
            insertions[piece].append((index_in_piece, self.circuit.operation(fault)))

        pieces = list(shape.pieces)
        for piece, inserted in insertions.items():
            operations = pieces[piece].operations.with_faults(inserted)
            pieces[piece] = Piece(operations, self.layout, pieces[piece].truncation)
        factors = self._factors(shape, unit.position, faults)
        return [Step(piece, factors) for piece in pieces]
