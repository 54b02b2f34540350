"""The engines' size limits. This is the one place in the code that sets them.

They hold whatever the machine. Memory usually ends a run far sooner: see `memory.py`.
"""

from qspcap.circuit.model import Layout

# A set of qubits is a bit mask in a signed 64-bit integer, with a bit to spare. Every engine but
# `array` and `fused`, which run out of memory long before, is held to this.
MAX_QUBITS = 62
# The block engine packs a Pauli string's two masks, of X and of Z, into one such integer.
MAX_TARGETS = 30
# The block engine pushes every value of `ctl` through every gate of SELECT, so its time to compile
# grows as the square of the number of terms. This is a round choice of where to stop.
MAX_CONTROLS = 13
MAX_TERMS = 2**MAX_CONTROLS


def within_limits(layout: Layout) -> bool:
    """Whether the block engine takes a circuit with these registers, given enough memory."""
    return (
        layout.controls <= MAX_CONTROLS
        and layout.targets <= MAX_TARGETS
        and layout.qubits <= MAX_QUBITS
    )
