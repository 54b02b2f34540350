"""The lean circuit, in which `phs` chooses the direction of each step. This goes beyond the paper.

The walk is SELECT times a reflection, and both are their own inverses. So putting the reflection
before SELECT steps the walk forward, and putting it after steps the walk backward. A query is

    the reflection where `phs` is 1,    SELECT,    the reflection where `phs` is 0

and its SELECT needs no control. With the phases of generalized QSP, such queries reach twice the
order of the series that the paper's do (Berry, Motlagh, Pantaleoni and Wiebe, arXiv:2401.10321).
Only the first and last SELECT are controlled. They are the half steps that join the even and odd
parts of the series.

The reflections of two neighbouring queries have only a rotation of `phs` between them, and share
one tree. PREPARE and SELECT are also shorter than the paper's: see lean_prepare.py, bonds.py and
the in-place traversal in iteration.py.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from qspcap.circuit.bonds import TERMS_PER_BOND, Bond, find_bonds, select_bonds
from qspcap.circuit.constructions.construction import register
from qspcap.circuit.constructions.qsp import Built, QspConstruction
from qspcap.circuit.gate_sets import lower
from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.lean_prepare import lean_prepare
from qspcap.circuit.model import Block, Layout
from qspcap.circuit.native.turns import NO_TURN, followed_by, turn_of
from qspcap.circuit.options import Options
from qspcap.circuit.prepare import prepare
from qspcap.circuit.reflection import reflection
from qspcap.circuit.select import select
from qspcap.hamiltonian.pauli_sum import PauliSum

# For each weight, PREPARE and PREPARE† each have about one rotation (one slot) and one CNOT (two).
_PREPARE_SLOTS_PER_WEIGHT = 6


class _Encoding(NamedTuple):
    """A block encoding: one way of giving the Hamiltonian's terms their indices in `ctl`.

    Attributes:
        layout: The registers that it needs.
        weights: The coefficient at each index, for PREPARE.
        select: Makes SELECT, given its control qubit or None.
    """

    layout: Layout
    weights: list[float]
    select: Callable[[int | None], Gates]

    def slots_per_query(self) -> int:
        select_slots = sum(len(step.qubits) for step in self.select(None))
        return _PREPARE_SLOTS_PER_WEIGHT * len(self.weights) + select_slots


class _Subcircuits(NamedTuple):
    """The blocks that recur throughout the circuit. Each pair is for even and for odd queries."""

    prepare: Block
    unprepare: Block
    controlled_selects: tuple[Block, Block]
    uncontrolled_selects: tuple[Block, Block]
    compute_tree: Block
    compute_tree_and_reflect_on_0: Block
    reflect_on_1_and_uncompute_tree: Block
    uncompute_tree: Block
    echo: Block
    unecho: Block


def arrange(hamiltonian: PauliSum, angles: Sequence[float], design: Options) -> Built:
    """Build the lean circuit. `angles` holds an Ry and an Rz angle for each rotation of `phs`."""
    encoding = _shortest_encoding(hamiltonian, design)
    return Built(encoding.layout, _blocks(encoding, angles, design), partial(_global_phase, angles))


def _global_phase(angles: Sequence[float], tau: float) -> float:
    """It is ±π/2. Where SELECT is 1, each query is only a sign, so `phs` alone shows which."""
    depth = len(angles) // 2 - 1
    turn = NO_TURN
    for number in range(depth + 1):
        for rotation in _phase_rotations(angles, number, depth, 0):
            turn = followed_by(turn, turn_of(rotation.name, rotation.angle))
    return math.copysign(math.pi / 2, (cmath.exp(-1j * tau) * turn[0].conjugate()).imag)


def _shortest_encoding(hamiltonian: PauliSum, design: Options) -> _Encoding:
    by_terms = _encoding_by_terms(hamiltonian, design)
    bonds = find_bonds(hamiltonian) if design.iterate_bonds else None
    if not bonds:
        return by_terms
    by_bonds = _encoding_by_bonds(bonds, hamiltonian.qubits, design)
    return min(by_terms, by_bonds, key=_Encoding.slots_per_query)


def _encoding_by_terms(hamiltonian: PauliSum, design: Options) -> _Encoding:
    # Sorting makes neighbours of terms that share factors, which SELECT then applies only once.
    terms = sorted(hamiltonian.terms, key=lambda term: term.paulis[::-1])
    layout = Layout.indexing(hamiltonian.qubits, len(terms))
    weights = [term.coefficient for term in terms]
    return _Encoding(layout, weights, partial(select, terms, layout, design))


def _encoding_by_bonds(bonds: list[Bond], targets: int, design: Options) -> _Encoding:
    layout = Layout.indexing(targets, TERMS_PER_BOND * len(bonds))
    weights = [coefficient for bond in bonds for coefficient in bond.coefficients]
    return _Encoding(layout, weights, partial(select_bonds, bonds, layout, design))


def _blocks(encoding: _Encoding, angles: Sequence[float], design: Options) -> Iterator[Block]:
    layout = encoding.layout
    subcircuits = _subcircuits(encoding, design)
    depth = len(angles) // 2 - 1
    last_query = depth - 1
    # The shorter PREPARE starts from all ones.
    to_ones = tuple(gate("x", qubit) for qubit in layout.ctl) if design.skip_padding else ()

    def phase(number: int) -> Block:
        return Block("phase", _phase_rotations(angles, number, depth, layout.phs))

    yield phase(0)
    yield Block("prepare", to_ones)
    for query in range(depth):
        # The two controlled queries, at the ends, need no reflection of their own.
        if 0 < query < last_query:
            yield subcircuits.reflect_on_1_and_uncompute_tree
            select_block = subcircuits.uncontrolled_selects[query % 2]
        else:
            if query > 0:
                yield subcircuits.uncompute_tree
            select_block = subcircuits.controlled_selects[query % 2]

        yield subcircuits.prepare
        if _is_echoed(query, depth, design):
            yield from (subcircuits.echo, select_block, subcircuits.unecho)
        else:
            yield select_block
        yield subcircuits.unprepare

        if query < last_query:
            if query == 0:
                yield subcircuits.compute_tree
            else:
                yield subcircuits.compute_tree_and_reflect_on_0
            yield phase(query + 1)
    yield Block("prepare", inverse(to_ones, turn_back=design.turns_back))
    yield phase(depth)


def _subcircuits(encoding: _Encoding, design: Options) -> _Subcircuits:
    layout = encoding.layout
    turn_back = design.turns_back
    if design.skip_padding:
        prepare_gates = lean_prepare(encoding.weights, layout.ctl)
    else:
        prepare_gates = prepare(encoding.weights, layout.ctl, design.prepare_order)

    reflect = reflection(layout, design, about_ones=design.skip_padding)
    # A Z on the flag reflects whatever `phs` holds, and the CZ undoes that where `phs` is 1.
    kick_on_0 = inverse((gate("z", reflect.flag), *reflect.kick), turn_back=turn_back)
    z_on_ctl = tuple(gate("z", qubit) for qubit in layout.ctl)
    return _Subcircuits(
        prepare=Block("prepare", prepare_gates),
        unprepare=Block("prepare", inverse(prepare_gates, turn_back=turn_back)),
        controlled_selects=_even_and_odd_selects(encoding.select(layout.phs), design),
        uncontrolled_selects=_even_and_odd_selects(encoding.select(None), design),
        compute_tree=Block("reflection", reflect.compute),
        compute_tree_and_reflect_on_0=Block("reflection", reflect.compute + kick_on_0),
        reflect_on_1_and_uncompute_tree=Block("reflection", reflect.kick + reflect.uncompute),
        uncompute_tree=Block("reflection", reflect.uncompute),
        echo=Block("select", z_on_ctl, echo=True),
        unecho=Block("select", inverse(z_on_ctl, turn_back=turn_back), echo=True),
    )


def _even_and_odd_selects(gates: Gates, design: Options) -> tuple[Block, Block]:
    """With hidden inverses, an odd SELECT retraces the even one, so part of what leaked returns."""
    even = lower(gates, design)
    odd = inverse(even, turn_back=True) if design.turns_back else even
    return Block("select", even), Block("select", odd)


def _is_echoed(query: int, depth: int, design: Options) -> bool:
    """Echo the even queries, or the odd ones in the second half of a symmetric circuit."""
    if design.echo == "none":
        return False
    if design.echo == "symmetric" and 2 * query >= depth:
        return query % 2 == 1
    return query % 2 == 0


def _phase_rotations(angles: Sequence[float], number: int, depth: int, phs: int) -> Gates:
    """Return the rotation of `phs` before query `number`, or after the last if that is `depth`."""
    about_y = Gate("ry", (phs,), angles[2 * number])
    if number == depth:
        return (about_y,)  # An Rz just before the measurement would be a global phase.

    # The walk's factor is i forward and −i backward, which is a half turn of `phs` about Z, or a
    # quarter turn for the half steps at the ends. The signs of the reflections cancel.
    if number == 0:
        walk_turn = math.pi / 2
    elif number == depth - 1:
        walk_turn = -math.pi / 2
    else:
        walk_turn = math.pi
    z_angle = math.remainder(angles[2 * number + 1] + walk_turn, 2 * math.pi)
    return (about_y, Gate("rz", (phs,), z_angle))


register(
    QspConstruction(
        name="lean",
        arrange=arrange,
        phase_convention="lean",
        hidden_inverses=True,
        has_echoes=True,
        needs_annihilation=True,
        iterates_in_place=True,
    )
)
