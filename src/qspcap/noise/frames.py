"""Gates and errors of a folded circuit, each rewritten in the basis that its site is held in."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from qspcap.circuit.matrices import IDENTITY, Matrix
from qspcap.circuit.model import Block, Circuit
from qspcap.noise.exposure import ScheduledBlock
from qspcap.noise.matrices import FAULTS

_PAULI_BASIS = np.array([IDENTITY, FAULTS["x"], FAULTS["y"], FAULTS["z"]])
# A round choice, some tens of times the rounding of a double near 1.
_ROUNDING = 1e-14


class Frame(NamedTuple):
    """The basis in which a folded circuit holds a gate's target, before the gate and after it.

    Folding (simulate/folding/) puts several sites of the system on one qubit, each in a basis of
    its own. A gate or an error on a site must be rewritten in that basis.
    """

    before: Matrix
    after: Matrix

    def of_gate(self, matrix: Matrix) -> Matrix:
        """Rewrite the gate itself, which starts in one basis and ends in the other."""
        return _without_rounding(self.after.conj().T @ matrix @ self.before)

    def after_gate(self, matrix: Matrix) -> Matrix:
        """Rewrite an error that follows the gate."""
        return _without_rounding(self.after.conj().T @ matrix @ self.after)


@dataclass(frozen=True, eq=False)
class FramedBlock(ScheduledBlock):
    """A block of a folded circuit. `frames` has a frame for each gate on `tgt`, by its number."""

    frames: dict[int, Frame] = field(default_factory=dict)


def is_folded(circuit: Circuit) -> bool:
    """Say whether a circuit's `tgt` register has been folded onto fewer qubits."""
    return any(isinstance(block, FramedBlock) for block in circuit.blocks)


def frame_of(block: Block, gate_number: int) -> Frame | None:
    """Return the frame of a gate's target, if the gate acts on a folded site."""
    return block.frames.get(gate_number) if isinstance(block, FramedBlock) else None


def error_in_frame(block: Block, gate_number: int, qubit: int, matrix: Matrix) -> Matrix:
    """Rewrite an error that follows a gate in the frame of its qubit, if that has one."""
    frame = frame_of(block, gate_number)
    if frame and qubit == block.gates[gate_number].qubits[-1]:
        return frame.after_gate(matrix)
    return matrix


def _without_rounding(matrix: Matrix) -> Matrix:
    """Remove Pauli components that are only rounding error, since engines pay for each one."""
    components = np.einsum("pij,ji->p", _PAULI_BASIS, matrix) / 2
    real_and_imaginary = components.view(float)
    real_and_imaginary[np.abs(real_and_imaginary) < _ROUNDING] = 0
    return np.einsum("p,pij->ij", components, _PAULI_BASIS)
