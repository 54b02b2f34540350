"""What cannot be asked of a product formula's run. This goes beyond the paper.

QSP's errors hardly depend on which terms commute, and so a large system can be folded. A product
formula's error is made of those commutators, so it is run whole or not at all.
"""

from qspcap.circuit.model import BareLayout
from qspcap.engines.fused.footprint import bytes_needed
from qspcap.engines.memory import TooLargeError, require_memory

_FOR_LONG_CHAINS = (
    "For a long chain, use `qspcap capacity --chain N` or find_capacity. They answer for any "
    "local Hamiltonian too, and an observable can be simulated at any size"
)
NO_FOLDING = (
    "a product formula cannot be folded, since folding changes the commutators that set its "
    f"error. {_FOR_LONG_CHAINS}"
)


def require_room(qubits: int) -> None:
    """Refuse a system whose states would not fit in memory. No circuit need be built first."""
    needed = bytes_needed(BareLayout.of(qubits))
    try:
        require_memory(f"simulating {qubits} qubits", needed, can_fold=False)
    except TooLargeError as error:
        raise TooLargeError(f"{error}. {_FOR_LONG_CHAINS}") from None
