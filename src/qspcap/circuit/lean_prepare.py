"""A PREPARE with one rotation for each amplitude, and none for the zero padding.

It starts from all ones, so that the reflection needs no X gates. Amplitudes may come out
negative, which a reflection about them does not notice.
"""

import math
from collections.abc import Sequence

import numpy as np

from qspcap.circuit.gates import Gate, Gates, gate
from qspcap.circuit.prepare import Reals, walsh


def _extended(values: Reals, size: int) -> Reals:
    """Fill out to `size` so that the Walsh transform vanishes beyond the first len(values)."""
    if values.size == size:
        return values
    half = size // 2
    if values.size <= half:
        return np.tile(_extended(values, half), 2)
    low, high = values[:half], values[half:]
    return np.concatenate([low, low + _extended(high - low[: high.size], half)])


def _path(count: int) -> list[int]:
    """0 .. count - 1 in an order that changes one bit at a time."""
    whole = 1 << count.bit_length() - 1
    upper = [whole | code for code in _path(count - whole)] if count > whole else []
    start = upper[-1] ^ whole if upper else 0
    return upper + [start ^ step ^ step >> 1 for step in range(whole)]


def lean_prepare(weights: Sequence[float], qubits: Sequence[int]) -> Gates:
    padded = np.zeros(2 ** len(qubits))
    padded[: len(weights)] = np.abs(weights)
    gates = []
    for level in reversed(range(len(qubits))):
        count = -(-len(weights) // 2 ** (level + 1))
        zero, one = np.sqrt(padded.reshape(-1, 2, 2**level).sum(axis=2))[:count].T
        wanted, codes, values = 2 * np.arctan2(one, zero), _path(count), np.arange(count)
        # The CNOTs that would open and close the path are absorbed into the angles.
        left_flipped = np.bitwise_count(values & (codes[0] ^ codes[-1])) & 1
        turns = np.where(left_flipped, -wanted, wanted - math.pi)
        turns *= (-1.0) ** np.bitwise_count(values & codes[0])
        angles = walsh(_extended(turns, 1 << (count - 1).bit_length()))
        for previous, code in zip([codes[0], *codes], codes, strict=False):
            if code != previous:
                gates.append(
                    gate("cx", qubits[level + (code ^ previous).bit_length()], qubits[level])
                )
            gates.append(Gate("ry", (qubits[level],), math.remainder(angles[code], 2 * math.pi)))
    return tuple(gates)
