"""Sparse sums of weight · |row out><row in| ⊗ X^x Z^z, as tables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qspcap.simulate.block.row_kernels import Complexes, Integers


class Terms(NamedTuple):
    """`columns` are (row in, row out, tag, x, z). The tag picks a further factor at each use."""

    columns: Integers
    weights: Complexes

    @classmethod
    def listing(cls, terms: Sequence[tuple[int, int, int, complex, int, int]]) -> "Terms":
        """From (row in, row out, tag, weight, x, z)."""
        columns = np.array([(*term[:3], *term[4:]) for term in terms], dtype=np.int64)
        return cls(columns.reshape(-1, 5), np.array([term[3] for term in terms], dtype=complex))

    def where(self, kept: np.ndarray) -> "Terms":
        return Terms(self.columns[kept], self.weights[kept])

    def moved(self, rows_in: int, rows_out: int) -> "Terms":
        return Terms(self.columns + np.array([rows_in, rows_out, 0, 0, 0]), self.weights)

    def snapped(self, floor: float) -> "Terms":
        """With lesser parts under the floor dropped: a real or imaginary weight costs half."""
        parts = self.weights.view(float).reshape(-1, 2)
        kept = np.abs(parts) >= np.minimum(floor, np.abs(parts[:, ::-1]))
        return self._replace(weights=(parts * kept).ravel().view(complex))

    def after(self, earlier: "Terms") -> "Terms":
        """The product, with these terms' tags."""
        earlier = earlier.where(np.argsort(earlier.columns[:, 1], kind="stable"))
        first, stop = (
            np.searchsorted(earlier.columns[:, 1], self.columns[:, 0] + step) for step in (0, 1)
        )
        own = np.repeat(np.arange(first.size), stop - first)
        columns, weights = self.where(own)
        before, factors = earlier.where(np.arange(own.size) + (stop - np.cumsum(stop - first))[own])
        crossings = np.bitwise_count(columns[:, 4] & before[:, 3])
        columns[:, 0] = before[:, 0]
        columns[:, 3:] ^= before[:, 3:]
        return Terms(columns, weights * factors * (-1.0) ** crossings)

    def squared_size(self, factors: Complexes) -> float:
        """Summed over rows, once terms that differ only in their tags have been added up."""
        _, groups = np.unique(self.columns[:, [0, 1, 3, 4]], axis=0, return_inverse=True)
        weights = self.weights * factors[self.columns[:, 2]]
        return sum(
            np.square(np.bincount(groups, part)).sum() for part in (weights.real, weights.imag)
        )

    def applied(self, factors: Complexes, state: Complexes) -> Complexes:
        """To a state indexed by (row, probe), for terms with no Paulis."""
        rows_in, rows_out, tags = self.columns[:, :3].T
        result = np.zeros(state.shape, dtype=complex)
        np.add.at(result, rows_out, (self.weights * factors[tags])[:, None] * state[rows_in])
        return result


def joined(parts: Iterable[Terms]) -> Terms:
    return Terms(*map(np.concatenate, zip(*parts, strict=True)))
