"""A circuit with its `tgt` register folded. Every gate, angle and slot stays where it was.

A shared qubit cannot be left rotated for one site while another site acts on it. So an uncontrolled
gate G on a site goes into that site's frame, F -> G F, and every operation M on the site becomes

    F_after† M F_before.

An exact G then does nothing, and only its error reaches the qubit. This goes beyond the paper, and
docs/method.md derives it under "The folded Hamiltonian".
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qspcap.circuit.gates import Gate
from qspcap.circuit.matrices import IDENTITY, Matrix, exact_matrix
from qspcap.circuit.model import Block, Circuit
from qspcap.errors import InputError
from qspcap.noise.exposure import Exposure, Place, exposures_of
from qspcap.noise.frames import Frame, FramedBlock
from qspcap.noise.operations import Fault
from qspcap.simulate.folding.fold import FRAMES, Fold
from qspcap.simulate.folding.term_phases import compensating_phases, needs_phases

# A block may leave a site rotated by no more than this. Even synthesized rotations undo each other
# exactly, so it is a round choice that only has to be well above rounding.
_ROTATION_TOLERANCE = 1e-9


def fold_circuit(circuit: Circuit, fold: Fold) -> Circuit:
    """The circuit on `fold.width` target qubits, with the Hamiltonian that it then simulates."""
    with_phases = needs_phases(circuit.hamiltonian, fold)
    blocks = []
    for number, block in enumerate(circuit.blocks):
        phases = compensating_phases(circuit, number, fold) if with_phases else {}
        gates = tuple(_folded_gate(gate, fold) for gate in block.gates)
        exposures = tuple(_folded_exposure(exposure, fold) for exposure in exposures_of(block))
        frames = _frames(block, fold, phases)
        blocks.append(FramedBlock(block.part, gates, block.echo, exposures, frames))
    return replace(
        circuit,
        layout=circuit.layout._replace(targets=fold.width),
        blocks=tuple(blocks),
        hamiltonian=fold.hamiltonian(circuit.hamiltonian),
    )


def fold_faults(faults: Sequence[Fault], fold: Fold) -> tuple[Fault, ...]:
    """Move faults that were placed in the real circuit to the qubits of the folded one."""
    return tuple(fault._replace(qubit=_folded_qubit(fault.qubit, fold)) for fault in faults)


def _folded_qubit(qubit: int, fold: Fold) -> int:
    sites = fold.qubits.size
    if qubit < sites:
        return int(fold.qubits[qubit])
    # The other registers are numbered after `tgt`, so they move down as it shrinks.
    return qubit - sites + fold.width


def _folded_exposure(exposure: Exposure, fold: Fold) -> Exposure:
    places = (Place(gate, _folded_qubit(qubit, fold)) for gate, qubit in exposure.places)
    return exposure._replace(places=tuple(places))


def _folded_gate(gate: Gate, fold: Fold) -> Gate:
    return gate._replace(qubits=tuple(_folded_qubit(qubit, fold) for qubit in gate.qubits))


def _frames(block: Block, fold: Fold, phases: dict[int, complex]) -> dict[int, Frame]:
    """The site's frame before and after each gate on `tgt`, by the gate's number in the block.

    A gate's compensating phase is put in the frame before it, from where it multiplies the gate.
    """
    sites = fold.qubits.size
    frames = {}
    # For each site, the product of its uncontrolled gates so far.
    rotations: dict[int, Matrix] = {}
    for number, gate in enumerate(block.gates):
        *controls, target = gate.qubits
        if any(control < sites for control in controls):
            raise InputError("a tgt qubit controls a gate, so the circuit cannot be folded")
        if target >= sites:
            continue
        before = rotations.get(target, IDENTITY)
        after = before if controls else exact_matrix(gate) @ before
        rotations[target] = after
        clifford = FRAMES[fold.frames[target]]
        phase = phases.get(number, 1)
        frames[number] = Frame(before=phase * before @ clifford, after=after @ clifford)
    _require_undone(rotations, block)
    return frames


def _require_undone(rotations: dict[int, Matrix], block: Block) -> None:
    """Every block starts in the fold's own frames, so each must end in them, up to a phase."""
    for site, rotation in rotations.items():
        if np.abs(rotation - rotation[0, 0] * IDENTITY).max() > _ROTATION_TOLERANCE:
            raise InputError(
                f"a {block.part} block leaves tgt qubit {site} turned, "
                "so the circuit cannot be folded"
            )
