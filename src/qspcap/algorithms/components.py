"""Any noise as a sum of the channels that are calibrated. This goes beyond the paper.

Hazards are linear in the rates, so each source of error can be modelled by itself. A real machine's
SWAPs and waits count as further slots of the class that they follow.

Over-rotation is calibrated twice. The "rotation" reading has fits of its own. The "power" reading
at a small rate p is the "angle" reading at π² p, so one set of fits serves both.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from qspcap.algorithms.cost import Cost, Tally
from qspcap.noise.channels import DEFAULT_READING, RESTRICTIONS, Channel, Noise
from qspcap.noise.hardware import Hardware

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
        tally: The field of `Cost` that counts how often it acts.
    """

    name: str
    rate: float
    channel: Channel
    source: str
    tally: str = "slots"

    @property
    def is_coherent(self) -> bool:
        """Whether this is over-rotation, under any reading."""
        return self.name in OVER_ROTATIONS

    def counts(self, cost: Cost) -> Tally:
        """How often the source acts on each kind of slot, in one query."""
        tally: Tally = getattr(cost, self.tally)
        return {slot: count for slot, count in tally.items() if self.channel.covers(slot)}


def calibrated_components(noise: Noise) -> Iterator[Component]:
    """The calibrated channels that add up to this noise, without its readout or any zero rate."""
    for channel in noise.channels:
        for name, rate in _calibrated_rates(channel).items():
            if rate:
                yield Component(name, rate, channel, _source_name(channel))
    for component in _hardware_components(noise.hardware):
        if component.rate:
            yield component


def _calibrated_rates(channel: Channel) -> dict[str, float]:
    """No channel of pure Y faults is calibrated, so Y counts as depolarizing less its X and Z."""
    if channel.name != "pauli":
        name = calibrated_name(channel.name, channel.reading)
        return {name: calibrated_rate(channel.rate, channel.reading)}
    x, y, z = channel.pauli_rates
    return {"depolarizing": 3 * y, "bit-flip": x - y, "phase-flip": z - y}


def _source_name(channel: Channel) -> str:
    restrictions = [name for field in RESTRICTIONS for name in getattr(channel, field)]
    if channel.name == "depolarizing" and restrictions == ["two-qubit"]:
        return "two-qubit gates"
    if channel.name == "depolarizing" and restrictions == ["pulse"]:
        return "one-qubit gates"
    return f"{channel.name} on {'/'.join(restrictions)}" if restrictions else channel.name


def _hardware_components(hardware: Hardware) -> Iterator[Component]:
    anywhere = Channel("depolarizing", 0)
    on_two_qubit_gates = Channel("depolarizing", 0, gates=("two-qubit",))
    yield Component("depolarizing", hardware.transport, on_two_qubit_gates, "transport")
    if hardware.routing:
        yield Component("depolarizing", hardware.routing.rate, anywhere, "routing", "swap_slots")
    if idling := hardware.idling:
        # Averaged over the Paulis, relaxation is X and Y at 1/4T1 each, and Z at 1/2T2 − 1/4T1.
        flips = idling.population_loss_per_ns / 4
        phase_flips = idling.coherence_loss_per_ns / 2 - flips
        waiting = Channel("depolarizing", 0, registers=_WAITING_REGISTERS)
        yield Component("depolarizing", 3 * flips, waiting, "idling", "waits_ns")
        yield Component("phase-flip", phase_flips - flips, waiting, "idling", "waits_ns")
