"""Rows in two precisions, for over-rotation: what is small needs few digits.

The clean sector is held in doubles, since failure is its norm's small distance from 1. Its few
large terms act in doubles too. Every other term, and every dirty sector, is in singles, which move
and multiply twice as fast.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from qspcap.simulate.block.pieces import CLEAN, Piece, Sectors
from qspcap.simulate.block.routes import Route
from qspcap.simulate.block.row_kernels import Complexes, add_widened, copy_rounded
from qspcap.simulate.block.rows import Rows
from qspcap.simulate.block.stages import MixerStage
from qspcap.simulate.block.units import Step


class MixedRows(Rows):
    """Its own rows are the clean sector. `singles` has a place for a copy, then the dirty ones."""

    def __init__(self, qubits: int) -> None:
        super().__init__(qubits)
        self.singles = Rows(qubits, np.float32)

    def follow(self, steps: Sequence[Step], route: Route, source: Self | None = None) -> None:
        super().follow(steps, [held if held[:1] == CLEAN else CLEAN + held for held in route], source)

    def _mix_sectors(
        self, stage: MixerStage, factors: Complexes, sectors: Sectors, source: Self | None
    ) -> None:
        self.mix(stage, factors, source)
        if sectors != CLEAN:
            self.singles.mix(stage, factors, source and source.singles, range(1, len(sectors)))

    def _apply_piece(
        self, piece: Piece, factors: Complexes, before: Sectors, after: Sectors, source: Self | None
    ) -> None:
        (large, small), source = piece.split(before, after), source or self
        if before == after == CLEAN and not small.places.size:
            self.apply(large, factors, source)
            return
        height = large.height
        if before == CLEAN and source.singles.front.size < height * source.singles.stride:
            source.singles.load(np.zeros(self.size, complex), height)
        copy_rounded(source.table(height), source.singles.table(height), self.tiles)
        self.singles.apply(small, factors, source.singles)
        self.apply(large, factors, source)
        add_widened(self.table(height), self.singles.table(height), self.tiles)
