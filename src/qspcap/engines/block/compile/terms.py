"""An operator as a sparse sum of terms,  weight · |row_out><row_in| ⊗ X^x Z^z.

A row's number is the basis state of the qubits outside `tgt`, with `ctl` in the low bits, then
`phs`, then the ancillas. `x` and `z` are masks over the qubits of `tgt`.

A term's *tag* picks one more factor, from a list that is given each time the term is applied. That
is how one table serves every query, although each query has its own phase rotation.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qspcap.engines.block.compile.push_kernels import UNTAGGED, Complexes, Integers

# The length of a list of factors: the four entries of a 2 x 2 matrix, then 1 for untagged terms.
TAGS = UNTAGGED + 1
# The factors that leave every weight as it is.
ALL_ONES = np.ones(TAGS, dtype=complex)


class RowTerm(NamedTuple):
    """One term. With the defaults it copies one row to another."""

    row_in: int
    row_out: int
    weight: complex = 1
    x: int = 0
    z: int = 0
    tag: int = UNTAGGED


class Terms(NamedTuple):
    """Many terms, with an array for each field of `RowTerm`.

    >>> terms = Terms.listing([RowTerm(0, 1, weight=0.6), RowTerm(0, 0, weight=0.8j, z=1)])
    >>> terms.where(terms.has_pauli).weight
    array([0.+0.8j])
    """

    row_in: Integers
    row_out: Integers
    weight: Complexes
    x: Integers
    z: Integers
    tag: Integers

    @classmethod
    def listing(cls, terms: Sequence[RowTerm]) -> "Terms":
        """The table of these terms."""
        return cls(
            row_in=np.array([term.row_in for term in terms], dtype=np.int64),
            row_out=np.array([term.row_out for term in terms], dtype=np.int64),
            weight=np.array([term.weight for term in terms], dtype=complex),
            x=np.array([term.x for term in terms], dtype=np.int64),
            z=np.array([term.z for term in terms], dtype=np.int64),
            tag=np.array([term.tag for term in terms], dtype=np.int64),
        )

    @classmethod
    def join(cls, tables: Iterable["Terms"]) -> "Terms":
        """The sum of these tables, with their terms in order."""
        listed = list(tables)
        if len(listed) == 1:
            return listed[0]
        return cls._make(np.concatenate(field) for field in zip(*listed, strict=True))

    @property
    def has_pauli(self) -> np.ndarray:
        """For each term, whether it acts on `tgt` at all."""
        return (self.x | self.z) != 0

    def where(self, chosen: np.ndarray) -> "Terms":
        """The terms that a mask keeps, or that an array of indices lists."""
        return Terms._make([field[chosen] for field in self])

    def shifted(self, rows: int) -> "Terms":
        """The same operator, so many rows further on."""
        return self._replace(row_in=self.row_in + rows, row_out=self.row_out + rows)

    def snapped_to_axes(self, floors: np.ndarray) -> "Terms":
        """With the lesser of each weight's real and imaginary parts dropped, if under its floor.

        A weight that is purely real or purely imaginary costs half as much to apply.
        """
        weight = self.weight.copy()
        real, imaginary = np.abs(weight.real), np.abs(weight.imag)
        weight.real *= real >= np.minimum(floors, imaginary)
        weight.imag *= imaginary >= np.minimum(floors, real)
        return self._replace(weight=weight)

    def applied_to(self, columns: Complexes, factors: Complexes) -> Complexes:
        """The product with a matrix that has a line for each row. No term may act on `tgt`."""
        weights = self.weight * factors[self.tag]
        product = np.zeros(columns.shape, dtype=complex)
        np.add.at(product, self.row_out, weights[:, None] * columns[self.row_in])
        return product
