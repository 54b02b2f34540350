"""Any one-qubit gate, or *turn*, as a machine's pulses between free rotations about Z.

A machine has the pulse "rx", of any angle, or else "sx" and X, of which a turn may need two.
"""

import cmath
import math
from functools import lru_cache

from qspcap.circuit.gates import Gate
from qspcap.circuit.matrices import Matrix, exact_matrix, rotation_matrix
from qspcap.circuit.native.gates import TOLERANCE

# A 2 × 2 matrix by rows. Python's own numbers are faster than NumPy's at this size.
Turn = tuple[complex, complex, complex, complex]
NO_TURN: Turn = (1, 0, 0, 1)
_QUARTER = math.pi / 2


def as_turn(matrix: Matrix) -> Turn:
    """The entries of a matrix."""
    a, b, c, d = matrix.ravel().tolist()
    return a, b, c, d


# The size is a round choice, above the distinct angles of most blocks.
@lru_cache(maxsize=4096)
def turn_of(name: str, angle: float) -> Turn:
    """The matrix of one of our one-qubit gates, or of √X."""
    if name == "sx":
        return as_turn(cmath.exp(0.5j * _QUARTER) * rotation_matrix("x", _QUARTER))
    return as_turn(exact_matrix(Gate(name, (), angle)))


def followed_by(first: Turn, second: Turn) -> Turn:
    """The product of two turns, given in the order in which they act."""
    (a, b, c, d), (e, f, g, h) = second, first
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def count_pulses(turn: Turn, pulse: str) -> int:
    """The number of pulses that a turn takes."""
    kept, flipped = abs(turn[0]), abs(turn[2])
    if flipped < TOLERANCE:
        return 0
    return 1 if pulse == "rx" or kept < TOLERANCE or abs(kept - flipped) < TOLERANCE else 2


def write_turn(turn: Turn, pulse: str, qubit: int) -> tuple[list[Gate], float]:
    """Return gates, and the angle φ for which exp(iφ) times their product is the turn.

    They follow from its Euler angles: up to a phase, it is Rz(α) Rx(θ) Rz(β).
    """
    a, b, c, d = turn
    unphased = cmath.exp(-0.5j * cmath.phase(a * d - b * c))
    theta = 2 * math.atan2(abs(c), abs(a))
    half_sum = cmath.phase(d * unphased) if abs(a) >= TOLERANCE else 0.0
    half_difference = cmath.phase(1j * c * unphased)
    alpha, beta = half_sum + half_difference, half_sum - half_difference
    pulses = count_pulses(turn, pulse)
    if not pulses:
        steps = [("rz", 2 * half_sum)]
    elif pulse == "rx" and math.cos(beta) < 0:
        steps = [("rz", beta - math.pi), ("rx", -theta), ("rz", alpha + math.pi)]
    elif pulse == "rx":
        steps = [("rz", beta), ("rx", theta), ("rz", alpha)]
    elif pulses == 1:
        steps = [("rz", beta), ("x" if abs(a) < TOLERANCE else "sx", 0.0), ("rz", alpha)]
    else:
        middle = [("sx", 0.0), ("rz", theta + math.pi), ("sx", 0.0)]
        steps = [("rz", beta + _QUARTER), *middle, ("rz", alpha + _QUARTER)]

    gates, product = [], NO_TURN
    for name, whole_angle in steps:
        angle = math.remainder(whole_angle, math.tau)
        if name != "rz" or abs(angle) >= TOLERANCE:
            gates.append(Gate(name, (qubit,), angle))
            product = followed_by(product, turn_of(name, angle))
    overlap = sum(ours.conjugate() * exact for ours, exact in zip(product, turn, strict=True))
    return gates, cmath.phase(overlap)
