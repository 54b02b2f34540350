"""SELECT: term k acts on `tgt` where `ctl` spells k and the control, if there is one, is 1."""

from collections.abc import Iterator, Sequence
from functools import cache

from qspcap.circuit.design import Design
from qspcap.circuit.gates import Gate, Gates, gate
from qspcap.circuit.iteration import Iteration
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.pauli_sum import Term

_MINUS = (-1, "-")


def select(terms: Sequence[Term], layout: Layout, design: Design, control: int | None) -> Gates:
    """`lean` applies a factor that neighbouring terms share once, under their common flag."""

    @cache
    def shared(span: range) -> frozenset[tuple[int, str]]:
        if not span:
            return frozenset()
        if len(span) == 1:
            coefficient, paulis = terms[span.start]
            return frozenset((*paulis, _MINUS) if coefficient < 0 else paulis)
        half = 1 << (len(span) - 1).bit_length() - 1
        return shared(span[:half]) & shared(span[half:])

    def act(flag: int, span: range, outer: range) -> Iterator[Gate]:
        for qubit, letter in sorted(shared(span) - shared(outer)):
            yield gate("z", flag) if qubit < 0 else gate("c" + letter.lower(), flag, qubit)

    return tuple(Iteration(len(terms), layout.ctl, layout.anc, act, design).gates(control))
