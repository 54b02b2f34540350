"""How a row lies in memory.

A row is cut into *tiles*: one SIMD vector of real parts, then one of imaginary parts. The low bits
of an amplitude's index choose its *lane* within those vectors, and the high bits its tile.
"""

from functools import cache
from typing import Any

import numpy as np

from qspcap.engines.block.apply.lane_kernels import VECTOR_BYTES
from qspcap.engines.block.apply.row_kernels import Reals
from qspcap.engines.processor_kernels import CACHE_LINE

Precision = type[np.float64] | type[np.float32]


def lanes_of(precision: Precision) -> int:
    """How many amplitudes one tile holds."""
    return VECTOR_BYTES // np.dtype(precision).itemsize


def aligned(size: int, precision: Precision) -> Reals:
    """An empty array that starts on a cache line, so that no vector straddles one more."""
    padded = np.empty(size + CACHE_LINE, precision)
    bytes_to_skip = -padded.ctypes.data % CACHE_LINE
    start = bytes_to_skip // padded.itemsize
    return padded[start : start + size]


@cache
def lane_signs(precision: np.dtype[Any]) -> Reals:
    """For each z in turn, a vector of the signs that Z^z gives the lanes, and then its negative."""
    lanes = np.arange(lanes_of(precision.type))
    signs = (-1.0) ** np.bitwise_count(lanes[:, None] & lanes)
    table = aligned(2 * signs.size, precision.type)
    table[:] = np.stack([signs, -signs], axis=1).ravel()
    return table
