"""The two sublattices of a Hamiltonian, for Néel's state and the staggered magnetization."""

import re
from itertools import pairwise

from qspcap.hamiltonian.pauli_sum import PauliSum


def neel_bits(hamiltonian: PauliSum) -> str:
    """Bits that start with 0, and differ across every bond if the lattice allows that.

    A bond is a term on two qubits, or a fermion's hop Y Z…Z Y. The bits differ along the tree of
    bonds that are shortest in qubit numbers, so an odd ring has 01010 and any grid a chequerboard.
    """
    import rustworkx

    qubits = hamiltonian.active_qubits
    graph = rustworkx.PyGraph(multigraph=False)
    graph.add_nodes_from(range(hamiltonian.qubits))
    # Qubits that no bond joins simply alternate.
    graph.add_edges_from([(*pair, hamiltonian.qubits) for pair in pairwise(qubits)])
    for _, paulis in hamiltonian.terms:
        if len(paulis) == 2 or re.fullmatch("YZ+Y", "".join(letter for _, letter in paulis)):
            (first, _), *_, (last, _) = paulis
            graph.add_edge(first, last, last - first)
    colours = rustworkx.two_color(rustworkx.minimum_spanning_tree(graph, float)) or {}
    is_set = {qubit for qubit in qubits if colours[qubit] != colours[qubits[0]]}
    return "".join(str(int(qubit in is_set)) for qubit in range(hamiltonian.qubits))
