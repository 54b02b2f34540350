"""PREPARE: amplitudes from a cascade of multiplexed rotations (Shende, Bullock and Markov)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import Gate, Gates, gate

Reals = NDArray[np.float64]


def walsh(values: Reals) -> Reals:
    """The Walsh-Hadamard transform, divided by the length."""
    result = values.reshape((2,) * (values.size.bit_length() - 1))
    for axis in range(result.ndim):
        low, high = result.take(0, axis), result.take(1, axis)
        result = np.stack([low + high, low - high], axis) / 2
    return result.ravel()


def multiplexor(angles: Reals, controls: Sequence[int], target: int) -> Gates:
    """Ry(angles[k]) on the target where the controls spell k, in Gray-code order."""
    spectrum = walsh(angles)
    gates = []
    for step in range(angles.size):
        gates.append(Gate("ry", (target,), float(spectrum[step ^ step >> 1])))
        if controls:
            changed = min(((step + 1) & ~step).bit_length(), len(controls)) - 1
            gates.append(gate("cx", controls[changed], target))
    return tuple(gates)


def prepare(weights: Sequence[float], qubits: Sequence[int]) -> Gates:
    """|0> to the sum of sqrt(weights[k] / total) |k>, from the least significant qubit up."""
    padded = np.zeros(2 ** len(qubits))
    padded[: len(weights)] = np.abs(weights)
    gates: list[Gate] = []
    for level, target in enumerate(qubits):
        zero, one = np.sqrt(padded.reshape(-1, 2, 2**level).sum(axis=0))
        gates += multiplexor(2 * np.arctan2(one, zero), qubits[:level], target)
    return tuple(gates)
