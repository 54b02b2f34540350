"""What one more query costs, counted on a really built circuit."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from qspcap.circuit.assemble import outline
from qspcap.circuit.design import Design
from qspcap.circuit.model import Circuit
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Slot

# Two depths: their difference leaves out the circuit's ends, and spans every kind of echo.
_DEPTHS = (8, 16)


@dataclass(frozen=True)
class Cost:
    gates: float
    controls: int
    slots: dict[Slot, float] = field(default_factory=dict)

    def to_record(self) -> dict[str, Any]:
        return vars(self) | {
            "slots": [[*slot, count] for slot, count in sorted(self.slots.items())]
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Cost":
        slots = {Slot(*row[:3]): row[3] for row in record["slots"]}
        return cls(record["gates"], record["controls"], slots)


def count_slots(circuit: Circuit) -> Counter[Slot]:
    slots: Counter[Slot] = Counter()
    for number, uses in Counter(circuit.order).items():
        block = circuit.blocks[number]
        for (name, qubit), count in Counter(
            (g.name, q) for g in block.gates for q in g.qubits
        ).items():
            slots[Slot(block.part, name, circuit.layout.register(qubit))] += uses * count
    return slots


def query_counts(
    hamiltonian: PauliSum, design: Design, part: str | None = None
) -> dict[str, float]:
    short, long = (outline(hamiltonian, depth, design).counts(part) for depth in _DEPTHS)
    extra = _DEPTHS[1] - _DEPTHS[0]
    return {name: (long[name] - short[name]) / extra for name in long} | {"qubits": long["qubits"]}


def query_cost(hamiltonian: PauliSum, design: Design) -> Cost:
    short, long = (outline(hamiltonian, depth, design) for depth in _DEPTHS)
    extra = _DEPTHS[1] - _DEPTHS[0]
    slots = {
        slot: count / extra for slot, count in (count_slots(long) - count_slots(short)).items()
    }
    gates = (long.counts()["gates"] - short.counts()["gates"]) / extra
    return Cost(gates, long.layout.controls, slots)


@lru_cache(maxsize=512)
def chain_cost(size: int, design: Design) -> Cost:
    """The seed changes only how many fields are negative, at one gate each."""
    return query_cost(spin_chain(size), design)
