"""Noisy gates and faults, in the one form that every engine takes (the paper's §3.3).

That form is an *operation*: a 2 × 2 matrix on one qubit, applied wherever some control qubits are
all 1. A gate with its over-rotation is one operation, and so is a fault. The engines therefore
need to know nothing of gates or channels.

Amplitude damping at rate p has the Kraus operators √p |0⟩⟨1| (a jump) and diag(1, √(1 − p)). Jumps
are placed with probability p whatever the state, so each operator is divided by the square root of
the probability with which it is placed. The average over trials is then the exact channel.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import Gate
from qspcap.circuit.matrices import Matrix
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.noise.channels import Noise, SlotKind
from qspcap.noise.frames import FramedBlock, error_in_frame, frame_of
from qspcap.noise.idling import DECAYS
from qspcap.noise.matrices import FAULTS, over_rotated_matrix


class Fault(NamedTuple):
    """One error at one slot of a circuit.

    Attributes:
        position: The place of the block in the circuit's order.
        gate: The number, within that block, of the gate that the fault follows.
        qubit: The qubit on which it acts.
        kind: "x", "y", "z", "jump" for a decay from 1 to 0, or one of idling's `DECAYS`.
    """

    position: int
    gate: int
    qubit: int
    kind: str


class Operations(NamedTuple):
    """A list of operations in the order in which they act, as three arrays of equal length.

    Attributes:
        controls: For each operation, a mask in which bit q is set if qubit q must be 1.
        targets: The qubit on which each acts.
        matrices: The 2 × 2 matrix of each, which need not be unitary.
    """

    controls: NDArray[np.int64]
    targets: NDArray[np.int64]
    matrices: Matrix

    @classmethod
    def of(cls, steps: Sequence[tuple[int, int, Matrix]]) -> "Operations":
        """Gather one or more operations, each given as its controls, target and matrix."""
        controls, targets, matrices = zip(*steps, strict=True)
        return cls(np.array(controls), np.array(targets), np.array(matrices, dtype=complex))

    @classmethod
    def join(cls, stretches: Iterable["Operations"]) -> "Operations":
        """Put one or more lists of operations end to end."""
        controls, targets, matrices = zip(*stretches, strict=True)
        return cls(np.concatenate(controls), np.concatenate(targets), np.concatenate(matrices))

    def between(self, start: int, stop: int | None) -> "Operations":
        """Return the operations from index `start` up to `stop`, without copying them."""
        span = slice(start, stop)
        return Operations(self.controls[span], self.targets[span], self.matrices[span])

    def with_faults(self, faults: Iterable[tuple[int, "Operations"]]) -> "Operations":
        """Insert each fault before the operation whose index comes with it, in rising order."""
        stretches = []
        start = 0
        for index, fault in faults:
            stretches.append(self.between(start, index))
            stretches.append(fault)
            start = index
        if not stretches:
            return self
        stretches.append(self.between(start, None))
        return Operations.join(stretches)


class NoisyBlock(NamedTuple):
    """What a block does under noise when no fault occurs.

    Attributes:
        operations: Each over-rotated gate, followed by the no-jump operator of each damped slot.
        gate_ends: For each gate, the index just past its operations, where its faults belong.
    """

    operations: Operations
    gate_ends: list[int]


def noisy_block(block: Block, layout: Layout, noise: Noise) -> NoisyBlock:
    """Turn the gates of a block into operations, with the noise that acts in every trial."""
    is_damped = bool(noise.active("amplitude-damping"))
    steps: list[tuple[int, int, Matrix]] = []
    gate_ends = []

    # A long block has few distinct matrices, and making one is most of the cost of a gate.
    @cache
    def matrix_of(name: str, angle: float, backward: bool, register: str) -> Matrix:
        unplaced = Gate(name, (), angle, backward)
        return over_rotated_matrix(unplaced, noise, SlotKind(block.part, name, register))

    @cache
    def no_jump_of(name: str, register: str) -> Matrix | None:
        rate = noise.damping_rate(SlotKind(block.part, name, register))
        return no_jump(rate) if rate else None

    for number, gate in enumerate(block.gates):
        *controls, target = gate.qubits
        matrix = matrix_of(gate.name, gate.angle, gate.backward, layout.register(target))
        frame = frame_of(block, number)
        if frame:
            matrix = frame.of_gate(matrix)
        control_mask = sum(1 << qubit for qubit in controls)
        steps.append((control_mask, target, matrix))
        if is_damped:
            for qubit in gate.qubits:
                damping = no_jump_of(gate.name, layout.register(qubit))
                if damping is not None:
                    steps.append((0, qubit, error_in_frame(block, number, qubit, damping)))
        gate_ends.append(len(steps))
    return NoisyBlock(Operations.of(steps), gate_ends)


def no_jump(rate: float) -> Matrix:
    """Return diag(1, √(1 − p)) / √(1 − p), for a slot that is damped.

    This leaves the state 1 alone, so a jump that is placed after it acts as if it were not there.
    """
    return np.diag([1 / math.sqrt(1 - rate), 1])


@lru_cache(maxsize=8)
def fault_matrices(noise: Noise) -> dict[str, Matrix]:
    """The matrix of each kind of fault that this noise can give."""
    idling = noise.hardware.idling
    return FAULTS | ({kind: idling.decay_matrix(kind) for kind in DECAYS} if idling else {})


class NoisyCircuit:
    """A circuit under a noise model, which gives the operations of any trial.

    Attributes:
        order: The circuit's order, as indices into `blocks`.
        blocks: Each of its distinct blocks, without faults.
    """

    def __init__(
        self, circuit: Circuit, noise: Noise, known: dict[Block, NoisyBlock] | None = None
    ) -> None:
        """`known` holds blocks already made under this noise and layout, and gains the others."""
        self.order = circuit.order
        self.blocks: list[NoisyBlock] = []
        for block in circuit.blocks:
            # Folded blocks compare equal even where their frames differ.
            shared = {} if known is None or isinstance(block, FramedBlock) else known
            if block not in shared:
                shared[block] = noisy_block(block, circuit.layout, noise)
            self.blocks.append(shared[block])
        self._ideal_blocks = circuit.blocks
        self._faults = fault_matrices(noise)

    def operation(self, fault: Fault) -> Operations:
        """Return the single operation that a fault applies."""
        block = self._ideal_blocks[self.order[fault.position]]
        matrix = error_in_frame(block, fault.gate, fault.qubit, self._faults[fault.kind])
        return Operations.of([(0, fault.qubit, matrix)])

    def at(self, position: int, faults: Iterable[Fault] = ()) -> Operations:
        """Return the block at one position in the order, with those faults that fall in it."""
        block = self.blocks[self.order[position]]
        insertions = [
            (block.gate_ends[fault.gate], self.operation(fault))
            for fault in faults
            if fault.position == position
        ]
        return block.operations.with_faults(insertions)

    def trial(self, faults: Sequence[Fault]) -> Iterator[Operations]:
        """Generate the whole circuit block by block, with these faults given in order of time."""
        return (self.at(position, faults) for position in range(len(self.order)))
