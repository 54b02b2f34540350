"""A device's noise: channels, each with a rate and the slots it is restricted to."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from qspcap.circuit.gates import ROTATIONS, SHAPES
from qspcap.circuit.model import PARTS, REGISTERS
from qspcap.errors import InputError, require_choice, require_range

# Shares of the rate that go to X, Y and Z. Phase damping is a phase flip at half the rate.
_PAULI_SHARES = {
    "depolarizing": (1 / 3, 1 / 3, 1 / 3),
    "bit-flip": (1.0, 0.0, 0.0),
    "phase-flip": (0.0, 0.0, 1.0),
    "phase-damping": (0.0, 0.0, 0.5),
}
PAULI_CHANNELS = tuple(_PAULI_SHARES)
CHANNELS = (*PAULI_CHANNELS, "amplitude-damping", "over-rotation")
READINGS = ("rotation", "power")
_WIDTHS = ("one-qubit", "two-qubit", "three-qubit")
GATE_KINDS = (*_WIDTHS, "rotation", *SHAPES)
MAX_DAMPING = 0.9


class Slot(NamedTuple):
    """All that noise can know about one qubit of one gate."""

    part: str
    gate: str
    register: str


@dataclass(frozen=True)
class Channel:
    """An empty restriction means everywhere. `bias` gives the `pauli` channel's X, Y, Z odds."""

    name: str
    rate: float
    subcircuits: tuple[str, ...] = ()
    gates: tuple[str, ...] = ()
    registers: tuple[str, ...] = ()
    reading: str = "rotation"
    bias: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_choice("channel", self.name, (*CHANNELS, "pauli"))
        highest = MAX_DAMPING if self.name == "amplitude-damping" else 1
        require_range(f"the {self.name} rate", self.rate, 0, highest)
        require_choice("reading", self.reading, READINGS)
        for field, known in (
            ("subcircuits", PARTS),
            ("gates", GATE_KINDS),
            ("registers", REGISTERS),
        ):
            given = getattr(self, field)
            object.__setattr__(self, field, (given,) if isinstance(given, str) else tuple(given))
            for value in getattr(self, field):
                require_choice(field[:-1], value, known)
        object.__setattr__(self, "bias", tuple(self.bias))
        if (self.name == "pauli") != bool(self.bias):
            raise InputError("the pauli channel needs a bias, and no other channel takes one")
        if self.bias and not (
            len(self.bias) == 3 and min(self.bias) >= 0 and 0 < sum(self.bias) < math.inf
        ):
            raise InputError("a bias is three weights for x, y and z: none negative, not all zero")
        if self.reading != "rotation" and self.name != "over-rotation":
            raise InputError("only over-rotation takes a reading")

    def covers(self, slot: Slot) -> bool:
        kinds = {slot.gate, _WIDTHS[SHAPES[slot.gate][0]], "rotation" * (slot.gate in ROTATIONS)}
        return (
            slot.part in (self.subcircuits or PARTS)
            and slot.register in (self.registers or REGISTERS)
            and not kinds.isdisjoint(self.gates or kinds)
        )

    @property
    def pauli_rates(self) -> tuple[float, ...]:
        shares = [weight / sum(self.bias) for weight in self.bias]
        return tuple(self.rate * s for s in shares or _PAULI_SHARES.get(self.name, (0, 0, 0)))

    @property
    def epsilon(self) -> float:
        """The relative over-rotation, asin(sqrt(rate))."""
        return math.asin(math.sqrt(self.rate)) if self.name == "over-rotation" else 0.0


@dataclass(frozen=True)
class Noise:
    """After each gate come its over-rotation, then damping, then Pauli faults."""

    channels: tuple[Channel, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))

    @classmethod
    def of(cls, name: str, rate: float, **restrictions: Any) -> "Noise":
        """One channel.

        >>> Noise.of("bit-flip", 1e-6, subcircuits=["select"]).is_stochastic
        True
        """
        return cls((Channel(name, rate, **restrictions),))

    def active(self, name: str) -> list[Channel]:
        return [channel for channel in self.channels if channel.name == name and channel.rate]

    @property
    def is_stochastic(self) -> bool:
        return any(c.rate for c in self.channels if c.name != "over-rotation")

    @property
    def alters_gates(self) -> bool:
        """Whether even a trial with no fault differs from the ideal circuit."""
        return bool(self.active("over-rotation") or self.active("amplitude-damping"))

    def scaled(self, factor: float) -> "Noise":
        return Noise.from_record([c | {"rate": c["rate"] * factor} for c in self.to_record()])

    def pauli_rates(self, slot: Slot) -> tuple[float, float, float]:
        """Chances of X, Y and Z after all Pauli channels on the slot have acted."""
        x = y = z = 0.0
        for channel in self.channels:
            if channel.covers(slot):
                a, b, c = channel.pauli_rates
                none, stay = 1 - x - y - z, 1 - a - b - c
                x, y, z = (
                    x * stay + none * a + y * c + z * b,
                    y * stay + none * b + x * c + z * a,
                    z * stay + none * c + x * b + y * a,
                )
        return x, y, z

    def damping_rate(self, slot: Slot) -> float:
        rates = [c.rate for c in self.active("amplitude-damping") if c.covers(slot)]
        return -math.expm1(sum(math.log1p(-rate) for rate in rates))

    def to_record(self) -> list[dict[str, Any]]:
        return [asdict(channel) for channel in self.channels]

    @classmethod
    def from_record(cls, record: list[dict[str, Any]]) -> "Noise":
        return cls(tuple(Channel(**entry) for entry in record))
