"""The ideal answer exp(-iHt)|state>, matrix-free, by Chebyshev's recurrence to full precision."""

import numpy as np

from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.bounds import last_order
from qspcap.phases.kernels import bessel_sequence
from qspcap.simulate.block.rows import Rows, Stage
from qspcap.simulate.block.terms import Terms
from qspcap.simulate.engine import Vector
from qspcap.simulate.paulis import Pauli


def evolve(hamiltonian: PauliSum, tau: float, state: Vector) -> Vector:
    """Leaves out the identity term's global phase, as the circuit does."""
    bessel = bessel_sequence(float(tau), last_order(tau, 1))
    bessel = bessel[: np.flatnonzero(np.abs(bessel) > 1e-19)[-1] + 1]
    # Rows: the previous polynomial, the current one, the sum. Tags: 1, H's factor, the weight.
    terms = [(1, 0, 0, 1 + 0j, 0, 0), (0, 1, 0, -1, 0, 0), (2, 2, 0, 1, 0, 0), (1, 2, 2, 1, 0, 0)]
    for weight, x, z in map(Pauli.of_term, hamiltonian.terms):
        terms.append((1, 1, 1, weight / hamiltonian.one_norm, x, z))
    step = Stage.of(3, Terms.listing(terms))
    rows = Rows(hamiltonian.qubits)
    rows.load(state)
    rows.apply(Stage.of(3, Terms.listing([(0, 1, 0, 1, 0, 0)])), np.ones(1, dtype=complex))
    for order, value in enumerate(bessel):
        double = 2 if order else 1
        rows.apply(step, np.array([1, double, double * (1, -1j, -1, 1j)[order % 4] * value + 0j]))
    return rows.vector(2)


def apply_hamiltonian(hamiltonian: PauliSum, state: Vector) -> Vector:
    """H|state>, over the 1-norm and without the identity term."""
    paulis = map(Pauli.of_term, hamiltonian.terms)
    terms = [(0, 0, 0, weight / hamiltonian.one_norm, x, z) for weight, x, z in paulis]
    rows = Rows(hamiltonian.qubits)
    rows.load(state)
    rows.apply(Stage.of(1, Terms.listing(terms)), np.ones(1, dtype=complex))
    return rows.vector()
