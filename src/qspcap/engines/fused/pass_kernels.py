"""Applying passes to a state, tile by tile. `plan_kernels` defines the terms."""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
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
from qspcap.engines.processor_kernels import CACHE_LINE, count_bits

Doubles = NDArray[np.float64]
_DOUBLE_BYTES = 8
# How `multiply_rows` is told, while it compiles, that an entry is 1. See `scale_kernels`.
_ONE = None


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


@kernel
def _apply_two_rows(tile: Doubles, factor: Record) -> None:
    m, offsets = factor.matrix, (factor.offsets[0], factor.offsets[1])
    if m[0, 0] != 1:
        _sweep(tile, factor.operands, offsets, ((m[0, 0], m[0, 1]), (m[1, 0], m[1, 1])))
    elif m[1, 1] != 1:
        _sweep(tile, factor.operands, offsets, ((_ONE, m[0, 1]), (m[1, 0], m[1, 1])))
    else:
        _sweep(tile, factor.operands, offsets, ((_ONE, m[0, 1]), (m[1, 0], _ONE)))


@kernel
def _apply_four_rows(tile: Doubles, factor: Record) -> None:
    m = factor.matrix
    offsets = factor.offsets[0], factor.offsets[1], factor.offsets[2], factor.offsets[3]
    last_row = m[3, 0], m[3, 1], m[3, 2], m[3, 3]
    if m[0, 0] == 1 and m[1, 1] == 1 and m[2, 2] == 1:
        scaled = (
            (_ONE, m[0, 1], m[0, 2], m[0, 3]),
            (m[1, 0], _ONE, m[1, 2], m[1, 3]),
            (m[2, 0], m[2, 1], _ONE, m[2, 3]),
            last_row,
        )
        _sweep(tile, factor.operands, offsets, scaled)
    else:
        general = (
            (m[0, 0], m[0, 1], m[0, 2], m[0, 3]),
            (m[1, 0], m[1, 1], m[1, 2], m[1, 3]),
            (m[2, 0], m[2, 1], m[2, 2], m[2, 3]),
            last_row,
        )
        _sweep(tile, factor.operands, offsets, general)


@inline
def _apply_factor(tile: Doubles, factor: Record) -> None:
    """Matrices are passed as tuples, so each size and pattern of ones gets a loop of its own."""
    if factor.size == 1:
        _sweep(tile, factor.operands, (factor.offsets[0],), ((factor.matrix[0, 0],),))
    elif factor.size == 2:
        _apply_two_rows(tile, factor)
    else:
        _apply_four_rows(tile, factor)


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
            for number in range(this.start, this.stop):
                _apply_factor(tile, factors[number])
            for start in range(0, tile.size, ROW_DOUBLES):
                scatter_row(tile, start, state, corner + row, lanes)
                row = next_value(row, row_qubits)
            corner = next_value(corner, outer_qubits)
