"""Unary iteration: doing something different for each value of an index register.

The indices are the leaves of a binary tree, which branches on the most significant bit first. A
node's *flag* is a qubit that is 1 exactly where the register holds an index under that node (and
the overall control, if there is one, is 1). A child's flag is the AND of its parent's flag and one
bit. Going through the tree therefore gives a flag for each index in turn, at a cost in Toffolis
that is linear in the number of indices.

There are two traversals. The staircase is that of the paper's Appendix A.3.2, which follows Childs
et al. The in-place traversal goes beyond the paper.

The gates named `and` and `unand` are Toffolis that set an ancilla known to be 0, and that clear it
again. That knowledge allows cheaper circuits, which `gate_sets.lower` substitutes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from qspcap.circuit.gates import Gate, gate
from qspcap.circuit.options import Options

# Gives the gates to apply at a node. It takes the node's flag, the indices under the node, and
# the indices under its parent. The last are empty if the action was not called for the parent.
Action = Callable[[int, range, range], Iterable[Gate]]
_NO_INDICES = range(0)


def lower_half_size(count: int) -> int:
    """Say how many of a node's two or more indices go to its 0 child: a power of two."""
    return 1 << ((count - 1).bit_length() - 1)


@dataclass(frozen=True, kw_only=True)
class UnaryIteration:
    """A traversal of the indices 0 to `count` − 1.

    Attributes:
        count: The number of indices in use.
        bits: The qubits of the index register, least significant first.
        flags: Ancillas in the state 0, one for each bit. The last is for the lowest bit.
        action: What to do at a node. The staircase calls it only at the leaves, and the in-place
            traversal calls it at every node.
        design: Says which traversal to take, and whether to merge Toffolis and use hidden inverses.
    """

    count: int
    bits: Sequence[int]
    flags: Sequence[int]
    action: Action
    design: Options

    def gates(self, control: int | None) -> Iterator[Gate]:
        """Generate the whole traversal, under the control of one qubit if `control` is not None."""
        if control is None:
            return self._uncontrolled()
        if self.design.iterates_in_place:
            return self._in_place(control, range(self.count), _NO_INDICES)
        return self._staircase(control, level=len(self.bits), first=0)

    def _conjugated(self, flip: Gate, gates: Iterable[Gate]) -> Iterator[Gate]:
        """Put a self-inverse gate before and after the others."""
        yield flip
        yield from gates
        yield flip._replace(backward=self.design.turns_back)

    def _staircase(
        self, parent: int, level: int, first: int, sets_flag: bool = True, clears_flag: bool = True
    ) -> Iterator[Gate]:
        """Visit the 2^level indices from `first` on, under the flag `parent`, testing every bit.

        One ancilla flags the 0 half and then, after a CNOT from the parent, the 1 half. The caller
        can take over the setting or the clearing of that ancilla.
        """
        if level == 0:
            yield from self.action(parent, range(first, first + 1), _NO_INDICES)
            return
        bit = self.bits[level - 1]
        flag = self.flags[-level]
        middle = first + 2 ** (level - 1)
        has_upper_half = middle < self.count
        merges = has_upper_half and self.design.merge_toffolis and level > 1

        if sets_flag:
            yield from self._conjugated(gate("x", bit), [gate("and", parent, bit, flag)])
        yield from self._staircase(flag, level - 1, first, clears_flag=not merges)
        if has_upper_half:
            yield gate("cx", parent, flag)
            if merges:
                # One Toffoli and a CNOT move the next flag down from the last child of the 0 half
                # to the first child of the 1 half. Clearing and setting it would take two Toffolis.
                next_bit = self.bits[level - 2]
                next_flag = self.flags[-(level - 1)]
                yield gate("cx", flag, next_flag)
                yield gate("ccx", parent, next_bit, next_flag)
            yield from self._staircase(flag, level - 1, middle, sets_flag=not merges)
        if clears_flag:
            clear = gate("unand", parent, bit, flag)
            if has_upper_half:
                yield clear
            else:
                yield from self._conjugated(gate("x", bit), [clear])

    def _in_place(self, parent: int, indices: range, parent_indices: range) -> Iterator[Gate]:
        """Visit these indices under the flag `parent`, whose own qubit then flags the 0 half.

        A bit that tells no two indices apart goes untested, since PREPARE gives the unused indices
        no amplitude. This traversal has no X gates. It also flips a flag that is in use half as
        often as the staircase does, and those flips are where over-rotation leaks amplitude.
        """
        yield from self.action(parent, indices, parent_indices)
        level = (len(indices) - 1).bit_length()
        if level == 0:
            return
        bit = self.bits[level - 1]
        flag = self.flags[-level]
        half = lower_half_size(len(indices))

        yield gate("and", parent, bit, flag)
        yield from self._in_place(flag, indices[half:], indices)
        # Taking the flag of the 1 half away from the parent leaves the flag of the 0 half.
        lower_half = self._in_place(parent, indices[:half], indices)
        yield from self._conjugated(gate("cx", flag, parent), lower_half)
        yield gate("unand", parent, bit, flag)

    def _uncontrolled(self) -> Iterator[Gate]:
        """Traverse in place, with the top bit as the flag of its own two halves."""
        top_bit = self.bits[-1]
        half = 2 ** (len(self.bits) - 1)
        indices = range(self.count)
        lower_half = self._in_place(top_bit, indices[:half], _NO_INDICES)
        yield from self._conjugated(gate("x", top_bit), lower_half)
        if self.count > half:
            yield from self._in_place(top_bit, indices[half:], _NO_INDICES)
