"""The mean and the variance of a sum of Pauli strings in a state, and what readout does to them.

If each qubit is misread with the probability p, a string on w qubits has its mean multiplied by
(1 − 2p)^w, in whichever basis it is measured.
"""

from collections.abc import Sequence

import numpy as np

from qspcap.engines.fused.pauli_kernels import pauli_means
from qspcap.engines.fused.plan_kernels import least_qubits
from qspcap.engines.interface import Vector
from qspcap.engines.paulis import Pauli
from qspcap.hamiltonian.pauli_sum import PauliSum, Term
from qspcap.noise.weights import Reals
from qspcap.simulate.evolution import apply_hamiltonian

# The entries of a reading.
TRUE, AS_READ, NORM = range(3)


class Meter:
    """Reads one sum of Pauli strings, O, from states that need not be normalized."""

    def __init__(self, terms: Sequence[Term], readout: float = 0.0) -> None:
        strings = [Pauli.of_term(term)[1:] for term in terms]
        # The identity comes last, for the norm.
        self._masks = np.array([*strings, (0, 0)], dtype=np.int64).T.copy()
        self._weights = np.zeros((3, len(terms) + 1))
        self._weights[TRUE, :-1] = [term.coefficient for term in terms]
        self._weights[AS_READ, :-1] = [c * (1 - 2 * readout) ** len(paulis) for c, paulis in terms]
        self._weights[NORM, -1] = 1

    def read(self, state: Vector) -> Reals:
        """A *reading*: <ψ|O|ψ>, the same with errors of readout, and <ψ|ψ>."""
        if state.size < (least := 2 ** least_qubits(state.dtype.type)):
            state = np.pad(state, (0, least - state.size))
        reading: Reals = self._weights @ pauli_means(state, *self._masks)
        return reading


def covariance(first: Sequence[Term], second: Sequence[Term], state: Vector) -> float:
    """<A B> − <A><B>, for two sums of Pauli strings that commute."""
    state = state.astype(complex) / np.linalg.norm(state)

    def deviation(terms: Sequence[Term]) -> Vector:
        operator = PauliSum(state.size.bit_length() - 1, tuple(terms))
        moved = operator.one_norm * apply_hamiltonian(operator, state)
        return moved - np.vdot(state, moved) * state

    return float(np.vdot(deviation(first), deviation(second)).real)
