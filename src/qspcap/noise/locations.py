"""Where a stochastic fault can occur, indexed without unrolling the circuit.

These are the slots that the paper counts in §3.3.1. A deep circuit has many millions, but they
are repeats of the slots of a few distinct blocks. So each slot of a distinct block is listed once,
along with the positions at which its block acts.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from qspcap.circuit.gates import SHAPES
from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise, SlotKind
from qspcap.noise.exposure import NO_EXPOSURE, Exposure, exposures_of
from qspcap.noise.hardware import Hardware
from qspcap.noise.operations import Fault


class FaultProcess(NamedTuple):
    """Faults that exclude one another at a slot: X, Y and Z, or the two decays, or a jump.

    Attributes:
        rate: The probability that any of them occurs.
        by_kind: The probability of each.
    """

    rate: float
    by_kind: dict[str, float]


class Location(NamedTuple):
    """One slot of a distinct block, under one process. It can have several, such as damping too.

    Attributes:
        positions: Every place in the circuit's order at which the block acts.
        gate: The number of the gate within the block.
        qubit: The qubit, which is one of that gate's.
        slot: The kind of slot.
        process: The faults that can occur, independently at each position.
    """

    positions: list[int]
    gate: int
    qubit: int
    slot: SlotKind
    process: FaultProcess


def list_locations(circuit: Circuit, noise: Noise) -> list[Location]:
    """List every location at which the noise can give a fault."""
    positions_of_block = defaultdict(list)
    for position, block_number in enumerate(circuit.order):
        positions_of_block[block_number].append(position)

    @cache
    def processes_at(slot: SlotKind, exposure: Exposure) -> list[FaultProcess]:
        return _fault_processes(noise, slot, exposure)

    locations = []
    for block_number, block in enumerate(circuit.blocks):
        positions = positions_of_block[block_number]
        exposures = exposures_of(block)
        for gate_number, gate in enumerate(block.gates):
            for qubit in gate.qubits:
                slot = SlotKind(block.part, gate.name, circuit.layout.register(qubit))
                exposure = exposures.get((gate_number, qubit), NO_EXPOSURE)
                for process in processes_at(slot, exposure):
                    locations.append(Location(positions, gate_number, qubit, slot, process))
    return locations


def _fault_processes(noise: Noise, slot: SlotKind, exposure: Exposure) -> list[FaultProcess]:
    x, y, z = noise.pauli_rates(slot)
    pauli_faults = {"x": x, "y": y, "z": z}
    jumps = {"jump": noise.damping_rate(slot)}
    processes = []
    for by_kind in (pauli_faults, jumps, *_hardware_faults(noise.hardware, slot, exposure)):
        # Rounded to 15 digits, so that equal rates reached by different sums fall in one pool.
        rounded = float(f"{sum(by_kind.values()):.14e}")
        rate = min(1.0, rounded)
        if rate:
            processes.append(FaultProcess(rate, by_kind))
    return processes


def _hardware_faults(
    hardware: Hardware, slot: SlotKind, exposure: Exposure
) -> Iterator[dict[str, float]]:
    """Generate the faults of each of a machine's own errors."""
    if SHAPES[slot.gate].controls:
        yield dict.fromkeys("xyz", hardware.transport / 3)
    if hardware.routing:
        yield dict.fromkeys("xyz", hardware.routing.rate_after(exposure.swap_cnots) / 3)
    if hardware.idling:
        yield from hardware.idling.faults_in(exposure.wait_ns)
    if exposure.is_measured:
        yield {"x": hardware.readout}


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

    def draw(self, count: int, random: np.random.Generator) -> list[Fault]:
        """Draw faults at this many different slots, all of which are equally likely."""
        if not count:
            return []  # as for most of a machine's hundreds of pools, in any one trial
        faults = []
        for slot_number in random.choice(self.size, count, replace=False).tolist():
            index = bisect_right(self._starts, slot_number) - 1
            location = self._locations[index]
            position = location.positions[slot_number - self._starts[index]]
            kind = _draw_kind(location.process, random)
            faults.append(Fault(position, location.gate, location.qubit, kind))
        return faults


def _draw_kind(process: FaultProcess, random: np.random.Generator) -> str:
    kinds = list(process.by_kind)
    cumulative = list(accumulate(process.by_kind.values()))
    return kinds[bisect_right(cumulative, random.random() * cumulative[-1])]


def pools_by_rate(locations: Iterable[Location]) -> list[Pool]:
    """Group locations into pools, in order of rising rate."""
    by_rate = defaultdict(list)
    for location in locations:
        by_rate[location.process.rate].append(location)
    return [Pool(by_rate[rate]) for rate in sorted(by_rate)]
