"""Applying passes to a state, tile by tile. `plan_kernels` defines the terms."""

import numpy as np

from qspcap.accelerate import inline, kernel
from qspcap.engines.fused.fusion_kernels import Amplitudes, Record, Records
from qspcap.engines.fused.mask_kernels import next_value, spread
from qspcap.engines.fused.vector_kernels import (
    FLUSH_BITS,
    ROW_BYTES,
    VECTOR_BYTES,
    flush_denormals,
    gather_rows,
    multiply_rows,
    scatter_rows,
)
from qspcap.engines.processor_kernels import CACHE_LINE, count_bits

# How `multiply_rows` is told, while it compiles, that an entry is 1. See `scale_kernels`.
_ONE = None


@inline
def _new_tile(rows: int, state: Amplitudes) -> Amplitudes:
    """Room for a tile that starts on a line of the cache, so that no vector straddles two."""
    size = rows * ROW_BYTES // state.itemsize
    room = np.empty(size + CACHE_LINE // state.itemsize, dtype=state.dtype)
    skipped = -np.int64(room.ctypes.data) % CACHE_LINE // state.itemsize
    return room[skipped : skipped + size]


@inline
def _sweep(tile: Amplitudes, operands: int, offsets: tuple[int, ...], matrix: tuple) -> None:
    """Apply a factor for each value of the row qubits that its gate does not act on."""
    others = (tile.size * tile.itemsize - ROW_BYTES) & ~operands
    base = 0
    while True:
        multiply_rows(tile, base, offsets, matrix)
        base = next_value(base, others)
        if base == 0:
            break


@kernel
def _apply_two_rows(tile: Amplitudes, factor: Record) -> None:
    m, offsets = factor.matrix, (factor.offsets[0], factor.offsets[1])
    if m[0, 0] != 1:
        _sweep(tile, factor.operands, offsets, ((m[0, 0], m[0, 1]), (m[1, 0], m[1, 1])))
    elif m[1, 1] != 1:
        _sweep(tile, factor.operands, offsets, ((_ONE, m[0, 1]), (m[1, 0], m[1, 1])))
    else:
        _sweep(tile, factor.operands, offsets, ((_ONE, m[0, 1]), (m[1, 0], _ONE)))


@kernel
def _apply_four_rows(tile: Amplitudes, factor: Record) -> None:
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
def _apply_factor(tile: Amplitudes, factor: Record) -> None:
    """Matrices are passed as tuples, so each size and pattern of ones gets a loop of its own."""
    if factor.size == 1:
        _sweep(tile, factor.operands, (factor.offsets[0],), ((factor.matrix[0, 0],),))
    elif factor.size == 2:
        _apply_two_rows(tile, factor)
    else:
        _apply_four_rows(tile, factor)


@kernel
def apply_passes(
    state: Amplitudes, passes: Records, factors: Records, first_tile: int, stop_tile: int
) -> None:
    """Apply each of one or more passes to its tiles from `first_tile` up to `stop_tile`, in place.

    Each pass has different tiles, so threads that share out the tiles must take one at a time.
    """
    tile = _new_tile(1 << count_bits(passes[0].row_qubits), state)
    width = state.itemsize
    lanes = ROW_BYTES // width
    offsets = np.empty(lanes, dtype=np.int64)
    # A basis state spreads by amplitudes so small that, in single precision, many are denormal.
    flushed = flush_denormals(FLUSH_BITS if width == 8 else 0)
    for this in passes:
        # These are masks of the bytes of the state.
        rows, lane_bits = width * this.row_qubits, width * this.lane_qubits
        outer = width * (state.size - 1) & ~(rows | lane_bits)
        is_transposed = this.lane_qubits != lanes - 1
        step = ROW_BYTES
        if is_transposed:
            rows &= -VECTOR_BYTES
            step = lanes * VECTOR_BYTES
            for lane in range(lanes):
                offsets[lane] = spread(lane, lane_bits)
        corner = spread(first_tile, outer)
        for _ in range(first_tile, stop_tile):
            row = start = 0
            while start < width * tile.size:
                if is_transposed:
                    gather_rows(tile, start, state, corner + row, offsets)
                else:
                    gather_rows(tile, start, state, corner + row, None)
                row, start = next_value(row, rows), start + step
            for number in range(this.start, this.stop):
                _apply_factor(tile, factors[number])
            start = 0
            while start < width * tile.size:
                if is_transposed:
                    scatter_rows(tile, start, state, corner + row, offsets)
                else:
                    scatter_rows(tile, start, state, corner + row, None)
                row, start = next_value(row, rows), start + step
            corner = next_value(corner, outer)
    flush_denormals(flushed)
