"""Scaling fused gates so that three entries of each are 1, and need no multiplication.

A pair's matrix is written as M = (A ⊗ B) M′, where A and B are diagonal and M′ has ones in the
first three places of its diagonal. A and B are then multiplied into the next gates on their qubits.
That leaves 13 products of 16 in a dense gate, 5 of 8 in an ideal bond, and 1 of 4 in a diagonal
gate. It costs no accuracy, since scaling an amplitude scales its rounding error alike.
"""

import numpy as np
from numpy.typing import DTypeLike

from qspcap.accelerate import inline, kernel
from qspcap.engines.fused.fusion_kernels import Integers, Record, Records
from qspcap.engines.fused.mask_kernels import lowest_qubit


def widest_scale(qubits: int, dtype: DTypeLike) -> float:
    """A gate is left as it is unless the entries to be divided by are within this factor of 1.

    A qubit's scale is at most the ratio of two such entries. The scales of all the qubits together
    then use at most half of the range of exponents, and leave the other half to the state.
    """
    return float(2 ** min(8, np.finfo(dtype).maxexp / (4 * qubits)))


@inline
def _is_moderate(entry: complex, widest: float) -> bool:
    return 1 / widest**2 < entry.real**2 + entry.imag**2 < widest**2


@kernel
def _precede(pair: Record, qubit: int, zero: complex, one: complex) -> None:
    """Put diag(zero, one) before a pair, on the qubit that has this mask."""
    bit = 1 if qubit == pair.first else 2
    for row in range(4):
        for column in range(4):
            pair.matrix[row, column] *= one if column & bit else zero


@kernel
def scale(gates: Records, following: Integers, widest: float) -> None:
    """Scale, in place, each pair on the qubits whose next gates are pairs.

    The gates' product is unchanged. `following` gives the next gate on each qubit of each gate.
    """
    for number in range(gates.size):
        gate = gates[number]
        if not gate.second:
            continue
        after_first = following[number, lowest_qubit(gate.first)]
        after_second = following[number, lowest_qubit(gate.second)]
        on_first = after_first < gates.size and gates[after_first].second != 0
        on_second = after_second < gates.size and gates[after_second].second != 0
        if not (on_first or on_second):
            continue
        neither = gate.matrix[0, 0]
        first = gate.matrix[1, 1] if on_first else neither
        second = gate.matrix[2, 2] if on_second else neither
        if not (
            _is_moderate(neither, widest)
            and _is_moderate(first, widest)
            and _is_moderate(second, widest)
        ):
            continue
        ratio = second / neither
        for row, divisor in enumerate((neither, first, second, first * ratio)):
            reciprocal = 1 / divisor
            for column in range(4):
                gate.matrix[row, column] *= reciprocal
        # Rounding may have left the ones just off 1, where the kernels would not recognize them.
        gate.matrix[0, 0] = 1.0
        if on_first:
            gate.matrix[1, 1] = 1.0
            _precede(gates[after_first], gate.first, neither, first)
        if on_second:
            gate.matrix[2, 2] = 1.0
            zero, one = (1.0 + 0j, ratio) if on_first else (neither, second)
            _precede(gates[after_second], gate.second, zero, one)
