"""The ideal answer exp(-iHt)|state>, matrix-free, by Chebyshev's recurrence to full precision."""

import numpy as np

from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.bounds import last_order
from qspcap.phases.kernels import bessel_sequence
from qspcap.simulate.block.push_kernels import UNTAGGED
from qspcap.simulate.block.rows import Rows
from qspcap.simulate.block.stages import PauliStage
from qspcap.simulate.block.terms import ONES, Entry, Terms
from qspcap.simulate.engine import Vector
from qspcap.simulate.paulis import Pauli

_SUM, _CURRENT, _PREVIOUS = range(3)


def _energy(hamiltonian: PauliSum, row_in: int, row_out: int, factor: float = 1) -> list[Entry]:
    """H over the 1-norm and without the identity term, from one row to another."""
    scale = factor / hamiltonian.one_norm
    paulis = map(Pauli.of_term, hamiltonian.terms)
    return [(row_in, row_out, UNTAGGED, scale * weight, x, z) for weight, x, z in paulis]


def evolve(hamiltonian: PauliSum, tau: float, state: Vector) -> Vector:
    """Σ_k (2 − δ_k0) (−i)^k J_k(τ) T_k(H)|state>, with T_(k+1) = 2 H T_k − T_(k−1).

    Leaves out the identity term's global phase, as the circuit does.
    """
    bessel = bessel_sequence(float(tau), last_order(tau, 1))
    bessel = bessel[: np.flatnonzero(np.abs(bessel) > 1e-19)[-1] + 1]
    start = [(0, _CURRENT, UNTAGGED, 1, 0, 0), *_energy(hamiltonian, 0, _PREVIOUS)]  # T_−1 = T_1
    recurrence = [
        (_CURRENT, _PREVIOUS, UNTAGGED, 1, 0, 0),
        (_PREVIOUS, _CURRENT, UNTAGGED, -1, 0, 0),
        *_energy(hamiltonian, _CURRENT, _CURRENT, 2),
        (_SUM, _SUM, UNTAGGED, 1, 0, 0),
        (_CURRENT, _SUM, 0, 1, 0, 0),  # tag 0 stands for each order's coefficient
    ]
    rows, step = Rows(hamiltonian.qubits), PauliStage(3, Terms.listing(recurrence))
    rows.load(state)
    rows.apply(PauliStage(3, Terms.listing(start)), ONES)
    factors = ONES.copy()
    for order, value in enumerate(bessel):
        factors[0] = (2 if order else 1) * (1, -1j, -1, 1j)[order % 4] * value
        rows.apply(step, factors)
    return rows.vector()


def apply_hamiltonian(hamiltonian: PauliSum, state: Vector) -> Vector:
    """H|state>, over the 1-norm and without the identity term."""
    rows = Rows(hamiltonian.qubits)
    rows.load(state)
    rows.apply(PauliStage(1, Terms.listing(_energy(hamiltonian, 0, 0))), ONES)
    return rows.vector()
