"""The loop that compiles gates: each row is pushed through them as a sum of terms.

Row r starts as the one term |r><r| ⊗ 1. A gate, with matrix M, changes only the terms whose row
has all of its controls set:

    on a qubit outside `tgt`, whose bit in the row is b:   |b> -> M_0b |0> + M_1b |1>
    on a qubit of `tgt`:   P -> (c_1 + c_X X + c_Z Z + c_XZ XZ) P,   with M in the Pauli basis.

So a term has at most two or four *branches*. Equal terms are then added up, and small ones dropped.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel

Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Factors = tuple[complex, complex, complex, complex]

# In place of a mask of controls, this marks the *signal*: a gate whose matrix M is left open. A
# term that passes through its entry M[out, in] gets the tag 2 · out + in. Others stay UNTAGGED.
SIGNAL = -1
UNTAGGED = 4
# The bits that hold a tag, from 0 to UNTAGGED.
TAG_BITS = 3
# The bits that hold a Pauli's z mask: half of the 62 that `limits.py` allows in an integer.
X_SHIFT = 31
# What `push_rows` returns if the terms outgrow their list.
OUT_OF_ROOM = -1
# A list is this many times its nominal room, since one gate can split every term so many ways.
_MOST_BRANCHES = 4
# Merging reads every term, so it waits until the list has grown by this factor. The factor is a
# choice for speed, but it decides when small terms are dropped, and so how results round.
_GROWTH = 1.3
# Odd multipliers with well-mixed bits, for hashing; and the least size of the hash table.
_STATE_HASH = 0x2545F4914F6CDD1D
_FINAL_HASH = 0x61C8864680B583EB
_LEAST_TABLE = 64


class Gates(NamedTuple):
    """Controlled 2 x 2 matrices, as in `Operations`. Qubits below `target_qubits` are `tgt`."""

    controls: Integers
    targets: Integers
    matrices: Complexes
    target_qubits: int


class TermList(NamedTuple):
    """Terms while they are being pushed, packed so that two are quick to compare.

    Attributes:
        origins: The row that each term started from.
        states: The row that it has reached, and its tag:  row << TAG_BITS | tag.
        paulis: Its Pauli on `tgt`:  x << X_SHIFT | z.
        weights: Its weight.
    """

    origins: Integers
    states: Integers
    paulis: Integers
    weights: Complexes

    @classmethod
    def with_room(cls, room: int) -> "TermList":
        """An empty list, in which about so many distinct terms can be pushed."""
        origins, states, paulis = np.empty((3, _MOST_BRANCHES * room), np.int64)
        return cls(origins, states, paulis, np.empty(_MOST_BRANCHES * room, np.complex128))

    def first(self, count: int) -> "TermList":
        """The part that is in use."""
        return TermList._make([field[:count] for field in self])


class _Gate(NamedTuple):
    """One gate, as masks and the factors of its branches.

    On `tgt`, `bit` is the qubit's bit in an x or z mask, and `factors` are those of 1, X, Z and XZ.
    Elsewhere `bit` is its bit in a state, and `factors` are M_00, M_11, M_10 and M_01.
    A branch's size is its squared factor. `other_sizes` is the sum over all but the `largest`.
    """

    controls: int
    bit: int
    on_tgt: bool
    factors: Factors
    largest: int
    largest_size: float
    other_sizes: float


@inline
def _squared(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@inline
def _image(
    state: int, pauli: int, branch: int, bit: int, factors: Factors, on_tgt: bool
) -> tuple[int, int, complex]:
    """The state and the Pauli to which one branch of a gate takes a term, and the factor.

    On `tgt` the branches are 1, X, Z and XZ. Elsewhere branch 1 flips the bit, and 0 does not.
    """
    if on_tgt:
        has_x, has_z = branch & 1, branch >> 1
        # Moving the new Z to the right of an X that is already there gives a sign.
        anticommutes = has_z * (pauli & (bit << X_SHIFT) != 0)
        change = has_x * (bit << X_SHIFT) + has_z * bit
        return state, pauli ^ change, factors[branch] * (1.0 - 2 * anticommutes)
    is_set = state & bit != 0
    return state ^ branch * bit, pauli, factors[2 * branch + is_set]


@kernel
def _merge(terms: TermList, count: int, floor_squared: float, table: Integers) -> int:
    """Add up equal terms, drop the small ones, and return the new count.

    Equal terms are found by a hash table with linear probing, for which `table` is the space.
    Unsigned counters, here and below, spare numba its check for negative indices.
    """
    origins, states, paulis, weights = terms
    mask = _LEAST_TABLE - 1
    while mask < 2 * count:
        mask = 2 * mask + 1
    table[: mask + 1] = -1
    for term in range(np.uint64(count)):
        origin, state, pauli = origins[term], states[term], paulis[term]
        mixed = (state + (origin << 32)) * _STATE_HASH + pauli
        place = (mixed * _FINAL_HASH >> 36) & mask
        other = table[place]
        while other >= 0 and (
            states[other] != state or paulis[other] != pauli or origins[other] != origin
        ):
            place = (place + 1) & mask
            other = table[place]
        if other < 0:
            table[place] = term
        else:
            weights[other] += weights[term]
            weights[term] = 0
    # Every term is copied and only the count depends on its size, so that the loop has no branch.
    kept = np.uint64(0)
    for term in range(np.uint64(count)):
        origins[kept] = origins[term]
        states[kept] = states[term]
        paulis[kept] = paulis[term]
        weights[kept] = weights[term]
        kept += np.uint64(_squared(weights[term]) > floor_squared)
    return int(np.int64(kept))


@kernel
def _gate(gates: Gates, step: int) -> _Gate:
    """One of the gates, in the form that is applied."""
    controls, targets, matrices, target_qubits = gates
    on_tgt = targets[step] < target_qubits
    needed = controls[step] >> target_qubits << TAG_BITS
    bit = 1 << (targets[step] if on_tgt else targets[step] - target_qubits + TAG_BITS)
    m00, m01 = matrices[step, 0, 0], matrices[step, 0, 1]
    m10, m11 = matrices[step, 1, 0], matrices[step, 1, 1]
    factors = (m00, m11, m10, m01)
    if on_tgt:
        factors = ((m00 + m11) / 2, (m10 + m01) / 2, (m00 - m11) / 2, (m10 - m01) / 2)
    largest, largest_size, other_sizes = 0, 0.0, 0.0
    for branch in range(4 if on_tgt else 2):
        size = _squared(factors[branch])
        if not on_tgt:
            size = max(_squared(factors[2 * branch]), _squared(factors[2 * branch + 1]))
        other_sizes += min(size, largest_size)
        if size > largest_size:
            largest, largest_size = branch, size
    return _Gate(needed, bit, on_tgt, factors, largest, largest_size, other_sizes)


@inline
def _most_splitting(gates: Gates) -> float:
    """A bound on `other_sizes`, times the most by which the gates can raise a squared weight."""
    other_sizes, gain = 0.0, 2.0  # the 2 is a margin for rounding
    for step in range(gates.targets.size):
        gate = _gate(gates, step)
        other_sizes = max(other_sizes, gate.other_sizes)
        gain *= max(1.0, gate.largest_size)
    return other_sizes * gain


@inline
def _take_largest_branch(terms: TermList, count: int, gate: _Gate) -> None:
    """Replace each term by that `_image` of it, in loops that the compiler can vectorize."""
    _, states, paulis, weights = terms
    controls, bit, on_tgt, factors, branch, _, _ = gate
    # The factor is one of two, by one bit of the term's Pauli or state, and the change is fixed.
    masks, tested, change = states, bit, branch * bit
    if on_tgt:
        masks, tested = paulis, (branch >> 1) * (bit << X_SHIFT)
        change = (branch & 1) * (bit << X_SHIFT) + (branch >> 1) * bit
        if_clear, if_set = factors[branch], -factors[branch]
    else:
        if_clear, if_set = factors[2 * branch], factors[2 * branch + 1]
    if if_clear != 1 or if_set != 1:
        for term in range(np.uint64(count)):
            product = (if_set if masks[term] & tested else if_clear) * weights[term]
            weights[term] = product if states[term] & controls == controls else weights[term]
    if on_tgt:
        for term in range(np.uint64(count)):
            paulis[term] ^= change * (states[term] & controls == controls)
    elif change:
        for term in range(np.uint64(count)):
            states[term] ^= change * (states[term] & controls == controls)


@inline
def _add_other_branches(
    terms: TermList, count: int, gate: _Gate, floor_squared: float, large: NDArray[np.uint64]
) -> int:
    """Add the gate's lesser branches at the end of the list, and return the new count.

    They are added only for those of the `large` terms for which they matter.
    """
    origins, states, paulis, weights = terms
    controls, bit, on_tgt, factors, largest, _, other_sizes = gate
    for term in large:
        state, pauli, weight = states[term], paulis[term], weights[term]
        if state & controls != controls or other_sizes * _squared(weight) <= floor_squared:
            continue
        for branch in range(4 if on_tgt else 2):
            new_state, new_pauli, factor = _image(state, pauli, branch, bit, factors, on_tgt)
            if branch != largest and factor != 0:
                origins[count] = origins[term]
                states[count] = new_state
                paulis[count] = new_pauli
                weights[count] = factor * weight
                count += 1
    return count


@inline
def _apply_signal(terms: TermList, count: int, bit: int) -> int:
    """Send each term to both values of the signal's qubit, tagged with the entry that it takes."""
    origins, states, paulis, weights = terms
    for term in range(count):
        was_set = states[term] & bit != 0
        to_zero = states[term] & ~(bit | UNTAGGED) | was_set
        twin = count + term
        states[term] = to_zero
        states[twin] = to_zero | bit | 2
        origins[twin] = origins[term]
        paulis[twin] = paulis[term]
        weights[twin] = weights[term]
    return 2 * count


@kernel
def push_rows(gates: Gates, first_row: int, rows: int, floor: float, terms: TermList) -> int:
    """Fill `terms` with what the gates make of these rows, and return the count or OUT_OF_ROOM.

    Terms whose weights are under `floor` are dropped on the way.
    """
    origins, states, paulis, weights = terms
    room, floor_squared = weights.size // _MOST_BRANCHES, floor**2
    table = np.empty(_LEAST_TABLE + 4 * weights.size, np.int64)
    for term in range(rows):
        origins[term] = first_row + term
        states[term] = (first_row + term) << TAG_BITS | UNTAGGED
        paulis[term] = 0
        weights[term] = 1

    # Few terms are large enough to split at any gate, so those of the first `sifted` are listed.
    large, listed, sifted = np.empty(weights.size, np.uint64), 0, 0
    most_splitting = _most_splitting(gates)
    count = distinct = rows
    for step in range(gates.targets.size):
        gate = _gate(gates, step)
        if gates.controls[step] == SIGNAL:
            count = _apply_signal(terms, count, gate.bit)
        else:
            before = count
            if gate.other_sizes:
                for term in range(sifted, count):
                    large[listed] = term
                    listed += most_splitting * _squared(weights[term]) > floor_squared
                sifted = count
                count = _add_other_branches(terms, count, gate, floor_squared, large[:listed])
            _take_largest_branch(terms, before, gate)
        if count > min(room, _GROWTH * distinct) or step == gates.targets.size - 1:
            count = distinct = _merge(terms, count, floor_squared, table)
            listed = sifted = 0
            # A list over three quarters full would be merged again at almost every gate.
            if 4 * count > 3 * room:
                return OUT_OF_ROOM
    return count
