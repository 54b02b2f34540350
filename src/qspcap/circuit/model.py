"""A circuit as its few distinct blocks and their order."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from qspcap.circuit.gates import Gate, Gates, kind
from qspcap.hamiltonian.pauli_sum import PauliSum

PARTS = ("prepare", "select", "reflection", "phase")
REGISTERS = ("tgt", "ctl", "phs", "anc")


class Layout(NamedTuple):
    """Register sizes. Qubits are numbered through `tgt`, `ctl`, `phs`, `anc`."""

    targets: int
    controls: int
    ancillas: int

    @classmethod
    def indexing(cls, targets: int, terms: int) -> "Layout":
        controls = max(1, (terms - 1).bit_length())
        return cls(targets, controls, controls)

    @property
    def ctl(self) -> range:
        return range(self.targets, self.phs)

    @property
    def phs(self) -> int:
        return self.targets + self.controls

    @property
    def anc(self) -> range:
        return range(self.phs + 1, self.qubits)

    @property
    def qubits(self) -> int:
        return self.phs + 1 + self.ancillas

    @property
    def registers(self) -> dict[str, range]:
        spans = (range(self.targets), self.ctl, range(self.phs, self.phs + 1), self.anc)
        return dict(zip(REGISTERS, spans, strict=True))

    def register(self, qubit: int) -> str:
        return REGISTERS[(qubit >= self.targets) + (qubit >= self.phs) + (qubit > self.phs)]


@dataclass(frozen=True)
class Block:
    """Gates of one subcircuit. An `echo` block is one that optimization must leave alone."""

    part: str
    gates: Gates
    echo: bool = False

    @cached_property
    def _hash(self) -> int:
        return hash((self.part, self.gates, self.echo))

    def __hash__(self) -> int:
        return self._hash


@dataclass(frozen=True)
class Circuit:
    """`hamiltonian` and `tau` say what the circuit is meant to do, so that it can be scored."""

    layout: Layout
    blocks: tuple[Block, ...]
    order: tuple[int, ...]
    hamiltonian: PauliSum
    tau: float

    @classmethod
    def from_sequence(
        cls, layout: Layout, sequence: Iterable[Block], hamiltonian: PauliSum, tau: float
    ) -> "Circuit":
        numbers: dict[Block, int] = {}
        order = tuple(numbers.setdefault(block, len(numbers)) for block in sequence if block.gates)
        return cls(layout, tuple(numbers), order, hamiltonian, tau)

    def sequence(self) -> Iterator[Block]:
        return (self.blocks[number] for number in self.order)

    @cached_property
    def depth(self) -> int:
        """The number of SELECTs (the paper's m)."""
        return sum(block.part == "select" and not block.echo for block in self.sequence())

    def counts(self, part: str | None = None) -> dict[str, int]:
        """Totals for the whole circuit, or for one subcircuit's share of it."""
        totals = dict.fromkeys(("gates", "toffoli", "cnot", "rotation", "single", "t", "slots"), 0)
        for number, uses in Counter(self.order).items():
            block = self.blocks[number]
            if part not in (None, block.part):
                continue
            for (name, size), count in Counter(
                (g.name, len(g.qubits)) for g in block.gates
            ).items():
                totals["gates"] += uses * count
                totals[kind(name)] += uses * count
                totals["t"] += uses * count * (name in ("t", "tdg"))
                totals["slots"] += uses * count * size
        return {"qubits": self.layout.qubits, **totals}

    def to_record(self) -> dict[str, Any]:
        return {
            "layout": self.layout._asdict(),
            "hamiltonian": self.hamiltonian.to_record(),
            "tau": self.tau,
            "blocks": [[block.part, block.echo, block.gates] for block in self.blocks],
            "order": self.order,
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Circuit":
        blocks = tuple(
            Block(part, tuple(Gate(name, tuple(on), *rest) for name, on, *rest in gates), echo)
            for part, echo, gates in record["blocks"]
        )
        hamiltonian = PauliSum.from_record(record["hamiltonian"])
        layout = Layout(**record["layout"])
        return cls(layout, blocks, tuple(record["order"]), hamiltonian, record["tau"])
