"""The block engine's limits, and the memory that a run needs."""

import math

from qspcap.circuit.model import Layout
from qspcap.noise.channels import Noise
from qspcap.simulate.engine import SCORING_VECTORS
from qspcap.simulate.memory import AMPLITUDE_BYTES, TooLargeError, require_memory

MAX_CONTROLS = 13
MAX_TARGETS = 30
MAX_QUBITS = 62
SUBSPACE_VECTORS = 6
# A row is padded to one tile.
LEAST_AMPLITUDES = 32
# The default follows no more sectors than fit here. It is fixed, so that results are the same on
# every machine.
_FOLLOWING_BYTES = 2**32


def within_limits(layout: Layout) -> bool:
    return (
        layout.controls <= MAX_CONTROLS
        and layout.targets <= MAX_TARGETS
        and layout.qubits <= MAX_QUBITS
    )


def sectors_held(layout: Layout, order: int) -> int:
    """Under over-rotation. The count for order 1 is an estimate, from our builders' circuits."""
    return int(min(2**layout.ancillas, (1, 3 * layout.ancillas, math.inf)[min(order, 2)]))


def most_followed(layout: Layout) -> int:
    """How many dirty sectors the default may hold beside the clean one."""
    one = 2 * AMPLITUDE_BYTES * 2 ** (layout.targets + layout.controls + 1)
    return max(0, _FOLLOWING_BYTES // one - 1)


def bytes_needed(layout: Layout, noise: Noise, sectors: int) -> int:
    """For the `tgt` vectors that a run of a circuit from our builders holds at once."""
    rows = 2 ** (layout.controls + 1)
    if not noise.alters_gates:
        vectors = 2 * SUBSPACE_VECTORS + 2 * (rows if noise.is_stochastic else SUBSPACE_VECTORS)
    else:
        if noise.active("over-rotation"):
            rows = rows * sectors + SUBSPACE_VECTORS
        vectors = rows * (4 if noise.is_stochastic else 2)
    return AMPLITUDE_BYTES * (SCORING_VECTORS + vectors) * max(LEAST_AMPLITUDES, 2**layout.targets)


def require_fit(layout: Layout, noise: Noise, sectors: int = 1) -> None:
    # Past the limit on terms, the advice to fold that comes with a lack of memory would not help.
    if layout.controls <= MAX_CONTROLS:
        needed = bytes_needed(layout, noise, sectors)
        require_memory(f"simulating {layout.targets} target qubits", needed)
    if not within_limits(layout):
        raise TooLargeError(
            f"the block engine takes at most {2**MAX_CONTROLS:,} terms, {MAX_TARGETS} target "
            f"qubits and {MAX_QUBITS} qubits in all"
        )
