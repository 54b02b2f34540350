"""Any noise as a sum of the channels that are calibrated. This goes beyond the paper.

Hazards are linear in the rates, so each source of error can be modelled by itself. A real machine's
gates, SWAPs and waits count as slots of the class that they follow.

Over-rotation is calibrated twice. The "rotation" reading has fits of its own. The "power" reading
at a small rate p is the "angle" reading at π² p, so one set of fits serves both.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from qspcap.algorithms.cost import TURNED, Cost, Tally
from qspcap.noise.channels import (
    DEFAULT_READING,
    PAIR_CHANNEL,
    RESTRICTIONS,
    Channel,
    Noise,
    exposure_rate,
)
from qspcap.noise.exposure import Cause

# A waiting ancilla is nearly always 0, where it neither decays nor dephases.
_WAITING_REGISTERS = ("tgt", "ctl", "phs")
_ANGLE = "over-rotation-angle"
OVER_ROTATIONS = ("over-rotation", _ANGLE)


def calibrated_name(channel: str, reading: str | None) -> str:
    """The name under which a calibration holds this channel. Only over-rotation has a reading."""
    is_power = channel == "over-rotation" and reading not in (None, DEFAULT_READING)
    return _ANGLE if is_power else channel


def calibrated_rate(rate: float, reading: str | None) -> float:
    """The rate of that calibrated channel which does the same harm as this rate."""
    return rate * math.pi**2 if reading == "power" else rate


def calibrated_noise(name: str, rate: float) -> Noise:
    """The noise of one calibrated channel, on every gate."""
    if name == _ANGLE:
        return Noise.of("over-rotation", rate, reading="angle")
    return Noise.of(name, rate)


class Component(NamedTuple):
    """One calibrated channel's share of a source of error.

    Attributes:
        name: The calibrated channel.
        rate: Its rate in the mixture, for each unit of the tally. It may be negative.
        channel: The source as a channel, which says on which slots it acts.
        source: What the error budget calls the source.
        exposure: The key in `Cost.exposures` that counts how often it acts, or None for each slot.
        is_paired: Whether its faults strike the two qubits of a gate together.
    """

    name: str
    rate: float
    channel: Channel
    source: str
    exposure: str | None = None
    is_paired: bool = False

    @property
    def is_coherent(self) -> bool:
        """Whether this is over-rotation, under any reading."""
        return self.name in OVER_ROTATIONS

    def counts(self, cost: Cost) -> Tally:
        """How often the source acts on each kind of slot, in one query."""
        tally = cost.slots if self.exposure is None else cost.exposures.get(self.exposure, {})
        return {slot: count for slot, count in tally.items() if self.channel.covers(slot)}


def calibrated_components(noise: Noise) -> Iterator[Component]:
    """The calibrated channels that add up to this noise, without its readout or any zero rate."""
    for channel in noise.slot_channels:
        for name, rate in _calibrated_rates(channel).items():
            if rate:
                yield Component(
                    name,
                    rate,
                    channel,
                    source_name(channel),
                    is_paired=channel.name == PAIR_CHANNEL,
                )
    for component in _hardware_components(noise):
        if component.rate:
            yield component


def _calibrated_rates(channel: Channel) -> dict[str, float]:
    """No channel of pure Y faults is calibrated, so Y counts as depolarizing less its X and Z."""
    if channel.name == PAIR_CHANNEL:
        return {"depolarizing": channel.rate / 2}
    if channel.name != "pauli":
        name = calibrated_name(channel.name, channel.reading)
        return {name: calibrated_rate(channel.rate, channel.reading)}
    x, y, z = channel.pauli_rates
    return {"depolarizing": 3 * y, "bit-flip": x - y, "phase-flip": z - y}


def process_infidelity(channel: Channel) -> float:
    """1 − Σ |tr K|²/4 over the Kraus operators K of a one-qubit channel's faults, at a low rate."""
    return channel.rate / 2 if channel.name == "amplitude-damping" else sum(channel.pauli_rates)


def source_name(channel: Channel) -> str:
    """What an error budget calls a channel."""
    restrictions = [name for field in RESTRICTIONS for name in getattr(channel, field)]
    if channel.name == "depolarizing" and restrictions == ["two-qubit"]:
        return "two-qubit gates"
    if channel.name == "depolarizing" and restrictions == ["pulse"]:
        return "one-qubit gates"
    return f"{channel.name} on {'/'.join(restrictions)}" if restrictions else channel.name


def _hardware_components(noise: Noise) -> Iterator[Component]:
    hardware = noise.hardware
    anywhere = Channel("depolarizing", 0)
    on_two_qubit_gates = Channel("depolarizing", 0, gates=("two-qubit",))
    yield Component("depolarizing", hardware.transport, on_two_qubit_gates, "transport")
    for source in (Cause.GATES, Cause.SWAPS, Cause.PULSES, Cause.TRANSPORT):
        is_paired = hardware.native is not None and source in (Cause.GATES, Cause.SWAPS)
        rate = exposure_rate(noise, source)
        yield Component("depolarizing", rate, anywhere, source.value, source, is_paired)
    if idling := hardware.idling:
        # Averaged over the Paulis, relaxation is X and Y at 1/4T1 each, and Z at 1/2T2 − 1/4T1.
        flips = idling.population_loss_per_ns / 4
        more = idling.coherence_loss_per_ns / 2 - 2 * flips
        waiting = Channel("depolarizing", 0, registers=_WAITING_REGISTERS)
        name = Cause.WAITING.value
        yield Component("depolarizing", 3 * flips, waiting, name, Cause.WAITING)
        yield Component("phase-flip", more, waiting, name, Cause.WAITING)
        yield Component("depolarizing", 3 * flips, anywhere, name, TURNED)
        yield Component("bit-flip", more, anywhere, name, TURNED)
