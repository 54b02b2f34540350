"""The means of Pauli strings in a state.

Read the state as real numbers v, so that the lowest bit of an index picks the real or imaginary
part. A mean is then ± Σ (−1)^popcount(k & z) v[k] v[k ^ x], where x and z are the string's masks
moved up a bit, with the lowest bit set in both if the string has an odd number of Ys.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from qspcap.accelerate import kernel
from qspcap.engines.fused.fusion_kernels import Amplitudes, Integers
from qspcap.engines.fused.vector_kernels import VECTOR_BYTES, Vectors
from qspcap.engines.processor_kernels import count_bits
from qspcap.errors import InputError

# A block is summed in pairs in the state's precision, and the blocks in double precision.
_BLOCK_VECTORS = 16
_BLOCK_BYTES = _BLOCK_VECTORS * VECTOR_BYTES
# Every string takes its turn at this much of the state, while that is in the cache.
_CHUNK_BYTES = 2**15

_instruction: Any = intrinsic


@_instruction
def _block_sum(_typing: Any, state: Any, start: Any, x: Any, z: Any) -> Any:
    """The sum over the block at the byte `start`, without the sign of that place.

    Like `start`, the masks count bytes.
    """

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vectors = Vectors(context, builder, state, values[0])
        start, x, z = values[1:]
        width = VECTOR_BYTES // vectors.lanes
        lane_bits = [1 << power for power in range(vectors.lanes.bit_length() - 1)]

        def sign(mask: Any, bit: int) -> Any:
            is_set = builder.icmp_signed("!=", builder.and_(mask, mask.type(bit)), mask.type(0))
            ones = (context.get_constant(types.float64, one) for one in (-1, 1))
            return vectors.broadcast(builder.select(is_set, *ones))

        def swapped(vector: Any, bit: int) -> Any:
            return vectors.shuffle(vector, vector, [lane ^ bit for lane in range(vectors.lanes)])

        partner = builder.xor(start, builder.and_(x, x.type(-VECTOR_BYTES)))
        terms = []
        for number, own in enumerate(vectors.load(start, _BLOCK_VECTORS)):
            [other] = vectors.load(builder.xor(partner, x.type(number * VECTOR_BYTES)), 1)
            for bit in lane_bits:
                flips = builder.fcmp_ordered("<", sign(x, bit * width), other.type(None))
                other = builder.select(flips, swapped(other, bit), other)
            terms.append(builder.fmul(own, other))
        while len(terms) > 1:
            weight = sign(z, _BLOCK_BYTES // len(terms))
            pairs = zip(terms[::2], terms[1::2], strict=True)
            terms = [vectors.multiply_add(weight, odd, even) for even, odd in pairs]
        [total] = terms
        for bit in lane_bits:
            total = vectors.multiply_add(sign(z, bit * width), swapped(total, bit), total)
        first = builder.extract_element(total, x.type(0))
        return context.cast(builder, first, state.dtype.underlying_float, types.float64)

    return types.float64(state, types.int64, types.int64, types.int64), emit


@kernel
def pauli_means(state: Amplitudes, x: Integers, z: Integers) -> NDArray[np.float64]:
    """⟨state|P|state⟩ for each P = i^popcount(x & z) X^x Z^z, not divided by the norm.

    The state must be contiguous, and have at least `least_qubits` qubits.
    """
    size = state.size * state.itemsize
    if size < _BLOCK_BYTES or count_bits(size) != 1 or state.strides[0] != state.itemsize:
        raise InputError("the state must be contiguous, with 2^n amplitudes and n ≥ least_qubits")
    if x.size != z.size:
        raise InputError("x and z must have the same length")
    means = np.zeros(x.size)
    chunk_size = min(size, _CHUNK_BYTES)
    for chunk in range(0, size, chunk_size):
        for term in range(x.size):
            if not 0 <= x[term] | z[term] < state.size:
                raise InputError("a Pauli string acts on a qubit that the state does not have")
            ys = count_bits(x[term] & z[term])
            flips = (2 * x[term] + ys % 2) * (state.itemsize // 2)
            signs = (2 * z[term] + ys % 2) * (state.itemsize // 2)
            total = 0.0
            for start in range(chunk, chunk + chunk_size, _BLOCK_BYTES):
                # Two blocks that the string exchanges have the same sum.
                partner = start ^ flips & -_BLOCK_BYTES
                if partner < start:
                    continue
                weight = (1 + (partner > start)) * (1 - 2 * (count_bits(start & signs) % 2))
                if flips % VECTOR_BYTES:
                    total += weight * _block_sum(state, start, flips, signs)
                else:  # the mask tells the compiler that no lanes are swapped
                    total += weight * _block_sum(state, start, flips & -VECTOR_BYTES, signs)
            means[term] += -total if ys & 2 else total
    return means
