"""The gates of which every circuit is made.

Each gate turns its last operand about one axis, wherever all its other operands are 1. Describing
gates this way says at once which of them commute, and what it means to over-rotate one.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Shape(NamedTuple):
    """A kind of gate as a controlled rotation, up to a phase.

    Attributes:
        controls: The number of control qubits.
        axis: "x", "y", "z", or "h" for the Hadamard's axis, halfway between X and Z.
        angle: The turn in radians, or None if each gate of this kind carries its own.
    """

    controls: int
    axis: str
    angle: float | None


SHAPES = {
    "x": Shape(controls=0, axis="x", angle=math.pi),
    "y": Shape(controls=0, axis="y", angle=math.pi),
    "z": Shape(controls=0, axis="z", angle=math.pi),
    "h": Shape(controls=0, axis="h", angle=math.pi),
    "s": Shape(controls=0, axis="z", angle=math.pi / 2),
    "sdg": Shape(controls=0, axis="z", angle=-math.pi / 2),
    "t": Shape(controls=0, axis="z", angle=math.pi / 4),
    "tdg": Shape(controls=0, axis="z", angle=-math.pi / 4),
    "rx": Shape(controls=0, axis="x", angle=None),
    "ry": Shape(controls=0, axis="y", angle=None),
    "rz": Shape(controls=0, axis="z", angle=None),
    "cx": Shape(controls=1, axis="x", angle=math.pi),
    "cy": Shape(controls=1, axis="y", angle=math.pi),
    "cz": Shape(controls=1, axis="z", angle=math.pi),
    "ccx": Shape(controls=2, axis="x", angle=math.pi),
}
ROTATIONS = ("rx", "ry", "rz")
SELF_INVERSE = tuple(name for name, shape in SHAPES.items() if shape.angle == math.pi)
_INVERSE_NAMES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}
_KIND_BY_CONTROLS = {0: "single", 1: "cnot", 2: "toffoli"}


class Gate(NamedTuple):
    """One quantum gate on numbered qubits.

    A `Circuit` is made of these, and `unitary_qsp` takes and returns them. A gate turns its last
    operand wherever all its other operands are 1.

    Attributes:
        name: The OpenQASM name: `x`, `y`, `z`, `h`, `s`, `sdg`, `t`, `tdg`, `rx`, `ry`, `rz`,
            `cx`, `cy`, `cz` or `ccx`.
        qubits: The controls, if any, followed by the target.
        angle: For `rx`, `ry` and `rz`, the angle θ in radians of exp(−iθP/2), where P is the
            Pauli matrix of that axis. It is 0 for every other gate.
        backward: Whether a self-inverse gate is driven through −π in place of π. The ideal gate
            is the same, but its over-rotation has the opposite sign.

    Example:
        >>> import qspcap
        >>> qspcap.Gate("cx", (0, 1))
        Gate(name='cx', qubits=(0, 1), angle=0.0, backward=False)
        >>> qspcap.Gate("ry", (2,), angle=0.5).angle
        0.5
    """

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0
    backward: bool = False


Gates = tuple[Gate, ...]


def gate(name: str, *qubits: int) -> Gate:
    """Make a gate that has no angle, such as `gate("cx", control, target)`."""
    return Gate(name, qubits)


def negated(angle: float) -> float:
    """Negate an angle, but leave zero as 0.0, so that no file holds a -0.0."""
    return -angle or 0.0


def inverse(gates: Iterable[Gate], *, turn_back: bool = False) -> Gates:
    """Return the gates that undo these.

    With `turn_back`, each self-inverse gate is also driven in the opposite direction, so that it
    undoes the over-rotation of the original as well. Such a gate is called a hidden inverse.
    """
    undoing = []
    for name, qubits, angle, backward in reversed(tuple(gates)):
        if turn_back and name in SELF_INVERSE:
            backward = not backward
        undoing.append(Gate(_INVERSE_NAMES.get(name, name), qubits, negated(angle), backward))
    return tuple(undoing)


def is_pulse(name: str) -> bool:
    """Say whether a gate is a one-qubit pulse. One about Z is not: it only shifts later pulses."""
    return SHAPES[name].controls == 0 and SHAPES[name].axis != "z"


def resource_kind(name: str) -> str:
    """Say how a gate is counted: as "rotation", "single", "cnot" or "toffoli"."""
    if name in ROTATIONS:
        return "rotation"
    return _KIND_BY_CONTROLS[SHAPES[name].controls]
