"""Weighted Pauli strings as bit masks, the binary form that stabilizer simulators use.

Any Pauli string is a phase times X^x Z^z, where the masks x and z have one bit for each qubit.
It acts on a basis state as

    X^x Z^z |j> = (−1)^(number of bits in j & z) |j xor x>.
"""

from typing import NamedTuple

from qspcap.circuit.matrices import Matrix
from qspcap.hamiltonian.pauli_sum import Term


class Pauli(NamedTuple):
    """The operator weight · X^x · Z^z. Since Y = iXZ, the weight holds an i for each Y."""

    weight: complex
    x: int
    z: int

    def times(self, other: "Pauli") -> "Pauli":
        """The operator product self · other."""
        # Each Z of ours gives a sign as it moves past an X of theirs on the same qubit.
        swaps = (self.z & other.x).bit_count()
        sign = -1 if swaps % 2 else 1
        return Pauli(sign * self.weight * other.weight, self.x ^ other.x, self.z ^ other.z)

    @classmethod
    def of_term(cls, term: Term) -> "Pauli":
        """A term of a Hamiltonian, with its coefficient."""
        x = sum(1 << qubit for qubit, letter in term.paulis if letter != "Z")
        z = sum(1 << qubit for qubit, letter in term.paulis if letter != "X")
        y_count = (x & z).bit_count()
        return cls(term.coefficient * 1j ** (y_count % 4), x, z)


def expand_in_paulis(matrix: Matrix, qubit: int) -> list[Pauli]:
    """Write a 2 x 2 matrix on this qubit as a sum of Paulis, without those of weight zero.

    The matrix [[a, b], [c, d]] is [(a + d) + (c + b) X + (a − d) Z + (c − b) XZ] / 2.
    """
    (a, b), (c, d) = matrix.tolist()
    bit = 1 << qubit
    doubled = ((a + d, 0, 0), (c + b, bit, 0), (a - d, 0, bit), (c - b, bit, bit))
    return [Pauli(weight / 2, x, z) for weight, x, z in doubled if weight]
