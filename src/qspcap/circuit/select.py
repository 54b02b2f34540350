"""SELECT by unary iteration: term k acts on `tgt` where `ctl` spells k and `phs` is 1.

`and` and `unand` are Toffolis that set a clean ancilla and clear it; `gate_sets` lowers them.
"""

from collections.abc import Iterator, Sequence

from qspcap.circuit.gates import Gate, Gates, gate
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.pauli_sum import Term


def controlled_term(term: Term, flag: int) -> Iterator[Gate]:
    if term.coefficient < 0:
        yield gate("z", flag)
    for qubit, letter in term.paulis:
        yield gate("c" + letter.lower(), flag, qubit)


def select(terms: Sequence[Term], layout: Layout, *, merge_toffolis: bool = True) -> Gates:
    def on_zero(name: str, parent: int, bit: int, flag: int) -> Gates:
        return gate("x", bit), gate(name, parent, bit, flag), gate("x", bit)

    def visit(parent: int, level: int, first: int, opens: bool, closes: bool) -> Iterator[Gate]:
        if level == 0:
            yield from controlled_term(terms[first], parent)
            return
        bit, flag = layout.ctl[level - 1], layout.anc[-level]
        middle = first + 2 ** (level - 1)
        both = middle < len(terms)
        merged = both and merge_toffolis and level > 1
        if opens:
            yield from on_zero("and", parent, bit, flag)
        yield from visit(flag, level - 1, first, True, not merged)
        if both:
            yield gate("cx", parent, flag)
            if merged:
                # Childs et al.: one Toffoli does the work of the two around this CNOT.
                yield gate("cx", flag, flag + 1)
                yield gate("ccx", parent, bit - 1, flag + 1)
            yield from visit(flag, level - 1, middle, not merged, True)
        if closes and both:
            yield gate("unand", parent, bit, flag)
        elif closes:
            yield from on_zero("unand", parent, bit, flag)

    return tuple(visit(layout.phs, layout.controls, 0, True, True))
