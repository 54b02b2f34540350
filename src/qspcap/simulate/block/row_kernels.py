"""Sparse sums of Paulis applied to rows.

A row is a `tgt` vector cut into tiles: 32 real parts, then 32 imaginary parts. Terms are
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
# So many tiles of each source row stay in cache while the output rows that share it are made.
_TILES_AT_ONCE = 16


@inline
def _add_product(real: Any, imaginary: Any, weight: complex, first: Any, second: Any) -> Any:
    along, across = spread(weight.real), spread(weight.imag)
    real = multiply_add(spread(-weight.imag), second, multiply_add(along, first, real))
    return real, multiply_add(across, first, multiply_add(along, second, imaginary))


@inline
def add_sparing(real: Any, imaginary: Any, weight: complex, first: Any, second: Any) -> Any:
    """At half the cost for a weight that is real or imaginary."""
    if weight.real != 0:
        along = spread(weight.real)
        real, imaginary = multiply_add(along, first, real), multiply_add(along, second, imaginary)
    if weight.imag != 0:
        across = spread(weight.imag)
        real = multiply_subtract(across, second, real)
        imaginary = multiply_add(across, first, imaginary)
    return real, imaginary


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
    low = LANES - 1
    for chunk in range(first_tile, last_tile, _TILES_AT_ONCE):
        for row in range(starts.size - 1):
            begin, end = np.uint64(starts[row]), np.uint64(starts[row + 1])
            for tile in range(chunk, min(chunk + _TILES_AT_ONCE, last_tile)):
                real, imaginary, frame = spread(0.0), spread(0.0), 0
                for term in range(begin, end):
                    x, z = flips[term], signs[term]
                    if x & low != frame:
                        # The sums are kept in the lane order of the term being added.
                        change, frame = frame ^ (x & low), x & low
                        real, imaginary = exchange(real, change), exchange(imaginary, change)
                    origin = tile ^ (x >> LANE_BITS)
                    at = rows[term] * stride + origin * TILE
                    odd = count_bits(origin & (z >> LANE_BITS)) & 1
                    sign = load(lane_signs, ((z & low) + odd * LANES) * LANES)
                    first, second = load(source, at), load(source, at + LANES)
                    weight = weights[term]
                    if weight.real != 0:  # most weights are real or imaginary
                        along = multiply(sign, spread(weight.real))
                        real = multiply_add(along, first, real)
                        imaginary = multiply_add(along, second, imaginary)
                    if weight.imag != 0:
                        across = multiply(sign, spread(weight.imag))
                        real = multiply_subtract(across, second, real)
                        imaginary = multiply_add(across, first, imaginary)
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
    padded = np.empty(2 * half + 8)
    scratch = padded[(-padded.ctypes.data // 8) % 8 :]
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
                    real, imaginary = _add_product(real, imaginary, weights[term], first, second)
                store(writing, write_at + row * write_step, real)
                store(writing, write_at + row * write_step + LANES, imaginary)
                done += 1
