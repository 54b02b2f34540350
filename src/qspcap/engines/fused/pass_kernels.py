"""Applying passes to a state, tile by tile. `plan_kernels` defines the terms."""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
from qspcap.engines.block.apply.lane_kernels import CACHE_LINE, count_bits
from qspcap.engines.fused.fusion_kernels import Complexes, Record, Records
from qspcap.engines.fused.mask_kernels import next_value, spread
from qspcap.engines.fused.vector_kernels import (
    LANES,
    ROW_DOUBLES,
    gather_row,
    lane_offsets,
    multiply_rows,
    scatter_row,
)

Doubles = NDArray[np.float64]
_DOUBLE_BYTES = 8


@inline
def _new_tile(doubles: int) -> Doubles:
    """Room for a tile that starts on a line of the cache, so that no vector straddles two."""
    room = np.empty(doubles + CACHE_LINE // _DOUBLE_BYTES)
    skipped = -np.int64(room.ctypes.data) % CACHE_LINE // _DOUBLE_BYTES
    return room[skipped : skipped + doubles]


@inline
def _sweep(tile: Doubles, operands: int, offsets: tuple[int, ...], matrix: tuple) -> None:
    """Apply a factor for each value of the row qubits that its gate does not act on."""
    others = (tile.size - ROW_DOUBLES) & ~operands
    base = 0
    while True:
        multiply_rows(tile, base, offsets, matrix)
        base = next_value(base, others)
        if base == 0:
            break


@inline
def _four_entries(factor: Record, row: int) -> tuple[complex, ...]:
    matrix = factor.matrix
    return matrix[row, 0], matrix[row, 1], matrix[row, 2], matrix[row, 3]


@kernel
def _apply_factors(tile: Doubles, factors: Records, start: int, stop: int) -> None:
    for number in range(start, stop):
        factor = factors[number]
        offsets, matrix = factor.offsets, factor.matrix
        # Tuples have a fixed length and cannot change, so each size gets a loop of its own with
        # the matrix read once.
        if factor.size == 1:
            _sweep(tile, factor.operands, (offsets[0],), ((matrix[0, 0],),))
        elif factor.size == 2:
            two_rows = (matrix[0, 0], matrix[0, 1]), (matrix[1, 0], matrix[1, 1])
            _sweep(tile, factor.operands, (offsets[0], offsets[1]), two_rows)
        else:
            four_rows = (
                _four_entries(factor, 0),
                _four_entries(factor, 1),
                _four_entries(factor, 2),
                _four_entries(factor, 3),
            )
            four_offsets = offsets[0], offsets[1], offsets[2], offsets[3]
            _sweep(tile, factor.operands, four_offsets, four_rows)


@kernel
def apply_passes(
    state: Complexes, passes: Records, factors: Records, first_tile: int, stop_tile: int
) -> None:
    """Apply each of one or more passes to its tiles from `first_tile` up to `stop_tile`, in place.

    Each pass has different tiles, so threads that share out the tiles must take one at a time.
    """
    tile = _new_tile(ROW_DOUBLES << count_bits(passes[0].row_qubits))
    offsets = np.empty(LANES, dtype=np.int64)
    for this in passes:
        row_qubits = this.row_qubits
        outer_qubits = (state.size - 1) & ~(row_qubits | this.lane_qubits)
        for lane in range(LANES):
            offsets[lane] = spread(lane, this.lane_qubits)
        lanes = lane_offsets(offsets)
        corner = spread(first_tile, outer_qubits)
        for _ in range(first_tile, stop_tile):
            row = 0
            for start in range(0, tile.size, ROW_DOUBLES):
                gather_row(tile, start, state, corner + row, lanes)
                row = next_value(row, row_qubits)
            _apply_factors(tile, factors, this.start, this.stop)
            for start in range(0, tile.size, ROW_DOUBLES):
                scatter_row(tile, start, state, corner + row, lanes)
                row = next_value(row, row_qubits)
            corner = next_value(corner, outer_qubits)
