"""Unary iteration: a flag qubit that is 1 where the index register spells each value in turn.

`and` and `unand` are Toffolis that set a clean ancilla and clear it; `gate_sets` lowers them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from qspcap.circuit.design import Design
from qspcap.circuit.gates import Gate, gate

# Gates for a node, given its flag, the indices under it, and those under its parent.
Action = Callable[[int, range, range], Iterable[Gate]]


@dataclass(frozen=True)
class Iteration:
    """`bits` is the index, least significant first. `flags` needs one qubit for each."""

    count: int
    bits: Sequence[int]
    flags: Sequence[int]
    act: Action
    design: Design

    def _flipped(self, bit: int, gates: Iterable[Gate]) -> Iterator[Gate]:
        yield gate("x", bit)
        yield from gates
        yield Gate("x", (bit,), backward=self.design.turns_back)

    def _span(self, level: int, first: int) -> range:
        return range(first, min(self.count, first + 2**level))

    def _splits(self, level: int, first: int) -> bool:
        """The paper tests every bit; `lean` skips those that only rule out unused indices."""
        both = level > 0 and len(self._span(level, first)) > 2 ** (level - 1)
        return both or (level > 0 and self.design.construction == "paper")

    def _visit(
        self, parent: int, level: int, first: int, outer: range, opens: bool, closes: bool
    ) -> Iterator[Gate]:
        while level and not self._splits(level, first):
            level -= 1
        span = self._span(level, first)
        yield from self.act(parent, span, outer)
        if not level:
            return
        bit, flag = self.bits[level - 1], self.flags[-level]
        middle = first + 2 ** (level - 1)
        both = middle < self.count
        merged = both and self.design.merge_toffolis and self._splits(level - 1, middle)
        if opens:
            yield from self._flipped(bit, [gate("and", parent, bit, flag)])
        yield from self._visit(flag, level - 1, first, span, True, not merged)
        if both:
            yield gate("cx", parent, flag)
            if merged:
                # Childs et al.: one Toffoli does the work of the two around this CNOT.
                yield gate("cx", flag, self.flags[1 - level])
                yield gate("ccx", parent, self.bits[level - 2], self.flags[1 - level])
            yield from self._visit(flag, level - 1, middle, span, not merged, True)
        if closes:
            clear = [gate("unand", parent, bit, flag)]
            yield from clear if both else self._flipped(bit, clear)

    def gates(self, control: int | None) -> Iterator[Gate]:
        """With no control, the top bit is its own flag."""
        level, nothing = len(self.bits), range(0)
        if control is not None:
            yield from self._visit(control, level, 0, nothing, True, True)
            return
        top, middle = self.bits[-1], 2 ** (level - 1)
        yield from self._flipped(top, self._visit(top, level - 1, 0, nothing, True, True))
        if middle < self.count:
            yield from self._visit(top, level - 1, middle, nothing, True, True)
