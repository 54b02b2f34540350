"""The 2 × 2 matrices of over-rotated gates and of faults (the paper's §3.3)."""

import cmath
import math

import numpy as np

from qspcap.circuit.gates import SHAPES, Gate
from qspcap.circuit.matrices import AXES, Matrix, exact_matrix, rotation_matrix
from qspcap.noise.channels import Noise, SlotKind

# The matrix of each kind of fault, in the order in which they act if they fall on one slot.
FAULTS = {
    "jump": np.array([[0, 1], [0, 0]], dtype=complex),
    "x": AXES["x"],
    "y": AXES["y"],
    "z": AXES["z"],
}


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
            matrix = rotation_matrix(shape.axis, excess) @ matrix
            if shape.angle is not None:
                matrix = matrix * cmath.exp(0.5j * excess)
        else:
            matrix = rotation_matrix(shape.axis, channel.epsilon * angle) @ matrix
    return matrix
