"""Where a stochastic fault can occur, indexed without unrolling the circuit.

These are the slots that the paper counts in §3.3.1. A deep circuit has many millions, but they
are repeats of the slots of a few distinct blocks. So each slot of a distinct block is listed once,
along with the positions at which its block acts.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from qspcap.circuit.gates import SHAPES
from qspcap.circuit.model import Block, Circuit
from qspcap.noise.channels import PAIR_CHANNEL, Noise, SlotKind, exposure_rate
from qspcap.noise.exposure import Cause, Place, exposures_of
from qspcap.noise.operations import Fault

# What one location does when it errs. A two-qubit gate may strike both of its qubits.
Strike = list[Fault]


class FaultProcess(NamedTuple):
    """Faults that exclude one another: X, Y and Z, or the 15 on a pair, or two decays, or a jump.

    Attributes:
        rate: The probability that any of them occurs.
        by_kind: The probability of each. A fault on a pair has a letter for each of its places.
    """

    rate: float
    by_kind: dict[str, float]

    def draw(self, random: np.random.Generator) -> str:
        """The kind of a fault, given that one occurs."""
        cumulative = list(accumulate(self.by_kind.values()))
        return list(self.by_kind)[bisect_right(cumulative, random.random() * cumulative[-1])]


class Location(NamedTuple):
    """One slot of a distinct block, or a pair of them, under one process. It can have several.

    Attributes:
        positions: Every place in the circuit's order at which the block acts.
        places: The gate of the block that a fault follows, and its qubit, for each of one or two.
        slot: The kind of the last of those slots.
        process: The faults that can occur, independently at each position.
    """

    positions: list[int]
    places: tuple[Place, ...]
    slot: SlotKind
    process: FaultProcess


def slot_kind(circuit: Circuit, block: Block, place: Place) -> SlotKind:
    """The kind of slot at one place in a block."""
    return SlotKind(block.part, block.gates[place.gate].name, circuit.layout.register(place.qubit))


def list_locations(circuit: Circuit, noise: Noise) -> list[Location]:
    """List every location at which the noise can give a fault."""
    positions_of_block = defaultdict(list)
    for position, block_number in enumerate(circuit.order):
        positions_of_block[block_number].append(position)

    @cache
    def of_channels(slot: SlotKind, width: int) -> list[FaultProcess]:
        return _processes(_channel_faults(noise, slot, width))

    @cache
    def of_machine(cause: Cause, width: int, amount: float, ground: str) -> list[FaultProcess]:
        return _processes(_machine_faults(noise, cause, width, amount, ground))

    locations = []
    for block_number, block in enumerate(circuit.blocks):
        if not (positions := positions_of_block[block_number]):
            continue
        for number, gate in enumerate(block.gates):
            slots = tuple(Place(number, qubit) for qubit in gate.qubits)
            for places in [(place,) for place in slots] + [slots] * (len(slots) == 2):
                slot = slot_kind(circuit, block, places[-1])
                for process in of_channels(slot, len(places)):
                    locations.append(Location(positions, places, slot, process))
        for cause, places, amount, ground in exposures_of(block):
            slot = slot_kind(circuit, block, places[-1])
            for process in of_machine(cause, len(places), amount, ground):
                locations.append(Location(positions, places, slot, process))
    return locations


def _processes(faults: Iterable[dict[str, float]]) -> list[FaultProcess]:
    processes = []
    for by_kind in faults:
        # Rounded to 15 digits, so that equal rates reached by different sums fall in one pool.
        rounded = float(f"{sum(by_kind.values()):.14e}")
        if rate := min(1.0, rounded):
            processes.append(FaultProcess(rate, by_kind))
    return processes


def _depolarizing(rate: float, width: int, times: float = 1) -> dict[str, float]:
    """The faults of depolarizing `width` qubits, of d levels in all, so many times over.

    Each time multiplies the mean of every Pauli by 1 − p d² / (d² − 1).
    """
    _, *kinds = map("".join, product("ixyz", repeat=width))
    wholly_mixed = len(kinds) / (len(kinds) + 1)
    if times != 1 and rate < wholly_mixed:
        rate = -wholly_mixed * math.expm1(times * math.log1p(-rate / wholly_mixed))
    return dict.fromkeys(kinds, rate / len(kinds))


def _channel_faults(noise: Noise, slot: SlotKind, width: int) -> Iterator[dict[str, float]]:
    if width == 2:
        for channel in noise.slot_channels:
            if channel.name == PAIR_CHANNEL and channel.covers(slot):
                yield _depolarizing(channel.rate, width)
        return
    yield dict(zip("xyz", noise.pauli_rates(slot), strict=True))
    yield {"jump": noise.damping_rate(slot)}
    if SHAPES[slot.gate].controls:
        yield _depolarizing(noise.hardware.transport, width)


def _machine_faults(
    noise: Noise, cause: Cause, width: int, amount: float, ground: str
) -> Iterator[dict[str, float]]:
    hardware = noise.hardware
    if cause == Cause.READOUT:
        yield {"x": hardware.readout}
    elif cause != Cause.WAITING:
        yield _depolarizing(width * exposure_rate(noise, cause), width, amount)
    elif hardware.idling:
        yield from hardware.idling.faults_in(amount, ground)


class Pool:
    """Locations that all have one rate, so that the number of faults among them is binomial.

    Attributes:
        rate: The probability of a fault at each slot.
        size: The number of slots, counting each location at all of its positions.
    """

    def __init__(self, locations: Iterable[Location]) -> None:
        self._locations = list(locations)
        # The slots are numbered through the locations in turn, and these are the first numbers.
        repeats = (len(location.positions) for location in self._locations)
        self._starts = list(accumulate(repeats, initial=0))
        self.rate = self._locations[0].process.rate
        self.size = self._starts[-1]

    def draw(self, count: int, random: np.random.Generator) -> list[Strike]:
        """Draw faults at this many different slots, all of which are equally likely."""
        if not count:
            return []  # as for most of a machine's hundreds of pools, in any one trial
        strikes = []
        for slot_number in random.choice(self.size, count, replace=False).tolist():
            index = bisect_right(self._starts, slot_number) - 1
            location = self._locations[index]
            position = location.positions[slot_number - self._starts[index]]
            kind = location.process.draw(random)
            kinds = zip(location.places, kind if len(location.places) == 2 else [kind], strict=True)
            strikes.append([Fault(position, *place, one) for place, one in kinds if one != "i"])
        return strikes


def pools_by_rate(locations: Iterable[Location]) -> list[Pool]:
    """Group locations into pools, in order of rising rate."""
    by_rate = defaultdict(list)
    for location in locations:
        by_rate[location.process.rate].append(location)
    return [Pool(by_rate[rate]) for rate in sorted(by_rate)]
