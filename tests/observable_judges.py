"""Outside judges of an observable: Aer's density matrix, with readout as a channel of its own."""

import numpy as np
from judges import _run, as_qiskit, evolved
from qiskit.quantum_info import DensityMatrix
from qiskit_aer.noise import depolarizing_error


def mean_in(density, operator, readout=0.0):
    """Misreading with probability p, in any basis, is depolarizing by 2p before a true reading."""
    state = DensityMatrix(density / np.trace(density))
    for qubit in range(state.num_qubits if readout else 0):
        state = state.evolve(depolarizing_error(2 * readout, 1).to_quantumchannel(), [qubit])
    padded = type(operator)(state.num_qubits, operator.terms)
    return state.expectation_value(as_qiskit(padded)).real + operator.identity


def exact_mean(hamiltonian, tau, state, operator):
    final = evolved(hamiltonian, tau, state)
    return mean_in(np.outer(final, final.conj()), operator)


def aer_mean(circuit, state, operator, channels=(), readout=0.0):
    """Given that every other qubit is read as 0."""
    density = _run(circuit, state, channels, "density_matrix")
    others = np.bitwise_count(np.arange(len(density) // state.size))
    read_as_zeros = readout**others * (1 - readout) ** (others.max() - others)
    blocks = density.reshape(others.size, state.size, -1, state.size)
    return mean_in(np.einsum("r,rirj->ij", read_as_zeros, blocks), operator, readout)
