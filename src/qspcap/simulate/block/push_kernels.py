"""Compiling gates: each row is pushed through them as a sum of (row, Pauli) terms."""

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


@inline
def _size(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@inline
def _slot(table: Integers, mask: int, keys: Integers, state: int, pauli: int) -> int:
    """Where this term is listed in the hash table, or the empty place where it belongs."""
    place = ((state * 0x2545F4914F6CDD1D + pauli) * 0x61C8864680B583EB >> 36) & mask
    while table[place] >= 0 and (keys[table[place], 0] != state or keys[table[place], 1] != pauli):
        place = (place + 1) & mask
    return place


@kernel
def _branch(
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
) -> int:
    """One gate that splits terms. Those it acts on are merged in the spare arrays and put back."""
    kept = made = active = 0
    for term in range(count):
        active += keys[term, 0] & needed == needed
    mask = 15
    while mask < 6 * active:
        mask = 2 * mask + 1
    table[: mask + 1] = -1
    for term in range(count):
        state, pauli, weight = keys[term, 0], keys[term, 1], weights[term]
        if state & needed != needed:
            keys[kept, 0], keys[kept, 1], weights[kept] = state, pauli, weight
            kept += 1
            continue
        for branch in range(4 if on_paulis else 2):
            new_state, new_pauli = state, pauli
            if on_paulis:
                factor = entries[branch]
                if branch & 2 and pauli & (bit << X_SHIFT):
                    factor = -factor
                new_pauli ^= (branch & 1) * (bit << X_SHIFT) + (branch >> 1) * bit
            else:
                factor = entries[2 * branch + (state & bit != 0)]
                new_state = state & ~bit | branch * bit
            value = factor * weight
            if _size(value) > floor / 64:
                place = _slot(table, mask, spare_keys, new_state, new_pauli)
                if table[place] < 0:
                    table[place], spare_weights[made] = made, 0
                    spare_keys[made, 0], spare_keys[made, 1] = new_state, new_pauli
                    made += 1
                spare_weights[table[place]] += value
    for term in range(made):
        if _size(spare_weights[term]) > floor:
            keys[kept, 0], keys[kept, 1] = spare_keys[term, 0], spare_keys[term, 1]
            weights[kept] = spare_weights[term]
            kept += 1
    return kept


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
    sector_shift: int,
    least_leak: float,
) -> tuple[Integers, Complexes, bool]:
    """Columns (row in, row out, tag, x, z), weights, and whether `room` terms a row sufficed.

    `width` is the size of `tgt`. Terms under `tolerance` are dropped on the way. One that ends
    in another dirty sector than it began in must also be over `least_leak`.
    """
    entries = matrices.copy().reshape(-1, 4)
    lone = np.full(targets.size, -1)  # the only branch of a gate that splits no term
    for step in range(targets.size):
        a, b, c, d = entries[step, 0], entries[step, 1], entries[step, 2], entries[step, 3]
        if targets[step] < width:
            entries[step, 0], entries[step, 1] = (a + d) / 2, (c + b) / 2
            entries[step, 2], entries[step, 3] = (a - d) / 2, (c - b) / 2
            if np.count_nonzero(entries[step]) == 1:
                lone[step] = np.argmax(np.abs(entries[step]))
        elif (b == 0 and c == 0) or (a == 0 and d == 0):
            lone[step] = a == 0 and d == 0
    keys, weights = np.empty((4 * room, 2), np.int64), np.empty(4 * room, np.complex128)
    spare_keys, spare_weights = np.empty_like(keys), np.empty_like(weights)
    table = np.empty(16 + 12 * room, np.int64)
    found, found_weights, total = (
        np.empty((4 * rows, 5), np.int64),
        np.empty(4 * rows, np.complex128),
        0,
    )
    for row in range(first_row, first_row + rows):
        keys[0, 0], keys[0, 1], weights[0], count = row << TAG_BITS | UNTAGGED, 0, 1, 1
        for step in range(targets.size):
            on_paulis, branch = targets[step] < width, lone[step]
            bit = 1 << (targets[step] if on_paulis else targets[step] - width + TAG_BITS)
            needed = controls[step] >> width << TAG_BITS
            if controls[step] == SIGNAL:
                for term in range(count):
                    state = keys[term, 0] & ~bit ^ UNTAGGED | (keys[term, 0] & bit != 0)
                    keys[term, 0], keys[count + term, 0] = state, state | bit | 2
                    keys[count + term, 1], weights[count + term] = keys[term, 1], weights[term]
                count *= 2
            elif branch < 0:
                count = _branch(
                    keys, weights, count, needed, bit, entries[step], on_paulis, tolerance**2,
                    spare_keys, spare_weights, table,
                )  # fmt: skip
            else:
                for term in range(count):
                    if keys[term, 0] & needed != needed:
                        continue
                    if on_paulis:
                        crosses = branch & 2 and keys[term, 1] & (bit << X_SHIFT)
                        weights[term] *= (
                            -entries[step, branch] if crosses else entries[step, branch]
                        )
                        keys[term, 1] ^= (branch & 1) * (bit << X_SHIFT) + (branch >> 1) * bit
                    else:
                        before = int(keys[term, 0] & bit != 0)
                        weights[term] *= entries[step, 2 * (before ^ branch) + before]
                        keys[term, 0] ^= branch * bit
            if count > room:
                return found[:0], found_weights[:0], False
        if total + count > len(found):
            found = np.concatenate((found, np.empty((total + count, 5), np.int64)))
            found_weights = np.concatenate((found_weights, np.empty(total + count, np.complex128)))
        for term in range(count):
            state, pauli, size = keys[term, 0], keys[term, 1], _size(weights[term])
            sector = state >> (TAG_BITS + sector_shift)
            leaks = sector != 0 and sector != row >> sector_shift
            if size > (least_leak if leaks else tolerance) ** 2:
                found[total, 0], found[total, 1], found[total, 2] = (
                    row,
                    state >> TAG_BITS,
                    state & 7,
                )
                found[total, 3], found[total, 4] = pauli >> X_SHIFT, pauli & ((1 << X_SHIFT) - 1)
                found_weights[total] = weights[term]
                total += 1
    return found[:total], found_weights[:total], True
