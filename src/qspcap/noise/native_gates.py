"""A machine's own gates, and how their errors compare. This goes beyond the paper."""

import math
from dataclasses import dataclass

import numpy as np

from qspcap.circuit.native.pairs import Entangling
from qspcap.errors import require_range


@dataclass(frozen=True, kw_only=True)
class NativeGates:
    """The gates into which a circuit is compiled.

    Their rates are those of two channels of the same `Noise`, which says which. A two-qubit gate's
    *weight* is its error over the rate of its channel.

    Attributes:
        two_qubit: The kind of two-qubit gate, one of `ENTANGLERS`.
        one_qubit: The kind of pulse, "rx" or "sx".
        transport: The rate of depolarizing on every qubit in each layer of two-qubit gates.
        zz_weight: The weight of a ZZ rotation, if the machine has that beside its own gate.
        zero_angle_share: The weight of a rotation by no angle, over that of one by π/2.
        layered_weights: For some numbers of qubits, the factor on the weights in so wide a circuit.
        includes_pulses: Whether a two-qubit gate's error covers a pulse on each qubit before it.
        one_way_pairs: The pairs, control first, whose gate cannot be turned round.
        pairs_without_zz: The pairs that lack the ZZ rotation of `zz_weight`.
    """

    two_qubit: str
    one_qubit: str
    transport: float = 0.0
    zz_weight: float | None = None
    zero_angle_share: float = 1.0
    layered_weights: tuple[tuple[int, float], ...] = ()
    includes_pulses: bool = False
    one_way_pairs: tuple[tuple[int, int], ...] = ()
    pairs_without_zz: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        require_range("the transport rate", self.transport, 0, 1)

    @property
    def weight_per_radian(self) -> float:
        """The weight that a rotation gains with its angle. It is 0 if the machine has none."""
        whole = 1.0 if self.two_qubit in ("zz", "xx") else self.zz_weight or 0.0
        return whole * (1 - self.zero_angle_share) / (math.pi / 2)

    def weight(self, gate: Entangling) -> float:
        """A gate's weight. A rotation's falls in a line as its angle falls from π/2."""
        if gate.kind not in ("zz", "xx"):
            return 1.0
        whole = 1.0 if gate.kind == self.two_qubit else self.zz_weight or 0.0
        return whole - self.weight_per_radian * (math.pi / 2 - abs(gate.angle))

    def layered_weight(self, qubits: int) -> float:
        """The factor on every weight in a circuit of so many qubits. It is never under 1."""
        if not self.layered_weights:
            return 1.0
        widths, weights = zip((2, 1.0), *self.layered_weights, strict=True)
        return max(1.0, float(np.interp(qubits, widths, weights)))
