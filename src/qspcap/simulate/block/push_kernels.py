"""Compiling gates: each row is pushed through them as a sum of (row, Pauli) terms.

A list of terms is a table of `keys` and their `weights`. Its three lines are the STATE that each
term has reached (its row, then its tag), its PAULI, and the row that was its ORIGIN.
"""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel

Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

# In place of a control mask: the 2 x 2 matrix on this qubit is supplied at each use, so terms
# are tagged with the entry they pass through (2 * out + in). Other terms are UNTAGGED.
SIGNAL = -1
UNTAGGED = 4
TAG_BITS = 3
# A Pauli is packed as x << X_SHIFT | z.
X_SHIFT = 31
STATE, PAULI, ORIGIN = 0, 1, 2


@inline
def _size(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@inline
def _slot(table: Integers, mask: int, keys: Integers, state: int, pauli: int, origin: int) -> int:
    """Where this term is listed in the hash table, or the empty place where it belongs."""
    mixed = (state + (origin << 32)) * 0x2545F4914F6CDD1D + pauli
    place = (mixed * 0x61C8864680B583EB >> 36) & mask
    while table[place] >= 0 and (
        keys[STATE, table[place]] != state
        or keys[PAULI, table[place]] != pauli
        or keys[ORIGIN, table[place]] != origin
    ):
        place = (place + 1) & mask
    return place


@inline
def _image(
    state: int, pauli: int, branch: int, bit: int, entries: Complexes, on_paulis: bool
) -> tuple[int, int, complex]:
    """Where one branch of a gate takes a term, and with what factor.

    On `tgt` the branches are 1, X, Z and XZ. Elsewhere branch 1 flips the bit, and 0 does not.
    """
    if on_paulis:
        crosses = (branch >> 1) * (pauli & (bit << X_SHIFT) != 0)
        change = (branch & 1) * (bit << X_SHIFT) + (branch >> 1) * bit
        return state, pauli ^ change, entries[branch] * (1.0 - 2 * crosses)
    return state ^ branch * bit, pauli, entries[2 * branch + (state & bit != 0)]


@kernel
def _apply_gate(
    keys: Integers,
    weights: Complexes,
    count: int,
    needed: int,
    bit: int,
    entries: Complexes,
    on_paulis: bool,
    floor: float,
    spare_keys: Integers,
    spare_weights: Complexes,
    table: Integers,
    active: Integers,
) -> int:
    """Returns the new number of terms. `floor` is a squared weight.

    Most terms are too small for any branch but the largest to matter, and just move. The others
    are split and merged in the spare list, with any small term that lands among them.
    """
    branches, acted_on = 4 if on_paulis else 2, 0
    for term in range(count):
        active[acted_on] = term
        acted_on += keys[STATE, term] & needed == needed
    largest, most, rest = 0, 0.0, 0.0
    for branch in range(branches):
        size = _size(entries[branch])
        if not on_paulis:
            size = max(_size(entries[2 * branch]), _size(entries[2 * branch + 1]))
        rest += min(size, most)
        if size > most:
            largest, most = branch, size
    splitting = 0
    for index in range(acted_on if rest else 0):
        if rest * _size(weights[active[index]]) > floor:
            active[index], active[splitting] = active[splitting], active[index]
            splitting += 1
    mask = 63
    while mask < 4 * branches * splitting:
        mask = 2 * mask + 1
    table[: mask + 1] = -1
    made = merged = 0
    for index in range(acted_on):
        term = active[index]
        state, pauli, origin = keys[STATE, term], keys[PAULI, term], keys[ORIGIN, term]
        if index >= splitting:
            moved, turned, factor = _image(state, pauli, largest, bit, entries, on_paulis)
            if not made or table[_slot(table, mask, spare_keys, moved, turned, origin)] < 0:
                keys[STATE, term], keys[PAULI, term] = moved, turned
                weights[term] *= factor
                continue
        for branch in range(branches):
            moved, turned, factor = _image(state, pauli, branch, bit, entries, on_paulis)
            if factor == 0:
                continue
            place = _slot(table, mask, spare_keys, moved, turned, origin)
            if table[place] < 0:
                if index >= splitting:
                    continue
                table[place], spare_weights[made] = made, 0
                spare_keys[STATE, made], spare_keys[PAULI, made] = moved, turned
                spare_keys[ORIGIN, made] = origin
                made += 1
            spare_weights[table[place]] += factor * weights[term]
        active[merged], keys[ORIGIN, term] = term, -1
        merged += 1
    # The new terms go in the gaps that the merged ones left. The last terms fill any gap left over.
    for new in range(made):
        if _size(spare_weights[new]) > floor:
            if merged:
                merged -= 1
                gap = active[merged]
            else:
                gap, count = count, count + 1
            weights[gap] = spare_weights[new]
            for line in range(3):
                keys[line, gap] = spare_keys[line, new]
    for index in range(merged):
        while count and keys[ORIGIN, count - 1] < 0:
            count -= 1
        gap = active[index]
        if gap < count:
            count -= 1
            weights[gap] = weights[count]
            for line in range(3):
                keys[line, gap] = keys[line, count]
    return count


@kernel
def push_rows(
    controls: Integers,
    targets: Integers,
    matrices: Complexes,
    width: int,
    first_row: int,
    rows: int,
    tolerance: float,
    room: int,
) -> tuple[Integers, Complexes, int]:
    """The keys and weights of these rows' terms, and their count, or -1 if `room` was too little.

    `width` is the size of `tgt`. Terms under `tolerance` are dropped on the way.
    """
    keys, weights = np.empty((3, 4 * room), np.int64), np.empty(4 * room, np.complex128)
    spare_keys, spare_weights = np.empty_like(keys), np.empty_like(weights)
    table, active = np.empty(64 + 32 * room, np.int64), np.empty(room + 1, np.int64)
    entries, count = np.empty(4, np.complex128), rows
    for term in range(rows):
        keys[STATE, term], keys[PAULI, term] = (first_row + term) << TAG_BITS | UNTAGGED, 0
        keys[ORIGIN, term], weights[term] = first_row + term, 1
    for step in range(targets.size):
        on_paulis = targets[step] < width
        bit = 1 << (targets[step] if on_paulis else targets[step] - width + TAG_BITS)
        if controls[step] == SIGNAL:
            for term in range(count):
                state = keys[STATE, term] & ~bit ^ UNTAGGED | (keys[STATE, term] & bit != 0)
                twin = count + term
                keys[STATE, term], keys[STATE, twin] = state, state | bit | 2
                keys[PAULI, twin], keys[ORIGIN, twin] = keys[PAULI, term], keys[ORIGIN, term]
                weights[twin] = weights[term]
            count *= 2
        else:
            a, b = matrices[step, 0, 0], matrices[step, 0, 1]
            c, d = matrices[step, 1, 0], matrices[step, 1, 1]
            if on_paulis:
                a, d, c, b = (a + d) / 2, (c + b) / 2, (a - d) / 2, (c - b) / 2
            entries[0], entries[1], entries[2], entries[3] = a, d, c, b
            needed = controls[step] >> width << TAG_BITS
            count = _apply_gate(
                keys, weights, count, needed, bit, entries, on_paulis, tolerance**2,
                spare_keys, spare_weights, table, active,
            )  # fmt: skip
        if count > room:
            return keys, weights, -1
    return keys, weights, count
