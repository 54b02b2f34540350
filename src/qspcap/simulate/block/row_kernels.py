"""Sparse sums of Paulis applied to rows.

A row is a `tgt` vector cut into tiles: LANES real parts, then as many imaginary parts. Terms are
sorted by output row, and within it by the low bits of X, so that one exchange serves a group.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
from qspcap.simulate.block.lane_kernels import (
    LANE_BITS,
    LANES,
    count_bits,
    exchange,
    load,
    multiply,
    multiply_add,
    multiply_subtract,
    spread,
    store,
)

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

TILE = 2 * LANES
# Enough of each source row to read as a stream, and little enough to stay in cache for the output
# rows that share it.
_TILES_AT_ONCE = 2048 // LANES


@inline
def add_sparing(real: Any, imaginary: Any, weight: complex, first: Any, second: Any) -> Any:
    """Add weight times a tile, at half the cost if the weight is real or imaginary."""
    if weight.real != 0:
        along = spread(weight.real)
        real, imaginary = multiply_add(along, first, real), multiply_add(along, second, imaginary)
    if weight.imag != 0:
        across = spread(weight.imag)
        real = multiply_subtract(across, second, real)
        imaginary = multiply_add(across, first, imaginary)
    return real, imaginary


@inline
def scratch_of(size: int) -> Reals:
    padded = np.empty(size + 8)
    return padded[(-padded.ctypes.data // 8) % 8 :]


@inline
def _lay_out(
    rows: Integers,
    flips: Integers,
    signs: Integers,
    weights: Complexes,
    lane_signs: Reals,
    groups: Integers,
    places: Integers,
    signed: Reals,
) -> int:
    """Ready one row's terms for a loop with no branch in it, and return the number of groups.

    A group has its low bits of X, and the ends of its real and its imaginary weights. Each weight
    has its row and high bits in `places`, and its value on each lane, then negated, in `signed`.
    """
    low, count, made, first = LANES - 1, 0, 0, 0
    while first < rows.size:
        frame, stop = flips[first] & low, first + 1
        while stop < rows.size and flips[stop] & low == frame:
            stop += 1
        groups[made, 0] = frame
        for part in range(2):
            for term in range(first, stop):
                weight = weights[term].imag if part else weights[term].real
                if weight != 0:  # most weights are real or imaginary
                    sign = load(lane_signs, (signs[term] & low) * LANES)
                    store(signed, count * TILE, multiply(sign, spread(weight)))
                    store(signed, count * TILE + LANES, multiply(sign, spread(-weight)))
                    places[count, 0] = rows[term]
                    places[count, 1] = flips[term] >> LANE_BITS
                    places[count, 2] = signs[term] >> LANE_BITS
                    count += 1
            groups[made, 1 + part] = count
        made, first = made + 1, stop
    return made


@inline
def _operands(
    source: Reals, stride: int, places: Integers, signed: Reals, i: Any, tile: int
) -> Any:
    origin = tile ^ places[i, 1]
    at, odd = places[i, 0] * stride + origin * TILE, count_bits(origin & places[i, 2]) & 1
    weight = load(signed, np.int64(i) * TILE + odd * LANES)
    return weight, load(source, at), load(source, at + LANES)


@kernel
def apply_paulis(
    source: Reals,
    out: Reals,
    stride: int,
    starts: Integers,
    rows: Integers,
    flips: Integers,
    signs: Integers,
    weights: Complexes,
    lane_signs: Reals,
    first_tile: int,
    last_tile: int,
) -> None:
    """Output row r is the sum of weight · X^flip Z^sign · source row, over its terms."""
    most = 0
    for row in range(starts.size - 1):
        most = max(most, 2 * (starts[row + 1] - starts[row]))
    groups, places = np.empty((LANES, 3), np.int64), np.empty((most, 3), np.int64)
    signed = scratch_of(most * TILE)
    for chunk in range(first_tile, last_tile, _TILES_AT_ONCE):
        for row in range(starts.size - 1):
            own = slice(starts[row], starts[row + 1])
            made = _lay_out(
                rows[own], flips[own], signs[own], weights[own], lane_signs, groups, places, signed
            )
            for tile in range(chunk, min(chunk + _TILES_AT_ONCE, last_tile)):
                real, imaginary, frame, done = spread(0.0), spread(0.0), 0, np.uint64(0)
                for group in range(np.uint64(made)):
                    # The sums are kept in the lane order of the terms being added.
                    change, frame = frame ^ groups[group, 0], groups[group, 0]
                    real, imaginary = exchange(real, change), exchange(imaginary, change)
                    middle, end = np.uint64(groups[group, 1]), np.uint64(groups[group, 2])
                    for i in range(done, middle):
                        weight, first, second = _operands(source, stride, places, signed, i, tile)
                        real = multiply_add(weight, first, real)
                        imaginary = multiply_add(weight, second, imaginary)
                    for i in range(middle, end):
                        weight, first, second = _operands(source, stride, places, signed, i, tile)
                        real = multiply_subtract(weight, second, real)
                        imaginary = multiply_add(weight, first, imaginary)
                    done = end
                store(out, row * stride + tile * TILE, exchange(real, frame))
                store(out, row * stride + tile * TILE + LANES, exchange(imaginary, frame))


@kernel
def apply_mixers(
    source: Reals,
    out: Reals,
    stride: int,
    heights: Integers,
    starts: Integers,
    rows: Integers,
    weights: Complexes,
    first_tile: int,
    last_tile: int,
) -> None:
    """A run of sparse matrices on the rows, each tile taken through all of them while in cache."""
    half = heights.max() * TILE
    scratch = scratch_of(2 * half)
    for tile in range(first_tile, last_tile):
        done = 0
        for stage in range(heights.size):
            reading, read_at, read_step = scratch, (1 - stage % 2) * half, TILE
            writing, write_at, write_step = scratch, (stage % 2) * half, TILE
            if stage == 0:
                reading, read_at, read_step = source, tile * TILE, stride
            if stage == heights.size - 1:
                writing, write_at, write_step = out, tile * TILE, stride
            for row in range(heights[stage]):
                real, imaginary = spread(0.0), spread(0.0)
                for term in range(np.uint64(starts[done]), np.uint64(starts[done + 1])):
                    at = read_at + rows[term] * read_step
                    first, second = load(reading, at), load(reading, at + LANES)
                    real, imaginary = add_sparing(real, imaginary, weights[term], first, second)
                store(writing, write_at + row * write_step, real)
                store(writing, write_at + row * write_step + LANES, imaginary)
                done += 1
