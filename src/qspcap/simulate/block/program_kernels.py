"""Straight-line programs on tiles: each node is a sum over input rows and earlier nodes.

The state is tile-major here, so that the rows of one tile are read and written in one sweep.
"""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import kernel
from qspcap.simulate.block.lane_kernels import (
    LANE_BITS,
    LANES,
    count_bits,
    exchange,
    load,
    multiply,
    multiply_add,
    spread,
    store,
)
from qspcap.simulate.block.row_kernels import (
    TILE,
    Complexes,
    Integers,
    Reals,
    add_sparing,
    scratch_of,
)

Flags = NDArray[np.bool_]


@kernel
def live_terms(origins: Integers, nodes: Integers, inputs: int, wanted: Flags) -> Flags:
    """Terms on a path from an input to a wanted node. They must be listed by rising node."""
    fed, needed = np.arange(wanted.size) < inputs, wanted.copy()
    for term in range(origins.size):
        fed[nodes[term]] |= fed[origins[term]]
    live = np.zeros(origins.size, np.bool_)
    for term in range(origins.size - 1, -1, -1):
        live[term] = needed[nodes[term]] and fed[origins[term]]
        needed[origins[term]] |= live[term]
    return live


@kernel
def run_program(
    source: Reals,
    out: Reals,
    height: int,
    starts: Integers,
    origins: Integers,
    flips: Integers,
    signs: Integers,
    tags: Integers,
    bare_weights: Complexes,
    tallied: Flags,
    factors: Complexes,
    lane_signs: Reals,
    tallies: Reals,
    first_tile: int,
    last_tile: int,
) -> None:
    """The last `height` nodes are the output rows. Each tile's tally gains its tallied norms.

    Node n sums input rows, with Paulis, from starts[2n], and earlier nodes from starts[2n + 1].
    """
    low, inner = LANES - 1, tallied.size - height
    weights = np.empty_like(bare_weights)
    for term in range(weights.size):
        weights[term] = bare_weights[term] * factors[tags[term]]
    scratch = scratch_of(inner * TILE)
    for tile in range(first_tile, last_tile):
        tally = load(tallies, tile * LANES)
        for node in range(tallied.size):
            real, imaginary, frame = spread(0.0), spread(0.0), 0
            for term in range(np.uint64(starts[2 * node]), np.uint64(starts[2 * node + 1])):
                x, z = flips[term], signs[term]
                if x & low != frame:
                    change, frame = frame ^ (x & low), x & low
                    real, imaginary = exchange(real, change), exchange(imaginary, change)
                origin = tile ^ (x >> LANE_BITS)
                at = (origin * height + origins[term]) * TILE
                first, second = load(source, at), load(source, at + LANES)
                if z:
                    odd = count_bits(origin & (z >> LANE_BITS)) & 1
                    sign = load(lane_signs, ((z & low) + odd * LANES) * LANES)
                    first, second = multiply(first, sign), multiply(second, sign)
                real, imaginary = add_sparing(real, imaginary, weights[term], first, second)
            if frame:
                real, imaginary = exchange(real, frame), exchange(imaginary, frame)
            for term in range(np.uint64(starts[2 * node + 1]), np.uint64(starts[2 * node + 2])):
                at = origins[term] * TILE
                first, second = load(scratch, at), load(scratch, at + LANES)
                real, imaginary = add_sparing(real, imaginary, weights[term], first, second)
            if tallied[node]:
                tally = multiply_add(real, real, multiply_add(imaginary, imaginary, tally))
            if node < inner:
                store(scratch, node * TILE, real)
                store(scratch, node * TILE + LANES, imaginary)
            else:
                at = (tile * height + node - inner) * TILE
                store(out, at, real)
                store(out, at + LANES, imaginary)
        store(tallies, tile * LANES, tally)
