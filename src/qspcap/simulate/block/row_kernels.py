"""Sparse sums of Paulis applied to rows, in double or single precision.

A row is a `tgt` vector cut into tiles: one SIMD vector of real parts, then one of imaginary parts.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
from qspcap.simulate.block.lane_kernels import (
    LANES,
    VECTOR_BYTES,
    count_bits,
    exchange,
    lane_bits,
    load,
    multiply,
    multiply_add,
    multiply_subtract,
    spread,
    store,
    zeros,
)

Reals = NDArray[np.floating[Any]]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

# Enough of each source row to read as a stream, and little enough to stay in cache for the output
# rows that share it.
_TILES_AT_ONCE = 2**14 // VECTOR_BYTES


@inline
def _operands(
    source: Reals, stride: int, places: Integers, signs: Reals, i: Any, tile: int, value: float
) -> Any:
    """Part i's weight on each lane, and the real and imaginary parts that it multiplies."""
    bits = lane_bits(source)
    origin = tile ^ places[i, 1]
    at, odd = places[i, 0] * stride + (origin << bits + 1), count_bits(origin & places[i, 2]) & 1
    weight = multiply(load(signs, 2 * places[i, 3] + odd << bits), spread(value))
    return weight, load(source, at), load(source, at + (1 << bits))


@kernel
def apply_paulis(
    source: Reals,
    out: Reals,
    stride: int,
    starts: Integers,
    groups: Integers,
    places: Integers,
    values: Reals,
    signs: Reals,
    first_tile: int,
    last_tile: int,
) -> None:
    """Each output row becomes its sum of weight · X^x Z^z · source row.

    `PauliStage` explains the layout.
    """
    lanes = 1 << lane_bits(source)
    for chunk in range(first_tile, last_tile, _TILES_AT_ONCE):
        for row in range(starts.size - 1):
            for tile in range(chunk, min(chunk + _TILES_AT_ONCE, last_tile)):
                real, imaginary, frame = zeros(source), zeros(source), 0
                for group in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                    # The sums are kept in the lane order of the terms being added.
                    change, frame = frame ^ groups[group, 0], groups[group, 0]
                    real, imaginary = exchange(real, imaginary, change)
                    middle = np.uint64(groups[group, 2])
                    for i in range(np.uint64(groups[group, 1]), middle):
                        weight, a, b = _operands(source, stride, places, signs, i, tile, values[i])
                        real = multiply_add(weight, a, real)
                        imaginary = multiply_add(weight, b, imaginary)
                    for i in range(middle, np.uint64(groups[group, 3])):
                        weight, a, b = _operands(source, stride, places, signs, i, tile, values[i])
                        real = multiply_subtract(weight, b, real)
                        imaginary = multiply_add(weight, a, imaginary)
                real, imaginary = exchange(real, imaginary, frame)
                store(out, row * stride + 2 * lanes * tile, real)
                store(out, row * stride + 2 * lanes * tile + lanes, imaginary)


@kernel
def apply_mixers(
    source: Reals,
    out: Reals,
    scratch: Reals,
    stride: int,
    heights: Integers,
    sums: Integers,
    rows: Integers,
    values: Reals,
    first_tile: int,
    last_tile: int,
) -> None:
    """A run of sparse matrices on the rows, each tile taken through all of them while in cache.

    `MixerStage` explains the layout.
    """
    lanes, half = 1 << lane_bits(source), scratch.size // 2
    for tile in range(first_tile, last_tile):
        done = 0
        for stage in range(heights.size):
            reading, read_at, read_step = scratch, (1 - stage % 2) * half, 2 * lanes
            writing, write_at, write_step = scratch, (stage % 2) * half, 2 * lanes
            if stage == 0:
                reading, read_at, read_step = source, 2 * lanes * tile, stride
            if stage == heights.size - 1:
                writing, write_at, write_step = out, 2 * lanes * tile, stride
            for total in range(np.uint64(done), np.uint64(done + heights[stage])):
                real, imaginary = zeros(source), zeros(source)
                middle = np.uint64(sums[total, 2])
                for i in range(np.uint64(sums[total, 1]), middle):
                    at, along = read_at + rows[i] * read_step, spread(values[i, 0])
                    real = multiply_add(along, load(reading, at), real)
                    imaginary = multiply_add(along, load(reading, at + lanes), imaginary)
                for i in range(middle, np.uint64(sums[total, 3])):
                    at, along = read_at + rows[i] * read_step, spread(values[i, 0])
                    across, part = spread(values[i, 1]), load(reading, at)
                    real = multiply_add(along, part, real)
                    imaginary = multiply_add(across, part, imaginary)
                    part = load(reading, at + lanes)
                    real = multiply_subtract(across, part, real)
                    imaginary = multiply_add(along, part, imaginary)
                at = write_at + sums[total, 0] * write_step
                store(writing, at, real)
                store(writing, at + lanes, imaginary)
            done += heights[stage]


@kernel
def copy_rounded(doubles: Reals, singles: Reals, tiles: int) -> None:
    """Both are indexed by (row, place). Two tiles of doubles make one of singles."""
    for row in range(len(doubles)):
        for tile in range(tiles):
            for part in range(2):
                wide = np.uint64((2 * tile + part) * LANES)
                narrow = np.uint64((4 * (tile >> 1) + 2 * part + (tile & 1)) * LANES)
                for lane in range(np.uint64(LANES)):
                    singles[row, narrow + lane] = doubles[row, wide + lane]


@kernel
def add_widened(doubles: Reals, singles: Reals, tiles: int) -> None:
    """The way back from `copy_rounded`, adding to the doubles."""
    for row in range(len(doubles)):
        for tile in range(tiles):
            for part in range(2):
                wide = np.uint64((2 * tile + part) * LANES)
                narrow = np.uint64((4 * (tile >> 1) + 2 * part + (tile & 1)) * LANES)
                for lane in range(np.uint64(LANES)):
                    doubles[row, wide + lane] += singles[row, narrow + lane]
