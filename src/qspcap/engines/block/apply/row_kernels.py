"""The loops that apply terms to rows, in double or single precision.

A Pauli string only permutes amplitudes and changes their signs,

    (X^x Z^z ψ)[i] = (−1)^|(i ^ x) & z| ψ[i ^ x],

where |·| counts bits. So a term costs one multiplication and addition for each number in a row.
`tiles.py` describes how rows lie in memory.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
from qspcap.engines.block.apply.lane_kernels import (
    LANES,
    VECTOR_BYTES,
    broadcast,
    exchange,
    lane_bits,
    load,
    multiply,
    multiply_add,
    multiply_subtract,
    negate,
    prefetch,
    store,
    zeros,
)
from qspcap.engines.processor_kernels import count_bits

Reals = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]

# A *summand* is the real or the imaginary part of a term, so its coefficient is one real number.
# A row's running sum is kept in the lane order and the phase of the summand being added. Then most
# summands need nothing but adding, and only the last of a group has something to do `afterward`.
SUMMAND = np.dtype(
    [
        ("row_in", np.int32),
        ("row_to_fetch", np.int32),  # one that will soon be read, or 0 for none
        ("tile_x", np.int32),  # the high bits of x and z, which act on the tile's number
        ("tile_z", np.int32),
        ("lane_z", np.uint8),  # the low bits of z, which act on the lanes
        ("afterward", np.uint8),  # a mask by which to exchange the sum's lanes, and these flags:
    ],
    align=True,
)
# They lie above the six bits that number the most lanes in a vector.
TIMES_I = 64
FETCH = 128
# 32 kB of each source row, a round choice: enough to be read as a stream, and little enough to stay
# in cache for the output rows that share it.
_TILES_AT_ONCE = 2**14 // VECTOR_BYTES


class Buffers(NamedTuple):
    """What one call reads and writes: a range of tiles, in rows that start `stride` apart."""

    source: Reals
    out: Reals
    stride: int
    first_tile: int
    stop_tile: int


class PauliSums(NamedTuple):
    """Output row r is the sum of the summands from `starts[r]` up to `starts[r + 1]`.

    Each has one of the `coefficients`. `signs` is the table from `lane_signs`.
    """

    starts: Integers
    summands: NDArray[Any]
    coefficients: Reals
    signs: Reals


class MixerSums(NamedTuple):
    """Sparse matrices on the rows, to be applied one after another. Each sum makes one output row.

    Attributes:
        heights: For each matrix, how many sums it has.
        row_out: For each sum, the row that it makes.
        first_real, first_complex, stop: For each sum, the range of its terms. Those with real
            weights come first, since they take half the arithmetic.
        row_in: For each term, the row that it reads.
    """

    heights: Integers
    row_out: Integers
    first_real: Integers
    first_complex: Integers
    stop: Integers
    row_in: Integers


@kernel
def apply_paulis(buffers: Buffers, sums: PauliSums) -> None:
    """Make each output row its sum of  coefficient · X^x Z^z · source row."""
    source, out, stride, first_tile, stop_tile = buffers
    starts, summands, coefficients, signs = sums
    bits = lane_bits(source)
    lanes = 1 << bits
    tile_size = 2 * lanes
    for chunk in range(first_tile, stop_tile, _TILES_AT_ONCE):
        for row in range(starts.size - 1):
            for tile in range(chunk, min(chunk + _TILES_AT_ONCE, stop_tile)):
                real, imaginary = zeros(source), zeros(source)
                # Unsigned counters spare numba its check for negative indices.
                for i in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                    summand = summands[i]
                    source_tile = tile ^ summand["tile_x"]
                    negated = count_bits(source_tile & summand["tile_z"]) & 1
                    sign = load(signs, (2 * summand["lane_z"] + negated) << bits)
                    weight = multiply(sign, broadcast(coefficients[i]))
                    at = summand["row_in"] * stride + source_tile * tile_size
                    real = multiply_add(weight, load(source, at), real)
                    imaginary = multiply_add(weight, load(source, at + lanes), imaginary)
                    if summand["afterward"]:
                        if summand["row_to_fetch"]:
                            prefetch(source, summand["row_to_fetch"] * stride + tile * tile_size)
                        if summand["afterward"] & TIMES_I:
                            real, imaginary = negate(imaginary), real
                        real, imaginary = exchange(real, imaginary, summand["afterward"])
                store(out, row * stride + tile * tile_size, real)
                store(out, row * stride + tile * tile_size + lanes, imaginary)


@kernel
def repeat_paulis(buffers: Buffers, sums: PauliSums) -> None:
    """Do that for each line of a table of coefficients, back and forth between the buffers."""
    source, out, stride, first_tile, stop_tile = buffers
    for line in range(len(sums.coefficients)):
        one_pass = PauliSums(sums.starts, sums.summands, sums.coefficients[line], sums.signs)
        apply_paulis(Buffers(source, out, stride, first_tile, stop_tile), one_pass)
        source, out = out, source


@kernel
def apply_mixers(buffers: Buffers, sums: MixerSums, weights: NDArray[Any], scratch: Reals) -> None:
    """Apply a run of sparse matrices to the rows, taking each tile through all while in cache.

    `weights` has a complex number for each term, in the rows' precision. Between two matrices,
    one tile of every row is held in alternate halves of `scratch`.
    """
    source, out, stride, first_tile, stop_tile = buffers
    heights, row_out, first_real, first_complex, stop, row_in = sums
    lanes = 1 << lane_bits(source)
    tile_size, half = 2 * lanes, scratch.size // 2
    for tile in range(first_tile, stop_tile):
        sums_done = 0
        for matrix in range(heights.size):
            is_first, is_last = matrix == 0, matrix == heights.size - 1
            reading, read_at, read_stride = scratch, (1 - matrix % 2) * half, tile_size
            writing, write_at, write_stride = scratch, (matrix % 2) * half, tile_size
            if is_first:
                reading, read_at, read_stride = source, tile * tile_size, stride
            if is_last:
                writing, write_at, write_stride = out, tile * tile_size, stride
            for one_sum in range(np.uint64(sums_done), np.uint64(sums_done + heights[matrix])):
                real, imaginary = zeros(source), zeros(source)
                middle = np.uint64(first_complex[one_sum])
                for i in range(np.uint64(first_real[one_sum]), middle):
                    at = read_at + row_in[i] * read_stride
                    weight_real = broadcast(weights[i].real)
                    real = multiply_add(weight_real, load(reading, at), real)
                    imaginary = multiply_add(weight_real, load(reading, at + lanes), imaginary)
                for i in range(middle, np.uint64(stop[one_sum])):
                    at = read_at + row_in[i] * read_stride
                    weight_real = broadcast(weights[i].real)
                    weight_imaginary = broadcast(weights[i].imag)
                    real_in = load(reading, at)
                    real = multiply_add(weight_real, real_in, real)
                    imaginary = multiply_add(weight_imaginary, real_in, imaginary)
                    imaginary_in = load(reading, at + lanes)
                    real = multiply_subtract(weight_imaginary, imaginary_in, real)
                    imaginary = multiply_add(weight_real, imaginary_in, imaginary)
                row = row_out[one_sum]
                # So many rows at once are more streams than the processor can foresee.
                if is_first:
                    prefetch(out, tile * tile_size + row * stride)
                if is_last:
                    prefetch(source, (tile + 1) * tile_size + row * stride)
                store(writing, write_at + row * write_stride, real)
                store(writing, write_at + row * write_stride + lanes, imaginary)
            sums_done += heights[matrix]


@inline
def _places(tile: int, vector: int) -> tuple[np.uint64, np.uint64]:
    """Where a tile's real (0) or imaginary (1) vector starts in a row of doubles, and of singles.

    Two tiles of doubles make one of singles.
    """
    in_doubles = (2 * tile + vector) * LANES
    in_singles = (4 * (tile >> 1) + 2 * vector + (tile & 1)) * LANES
    return np.uint64(in_doubles), np.uint64(in_singles)


@kernel
def copy_rounded(doubles: Reals, singles: Reals, tiles: int) -> None:
    """Copy rows of doubles, each of so many tiles, to rows of singles."""
    for row in range(len(doubles)):
        for tile in range(tiles):
            for vector in range(2):
                wide, narrow = _places(tile, vector)
                for lane in range(np.uint64(LANES)):
                    singles[row, narrow + lane] = doubles[row, wide + lane]


@kernel
def add_widened(doubles: Reals, singles: Reals, tiles: int) -> None:
    """Add rows of singles to rows of doubles, each of so many tiles."""
    for row in range(len(doubles)):
        for tile in range(tiles):
            for vector in range(2):
                wide, narrow = _places(tile, vector)
                for lane in range(np.uint64(LANES)):
                    doubles[row, wide + lane] += singles[row, narrow + lane]
