"""The fault-free shortcut: four `tgt` vectors in place of all rows. docs/method.md derives it.

`walk.py` defines |α>, S, A and B. Below, u, v, y and w each stand for two `tgt` vectors, one for
each value of `phs`, and A and B mix those two.

Before the first fault the state is  |ψ> = |α> u + S|α> v,  and the units act as

    A + B ⊗ S:        u' = A u + B v              v' = B u + A v
    A + B ⊗ |α><α|:   u' = (A + B) u + B H v      v' = A v.

After the last fault the state is anything, but only  y = <α|S|ψ>  and  w = <α|ψ>  can still reach
the output, and they too change only among themselves:

    A + B ⊗ S:        y' = A y + B w              w' = B y + A w
    A + B ⊗ |α><α|:   y' = A y + B H w            w' = (A + B) w.
"""

from functools import cache

import numpy as np

from qspcap.engines.block.apply.mixer_stage import MixerStage
from qspcap.engines.block.apply.pauli_stage import PauliStage
from qspcap.engines.block.apply.rows import Rows
from qspcap.engines.block.compile.push_kernels import Complexes
from qspcap.engines.block.compile.schedule import Schedule
from qspcap.engines.block.compile.terms import ALL_ONES, TAGS, RowTerm, Terms
from qspcap.engines.block.footprint import SUBSPACE_VECTORS
from qspcap.engines.block.run.chebyshev import ChebyshevSum, hamiltonian_terms
from qspcap.engines.block.run.endings import FIRST, H_SECOND, MOST_UNITS, SECOND, VECTORS, Endings
from qspcap.engines.block.run.walk import Form, Walk
from qspcap.engines.paulis import Pauli


def _select_matrix(form: Form) -> Complexes:
    """It is the same on (u, v) as on (y, w)."""
    matrix = np.zeros((VECTORS, VECTORS), dtype=complex)
    matrix[FIRST, FIRST] = matrix[SECOND, SECOND] = form.a
    matrix[FIRST, SECOND] = matrix[SECOND, FIRST] = form.b
    return matrix


def _reflection_matrix(form: Form, overlap_with_alpha: slice) -> Complexes:
    """From (u, v, H v) or (y, w, H w). A + B acts on u or on w, whichever rows are named."""
    matrix = np.zeros((VECTORS, SUBSPACE_VECTORS), dtype=complex)
    matrix[FIRST, FIRST] = matrix[SECOND, SECOND] = form.a
    matrix[FIRST, H_SECOND] = form.b
    matrix[overlap_with_alpha, overlap_with_alpha] += form.b
    return matrix


@cache
def _dense_stage(height: int, width: int) -> MixerStage:
    """Any matrix of this shape: each entry has a tag of its own, after the usual ones."""
    terms = [
        RowTerm(row_in=column, row_out=row, tag=TAGS + row * width + column)
        for row in range(height)
        for column in range(width)
    ]
    return MixerStage.of(height, Terms.listing(terms))


def _multiply(rows: Rows, matrix: Complexes) -> None:
    """Replace the first rows by this small matrix times them."""
    rows.mix(_dense_stage(*matrix.shape), np.concatenate([ALL_ONES, matrix.ravel()]))


class Subspace:
    """Runs the fault-free ends of a trial, on rows that hold (u, v) or (y, w).

    Making one raises `NotAWalkError` if the circuit has no such subspace.

    Attributes:
        expand: The stage from (u, v) to the whole clean sector.
    """

    def __init__(self, schedule: Schedule) -> None:
        walk = Walk(schedule)
        self._entry, self._exit = walk.entry, walk.exit
        self._last_unit = len(schedule.units) - 1
        # Each unit's matrix before the first fault, and after the last. They start at unit 1.
        self._early: list[Complexes] = []
        self._late: list[Complexes] = []
        for unit, form in zip(schedule.units[1:-1], walk.forms, strict=True):
            if unit.selects:
                early = late = _select_matrix(form)
            else:
                early, late = _reflection_matrix(form, FIRST), _reflection_matrix(form, SECOND)
            self._early.append(early)
            self._late.append(late)
        self._endings = Endings(self._late, output=np.append([0, 0], walk.exit))
        self._make_stages(walk)

    def _make_stages(self, walk: Walk) -> None:
        hamiltonian, expand, contract = [], [], []
        xs, zs = walk.paulis.x.tolist(), walk.paulis.z.tolist()
        for k, phase, x, z in zip(walk.support.tolist(), walk.paulis.phase, xs, zs, strict=True):
            ket = walk.alpha[k]
            bra = ket.conjugate()
            hamiltonian.append(Pauli(abs(ket) ** 2 * phase, x, z))
            for phs in (0, 1):
                row = phs * walk.alpha.size + k
                u = y = FIRST.start + phs
                v = w = SECOND.start + phs
                expand += [RowTerm(u, row, ket), RowTerm(v, row, ket * phase, x, z)]
                contract += [RowTerm(row, y, bra * phase, x, z), RowTerm(row, w, bra)]
        self.expand = PauliStage(2 * walk.alpha.size, Terms.listing(expand))
        self._contract = PauliStage(VECTORS, Terms.listing(contract))
        self._chebyshev_sum = ChebyshevSum(hamiltonian, inputs=VECTORS)

        with_h = [RowTerm(row, row) for row in range(VECTORS)]
        for phs in (0, 1):
            with_h += hamiltonian_terms(hamiltonian, SECOND.start + phs, H_SECOND.start + phs)
        self._append_h = PauliStage(SUBSPACE_VECTORS, Terms.listing(with_h))

    def _through(self, rows: Rows, matrices: list[Complexes]) -> None:
        """Apply units in turn. Their matrices are multiplied together until one needs H."""
        pending = np.eye(VECTORS, dtype=complex)
        for matrix in matrices:
            if matrix.shape[1] == SUBSPACE_VECTORS:
                _multiply(rows, pending)
                rows.apply(self._append_h, ALL_ONES)
                pending = matrix
            else:
                pending = matrix @ pending
        _multiply(rows, pending)

    def advance(self, rows: Rows, start: int, stop: int) -> None:
        """Take (u, v) from before unit `start` to before unit `stop`.

        Before unit 0, the only row is the input state.
        """
        if start == 0:
            _multiply(rows, np.append(self._entry, [0, 0])[:, None])
            start = 1
        self._through(rows, self._early[start - 1 : stop - 1])

    def project(self, rows: Rows, source: Rows) -> None:
        """From (u, v) before the last unit, leave in row 0 the output, <exit| (u + H v)."""
        rows.apply(self._append_h, ALL_ONES, source)
        _multiply(rows, np.concatenate([self._exit, [0, 0], self._exit])[None])

    def finish(self, rows: Rows, start: int) -> None:
        """From the whole clean sector before unit `start`, leave in row 0 the output."""
        rows.apply(self._contract, ALL_ONES)
        by_polynomials = min(self._last_unit - start, MOST_UNITS)
        stop = self._last_unit - by_polynomials
        if start < stop:
            self._through(rows, self._late[start - 1 : stop - 1])
        self._chebyshev_sum.apply(rows, self._endings.coefficients(by_polynomials))
