"""The 2 × 2 matrices of gates, exact and over-rotated, and of faults (the paper's §3.3)."""

import cmath
import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import SHAPES, Gate
from qspcap.noise.channels import Noise, SlotKind

Matrix = NDArray[np.complex128]
IDENTITY = np.eye(2, dtype=complex)
_AXES = {
    "x": np.array([[0, 1], [1, 0]], dtype=complex),
    "y": np.array([[0, -1j], [1j, 0]]),
    "z": np.diag([1, -1]).astype(complex),
    "h": np.array([[1, 1], [1, -1]], dtype=complex) / math.sqrt(2),
}
# The matrix of each kind of fault, in the order in which they act if they fall on one slot.
FAULTS = {
    "jump": np.array([[0, 1], [0, 0]], dtype=complex),
    "x": _AXES["x"],
    "y": _AXES["y"],
    "z": _AXES["z"],
}


def exact_matrix(gate: Gate) -> Matrix:
    """Return what the ideal gate does to its target where its controls are all 1."""
    shape = SHAPES[gate.name]
    if shape.angle is None:
        return _rotation(shape.axis, gate.angle)
    return _fixed_matrix(gate.name)


def over_rotated_matrix(gate: Gate, noise: Noise, slot: SlotKind) -> Matrix:
    """Return the gate's matrix with the over-rotation of every channel that covers its target.

    With ε the channel's `epsilon`, a gate G that turns by θ about the axis A is followed by
    exp(−iεθA/2). In the "power" and "angle" readings it is followed by the paper's exp(ε log G).
    For a gate such as X or S that differs by the phase exp(iεθ/2), since the gate is exp(iθ/2)
    times a rotation. Under a control, the phase matters.
    """
    shape = SHAPES[gate.name]
    if shape.angle is None:
        angle = gate.angle
    elif gate.backward:
        angle = -shape.angle
    else:
        angle = shape.angle

    matrix = exact_matrix(gate)
    for channel in noise.active("over-rotation"):
        if not channel.covers(slot):
            continue
        if channel.raises_to_power:
            # The principal logarithm of a rotation has its angle within ±2π.
            excess = channel.epsilon * math.remainder(angle, 4 * math.pi)
            matrix = _rotation(shape.axis, excess) @ matrix
            if shape.angle is not None:
                matrix = matrix * cmath.exp(0.5j * excess)
        else:
            matrix = _rotation(shape.axis, channel.epsilon * angle) @ matrix
    return matrix


def _rotation(axis: str, angle: float) -> Matrix:
    """Return cos(θ/2) − i sin(θ/2) A. Python's own numbers are faster than NumPy's at this size."""
    cosine, i_sine = math.cos(angle / 2), 1j * math.sin(angle / 2)
    zero = cosine * 0j
    (a, b), (c, d) = _AXES[axis].tolist()
    entries = [[cosine - i_sine * a, zero - i_sine * b], [zero - i_sine * c, cosine - i_sine * d]]
    return np.array(entries)


@cache
def _fixed_matrix(name: str) -> Matrix:
    """Return the matrix of a gate that has no angle of its own, with its zeros exact."""
    shape = SHAPES[name]
    if shape.angle is None or shape.angle == math.pi:
        return _AXES[shape.axis]
    # S and S† have the phase ±i, and T and T† have its square root.
    plus_or_minus_i = complex(0, math.copysign(1, shape.angle))
    exponent = 0.5 if name in ("t", "tdg") else 1
    return np.diag([1, plus_or_minus_i**exponent])
