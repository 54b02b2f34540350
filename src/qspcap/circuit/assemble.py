"""From a Hamiltonian and phases that are already solved to a circuit of QSP."""

from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.circuit.design import Design
from qspcap.circuit.model import Circuit
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.solution import Phases


def assemble(hamiltonian: PauliSum, phases: Phases, design: Design) -> Circuit:
    """Build the design's construction with these phases."""
    return QspConstruction.named(design.construction).assemble(hamiltonian, phases, design)
