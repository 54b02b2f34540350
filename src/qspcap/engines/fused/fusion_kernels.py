"""Fusion: multiplying neighbouring operations into gates on two qubits.

A Heisenberg bond is eight gates on one pair, and costs one sweep over the state once they are
multiplied together. Wider gates do not pay. Each further qubit doubles the arithmetic, and the
traffic that it would save is already saved by working in the cache.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import inline, kernel
from qspcap.engines.fused.mask_kernels import lowest_qubit
from qspcap.engines.processor_kernels import count_bits

Complexes = NDArray[np.complex128]
# A state or a tile, in either precision.
Amplitudes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.int64]
# An array of records with named fields, and one of its records.
Records = NDArray[np.void]
Record = Any

# A fused gate is a *pair*, with a 4 × 4 matrix, or else a 2 × 2 matrix under any controls.
GATE = np.dtype(
    [
        ("operands", np.int64),  # the mask of all its qubits
        ("first", np.int64),  # the mask of the qubit that is bit 0 of the matrix's indices
        ("second", np.int64),  # that of bit 1, or 0 if the gate is not a pair
        ("coupling", np.int64),  # the pattern of its zeros, as `_coupling` gives it
        ("matrix", np.complex128, (4, 4)),  # a 2 × 2 matrix is in the top left corner
    ]
)
# An entry counts as zero if it is under this share of its column's norm. It is a few rounding
# errors, so that no more is lost than the product itself has lost.
_ROUNDING = 1e-15
# The values of `_coupling` for a diagonal matrix, and for one that has no blocks.
DIAGONAL = 0
DENSE = 4
_KEEPS_PARITY = 3
_NO_PAIR = -1


@kernel
def _coupling(gate: Record) -> int:
    """The x for which a gate's matrix joins each index i only to i and i ^ x, or else `DENSE`.

    It is 3 for a pair that keeps parity, as an ideal Heisenberg bond does, and 1 or 2 for a CNOT.
    """
    found = DIAGONAL
    size = 4 if gate.second else 2
    for column in range(size):
        squared_norm = 0.0
        for row in range(size):
            entry = gate.matrix[row, column]
            squared_norm += entry.real**2 + entry.imag**2
        for row in range(size):
            entry = gate.matrix[row, column]
            if row != column and entry.real**2 + entry.imag**2 > _ROUNDING**2 * squared_norm:
                if found != DIAGONAL and found != row ^ column:
                    return DENSE
                found = row ^ column
    return found


@inline
def _entries(matrices: Complexes, at: int) -> tuple[complex, ...]:
    return matrices[at, 0, 0], matrices[at, 0, 1], matrices[at, 1, 0], matrices[at, 1, 1]


@kernel
def _follow_pair(pair: Record, entries: tuple[complex, ...], target: int, controlled: bool) -> None:
    """Follow a pair by a 2 × 2 matrix on the qubit with this mask, perhaps under the other."""
    a, b, c, d = entries
    bit = 1 if target == pair.first else 2
    other_bit = 3 - bit
    for row in (other_bit, 0):
        for column in range(4):
            zero, one = pair.matrix[row, column], pair.matrix[row + bit, column]
            pair.matrix[row, column] = a * zero + b * one
            pair.matrix[row + bit, column] = c * zero + d * one
        if controlled:
            return


@inline
def _start_pair(gate: Record, first: int, second: int) -> None:
    gate.operands = first | second
    gate.first = first
    gate.second = second
    for row in range(4):
        for column in range(4):
            gate.matrix[row, column] = 1.0 if row == column else 0.0


@kernel
def _set_single(gate: Record, entries: tuple[complex, ...], target: int, controls: int) -> None:
    gate.operands = target | controls
    gate.first = target
    gate.second = 0
    gate.matrix[0, 0], gate.matrix[0, 1], gate.matrix[1, 0], gate.matrix[1, 1] = entries


@inline
def _hold(waiting: Complexes, qubit: int, entries: tuple[complex, ...], is_first: bool) -> None:
    """Multiply a one-qubit gate into those that are waiting on its qubit."""
    a, b, c, d = entries
    if not is_first:
        e, f, g, h = _entries(waiting, qubit)
        a, b, c, d = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
    waiting[qubit, 0, 0], waiting[qubit, 0, 1] = a, b
    waiting[qubit, 1, 0], waiting[qubit, 1, 1] = c, d


@kernel
def fuse(controls: Integers, targets: Integers, matrices: Complexes, qubits: int) -> Records:
    """Multiply the three arrays of an `Operations` into an equivalent list of `GATE`s.

    A one-qubit gate joins the pair before it, unless it would spoil that pair's zeros. Then it is
    probably the basis change that opens the next bond, and it waits for that.
    """
    gates = np.empty(targets.size, dtype=GATE)
    count = 0
    # For each qubit, the pair that was the last gate on it, and the product of the gates that wait.
    last_pair = np.full(qubits, _NO_PAIR)
    waiting = np.empty((qubits, 2, 2), dtype=np.complex128)
    waiting_mask = 0

    for step in range(targets.size):
        qubit, control_mask, entries = targets[step], controls[step], _entries(matrices, step)
        target = 1 << qubit
        operands = target | control_mask
        at = last_pair[qubit]
        if control_mask == 0:
            is_first = not waiting_mask & target
            is_diagonal = entries[1] == 0 and entries[2] == 0
            if is_first and at != _NO_PAIR and (is_diagonal or _coupling(gates[at]) == DENSE):
                _follow_pair(gates[at], entries, target, False)
            else:
                _hold(waiting, qubit, entries, is_first)
                waiting_mask |= target
        elif count_bits(control_mask) == 1:
            control = lowest_qubit(control_mask)
            if at == _NO_PAIR or at != last_pair[control]:
                at = last_pair[qubit] = last_pair[control] = count
                _start_pair(gates[at], target, control_mask)
                count += 1
            for operand in (qubit, control):
                if waiting_mask >> operand & 1:
                    _follow_pair(gates[at], _entries(waiting, operand), 1 << operand, False)
            waiting_mask &= ~operands
            _follow_pair(gates[at], entries, target, True)
        else:
            # A Toffoli stands alone, after whatever waits on its qubits.
            for operand in range(qubits):
                if (operands & waiting_mask) >> operand & 1:
                    _set_single(gates[count], _entries(waiting, operand), 1 << operand, 0)
                    count += 1
                if operands >> operand & 1:
                    last_pair[operand] = _NO_PAIR
            waiting_mask &= ~operands
            _set_single(gates[count], entries, target, control_mask)
            count += 1

    for qubit in range(qubits):
        if not waiting_mask >> qubit & 1:
            continue
        at, entries = last_pair[qubit], _entries(waiting, qubit)
        # No bond follows. Joining the last one saves a sweep, and for a diagonal one, arithmetic.
        if at != _NO_PAIR and _coupling(gates[at]) != _KEEPS_PARITY:
            _follow_pair(gates[at], entries, 1 << qubit, False)
        else:
            _set_single(gates[count], entries, 1 << qubit, 0)
            count += 1
    for number in range(count):
        gates[number].coupling = _coupling(gates[number])
    return gates[:count]
