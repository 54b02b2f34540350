"""Planning: grouping fused gates into passes that work in the cache.

A *tile* is the amplitudes that differ only in a chosen few qubits. Gates on those qubits act on
each tile alone. So a *pass* copies one tile at a time into the cache, applies every gate that can
act before another qubit is needed, and copies it back. On a chain those gates fill a light cone.

A tile also has a few *lane* qubits, which the pass does not touch. Their values are the lanes of a
vector, and so every gate is vectorized alike, whichever qubits it acts on. The tile's other qubits
number its rows.

The state is copied in whole vectors. So either the lanes are the lowest qubits, or else the qubits
within one vector of the state all number rows, and the copy is a transposition.
"""

import numpy as np
from numpy.typing import DTypeLike

from qspcap.accelerate import inline, kernel
from qspcap.engines.fused.fusion_kernels import (
    DENSE,
    DIAGONAL,
    Complexes,
    Integers,
    Record,
    Records,
    fuse,
)
from qspcap.engines.fused.mask_kernels import lowest_of, lowest_qubit, packed
from qspcap.engines.fused.scale_kernels import scale
from qspcap.engines.fused.vector_kernels import ROW_BYTES
from qspcap.engines.processor_kernels import count_bits

PASS = np.dtype(
    [
        ("row_qubits", np.int64),  # a mask
        ("lane_qubits", np.int64),  # a mask
        ("start", np.int64),  # the index of its first factor
        ("stop", np.int64),  # the index just past its last
    ]
)
# A *factor* is one diagonal block of a gate's matrix. A bond that keeps parity has two of size 2,
# which are half the arithmetic of one of size 4. Its places in a tile are counted in bytes.
FACTOR = np.dtype(
    [
        ("size", np.int64),  # 1, 2 or 4
        ("operands", np.int64),  # the bits of a place that the gate's qubits set
        ("offsets", np.int64, (4,)),  # the value of those bits, for each index of the matrix
        ("matrix", np.complex128, (4, 4)),  # in the top left corner
    ]
)


def lane_qubits(dtype: DTypeLike) -> int:
    """The number of lane qubits, for amplitudes of this type."""
    return (ROW_BYTES // np.dtype(dtype).itemsize).bit_length() - 1


def least_qubits(dtype: DTypeLike) -> int:
    """The fewest qubits that a register may have, for amplitudes of this type."""
    # The lanes, the qubits within a vector of the state, which are one fewer, and a Toffoli.
    return 2 * lane_qubits(dtype) + 2


@inline
def _row_qubits(touched: int, lanes: int) -> int:
    """The qubits that must number rows, if a pass touches these and has `lanes` lane qubits."""
    lowest = (1 << lanes) - 1
    return touched | lowest >> 1 if touched & lowest else touched


@kernel
def _link(gates: Records, qubits: int) -> tuple[Integers, Integers]:
    """The first gate on each qubit, and the next on each qubit of each gate.

    `gates.size` stands for none.
    """
    front = np.full(qubits, gates.size)
    following = np.empty((gates.size, qubits), dtype=np.int64)
    for number in range(gates.size - 1, -1, -1):
        rest = gates[number].operands
        while rest:
            qubit = lowest_qubit(rest)
            following[number, qubit] = front[qubit]
            front[qubit] = number
            rest &= rest - 1
    return front, following


@inline
def _earliest(front: Integers, mask: int, none: int) -> int:
    """The earliest gate that is still to act on any qubit of a mask."""
    earliest = none
    while mask:
        earliest = min(earliest, front[lowest_qubit(mask)])
        mask &= mask - 1
    return earliest


@kernel
def _choose_gates(
    gates: Records, front: Integers, following: Integers, rows: int, lanes: int, chosen: Integers
) -> int:
    """List the gates of the next pass in `chosen`, move `front` past them, and return their count.

    The pass grows from the earliest gate, always toward the earliest that its qubits wait for. So
    its qubits are neighbours, and it fills the deepest hollow that earlier passes have left.
    """
    everything = (1 << front.size) - 1
    # A qubit is *closed* once it waits for a gate that has no room in this pass.
    active = closed = count = 0
    while True:
        number = _earliest(front, active & ~closed, gates.size)
        if number == gates.size:
            number = _earliest(front, everything & ~closed, gates.size)
        if number == gates.size:
            return count
        operands = gates[number].operands
        if operands & closed or count_bits(_row_qubits(active | operands, lanes)) > rows:
            for qubit in range(front.size):
                closed |= (front[qubit] == number) << qubit
            continue
        active |= operands
        # Take all that the new qubits allow, and then look again.
        unsettled = operands
        while unsettled:
            number = front[lowest_qubit(unsettled)]
            unsettled &= unsettled - 1
            if number == gates.size:
                continue
            operands = gates[number].operands
            if operands & ~active or _earliest(front, operands, gates.size) != number:
                continue
            chosen[count] = number
            count += 1
            unsettled |= operands
            while operands:
                qubit = lowest_qubit(operands)
                front[qubit] = following[number, qubit]
                operands &= operands - 1


@kernel
def _split(gate: Record, row_qubits: int, factors: Records, count: int) -> int:
    """Append a gate's factors to the first `count` of `factors`, and return the new count."""
    operands = ROW_BYTES * packed(gate.operands, row_qubits)
    first = ROW_BYTES * packed(gate.first, row_qubits)
    second = ROW_BYTES * packed(gate.second, row_qubits)
    controls = operands - first - second
    joined = gate.coupling
    # A block's indices are its lowest one, XORed with each multiple of this stride.
    size, stride = (4, 1) if joined == DENSE else (1, 0) if joined == DIAGONAL else (2, joined)
    for lowest in range(1 if joined == DENSE else 4 if second else 2):
        if lowest ^ stride < lowest:
            continue
        factor = factors[count]
        factor.size = size
        factor.operands = operands
        is_identity = True
        for row in range(size):
            index = lowest ^ (row * stride)
            factor.offsets[row] = controls + first * (index & 1) + second * (index >> 1)
            for column in range(size):
                entry = gate.matrix[index, lowest ^ (column * stride)]
                factor.matrix[row, column] = entry
                is_identity &= entry == (1.0 if row == column else 0.0)
        if not is_identity:
            count += 1
    return count


@kernel
def plan(
    controls: Integers,
    targets: Integers,
    matrices: Complexes,
    qubits: int,
    rows: int,
    lanes: int,
    widest: float,
) -> tuple[Records, Records]:
    """Return the `PASS`es that apply the three arrays of an `Operations`, and their `FACTOR`s.

    A tile has `rows` row qubits and `lanes` lane qubits, and `widest` is `widest_scale`. Only gates
    that share no qubit change places.
    """
    gates = fuse(controls, targets, matrices, qubits)
    front, following = _link(gates, qubits)
    scale(gates, following, widest)
    everything = (1 << qubits) - 1
    passes = np.empty(gates.size, dtype=PASS)
    factors = np.empty(4 * gates.size, dtype=FACTOR)
    chosen = np.empty(gates.size, dtype=np.int64)
    pass_count = factor_count = 0
    while True:
        gate_count = _choose_gates(gates, front, following, rows, lanes, chosen)
        if gate_count == 0:
            # Copies let go of the room that was kept for the worst case.
            return passes[:pass_count].copy(), factors[:factor_count].copy()
        touched = 0
        for place in range(gate_count):
            touched |= gates[chosen[place]].operands
        touched = _row_qubits(touched, lanes)
        # The lowest untouched qubits fill the tile, which makes its runs in memory longest.
        untouched = lowest_of(everything & ~touched, rows + lanes - count_bits(touched))
        this = passes[pass_count]
        this.lane_qubits = lowest_of(untouched, lanes)
        this.row_qubits = (touched | untouched) & ~this.lane_qubits
        this.start = factor_count
        for place in range(gate_count):
            factor_count = _split(gates[chosen[place]], this.row_qubits, factors, factor_count)
        this.stop = factor_count
        pass_count += 1
