"""A device's noise: channels, each with a rate and the slots on which it acts.

The channels are those of the table of error models in the paper's §3.3, whose systematic
"amplitude" error is called over-rotation here. Two go beyond the paper: `pauli`, with any odds of
X, Y and Z, and `two-qubit-depolarizing`, whose faults strike both qubits of a gate together.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from qspcap.circuit.gates import ROTATIONS, SHAPES, is_pulse
from qspcap.circuit.model import ALL_PARTS, REGISTERS
from qspcap.errors import InputError, require_choice, require_range
from qspcap.noise.exposure import Cause
from qspcap.noise.hardware import PAPERS_HARDWARE, Hardware
from qspcap.records import Recordable, from_record, store_as, to_record


class _Shares(NamedTuple):
    """The probabilities of an X, a Y and a Z fault at one slot, as fractions of the rate."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0


# To add a Pauli channel, add a line at the end. The order decides which faults the channels take
# from one another in sharing.py, so a line at the end leaves the others' numbers as they are.
_PAULI_SHARES = {
    "depolarizing": _Shares(x=1 / 3, y=1 / 3, z=1 / 3),
    "bit-flip": _Shares(x=1.0),
    "phase-flip": _Shares(z=1.0),
    # The paper's Kraus operators shrink coherences by 1 − p, as a Z with probability p/2 does.
    "phase-damping": _Shares(z=0.5),
}
PAULI_CHANNELS = tuple(_PAULI_SHARES)
# The paper's channels, each of which is calibrated.
PAPERS_CHANNELS = (*PAULI_CHANNELS, "amplitude-damping", "over-rotation")
PAIR_CHANNEL = "two-qubit-depolarizing"
# The channels that a name and a rate describe in full. `pauli` also needs its bias.
CHANNELS = (*PAPERS_CHANNELS, PAIR_CHANNEL)
# The ways of reading the paper's definition of over-rotation. `Channel` describes them.
READINGS = ("rotation", "power", "angle")
DEFAULT_READING = "rotation"
# The fields of a channel that restrict it to some slots.
RESTRICTIONS = ("subcircuits", "gates", "registers")
# The kinds of gate with no, one and two controls.
_WIDTHS = ("one-qubit", "two-qubit", "three-qubit")
GATE_KINDS = (*_WIDTHS, "rotation", "pulse", *SHAPES)
# Sampling divides the no-jump operator by sqrt(1 − p), so p must stay clear of 1. A round choice.
MAX_DAMPING = 0.9


class SlotKind(NamedTuple):
    """A kind of slot: all that a channel can know about one qubit of one gate.

    Attributes:
        part: The subcircuit to which the gate belongs.
        gate: The name of the gate.
        register: The register that holds the qubit.
    """

    part: str
    gate: str
    register: str


@dataclass(frozen=True)
class Channel:
    """One source of error, with its rate and the places where it acts.

    A device is described by a `Noise` of one or more channels. A stochastic channel acts after
    each gate on each of that gate's qubits, and one such place is called a slot. Over-rotation
    acts once on each gate. Restricting a channel shows which part of the circuit limits a run, or
    gives different gates different rates. docs/noise.md defines each channel.

    Attributes:
        name: "depolarizing", "bit-flip", "phase-flip", "phase-damping", "amplitude-damping",
            "over-rotation", "pauli" or "two-qubit-depolarizing".
        rate: The paper's p, a probability for each slot, from 0 to 1 (to 0.9 for amplitude
            damping). Over-rotation has the strength ε = asin √p. Two-qubit depolarizing acts once
            on each two-qubit gate, with the probability p/15 for each of its faults.
        subcircuits: Act only in these: "prepare", "select", "reflection", "phase", or a product
            formula's "step". For this and the next two, one name may stand alone, and no names
            means everywhere.
        gates: Act only on these gates, given by name, such as "cx", or by kind: "one-qubit",
            "two-qubit", "three-qubit", "rotation", or "pulse" for the one-qubit gates that are not
            about Z.
        registers: Act only on qubits of these: "tgt", "ctl", "phs" or "anc". Over-rotation goes
            by the register of the gate's target. Two-qubit depolarizing takes none.
        reading: How a gate is over-rotated. With "rotation" its target turns further about the
            gate's axis, by the fraction ε. With "power" the gate G becomes G^(1+ε), which also puts
            a phase on its controls. With "angle" it becomes G^(1+ε/π), so that ε is the extra angle
            of a π gate.
        bias: For "pauli" only, the odds of X, Y and Z, which share the rate between them.

    Raises:
        InputError: If a name is unknown, a number is out of range, or an option does not belong
            to the channel.

    Example:
        >>> import qspcap
        >>> channel = qspcap.Channel("pauli", 0.01, registers="tgt", bias=(1, 1, 8))
        >>> [round(rate, 6) for rate in channel.pauli_rates]
        [0.001, 0.001, 0.008]
    """

    name: str
    rate: float
    subcircuits: tuple[str, ...] = ()
    gates: tuple[str, ...] = ()
    registers: tuple[str, ...] = ()
    reading: str = DEFAULT_READING
    bias: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_choice("channel", self.name, (*CHANNELS, "pauli"))
        highest_rate = MAX_DAMPING if self.name == "amplitude-damping" else 1
        require_range(f"the {self.name} rate", self.rate, 0, highest_rate)
        require_choice("reading", self.reading, READINGS)
        # Lists and lone names are stored as tuples, so that a channel can be hashed and compared.
        object.__setattr__(self, "subcircuits", _names("subcircuit", self.subcircuits, ALL_PARTS))
        object.__setattr__(self, "gates", _names("gate", self.gates, GATE_KINDS))
        object.__setattr__(self, "registers", _names("register", self.registers, REGISTERS))
        object.__setattr__(self, "bias", tuple(self.bias))
        if (self.name == "pauli") != bool(self.bias):
            raise InputError("the pauli channel needs a bias, and no other channel takes one")
        if self.bias and not _is_valid_bias(self.bias):
            raise InputError("a bias is three weights for x, y and z: none negative, not all zero")
        if self.registers and self.name == PAIR_CHANNEL:
            raise InputError(f"{PAIR_CHANNEL} takes no registers, since a gate may join two")
        if self.reading != DEFAULT_READING and self.name != "over-rotation":
            raise InputError("only over-rotation takes a reading")

    def covers(self, slot: SlotKind) -> bool:
        """Say whether the channel acts on a kind of slot.

        Args:
            slot: The slot's subcircuit, gate name and register, as `part`, `gate` and `register`.

        Returns:
            True if the slot meets all three of the channel's restrictions.
        """
        if self.subcircuits and slot.part not in self.subcircuits:
            return False
        if self.registers and slot.register not in self.registers:
            return False
        return self.covers_gate(slot.gate)

    def covers_gate(self, name: str) -> bool:
        """Say whether the channel acts on a kind of gate, in any subcircuit and register.

        Args:
            name: The gate's name, such as "cx".

        Returns:
            True if the gate meets the restriction `gates`.
        """
        if self.name == PAIR_CHANNEL and SHAPES[name].controls != 1:
            return False
        return not self.gates or not _kinds_of_gate(name).isdisjoint(self.gates)

    @property
    def pauli_rates(self) -> tuple[float, ...]:
        """The probabilities of X, Y and Z at one slot. They are 0 if this is no Pauli channel."""
        if self.bias:
            total = sum(self.bias)
            shares = tuple(weight / total for weight in self.bias)
        else:
            shares = _PAULI_SHARES.get(self.name, (0, 0, 0))
        return tuple(self.rate * share for share in shares)

    @property
    def epsilon(self) -> float:
        """The fraction by which gates turn too far: asin √rate, over π if the reading is "angle".

        It is 0 for other channels.
        """
        if self.name != "over-rotation":
            return 0.0
        return math.asin(math.sqrt(self.rate)) / (math.pi if self.reading == "angle" else 1)

    @property
    def raises_to_power(self) -> bool:
        """Whether an over-rotated gate is a power of the exact one, which shifts its phase too."""
        return self.reading != "rotation"


def _names(what: str, names: str | tuple[str, ...], known: tuple[str, ...]) -> tuple[str, ...]:
    """Check the names in one restriction, and return them as a tuple."""
    listed = (names,) if isinstance(names, str) else tuple(names)
    for name in listed:
        require_choice(what, name, known)
    return listed


def _is_valid_bias(bias: tuple[float, ...]) -> bool:
    return len(bias) == 3 and min(bias) >= 0 and 0 < sum(bias) < math.inf


def _kinds_of_gate(name: str) -> set[str]:
    """Return every entry of `GATE_KINDS` that describes this gate."""
    kinds = {name, _WIDTHS[SHAPES[name].controls]}
    if name in ROTATIONS:
        kinds.add("rotation")
    if is_pulse(name):
        kinds.add("pulse")
    return kinds


# Where a machine has gates of its own, channels of these two forms act on those.
ON_PAIRS = Channel(PAIR_CHANNEL, 0.0)
ON_PULSES = Channel("depolarizing", 0.0, gates=("pulse",))


@dataclass(frozen=True)
class Noise(Recordable):
    """The error model of a device: all the channels that act on a circuit's gates.

    This is what `simulate_circuit` takes. Make one with `Noise.of` for a single channel, from a
    list of `Channel`, or with `read_noise` from a file. `Noise()` is a perfect device. Whatever
    the order of the channels, each gate is followed by its over-rotation, then by amplitude
    damping, and then by Pauli faults.

    Attributes:
        channels: The channels, which act independently of one another.
        hardware: The errors of readout, idling, routing and a machine's own gates, of which there
            are none by default. They come from a noise file, or from the `noise` of a `Device`.

    Example:
        >>> import qspcap
        >>> noise = qspcap.Noise(
        ...     [
        ...         qspcap.Channel("depolarizing", 1e-4, gates="two-qubit"),
        ...         qspcap.Channel("over-rotation", 1e-6, subcircuits="prepare"),
        ...     ]
        ... )
        >>> [channel.rate for channel in noise.scaled(2).channels]
        [0.0002, 2e-06]
    """

    channels: tuple[Channel, ...] = ()
    hardware: Hardware = PAPERS_HARDWARE

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))
        # Whole Toffolis would escape the only channel that is for gates between qubits.
        if any(channel.name == PAIR_CHANNEL for channel in self.channels):
            object.__setattr__(self, "hardware", self.hardware.joined(Hardware(gate_set="cnot")))

    @classmethod
    def of(cls, name: str, rate: float, **restrictions: Any) -> "Noise":
        """Make the noise of a single channel.

        Args:
            name: The name of the channel, such as "depolarizing".
            rate: Its probability for each slot.
            **restrictions: Any other fields of `Channel`.

        Returns:
            The noise that holds just that channel.

        Example:
            >>> import qspcap
            >>> qspcap.Noise.of("bit-flip", 1e-6, subcircuits=["select"]).is_stochastic
            True
        """
        return cls((Channel(name, rate, **restrictions),))

    def active(self, name: str) -> list[Channel]:
        """Find the channels of one name that have any effect.

        Args:
            name: The name of a channel, such as "over-rotation".

        Returns:
            The channels of that name whose rate is above zero.
        """
        return [channel for channel in self.channels if channel.name == name and channel.rate]

    @cached_property
    def slot_channels(self) -> tuple[Channel, ...]:
        """The channels that act on the circuit's gates as it was built.

        On a machine with gates of its own, that leaves out two-qubit depolarizing with no
        restriction, and depolarizing on "pulse". Those act on the machine's gates.
        """
        forms = (ON_PAIRS, ON_PULSES) if self.hardware.native else ()
        return tuple(one for one in self.channels if replace(one, rate=0.0) not in forms)

    @property
    def reading(self) -> str | None:
        """The reading of its over-rotation, or None if it has none. Several are joined by "and"."""
        readings = dict.fromkeys(channel.reading for channel in self.active("over-rotation"))
        return " and ".join(readings) or None

    @property
    def is_stochastic(self) -> bool:
        """Whether faults occur at random, so that a simulation needs many trials."""
        rates = [channel.rate for channel in self.channels if channel.name != "over-rotation"]
        return any(rates) or self.hardware.has_faults

    @property
    def alters_gates(self) -> bool:
        """Whether even a trial with no fault differs from the ideal circuit."""
        return bool(self.active("over-rotation") or self.active("amplitude-damping"))

    @property
    def without_faults(self) -> "Noise":
        """The errors that move the mean of an observable with no trials: over-rotation, readout."""
        return Noise(tuple(self.active("over-rotation")), Hardware(readout=self.hardware.readout))

    def scaled(self, factor: float) -> "Noise":
        """Multiply every rate by one factor, and divide T1 and T2 by it.

        Args:
            factor: The multiplier, which must leave each rate within its range.

        Returns:
            The same channels at the new rates.
        """
        channels = [replace(channel, rate=channel.rate * factor) for channel in self.channels]
        return Noise(tuple(channels), self.hardware.scaled(factor))

    def joined(self, other: "Noise") -> "Noise":
        """Add the errors of another noise to these.

        Args:
            other: A noise that repeats none of this one's readout, idling, routing or transport.

        Returns:
            The noise that has the channels and the hardware of both.
        """
        return Noise(self.channels + other.channels, self.hardware.joined(other.hardware))

    def pauli_rates(self, slot: SlotKind) -> tuple[float, float, float]:
        """Combine all the Pauli channels that act on a kind of slot.

        Faults from different channels multiply. For example, the net fault is X if one channel
        gives X and the other nothing, or if one gives Y and the other Z.

        Args:
            slot: The slot's subcircuit, gate name and register.

        Returns:
            The probabilities that the net fault is X, Y and Z.
        """
        x = y = z = 0.0
        for channel in self.slot_channels:
            if not channel.covers(slot):
                continue
            next_x, next_y, next_z = channel.pauli_rates
            identity = 1 - x - y - z
            next_identity = 1 - next_x - next_y - next_z
            x, y, z = (
                x * next_identity + identity * next_x + y * next_z + z * next_y,
                y * next_identity + identity * next_y + x * next_z + z * next_x,
                z * next_identity + identity * next_z + x * next_y + y * next_x,
            )
        return x, y, z

    def damping_rate(self, slot: SlotKind) -> float:
        """Combine all the amplitude damping that acts on a kind of slot.

        Args:
            slot: The slot's subcircuit, gate name and register.

        Returns:
            The probability 1 − Π(1 − p) that a qubit in the state 1 decays there.
        """
        damping = self.active("amplitude-damping")
        rates = [channel.rate for channel in damping if channel.covers(slot)]
        log_survival = sum(math.log1p(-rate) for rate in rates)
        return -math.expm1(log_survival)


def exposure_rate(noise: Noise, cause: Cause) -> float:
    """The rate of depolarizing for each unit, and each place, of an exposure to this cause."""
    routing, native = noise.hardware.routing, noise.hardware.native
    if native is None:
        return routing.rate if routing and cause == Cause.SWAPS else 0.0
    if cause == Cause.TRANSPORT:
        return native.transport
    form, places = (ON_PULSES, 1) if cause == Cause.PULSES else (ON_PAIRS, 2)
    return sum(one.rate for one in noise.channels if replace(one, rate=0.0) == form) / places


def _write_noise(noise: Noise) -> list[Any]:
    hardware = (
        [] if noise.hardware == PAPERS_HARDWARE else [{"hardware": to_record(noise.hardware)}]
    )
    return [*map(to_record, noise.channels), *hardware]


def _read_noise(record: list[Any]) -> Noise:
    channels = [from_record(entry, Channel) for entry in record if "hardware" not in entry]
    hardware = [from_record(entry["hardware"], Hardware) for entry in record[len(channels) :]]
    return Noise(tuple(channels), *hardware)


# A list of its channels, and then any hardware.
store_as(Noise, write=_write_noise, read=_read_noise)
