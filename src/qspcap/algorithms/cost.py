"""The gates and slots that one more query adds to a circuit (section 4.2 of the paper).

The counts come from building the circuit at two depths and dividing the difference by the number of
added queries. They therefore include every optimization, and leave out the circuit's two ends.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.logical_counts import LogicalCounts, logical_counts
from qspcap.circuit.model import Circuit, Layout
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.compiling import compile_circuit
from qspcap.machines.scheduling import on_hardware, two_qubit_depth
from qspcap.noise.channels import Channel, SlotKind
from qspcap.noise.exposure import Cause, exposures_of
from qspcap.noise.hardware import PAPERS_HARDWARE, Hardware
from qspcap.records import Recordable, RecordForm, store_as

# These are chosen small, to be quick to build, with a difference that spans every kind of echo.
_SHORT_DEPTH = 8
_LONG_DEPTH = 16
_ADDED_QUERIES = _LONG_DEPTH - _SHORT_DEPTH
# Queries, and steps, repeat in pairs.
_PERIOD = 2
# A round choice, of the queries or steps up to which a whole circuit is quick to count.
_MOST_BUILT = 500
TURNED = "turned"

# An amount for each kind of slot.
Tally = dict[SlotKind, float]
store_as(
    Tally,
    write=lambda tally: [[*slot, count] for slot, count in sorted(tally.items())],
    read=lambda rows: {SlotKind(*slot): count for *slot, count in rows},
)


@dataclass(frozen=True)
class Cost(Recordable):
    """The size of one query, or of a whole circuit, or of one stage of a product formula.

    Attributes:
        gates: The mean number of gates in a query.
        controls: The number of qubits in the `ctl` register, the paper's d.
        slots: The mean number of slots in a query, by subcircuit, gate and register.
        exposures: On a real machine, the amount of each source that follows each kind of slot.
            Waits in which a qubit is turned away from the Z axis are under `TURNED`.
        measured: On a real machine, the number of qubits that are read out at the circuit's end.
        layout: The circuit's registers. Like the two fields above, it is not stored.
    """

    gates: float
    controls: int
    slots: Tally = field(default_factory=dict)
    exposures: dict[str, Tally] = field(default_factory=dict)
    measured: int = 0
    layout: Layout | None = field(default=None, compare=False)
    _form = RecordForm(kept=("gates", "controls", "slots"))

    def added_since(self, shorter: "Cost", repeats: int) -> "Cost":
        """The mean cost of each of the `repeats` by which this circuit exceeds a shorter one."""

        def added(tally: Tally, earlier: Tally) -> Tally:
            changes = {slot: tally.get(slot, 0) - earlier.get(slot, 0) for slot in tally | earlier}
            return {slot: change / repeats for slot, change in changes.items() if change}

        return replace(
            self,
            gates=(self.gates - shorter.gates) / repeats,
            slots=added(self.slots, shorter.slots),
            exposures={
                source: added(self.exposures.get(source, {}), shorter.exposures.get(source, {}))
                for source in self.exposures | shorter.exposures
            },
        )

    def with_slots_of(self, other: "Cost", copies: float) -> "Cost":
        """This cost, with the slots of so many copies of another circuit added."""
        added = {slot: copies * count for slot, count in other.slots.items()}
        return replace(self, slots=dict(Counter(self.slots) + Counter(added)))


def count_slots(circuit: Circuit) -> Counter[SlotKind]:
    """The number of slots in the whole circuit, by subcircuit, gate and register."""
    slots: Counter[SlotKind] = Counter()
    for number, uses in Counter(circuit.order).items():
        block = circuit.blocks[number]
        in_block = Counter((gate.name, qubit) for gate in block.gates for qubit in gate.qubits)
        for (name, qubit), count in in_block.items():
            slot = SlotKind(block.part, name, circuit.layout.register(qubit))
            slots[slot] += uses * count
    return slots


def unmatched_channels(circuit: Circuit, channels: Iterable[Channel]) -> list[str]:
    """A line for each channel that acts on no slot of the circuit, which is likely a mistake."""
    slots = count_slots(circuit)
    return [
        f"channel {number}, {channel.name}, matches no gate of this circuit"
        for number, channel in enumerate(channels, 1)
        if not any(map(channel.covers, slots))
    ]


def query_counts(
    hamiltonian: PauliSum, design: Design, part: str | None = None
) -> dict[str, float]:
    """`Circuit.counts` for one query, or for one subcircuit of it. "qubits" is the circuit's."""
    short = design.definition.outline(hamiltonian, _SHORT_DEPTH, design).counts(part)
    long = design.definition.outline(hamiltonian, _LONG_DEPTH, design).counts(part)
    counts = {name: (long[name] - short[name]) / _ADDED_QUERIES for name in long}
    counts["qubits"] = long["qubits"]
    return counts


def _count_exposures(circuit: Circuit) -> dict[str, Tally]:
    """The total amount of each source in the whole circuit, by kind of slot."""
    totals: dict[str, Tally] = defaultdict(lambda: defaultdict(float))
    registers = list(map(circuit.layout.register, range(circuit.layout.qubits)))
    for number, uses in Counter(circuit.order).items():
        block = circuit.blocks[number]
        amounts: dict[tuple[str, str], float] = defaultdict(float)
        for source, places, amount, ground in exposures_of(block):
            for _, qubit in places:
                amounts[source if ground[1] == "z" else TURNED, registers[qubit]] += amount
        for (name, register), amount in amounts.items():
            # A machine's errors do not go by the name of the gate that they follow.
            totals[name][SlotKind(block.part, "cx", register)] += uses * amount
    return dict(totals)


def circuit_cost(circuit: Circuit) -> Cost:
    """The cost of a whole circuit, which has been through `on_hardware` if it is for a machine."""
    exposures = _count_exposures(circuit)
    return Cost(
        gates=sum(len(circuit.blocks[number].gates) for number in circuit.order),
        controls=circuit.layout.controls,
        slots=dict(count_slots(circuit)),
        exposures=exposures,
        measured=round(sum(exposures.get(Cause.READOUT, {}).values())),
        layout=circuit.layout,
    )


def query_cost(hamiltonian: PauliSum, design: Design, hardware: Hardware = PAPERS_HARDWARE) -> Cost:
    """The cost of one query to this Hamiltonian."""
    short, long = (
        circuit_cost(on_hardware(design.definition.outline(hamiltonian, depth, design), hardware))
        for depth in (_SHORT_DEPTH, _LONG_DEPTH)
    )
    return long.added_since(short, _ADDED_QUERIES)


class Resources(NamedTuple):
    """What a whole circuit needs: layers of two-qubit gates on a machine, and its logical gates."""

    two_qubit_depth: int
    logical_counts: LogicalCounts


def whole_resources(
    circuit_of: Callable[[int], Circuit], repeats: int, hardware: Hardware
) -> Resources:
    """Those of so many queries or steps. In a long circuit they grow in a line."""

    def counts_of(repeats: int) -> dict[str, int]:
        circuit = circuit_of(repeats)
        if hardware.gate_set == "cnot":
            depth = two_qubit_depth(compile_circuit(circuit, hardware))
        else:
            depth = circuit.counts()["two_qubit_depth"]
        return logical_counts(circuit) | {"depth": depth}

    if repeats <= _MOST_BUILT:
        counts = counts_of(repeats)
    else:
        fewer = _SHORT_DEPTH + repeats % _PERIOD
        short, long = counts_of(fewer), counts_of(fewer + _ADDED_QUERIES)
        counts = {
            name: count + (long[name] - count) * (repeats - fewer) // _ADDED_QUERIES
            for name, count in short.items()
        }
    return Resources(counts.pop("depth"), counts)


@lru_cache(maxsize=512)
def chain_cost(size: int, design: Design, hardware: Hardware = PAPERS_HARDWARE) -> Cost:
    """The cost of one query to the paper's spin chain of `size` sites.

    One random chain serves for all, since the seed changes only how many fields are negative, and
    each of those costs one gate.
    """
    return query_cost(spin_chain(size), design, hardware)
