"""The paper's circuit: m queries of the quantum walk, each controlled by `phs` (§2.2 and §3.2).

The walk is W = i · SELECT · PREPARE · R · PREPARE†, where R reflects about `ctl` = 0. Queries of W
and of W† alternate, with the phases φ_0 to φ_m as rotations of `phs` before and after each. Most
of what lies between two queries cancels (annihilation, §3.2.2). In order of time, what is left is

    φ_0  [PREPARE  SELECT  φ_1  SELECT†  PREPARE†]  R  φ_2  R  [PREPARE  SELECT  φ_3  ...]  φ_m

where each bracket is a pair of queries, and the two reflections around a phase share one tree.
SELECT† is the same operator as SELECT, but has its gates in reverse order (§3.2.3).

The paper controls on |−⟩ and rotates `phs` about Z. Here `phs` is conjugated by a Hadamard, so it
starts in 0, controls on 1, and is rotated about X. Two gates on `phs` are absorbed into those
rotations. The walk's factor i is an S gate, which turns the axis of each odd phase from X to Y.
The reflection as built has the opposite sign to R, which is a Z gate, and negates each even phase
that stands beside a reflection.

The echoes are those of Appendix A.4. With Z standing for a Z gate on every qubit of `ctl`, an echo
replaces SELECT by Z · SELECT · Z, and PREPARE by Z · PREPARE′ · Z, where PREPARE′ has its rotations
negated. The ideal circuit is unchanged, but part of its over-rotation changes sign.
"""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from qspcap.circuit.constructions.construction import register
from qspcap.circuit.constructions.qsp import Built, QspConstruction
from qspcap.circuit.gate_sets import lower
from qspcap.circuit.gates import Gate, gate, inverse, negated
from qspcap.circuit.model import Block, Layout
from qspcap.circuit.options import Options
from qspcap.circuit.prepare import prepare
from qspcap.circuit.reflection import reflection
from qspcap.circuit.select import select
from qspcap.hamiltonian.pauli_sum import PauliSum


class _Echoed(Enum):
    """Which query of a pair is echoed, along with the PREPARE or PREPARE† on its side."""

    NEITHER = auto()
    FIRST = auto()
    SECOND = auto()


class _Subcircuits(NamedTuple):
    """The blocks that recur throughout the circuit."""

    prepare: Block
    unprepare: Block
    negated_prepare: Block
    negated_unprepare: Block
    select: Block
    reversed_select: Block
    reflection: Block
    opening_reflection: Block  # This leaves the tree computed,
    closing_reflection: Block  # and this uncomputes it.
    prepare_echo: Block
    select_echo: Block


def arrange(hamiltonian: PauliSum, angles: Sequence[float], design: Options) -> Built:
    """Build the paper's circuit for the phases φ_0 to φ_m."""
    layout = Layout.indexing(hamiltonian.qubits, len(hamiltonian.terms))
    return Built(layout, _blocks(hamiltonian, layout, angles, design), global_phase=lambda _: 0.0)


def _blocks(
    hamiltonian: PauliSum, layout: Layout, angles: Sequence[float], design: Options
) -> Iterator[Block]:
    subcircuits = _subcircuits(hamiltonian, layout, design)
    pairs = len(angles) // 2
    echoed = [_echoed_query(pair, pairs, design) for pair in range(pairs)]
    echo_between = [_needs_echo_between(left, right) for left, right in pairwise(echoed)]

    def phase(axis: str, angle: float) -> Block:
        rotation = Gate(axis, (layout.phs,), angle or 0.0)  # Never -0.0, as in `negated`.
        return Block("phase", (rotation,))

    if design.annihilate:
        # The first and last reflections would act on `ctl` = 0, where they do nothing.
        yield phase("rx", _first_angle(angles[0], layout, sum(echo_between)))
        opening = subcircuits.opening_reflection
        closing = subcircuits.closing_reflection
    else:
        yield phase("rx", -angles[0])
        yield subcircuits.reflection
        opening = closing = subcircuits.reflection

    for pair in range(pairs):
        odd_phase = phase("ry", -angles[2 * pair + 1])
        yield from _pair_of_queries(subcircuits, odd_phase, echoed[pair], design)
        if pair < pairs - 1:
            yield opening
            if echo_between[pair]:
                yield subcircuits.prepare_echo
            yield phase("rx", -angles[2 * pair + 2])
            yield closing

    if design.annihilate:
        yield phase("rx", angles[-1])
    else:
        yield subcircuits.reflection
        yield phase("rx", -angles[-1])


def _subcircuits(hamiltonian: PauliSum, layout: Layout, design: Options) -> _Subcircuits:
    weights = [term.coefficient for term in hamiltonian.terms]
    prepare_gates = prepare(weights, layout.ctl, design.prepare_order)
    negated_gates = tuple(step._replace(angle=negated(step.angle)) for step in prepare_gates)
    select_gates = lower(select(hamiltonian.terms, layout, design, layout.phs), design)
    reflect = reflection(layout, design)
    closing_kick = inverse(reflect.kick, turn_back=design.turns_back)
    z_on_ctl = tuple(gate("z", qubit) for qubit in layout.ctl)
    return _Subcircuits(
        prepare=Block("prepare", prepare_gates),
        unprepare=Block("prepare", inverse(prepare_gates, turn_back=design.turns_back)),
        negated_prepare=Block("prepare", negated_gates),
        negated_unprepare=Block("prepare", inverse(negated_gates, turn_back=design.turns_back)),
        select=Block("select", select_gates),
        reversed_select=Block("select", inverse(select_gates, turn_back=design.turns_back)),
        reflection=Block("reflection", reflect.compute + reflect.kick + reflect.uncompute),
        opening_reflection=Block("reflection", reflect.compute + reflect.kick),
        closing_reflection=Block("reflection", closing_kick + reflect.uncompute),
        prepare_echo=Block("prepare", z_on_ctl, echo=True),
        select_echo=Block("select", z_on_ctl, echo=True),
    )


def _pair_of_queries(
    subcircuits: _Subcircuits, odd_phase: Block, echoed: _Echoed, design: Options
) -> Iterator[Block]:
    """Generate everything from a PREPARE to the PREPARE† that follows two SELECTs later."""
    echo = subcircuits.select_echo
    if echoed is _Echoed.FIRST:
        yield from (subcircuits.negated_prepare, subcircuits.prepare_echo)
        yield from (echo, subcircuits.select, echo)
    else:
        yield from (subcircuits.prepare, subcircuits.select)

    if design.annihilate:
        yield odd_phase
    else:
        yield from (subcircuits.unprepare, odd_phase, subcircuits.prepare)

    if echoed is _Echoed.SECOND:
        yield from (echo, subcircuits.reversed_select, echo)
        yield from (subcircuits.prepare_echo, subcircuits.negated_unprepare)
    else:
        yield from (subcircuits.reversed_select, subcircuits.unprepare)


def _echoed_query(pair: int, pairs: int, design: Options) -> _Echoed:
    if design.echo == "none":
        return _Echoed.NEITHER
    if design.echo == "symmetric" and 2 * pair >= pairs:
        return _Echoed.SECOND
    return _Echoed.FIRST


def _needs_echo_between(left: _Echoed, right: _Echoed) -> bool:
    """Say whether a layer of Z gates goes between the reflections that separate two pairs.

    An echoed PREPARE needs a layer on its outer side too, which is moved to the middle of the
    reflections (Appendix A.4.3). Two layers that meet there cancel. At the circuit's ends none is
    needed, since `ctl` is 0.
    """
    layer_from_left = left is _Echoed.SECOND
    layer_from_right = right is _Echoed.FIRST
    return layer_from_left != layer_from_right


def _first_angle(angle: float, layout: Layout, echoes_between: int) -> float:
    """Shift φ_0 by a full turn, which negates the circuit, if the echoes have negated it too.

    Between two reflections that share a tree, `ctl` is inverted. Since X Z X = −Z, each Z gate of
    an echo in that place leaves a global sign.
    """
    signs = layout.controls * echoes_between
    if signs % 2 == 1:
        return angle - math.copysign(2 * math.pi, angle)
    return angle


register(
    QspConstruction(
        name="paper",
        arrange=arrange,
        phase_convention="paper",
        has_echoes=True,
        echo_against_over_rotation="symmetric",
    )
)
