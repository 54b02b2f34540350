"""The operators of the qubitized walk, measured on a circuit's compiled gates.

Let |α> = PREPARE|0> on `ctl`, and S = SELECT = Σ_k |k><k| ⊗ s_k P_k, with signs s_k. Then S² = 1
and <α|S|α> = H, which is Low and Chuang's qubitization (the paper's section 2.2). With no noise,
each unit between the first and the last has one of two forms, in which A and B are 2 × 2 matrices
on `phs`:

    a SELECT unit:  A + B ⊗ S           any other unit:  A + B ⊗ |α><α|.

Nothing is assumed of the builder. |α>, S, A and B are read from the terms, and each form is
checked. A circuit that fails a check raises `NotAWalkError`, and is run without the shortcut.
"""

from typing import NamedTuple

import numpy as np

from qspcap.engines.block.compile.pieces import Piece
from qspcap.engines.block.compile.push_kernels import SIGNAL, UNTAGGED, Complexes, Integers
from qspcap.engines.block.compile.schedule import Schedule, Unit, UnitShape
from qspcap.engines.block.compile.terms import TAGS
from qspcap.engines.block.compile.truncation import IDEAL

# An amplitude of |α> under this enters H as under 1e-16, which is less than rounding does.
_LEAST_AMPLITUDE = 1e-8
# How closely a form must hold: a round choice, a few thousand times the rounding of one gate.
_TOLERANCE = 1e-12


class NotAWalkError(Exception):
    """The circuit is not a qubitized walk."""


class Form(NamedTuple):
    """The matrices A and B of a unit. Those of a shape have a first index more, for the tag."""

    a: Complexes
    b: Complexes


class SelectedPaulis(NamedTuple):
    """S applies  phase · X^x Z^z  for each value of `ctl` that |α> holds."""

    x: Integers
    z: Integers
    phase: Complexes


def _require_zero(difference: np.ndarray | float) -> None:
    if np.abs(difference).max(initial=0) > _TOLERANCE:
        raise NotAWalkError


def _through(shape: UnitShape, factors: Complexes, probes: Complexes) -> Complexes:
    """A unit that leaves `tgt` alone, applied to states that are indexed by (phs, ctl, probe)."""
    columns = probes.reshape(-1, probes.shape[-1])
    for piece in shape.pieces:
        terms = piece.terms(0)
        if terms.has_pauli.any() or piece.exits(0) != {0}:
            raise NotAWalkError
        columns = terms.applied_to(columns, factors)
    return columns.reshape(probes.shape)


def _with_control(matrix: Complexes, control: Complexes) -> Complexes:
    """Two probes: each column of a matrix on `phs`, beside this state of `ctl`."""
    return np.einsum("sp,k->skp", matrix, control)


class Walk:
    """The walk that a schedule runs.

    Attributes:
        alpha: The state |α> of `ctl`.
        support: The values k of `ctl` at which the amplitude of |α> is not negligible.
        paulis: What S applies at each of those.
        entry: The first unit makes |entry> ⊗ |α> from |0>, on `phs` and `ctl`.
        exit: The last unit and post-selection take the overlap with <exit| ⊗ <α|.
        forms: Those of the units between them.
    """

    def __init__(self, schedule: Schedule) -> None:
        if schedule.cuts_anywhere or len(schedule.units) < 3:
            raise NotAWalkError
        self._layout = schedule.layout
        self._ctl_size = 2**schedule.layout.controls
        first, *middle, last = schedule.units
        self.alpha, self.entry = self._prepared_by(first)
        self.exit = self._projected_by(last)
        self.support = np.flatnonzero(np.abs(self.alpha) > _LEAST_AMPLITUDE)
        self._paulis: SelectedPaulis | None = None
        self._shape_forms: dict[UnitShape, Form] = {}
        self.forms = [self._form_of(unit) for unit in middle]
        if self._paulis is None:
            raise NotAWalkError
        self.paulis: SelectedPaulis = self._paulis

    def _prepared_by(self, unit: Unit) -> tuple[Complexes, Complexes]:
        """|α> and |entry>, of which this unit must make a product."""
        zero = np.eye(2 * self._ctl_size, 1, dtype=complex).reshape(2, -1, 1)
        prepared = _through(unit.shape, unit.factors, zero)[:, :, 0]
        larger_half = prepared[np.linalg.norm(prepared, axis=1).argmax()]
        alpha = larger_half / np.linalg.norm(larger_half)
        entry = prepared @ alpha.conj()
        _require_zero(prepared - np.outer(entry, alpha))
        return alpha, entry

    def _projected_by(self, unit: Unit) -> Complexes:
        """<exit|. If its norm is 1, then nothing orthogonal to |α> can succeed."""
        image = _through(
            unit.shape, unit.factors, _with_control(np.eye(2, dtype=complex), self.alpha)
        )
        succeeding: Complexes = image[0, 0]
        _require_zero(float(np.linalg.norm(succeeding)) - 1)
        return succeeding

    def _form_of(self, unit: Unit) -> Form:
        if unit.shape not in self._shape_forms:
            measure = self._select_form if unit.selects else self._reflection_form
            self._shape_forms[unit.shape] = measure(unit.shape)
        by_tag = self._shape_forms[unit.shape]
        return Form(
            a=np.einsum("tij,t->ij", by_tag.a, unit.factors),
            b=np.einsum("tij,t->ij", by_tag.b, unit.factors),
        )

    def _reflection_form(self, shape: UnitShape) -> Form:
        """A + B ⊗ |α><α| acts as A + B on |α>, and as A on a random state orthogonal to it."""
        orthogonal = np.random.default_rng(0).normal(size=self._ctl_size) + 0j
        orthogonal -= self.alpha * np.vdot(self.alpha, orthogonal)
        orthogonal /= np.linalg.norm(orthogonal)
        a = self._action_on_phs(shape, orthogonal)
        return Form(a=a, b=self._action_on_phs(shape, self.alpha) - a)

    def _action_on_phs(self, shape: UnitShape, control: Complexes) -> Complexes:
        """For each tag, the matrix on `phs` of a shape that must leave this `ctl` state alone."""
        by_tag = np.zeros((TAGS, 2, 2), dtype=complex)
        probes = _with_control(np.eye(2, dtype=complex), control)
        tags = range(UNTAGGED) if SIGNAL in shape.blocks else [UNTAGGED]
        for tag in tags:
            factors = np.zeros(TAGS, dtype=complex)
            factors[[tag, UNTAGGED]] = 1
            image = _through(shape, factors, probes)
            by_tag[tag] = np.einsum("skp,k->sp", image, control.conj())
            _require_zero(image - _with_control(by_tag[tag], control))
        return by_tag

    def _select_form(self, shape: UnitShape) -> Form:
        """At each k the shape must be A + B ⊗ s_k P_k, with the same A and B for all k.

        So its terms with no Pauli give A, and the others give B s_k.
        """
        terms = Piece(shape.operations, self._layout, IDEAL).terms(0)
        terms = terms.where(np.isin(terms.row_in % self._ctl_size, self.support))
        phs_in, ctl_in = np.divmod(terms.row_in, self._ctl_size)
        phs_out, ctl_out = np.divmod(terms.row_out, self._ctl_size)
        leaves_clean_sector = phs_out > 1
        if (ctl_in != ctl_out).any() or leaves_clean_sector.any():
            raise NotAWalkError

        # The last index of these two tables is k's place in the support.
        k, acts = np.searchsorted(self.support, ctl_in), terms.has_pauli
        a, b = tables = np.zeros((2, TAGS, 2, 2, self.support.size), dtype=complex)
        tables[acts.astype(int), terms.tag, phs_out, phs_in, k] = terms.weight
        # A fold can make a P_k the identity. Its B s_k then lies in with A, which other k show.
        is_identity = ~np.isin(np.arange(self.support.size), k[acts])
        a_alone = a[..., is_identity.argmin(), None].copy()
        b[..., is_identity] = a[..., is_identity] - a_alone
        a[..., is_identity] = a_alone

        # The first SELECT unit defines S, and every other must apply the same.
        if self._paulis is None:
            x, z = np.zeros((2, self.support.size), dtype=np.int64)
            x[k[acts]] = terms.x[acts]
            z[k[acts]] = terms.z[acts]
            self._paulis = SelectedPaulis(x, z, _phases_of_paulis(b, x, z))
        _require_zero(self._paulis.x[k[acts]] - terms.x[acts])
        _require_zero(self._paulis.z[k[acts]] - terms.z[acts])
        b /= self._paulis.phase
        _require_zero(tables - tables[..., :1])
        return Form(a=a[..., 0], b=b[..., 0])


def _phases_of_paulis(b: Complexes, x: Integers, z: Integers) -> Complexes:
    """The factor on each X^x Z^z, from the table of B times that factor, which has k last.

    It must be ± the one that makes the string Hermitian. The first sign is taken as +, since B can
    hold the other.
    """
    entries = b.reshape(-1, x.size)
    largest = entries[np.abs(entries[:, 0]).argmax()]
    hermitian = 1j ** (np.bitwise_count(x & z) % 4)
    phases = largest / (largest[0] or 1) * hermitian[0]
    _require_zero((phases / hermitian) ** 2 - 1)
    rounded: Complexes = np.round(phases)
    return rounded
