"""The 2 × 2 matrices of exact gates."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import SHAPES, Gate

Matrix = NDArray[np.complex128]
IDENTITY = np.eye(2, dtype=complex)
AXES = {
    "x": np.array([[0, 1], [1, 0]], dtype=complex),
    "y": np.array([[0, -1j], [1j, 0]]),
    "z": np.diag([1, -1]).astype(complex),
    "h": np.array([[1, 1], [1, -1]], dtype=complex) / math.sqrt(2),
}


def exact_matrix(gate: Gate) -> Matrix:
    """Return what the ideal gate does to its target where its controls are all 1."""
    shape = SHAPES[gate.name]
    if shape.angle is None:
        return rotation_matrix(shape.axis, gate.angle)
    return _fixed_matrix(gate.name)


def rotation_matrix(axis: str, angle: float) -> Matrix:
    """Return cos(θ/2) − i sin(θ/2) A. Python's own numbers are faster than NumPy's at this size."""
    cosine, i_sine = math.cos(angle / 2), 1j * math.sin(angle / 2)
    zero = cosine * 0j
    (a, b), (c, d) = AXES[axis].tolist()
    entries = [[cosine - i_sine * a, zero - i_sine * b], [zero - i_sine * c, cosine - i_sine * d]]
    return np.array(entries)


@cache
def _fixed_matrix(name: str) -> Matrix:
    """Return the matrix of a gate that has no angle of its own, with its zeros exact."""
    shape = SHAPES[name]
    if shape.angle is None or shape.angle == math.pi:
        return AXES[shape.axis]
    # S and S† have the phase ±i, and T and T† have its square root.
    plus_or_minus_i = complex(0, math.copysign(1, shape.angle))
    exponent = 0.5 if name in ("t", "tdg") else 1
    return np.diag([1, plus_or_minus_i**exponent])
