"""The memory and threads that the fused engine uses. Planning reads this, so it has no kernel."""

from qspcap.circuit.model import Layout
from qspcap.engines.interface import SCORING_VECTORS
from qspcap.engines.memory import AMPLITUDE_BYTES

# With fewer qubits, a pass is too short to repay waking a thread.
THREADED_QUBITS = 16
# The fault-free state that trials share, and the state of one trial.
_STATES = 2


def bytes_needed(layout: Layout) -> int:
    """The bytes of the engine's states, and of the vectors that scoring holds beside them."""
    return AMPLITUDE_BYTES * (_STATES * 2**layout.qubits + SCORING_VECTORS * 2**layout.targets)
