"""The gate set. Every gate is a turn of its last operand, under the control of the others."""

import math
from collections.abc import Iterable
from typing import NamedTuple

# name: (controls, axis, angle); None means that the gate carries its own angle.
SHAPES: dict[str, tuple[int, str, float | None]] = {
    "x": (0, "x", math.pi),
    "y": (0, "y", math.pi),
    "z": (0, "z", math.pi),
    "h": (0, "h", math.pi),
    "s": (0, "z", math.pi / 2),
    "sdg": (0, "z", -math.pi / 2),
    "t": (0, "z", math.pi / 4),
    "tdg": (0, "z", -math.pi / 4),
    "rx": (0, "x", None),
    "ry": (0, "y", None),
    "rz": (0, "z", None),
    "cx": (1, "x", math.pi),
    "cy": (1, "y", math.pi),
    "cz": (1, "z", math.pi),
    "ccx": (2, "x", math.pi),
}
ROTATIONS = ("rx", "ry", "rz")
SELF_INVERSE = tuple(name for name, shape in SHAPES.items() if shape[2] == math.pi)
_INVERSES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}


class Gate(NamedTuple):
    """`backward` drives a self-inverse gate through -π: the same gate, with the opposite error."""

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0
    backward: bool = False


Gates = tuple[Gate, ...]


def gate(name: str, *qubits: int) -> Gate:
    return Gate(name, qubits)


def inverse(gates: Iterable[Gate], *, turn_back: bool = False) -> Gates:
    """The gates that undo these; with `turn_back`, pulse for pulse."""
    return tuple(
        Gate(
            _INVERSES.get(name, name),
            qubits,
            -angle or 0.0,
            backward != (turn_back and name in SELF_INVERSE),
        )
        for name, qubits, angle, backward in reversed(tuple(gates))
    )


def kind(name: str) -> str:
    """The column of the resource table that a gate falls in."""
    if name in ROTATIONS:
        return "rotation"
    return ("single", "cnot", "toffoli")[SHAPES[name][0]]
