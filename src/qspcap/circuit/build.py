"""From a Hamiltonian and phases to a finished circuit."""

from qspcap.circuit.design import Design
from qspcap.circuit.model import Circuit
from qspcap.circuit.paper import paper_blocks, paper_layout
from qspcap.circuit.peephole import peephole
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.solution import Phases

MAX_PAULIS = 4_000_000
MAX_SYNTHESIZED_ROTATIONS = 20_000


def assemble(hamiltonian: PauliSum, phases: Phases, design: Design) -> Circuit:
    if sum(len(term.paulis) for term in hamiltonian.terms) > MAX_PAULIS:
        raise InputError(f"SELECT would be over the limit of {MAX_PAULIS:,} controlled Paulis")
    layout = paper_layout(hamiltonian)
    rotations = len(phases.angles) + 2**layout.controls
    if design.gate_set == "clifford-t" and rotations > MAX_SYNTHESIZED_ROTATIONS:
        raise InputError(
            f"{rotations:,} rotations is over clifford-t's limit of {MAX_SYNTHESIZED_ROTATIONS:,}"
        )
    sequence = paper_blocks(hamiltonian, phases.angles, design)
    if design.peephole:
        sequence = peephole(sequence, layout.phs)
    return Circuit.from_sequence(layout, sequence, hamiltonian, phases.tau)
