"""A fold: where each site of a Hamiltonian goes when its register is put on a few qubits.

Site i acts on qubit q(i), in a one-qubit Clifford frame F_i of its own:

    P_i -> F_i† P_q(i) F_i.

Each site keeps its algebra, and the only error is that sites on one qubit no longer commute. This
goes beyond the paper, and docs/method.md derives it under "The folded Hamiltonian".
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.matrices import IDENTITY
from qspcap.hamiltonian.pauli_sum import PauliSum, Term
from qspcap.noise.matrices import FAULTS

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

# A one-qubit Pauli is numbered by its place here. Bit 0 of the number is then X and bit 1 is Z, so
# that a product of Paulis is an exclusive or, up to its phase.
LETTERS = "IXZY"
_BITS_PER_LETTER = 2
_LETTER_MASK = 0b11
_PAULIS = np.array([IDENTITY, FAULTS["x"], FAULTS["z"], FAULTS["y"]])

_H = (FAULTS["x"] + FAULTS["z"]) / math.sqrt(2)
_S = np.diag([1, 1j])
# One Clifford for each of the six permutations of the axes X, Y and Z.
_AXIS_PERMUTATIONS = (IDENTITY, _S, _H, _H @ _S, _S @ _H, _H @ _S @ _H)
# The 24 one-qubit Cliffords. The first four are the Paulis, which keep every axis.
FRAMES = np.array([permutation @ pauli for permutation in _AXIS_PERMUTATIONS for pauli in _PAULIS])

# Entry [f, a, b] is tr(F_f† P_a F_f P_b) / 2, which is ±1 for one letter b and 0 for the others.
_OVERLAPS = np.einsum("fji,ajk,fkl,bli->fab", FRAMES.conj(), _PAULIS, FRAMES, _PAULIS).real / 2
# So frame f takes the letter a to _SIGNS[f, a] times the letter IMAGES[f, a].
IMAGES = np.abs(_OVERLAPS).argmax(axis=2)
_SIGNS = _OVERLAPS.sum(axis=2).round()


class FoldedTerms(NamedTuple):
    """The terms of a Hamiltonian under a fold. Each array has one entry for each term.

    Attributes:
        weights: The coefficient, with the sign that the frames give it.
        strings: The Pauli string, with the letter of qubit q in bits 2q and 2q + 1.
    """

    weights: Reals
    strings: Integers


class Factors:
    """Every one-site factor of every term of a Hamiltonian, as flat arrays that fold quickly.

    Attributes:
        weights: For each term, its coefficient.
        lengths: For each term, its number of factors.
        terms: For each factor, the index of its term.
        sites: For each factor, the site that it acts on.
        letters: For each factor, its place in `LETTERS`.
    """

    def __init__(self, hamiltonian: PauliSum) -> None:
        self.weights = np.array([term.coefficient for term in hamiltonian.terms])
        self.lengths = np.array([len(term.paulis) for term in hamiltonian.terms])
        self.terms = np.repeat(np.arange(self.weights.size), self.lengths)
        factors = [factor for term in hamiltonian.terms for factor in term.paulis]
        self.sites = np.array([site for site, _ in factors])
        self.letters = np.array([LETTERS.index(letter) for _, letter in factors])

    def folded(self, qubits: Integers, frames: Integers) -> FoldedTerms:
        """Fold the terms, with site i on `qubits[i]` in the frame `FRAMES[frames[i]]`.

        Factors that meet on a qubit multiply to a plain Pauli. The phase of their product is left
        out, and `term_phases` makes the circuit leave it out too.
        """
        factor_frames = frames[self.sites]
        images = IMAGES[factor_frames, self.letters]
        signs = _SIGNS[factor_frames, self.letters]
        factor_strings = images << (_BITS_PER_LETTER * qubits[self.sites])
        term_starts = np.cumsum(self.lengths) - self.lengths
        return FoldedTerms(
            weights=self.weights * np.multiply.reduceat(signs, term_starts),
            strings=np.bitwise_xor.reduceat(factor_strings, term_starts),
        )


@dataclass(frozen=True, eq=False)
class Fold:
    """A qubit and a frame for each site.

    Attributes:
        width: W, the number of qubits.
        qubits: For each site, the qubit that it acts on.
        frames: For each site, its frame, as an index into `FRAMES`.
        crowding: c, the mean number of sites on a site's qubit. Sites that no term acts on are
            not counted.
    """

    width: int
    qubits: Integers
    frames: Integers
    crowding: float

    def hamiltonian(self, real: PauliSum) -> PauliSum:
        """The folded Hamiltonian, which the folded circuit simulates and is scored against.

        Terms that become one string, or the identity, stay apart, so the 1-norm is the real one.
        """
        folded = Factors(real).folded(self.qubits, self.frames)
        shifts = _BITS_PER_LETTER * np.arange(self.width)
        letters_by_term = (folded.strings[:, None] >> shifts) & _LETTER_MASK
        terms = []
        for weight, letters in zip(folded.weights.tolist(), letters_by_term.tolist(), strict=True):
            paulis = tuple((qubit, LETTERS[code]) for qubit, code in enumerate(letters) if code)
            terms.append(Term(weight, paulis))
        return PauliSum(self.width, tuple(terms))
