"""A state as rows, one `tgt` vector each, and the sparse stages that act on it."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qspcap.simulate.block.lane_kernels import LANES
from qspcap.simulate.block.row_kernels import (
    TILE,
    Complexes,
    Integers,
    Reals,
    apply_mixers,
    apply_paulis,
)
from qspcap.simulate.block.terms import Terms
from qspcap.simulate.engine import Vector
from qspcap.simulate.memory import require_memory
from qspcap.threads import in_shares

# Tiles times terms above which waking other threads pays.
_THREADED_WORK = 60_000


def aligned(size: int) -> Reals:
    padded = np.empty(size + 8)
    return padded[(-padded.ctypes.data // 8) % 8 :][:size]


def _lane_signs() -> Reals:
    """Z^z on the lanes for each z, then the same negated."""
    lanes, table = np.arange(LANES), aligned(2 * LANES * LANES)
    signs = (-1.0) ** np.bitwise_count(lanes[:, None] & lanes)
    table[:] = np.concatenate([signs, -signs]).ravel()
    return table


LANE_SIGNS = _lane_signs()


class Stage(NamedTuple):
    """Row r becomes the sum of weight · X^flip Z^sign · row, over terms starts[r] onward.

    Each weight is further multiplied by the factor that its tag picks out at each use.
    """

    starts: Integers
    rows: Integers
    flips: Integers
    signs: Integers
    tags: Integers
    weights: Complexes
    mixes_only: bool

    @classmethod
    def of(cls, height: int, terms: Terms) -> "Stage":
        columns, weights = terms
        order = np.argsort(columns[:, 1] * LANES + columns[:, 3] % LANES, kind="stable")
        rows, outs, tags, flips, signs = np.ascontiguousarray(columns[order].T)
        starts = np.searchsorted(outs, np.arange(height + 1))
        return cls(starts, rows, flips, signs, tags, weights[order], not columns[:, 3:].any())


class Rows:
    """Two buffers: each pass reads one and writes the other."""

    def __init__(self, qubits: int) -> None:
        self.size = 2**qubits
        self.tiles = max(1, self.size // LANES)
        # A stride that is no power of two keeps the rows' tiles out of each other's cache sets.
        self.stride = (self.tiles + (self.tiles > 4)) * TILE
        self.height = 0
        self.front = self._back = np.empty(0)

    def _flip(self, height: int) -> tuple[Reals, Reals]:
        """The current buffer, and the next with room for so many rows."""
        if self._back.size < height * self.stride:
            self._back = np.empty(0)
            require_memory("the block engine", 8 * height * self.stride)
            self._back = aligned(height * self.stride)
        self.front, self._back, self.height = self._back, self.front, height
        return self._back, self.front

    def _parts(self, row: int) -> Reals:
        start = row * self.stride
        tiles = self.front[start : start + self.tiles * TILE].reshape(-1, 2, LANES)
        return tiles.transpose(0, 2, 1)[:, : self.size]

    def load(self, vector: Vector) -> None:
        """Make this vector the only row."""
        self._flip(1)[1][: self.stride] = 0
        parts = self._parts(0)
        parts[:] = np.ascontiguousarray(vector, dtype=complex).view(float).reshape(parts.shape)

    def vector(self, row: int = 0) -> Vector:
        return self._parts(row).copy().reshape(-1).view(complex)

    def squared_norm(self) -> float:
        rows = self.front[: self.height * self.stride].reshape(self.height, -1)
        return sum(float(np.square(row[: self.tiles * TILE]).sum()) for row in rows)

    def apply(self, stage: Stage, factors: Complexes, source: "Rows | None" = None) -> None:
        """One pass, over these rows or, leaving them as they are, over those of `source`."""
        old, new = self._flip(stage.starts.size - 1)
        weights = stage.weights * factors[stage.tags]
        old = source.front if source else old
        if stage.mixes_only:
            heights = np.array([self.height])
            work = partial(apply_mixers, old, new, self.stride, heights, *stage[:2], weights)
        else:
            work = partial(apply_paulis, old, new, self.stride, *stage[:4], weights, LANE_SIGNS)
        in_shares(work, self.tiles, large=self.tiles * weights.size > _THREADED_WORK)

    def _mix(self, run: Sequence[tuple[Stage, Complexes]], source: "Rows | None") -> None:
        stages = [stage for stage, _ in run]
        heights = np.array([stage.starts.size - 1 for stage in stages])
        offsets = np.cumsum([0, *(stage.rows.size for stage in stages)])
        starts = [stage.starts[:-1] + at for stage, at in zip(stages, offsets, strict=False)]
        rows = np.concatenate([stage.rows for stage in stages])
        weights = np.concatenate([stage.weights * factors[stage.tags] for stage, factors in run])
        old, new = self._flip(int(heights[-1]))
        old, joined = source.front if source else old, np.concatenate([*starts, offsets[-1:]])
        work = partial(apply_mixers, old, new, self.stride, heights, joined, rows, weights)
        in_shares(work, self.tiles, large=self.tiles * weights.size > _THREADED_WORK)

    def apply_all(
        self, steps: Sequence[tuple[Stage, Complexes]], source: "Rows | None" = None
    ) -> None:
        """Stages in turn, with runs that leave `tgt` alone fused into one pass."""
        for mixes_only, group in groupby(steps, key=lambda step: step[0].mixes_only):
            run = list(group)
            for start in range(0, len(run), 64 if mixes_only else 1):
                if mixes_only:
                    self._mix(run[start : start + 64], source)
                else:
                    self.apply(*run[start], source)
                source = None
