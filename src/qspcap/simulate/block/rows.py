"""A state as rows, one `tgt` vector each, and the passes that stages make over it."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Self

import numpy as np

from qspcap.simulate.block.pieces import Piece, Sectors
from qspcap.simulate.block.routes import Route
from qspcap.simulate.block.row_kernels import Complexes, Reals, apply_mixers, apply_paulis
from qspcap.simulate.block.stages import (
    MixerStage,
    PauliStage,
    Precision,
    aligned,
    fused,
    lane_signs,
    lanes_of,
)
from qspcap.simulate.block.units import Step
from qspcap.simulate.engine import Vector
from qspcap.simulate.memory import require_memory
from qspcap.threads import in_shares

# Tiles times terms above which waking other threads pays.
_THREADED_WORK = 60_000
_MOST_FUSED = 64


class Rows:
    """Two buffers: each pass reads one and writes the other.

    A pass that is given a `source` reads those rows in place of these, and leaves them as they are.
    """

    def __init__(self, qubits: int, precision: Precision = np.float64) -> None:
        self.size, self.precision, self.lanes = 2**qubits, precision, lanes_of(precision)
        self.tiles = max(1, self.size // self.lanes)
        # A stride that is no power of two keeps the rows' tiles out of each other's cache sets.
        self.stride = (self.tiles + (self.tiles > 4)) * 2 * self.lanes
        self.front = self._back = aligned(0, precision)

    def _flip(self, height: int, source: "Rows | None" = None) -> tuple[Reals, Reals]:
        """The buffer to read, and the next with room for so many rows."""
        old = (source or self).front
        if self._back.size < height * self.stride:
            self._back = aligned(0, self.precision)
            require_memory("the block engine", self._back.itemsize * height * self.stride)
            self._back = aligned(height * self.stride, self.precision)
        self.front, self._back = self._back, self.front
        return old, self.front

    def table(self, height: int) -> Reals:
        """The first rows, by (row, place)."""
        return self.front[: height * self.stride].reshape(height, -1)

    def _parts(self) -> Reals:
        tiles = self.front[: self.tiles * 2 * self.lanes].reshape(-1, 2, self.lanes)
        return tiles.transpose(0, 2, 1)[:, : self.size]

    def load(self, vector: Vector, height: int = 1) -> None:
        """Make this vector the first row, and the others zero."""
        self._flip(height)
        self.table(height)[:] = 0
        parts = self._parts()
        parts[:] = np.ascontiguousarray(vector, dtype=complex).view(float).reshape(parts.shape)

    def vector(self) -> Vector:
        """The first row."""
        return self._parts().copy().reshape(-1).view(complex)

    def apply(self, stage: PauliStage, factors: Complexes, source: "Rows | None" = None) -> None:
        old, new = self._flip(stage.height, source)
        layout, values = (stage.starts, stage.groups, stage.places), stage.values(factors)
        signs = lane_signs(self.precision)
        work = partial(apply_paulis, old, new, self.stride, *layout, values, signs)
        in_shares(work, self.tiles, large=self.tiles * values.size > _THREADED_WORK)

    def mix(
        self,
        stage: MixerStage,
        factors: Complexes,
        source: "Rows | None" = None,
        sectors: range = range(1),
    ) -> None:
        """The same matrices on the rows of each of these sectors, counted as they are held."""
        height = int(stage.heights[-1])
        old, new = self._flip(sectors.stop * height, source)
        layout = stage.heights, stage.sums, stage.rows
        values = stage.values(factors, self.precision)
        room = 4 * self.lanes * int(stage.heights[:-1].max(initial=0))

        def work(first: int, stop: int) -> None:
            scratch = aligned(room, self.precision)
            for sector in sectors:
                at = sector * height * self.stride
                apply_mixers(old[at:], new[at:], scratch, self.stride, *layout, values, first, stop)

        in_shares(work, self.tiles, large=self.tiles * len(sectors) * len(values) > _THREADED_WORK)

    def follow(self, steps: Sequence[Step], route: Route, source: Self | None = None) -> None:
        """Take these steps, holding the route's sectors. Runs of mixers are fused into one pass."""
        legs = zip(steps, route, route[1:], strict=False)
        for mixes, group in groupby(legs, key=lambda leg: leg[0].piece.mixes(*leg[1:])):
            run = list(group)
            for start in range(0, len(run), _MOST_FUSED if mixes else 1):
                (piece, factors), before, after = run[start]
                if mixes:
                    stages = [
                        (step.piece.mixer(*sectors), step.factors)
                        for step, *sectors in run[start : start + _MOST_FUSED]
                    ]
                    self._mix_sectors(*fused(stages), before, source)
                else:
                    self._apply_piece(piece, factors, before, after, source)
                source = None

    def _mix_sectors(
        self, stage: MixerStage, factors: Complexes, sectors: Sectors, source: Self | None
    ) -> None:
        self.mix(stage, factors, source, range(len(sectors)))

    def _apply_piece(
        self, piece: Piece, factors: Complexes, before: Sectors, after: Sectors, source: Self | None
    ) -> None:
        self.apply(piece.stage(before, after), factors, source)
