"""How much of what over-rotation does is followed, and the defaults."""

from typing import NamedTuple

from qspcap.circuit.model import Layout
from qspcap.noise.channels import Noise

ROUNDING = 1e-15
EXACT_ORDER = 3
# A term this large is a gate's or a fault's doing, not a leak, and is followed into any sector.
STRONG = 0.05
# Up to this many qubits in all, nothing is truncated unless an order is asked for.
_EXACT_QUBITS = 16
# Up to this many, first order costs little.
_FIRST_ORDER_QUBITS = 20
# A term dropped from a dirty sector is missed in every query, so its floor is this over the depth.
_DIRTY_DRIFT = 0.005


class Truncation(NamedTuple):
    """Least weights kept from clean rows, from dirty rows and of leaks, and which are followed.

    Order 0 drops what leaks out of the clean sector. Order 1 follows it, and so sees it return.
    Order 2 also follows leaks from one dirty sector to another. If `followed` is given, leaks go
    only to the sectors in it, and it holds their own floors.
    """

    clean: float = ROUNDING
    dirty: float = ROUNDING
    leak: float = ROUNDING
    order: int = EXACT_ORDER
    singles: bool = False


EXACT = Truncation()


def default_order(layout: Layout, *, retraces: bool) -> int:
    """Gates that are retraced, driven backward, undo their leaks, which order 0 cannot see."""
    if layout.qubits <= _EXACT_QUBITS:
        return EXACT_ORDER
    return int(retraces or layout.qubits <= _FIRST_ORDER_QUBITS)


def truncation_at(noise: Noise, order: int, depth: int) -> Truncation:
    """Second-order terms keep the norm, so the clean floor is well under ε²."""
    angles = [channel.epsilon for channel in noise.active("over-rotation")]
    floors = [0.02 * angle**2 for angle in angles]
    floors += [1e-4 * channel.rate for channel in noise.active("amplitude-damping")]
    clean = max(ROUNDING, min(1e-5, *floors))
    leak = max(clean, 0.05 * min(angles, default=0))
    return Truncation(clean, max(clean, min(leak, _DIRTY_DRIFT / max(1, depth))), leak, order)


def choose_truncation(noise: Noise, order: int, depth: int) -> Truncation | None:
    """None means that nothing is dropped, though gates are altered."""
    if not noise.alters_gates:
        return EXACT
    return None if order >= EXACT_ORDER else truncation_at(noise, order, depth)
