"""A machine's own gates, and their errors. This goes beyond the paper."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qspcap.circuit.native.pairs import Entangling
from qspcap.errors import require_range


@dataclass(frozen=True, kw_only=True)
class NativeGates:
    """The gates into which a circuit is compiled. Each rate is the probability of a Pauli fault.

    Attributes:
        two_qubit: The kind of two-qubit gate, one of `ENTANGLERS`.
        one_qubit: The kind of pulse, "rx" or "sx".
        rate_2q: The rate of two-qubit depolarizing after a two-qubit gate of weight 1.
        rate_1q: The rate of depolarizing after a pulse.
        transport: The rate of depolarizing on every qubit in each layer of two-qubit gates.
        zz_weight: The weight of a ZZ rotation, if the machine has that beside its own gate.
        zero_angle_share: The weight of a rotation by no angle, over that of one by π/2.
        layered_weights: For some numbers of qubits, the factor on the weights in so wide a circuit.
        includes_pulses: Whether `rate_2q` covers one pulse on each qubit before the gate.
        one_way_pairs: The pairs, control first, whose gate cannot be turned round.
    """

    two_qubit: str
    one_qubit: str
    rate_2q: float
    rate_1q: float
    transport: float = 0.0
    zz_weight: float | None = None
    zero_angle_share: float = 1.0
    layered_weights: tuple[tuple[int, float], ...] = ()
    includes_pulses: bool = False
    one_way_pairs: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        require_range("the rate of two-qubit gates", self.rate_2q, 0, 1)
        require_range("the rate of pulses", self.rate_1q, 0, 1)
        require_range("the transport rate", self.transport, 0, 1)

    @property
    def weight_per_radian(self) -> float:
        """The weight that a rotation gains with its angle. It is 0 if the machine has none."""
        whole = 1.0 if self.two_qubit in ("zz", "xx") else self.zz_weight or 0.0
        return whole * (1 - self.zero_angle_share) / (math.pi / 2)

    def weight(self, gate: Entangling) -> float:
        """A gate's error, over `rate_2q`. A rotation's falls in a line from its angle of π/2."""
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

    def scaled(self, factor: float) -> "NativeGates":
        """The same gates with every error multiplied by one factor."""
        return replace(
            self,
            rate_2q=self.rate_2q * factor,
            rate_1q=self.rate_1q * factor,
            transport=self.transport * factor,
        )
