"""Noisy gates and faults in the one form that every engine takes: a controlled 2 x 2 matrix."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import SHAPES, Gate
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.noise.channels import Noise, Slot

Matrix = NDArray[np.complex128]
IDENTITY = np.eye(2, dtype=complex)
_AXES = {
    "x": np.array([[0, 1], [1, 0]], dtype=complex),
    "y": np.array([[0, -1j], [1j, 0]]),
    "z": np.diag([1, -1]).astype(complex),
    "h": np.array([[1, 1], [1, -1]], dtype=complex) / math.sqrt(2),
}
# In the order in which they act on one slot.
FAULTS = {"jump": np.array([[0, 1], [0, 0]], dtype=complex), **{a: _AXES[a] for a in "xyz"}}


class Fault(NamedTuple):
    """`kind` acts on `qubit` after gate number `gate` of the block at `position` in the order."""

    position: int
    gate: int
    qubit: int
    kind: str


class Operations(NamedTuple):
    """`controls` holds a bit for each qubit that must be 1."""

    controls: NDArray[np.int64]
    targets: NDArray[np.int64]
    matrices: Matrix

    @classmethod
    def of(cls, steps: Sequence[tuple[int, int, Matrix]]) -> "Operations":
        controls, targets, matrices = zip(*steps, strict=True)
        return cls(np.array(controls), np.array(targets), np.array(matrices, dtype=complex))

    @classmethod
    def join(cls, stretches: Iterable["Operations"]) -> "Operations":
        return cls(*map(np.concatenate, zip(*stretches, strict=True)))

    def between(self, start: int, stop: int | None) -> "Operations":
        return Operations._make(column[start:stop] for column in self)

    def with_faults(self, faults: Iterable[tuple[int, Fault]]) -> "Operations":
        """Insert each fault before the operation with the index given. Indices must not fall."""
        stretches, done = [], 0
        for index, fault in faults:
            inserted = Operations.of([(0, fault.qubit, FAULTS[fault.kind])])
            stretches += [self.between(done, index), inserted]
            done = index
        return Operations.join([*stretches, self.between(done, None)]) if stretches else self


def _turn(axis: str, angle: float) -> Matrix:
    return math.cos(angle / 2) * IDENTITY - 1j * math.sin(angle / 2) * _AXES[axis]


@cache
def _fixed_matrix(name: str) -> Matrix:
    _, axis, angle = SHAPES[name]
    if angle is None or angle == math.pi:
        return _AXES[axis]
    return np.diag([1, complex(0, math.copysign(1, angle)) ** (0.5 if "t" in name else 1)])


def gate_matrix(gate: Gate, noise: Noise, slot: Slot) -> Matrix:
    """What the gate does to its last operand where its controls are active."""
    _, axis, fixed = SHAPES[gate.name]
    angle = gate.angle if fixed is None else -fixed if gate.backward else fixed
    matrix = _turn(axis, angle) if fixed is None else _fixed_matrix(gate.name)
    for channel in noise.active("over-rotation"):
        if channel.covers(slot):
            power = channel.reading == "power"
            # A rotation's principal logarithm has its angle within ±2π.
            extra = channel.epsilon * (math.remainder(angle, 4 * math.pi) if power else angle)
            matrix = _turn(axis, extra) @ matrix
            if power and fixed is not None:
                matrix = matrix * cmath.exp(0.5j * extra)
    return matrix


def noisy_block(block: Block, layout: Layout, noise: Noise) -> tuple[Operations, list[int]]:
    """The block's operations when no fault occurs, and how many there are up to each gate's end."""
    steps: list[tuple[int, int, Matrix]] = []
    ends = []
    damped = bool(noise.active("amplitude-damping"))
    for gate in block.gates:
        *controls, target = gate.qubits
        matrix = gate_matrix(gate, noise, Slot(block.part, gate.name, layout.register(target)))
        steps.append((sum(1 << qubit for qubit in controls), target, matrix))
        for qubit in gate.qubits if damped else ():
            if rate := noise.damping_rate(Slot(block.part, gate.name, layout.register(qubit))):
                # The no-jump Kraus operator, over the root of the chance that no jump is placed.
                steps.append((0, qubit, np.diag([1 / math.sqrt(1 - rate), 1])))
        ends.append(len(steps))
    return Operations.of(steps), ends


class NoisyCircuit:
    """A circuit's distinct blocks under a noise model, ready to take faults."""

    def __init__(self, circuit: Circuit, noise: Noise) -> None:
        self.order = circuit.order
        self.blocks = [noisy_block(block, circuit.layout, noise) for block in circuit.blocks]

    def at(self, position: int, faults: Iterable[Fault] = ()) -> Operations:
        operations, ends = self.blocks[self.order[position]]
        return operations.with_faults((ends[f.gate], f) for f in faults if f.position == position)

    def trial(self, faults: Sequence[Fault]) -> Iterator[Operations]:
        return (self.at(position, faults) for position in range(len(self.order)))
