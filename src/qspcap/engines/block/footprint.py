"""The memory that a block-engine run needs, known from its size before anything is built."""

from qspcap.circuit.model import Layout
from qspcap.engines.interface import SCORING_VECTORS
from qspcap.engines.memory import AMPLITUDE_BYTES
from qspcap.noise.channels import Noise

# The rows of the fault-free shortcut: its four vectors, and H times two of them.
SUBSPACE_VECTORS = 6
# A row is padded to fill one tile, which holds at most this many amplitudes in double precision.
LEAST_AMPLITUDES = 32
# A round allowance for the sectors held at order 1. The chain of 11 has 12 for its 6 ancillas.
_SECTORS_PER_ANCILLA = 3


def sectors_held(layout: Layout, leak_order: int) -> int:
    """How many sectors an over-rotated run holds at once. For order 1 this is an estimate."""
    every_sector: int = 2**layout.ancillas
    if leak_order == 0:
        return 1
    if leak_order == 1:
        return min(every_sector, _SECTORS_PER_ANCILLA * layout.ancillas)
    return every_sector


def _vectors_held(layout: Layout, noise: Noise, leak_order: int, rough: bool) -> int:
    """The engine has two sets of rows, and each has two buffers.

    One set holds the fault-free run that all trials share, and the other one trial at a time.
    """
    rows: int = 2 ** (layout.controls + 1)
    if not noise.alters_gates:
        trial_rows = rows if noise.is_stochastic else SUBSPACE_VECTORS
        return 2 * SUBSPACE_VECTORS + 2 * trial_rows
    if noise.active("over-rotation"):
        all_sectors = rows * sectors_held(layout, leak_order)
        # A rough run has the clean sector in doubles, and every sector in singles.
        in_doubles = rows + all_sectors // 2 if rough else all_sectors
        rows = in_doubles + SUBSPACE_VECTORS
    buffers = 4 if noise.is_stochastic else 2
    return rows * buffers


def bytes_needed(layout: Layout, noise: Noise, leak_order: int, *, rough: bool = False) -> int:
    """The bytes of all `tgt` vectors that a run holds at once, for a circuit of our builders."""
    vectors = SCORING_VECTORS + _vectors_held(layout, noise, leak_order, rough)
    amplitudes: int = max(LEAST_AMPLITUDES, 2**layout.targets)
    return AMPLITUDE_BYTES * vectors * amplitudes
