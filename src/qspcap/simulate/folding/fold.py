"""A fold: where each site of a Hamiltonian goes when its register is put on a few qubits.

Site i acts on qubit q(i), in a Clifford frame F_i of its own:  P_i -> F_i† P_q(i) F_i.  Each site
keeps its algebra. The only error is that sites on one qubit no longer commute.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qspcap.hamiltonian.pauli_sum import PauliSum, Term
from qspcap.noise.operations import FAULTS, IDENTITY

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
# A one-qubit Pauli is numbered by its place here, so that a product is an exclusive or.
LETTERS = "IXZY"
_PAULIS = np.array([FAULTS.get(letter.lower(), IDENTITY) for letter in LETTERS])
_H, _S = (_PAULIS[1] + _PAULIS[2]) / math.sqrt(2), np.diag([1, 1j])
# The 24 one-qubit Cliffords. The first four are the Paulis, which keep every axis.
FRAMES = np.array(
    [
        turn @ pauli
        for turn in (IDENTITY, _S, _H, _H @ _S, _S @ _H, _H @ _S @ _H)
        for pauli in _PAULIS
    ]
)
# Frame f takes letter a to SIGNS[f, a] times the letter IMAGES[f, a].
_OVERLAPS = np.einsum("fji,ajk,fkl,bli->fab", FRAMES.conj(), _PAULIS, FRAMES, _PAULIS).real / 2
IMAGES, _SIGNS = np.abs(_OVERLAPS).argmax(axis=2), _OVERLAPS.sum(axis=2).round()


class Factors:
    """Every one-qubit factor of every term of a Hamiltonian, as flat arrays."""

    def __init__(self, hamiltonian: PauliSum) -> None:
        self.weights = np.array([term.coefficient for term in hamiltonian.terms])
        self.lengths = np.array([len(term.paulis) for term in hamiltonian.terms])
        self.terms = np.repeat(np.arange(self.weights.size), self.lengths)
        factors = [factor for term in hamiltonian.terms for factor in term.paulis]
        self.sites = np.array([site for site, _ in factors])
        self.letters = np.array([LETTERS.index(letter) for _, letter in factors])

    def folded(self, qubits: Integers, frames: Integers) -> tuple[Reals, Integers]:
        """Each term's signed weight, and its string, with the letter of qubit q in bits 2q, 2q+1.

        Factors that meet on a qubit multiply to a plain Pauli, with their phase left out.
        """
        starts, own = np.cumsum(self.lengths) - self.lengths, (frames[self.sites], self.letters)
        strings = np.bitwise_xor.reduceat(IMAGES[own] << 2 * qubits[self.sites], starts)
        return self.weights * np.multiply.reduceat(_SIGNS[own], starts), strings


@dataclass(frozen=True, eq=False)
class Fold:
    """Site i acts on `qubits[i]`, in the frame `FRAMES[frames[i]]`.

    `crowding` is how many sites are on a site's qubit, on average. Sites that no term acts on
    are not counted.
    """

    width: int
    qubits: Integers
    frames: Integers
    crowding: float

    def hamiltonian(self, real: PauliSum) -> PauliSum:
        """The stand-in that a folded run is scored against.

        Terms that become one string, or the identity, stay apart, so the 1-norm is the real one.
        """
        weights, strings = Factors(real).folded(self.qubits, self.frames)
        letters = strings[:, None] >> 2 * np.arange(self.width) & 3
        terms = []
        for weight, string in zip(weights.tolist(), letters.tolist(), strict=True):
            paulis = tuple((qubit, LETTERS[code]) for qubit, code in enumerate(string) if code)
            terms.append(Term(weight, paulis))
        return PauliSum(self.width, tuple(terms))
