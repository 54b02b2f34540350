"""Polynomials of a Hamiltonian applied to vectors, as sums of Chebyshev polynomials."""

from collections.abc import Iterable, Sequence

import numpy as np

from qspcap.engines.block.apply.pauli_stage import PauliStage
from qspcap.engines.block.apply.rows import Rows
from qspcap.engines.block.compile.push_kernels import Complexes
from qspcap.engines.block.compile.terms import ALL_ONES, RowTerm, Terms
from qspcap.engines.paulis import Pauli

# The rows that hold b_(k+1), b_(k+2) and the first of the r_j.
_NEWER, _OLDER, _FIRST_INPUT = range(3)


def hamiltonian_terms(
    paulis: Iterable[Pauli], row_in: int, row_out: int, factor: float = 1
) -> list[RowTerm]:
    """The terms that add `factor` times H times one row to another."""
    return [RowTerm(row_in, row_out, factor * pauli.weight, pauli.x, pauli.z) for pauli in paulis]


class ChebyshevSum:
    """Σ_k T_k(H) Σ_j c_kj r_j, for up to four vectors r_j, with H a sum of Paulis of norm under 1.

    Clenshaw's recurrence runs from the highest k down, and applies H to only one vector each time:

        b_k = Σ_j c_kj r_j + 2 H b_(k+1) − b_(k+2).

    The sum is b_0, taken with H in place of 2 H.
    """

    def __init__(self, paulis: Sequence[Pauli], inputs: int) -> None:
        height = _FIRST_INPUT + inputs
        input_rows = range(_FIRST_INPUT, height)
        moves = [RowTerm(row_in=j, row_out=row) for j, row in enumerate(input_rows)]
        self._move_inputs = PauliStage(height, Terms.listing(moves))
        copies = [RowTerm(row_in=row, row_out=row) for row in input_rows]
        self._copy_inputs = PauliStage(height, Terms.listing(copies))

        # Input j has the tag j, which stands for its coefficient c_kj.
        all_but_h = [RowTerm(row, _NEWER, tag=j) for j, row in enumerate(input_rows)]
        all_but_h += [RowTerm(_OLDER, _NEWER, weight=-1), RowTerm(_NEWER, _OLDER)]

        def step_with(factor: int) -> PauliStage:
            terms = all_but_h + hamiltonian_terms(paulis, _NEWER, _NEWER, factor)
            return PauliStage(_FIRST_INPUT, Terms.listing(terms))

        self._step = step_with(2)
        self._last_step = step_with(1)

    def apply(self, rows: Rows, coefficients: Complexes) -> None:
        """From the r_j in the first rows, and c indexed by (k, j), leave the sum in row 0."""
        # A step writes only two rows, so the inputs must be in both buffers.
        rows.apply(self._move_inputs, ALL_ONES)
        rows.apply(self._copy_inputs, ALL_ONES)
        factors = np.tile(ALL_ONES, (len(coefficients), 1))
        factors[:, : coefficients.shape[1]] = coefficients
        from_highest_to_first = factors[:0:-1]
        rows.repeat(self._step, from_highest_to_first)
        rows.apply(self._last_step, factors[0])
