"""Sets of qubits as *masks*: integers in which bit q is set if qubit q belongs to the set."""

from qspcap.accelerate import inline
from qspcap.engines.processor_kernels import count_bits


@inline
def lowest_qubit(mask: int) -> int:
    """The number of the lowest qubit in a mask that is not empty."""
    return count_bits((mask & -mask) - 1)


@inline
def lowest_of(mask: int, count: int) -> int:
    """The mask of the `count` lowest qubits in a mask."""
    higher = mask
    for _ in range(count):
        higher &= higher - 1
    return mask ^ higher


@inline
def next_value(value: int, mask: int) -> int:
    """The next basis state in which only the qubits of a mask may be 1. After the last comes 0."""
    return (value - mask) & mask


@inline
def packed(value: int, mask: int) -> int:
    """Renumber a basis state of the qubits in a mask, as if those were qubits 0, 1, 2 and so on."""
    result = 0
    while value:
        bit = value & -value
        result |= 1 << count_bits(mask & (bit - 1))
        value ^= bit
    return result


@inline
def spread(number: int, mask: int) -> int:
    """The basis state of the qubits in a mask that has this number. It undoes `packed`."""
    result = 0
    while number:
        if number & 1:
            result |= mask & -mask
        mask &= mask - 1
        number >>= 1
    return result
