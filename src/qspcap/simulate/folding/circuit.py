"""A circuit with its target folded. Every gate, angle and slot stays where it was.

The shared qubit cannot be left turned while another site acts on it. So a gate G on a lone site
turns that site's *frame*, U -> G U, and every operation M there becomes U_after† M U_before.
An exact G then does nothing, and only its error reaches the qubit.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qspcap.circuit.model import Block, Circuit
from qspcap.errors import InputError
from qspcap.noise.operations import IDENTITY, Fault, Frame, FramedBlock, exact_matrix
from qspcap.simulate.folding.fold import FRAMES, Fold
from qspcap.simulate.folding.mending import mending_phases, needs_mending

# Synthesized rotations undo each other exactly, so only rounding is left of a site's turns.
_LEAST_TURN = 1e-9


def _stand_in(qubit: int, fold: Fold) -> int:
    sites = fold.qubits.size
    return int(fold.qubits[qubit]) if qubit < sites else qubit - sites + fold.width


def _frames(block: Block, fold: Fold, phases: dict[int, complex]) -> dict[int, Frame]:
    """For each gate on a site, by its number in the block."""
    sites, frames = fold.qubits.size, {}
    turns: dict[int, np.ndarray] = {}
    for number, gate in enumerate(block.gates):
        *controls, site = gate.qubits
        if min(controls, default=sites) < sites:
            raise InputError("a tgt qubit controls a gate, so the circuit cannot be folded")
        if site >= sites:
            continue
        own = FRAMES[fold.frames[site]]
        before = turns.get(site, IDENTITY)
        turns[site] = before if controls else exact_matrix(gate) @ before
        frames[number] = Frame(phases.get(number, 1) * before @ own, turns[site] @ own)
    for site, turn in turns.items():
        if np.abs(turn - turn[0, 0] * IDENTITY).max() > _LEAST_TURN:
            raise InputError(
                f"a {block.part} block leaves tgt qubit {site} turned, "
                "so the circuit cannot be folded"
            )
    return frames


def fold_circuit(circuit: Circuit, fold: Fold) -> Circuit:
    """The circuit on `fold.width` target qubits, with the Hamiltonian that it then simulates."""
    mend = needs_mending(circuit.hamiltonian, fold)
    blocks = []
    for number, block in enumerate(circuit.blocks):
        phases = mending_phases(circuit, number, fold) if mend else {}
        gates = tuple(
            gate._replace(qubits=tuple(_stand_in(qubit, fold) for qubit in gate.qubits))
            for gate in block.gates
        )
        blocks.append(FramedBlock(block.part, gates, block.echo, _frames(block, fold, phases)))
    return replace(
        circuit,
        layout=circuit.layout._replace(targets=fold.width),
        blocks=tuple(blocks),
        hamiltonian=fold.hamiltonian(circuit.hamiltonian),
    )


def fold_faults(faults: Sequence[Fault], fold: Fold) -> tuple[Fault, ...]:
    """Faults placed in the real circuit, on the qubits of the folded one."""
    return tuple(fault._replace(qubit=_stand_in(fault.qubit, fold)) for fault in faults)
