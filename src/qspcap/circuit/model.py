"""A circuit, stored as its few distinct blocks and the order in which they act.

A block is a run of gates that belong to one subcircuit. QSP repeats the same subcircuits at every
query (the paper's §3.2), and only the rotations of `phs` differ. So a circuit of millions of
gates is stored, counted and compiled through some thousands of them.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from qspcap.circuit.gates import Gates, resource_kind
from qspcap.circuit.timeline import Span, duration
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.records import Recordable, RecordForm, from_record, store_as

# The subcircuits of QSP. "phase" is a rotation of `phs` between two queries.
PARTS = ("prepare", "select", "reflection", "phase")
# A product formula has only one.
STEP = "step"
ALL_PARTS = (*PARTS, STEP)
REGISTERS = ("tgt", "ctl", "phs", "anc")
_COUNTED = ("gates", "toffoli", "cnot", "rotation", "single", "t", "slots")
_PHASE_DECIMALS = 10


def reduced_phase(angle: float) -> float:
    """An angle between −π and π, without the rounding errors of a long sum."""
    return round(math.remainder(angle, math.tau), _PHASE_DECIMALS) + 0.0


class Layout(NamedTuple):
    """The sizes of the registers. Qubits are numbered through `tgt`, `ctl`, `phs` and `anc`.

    Attributes:
        targets: The size of `tgt`, which holds the simulated system (the paper's n).
        controls: The size of `ctl`, which holds the index of a term (the paper's d).
        ancillas: The size of `anc`, the work space of SELECT and of the reflection.
    """

    targets: int
    controls: int
    ancillas: int

    @classmethod
    def indexing(cls, targets: int, terms: int) -> "Layout":
        """Return the layout whose `ctl` can index this many terms, with an ancilla for each bit."""
        controls = max(1, (terms - 1).bit_length())
        return cls(targets=targets, controls=controls, ancillas=controls)

    @property
    def is_post_selected(self) -> bool:
        """Whether there are qubits beside `tgt`, which must be measured as 0 for a run to count."""
        return self.qubits > self.targets

    @property
    def ctl(self) -> range:
        """The qubits of the index register, least significant first."""
        return range(self.targets, self.phs)

    @property
    def phs(self) -> int:
        """The single qubit that the QSP phases rotate."""
        return self.targets + self.controls

    @property
    def anc(self) -> range:
        """The ancilla qubits."""
        return range(self.phs + 1, self.qubits)

    @property
    def qubits(self) -> int:
        """The number of qubits in all four registers."""
        return self.phs + 1 + self.ancillas

    @property
    def registers(self) -> dict[str, range]:
        """The qubits of each register, by its name."""
        return {
            "tgt": range(self.targets),
            "ctl": self.ctl,
            "phs": range(self.phs, self.phs + 1),
            "anc": self.anc,
        }

    def register(self, qubit: int) -> str:
        """Name the register that holds a qubit."""
        if qubit < self.targets:
            return "tgt"
        if qubit < self.phs:
            return "ctl"
        return "phs" if qubit == self.phs else "anc"


class BareLayout(Layout):
    """The layout of a product formula, which has `tgt` alone, and so not even `phs`."""

    @classmethod
    def of(cls, targets: int) -> "BareLayout":
        """Return the layout for a system of so many qubits."""
        return cls(targets=targets, controls=0, ancillas=0)

    @property
    def qubits(self) -> int:
        """The number of qubits, which are all the system's."""
        return self.targets

    @property
    def registers(self) -> dict[str, range]:
        """The qubits of the one register."""
        return {"tgt": range(self.targets)}


@dataclass(frozen=True)
class Block:
    """A run of gates that belong to one subcircuit.

    Attributes:
        part: The subcircuit, one of `ALL_PARTS`, or "unmarked" if a QASM file has lost its mark.
        gates: The gates, in the order in which they act.
        echo: Whether these gates are there only to cancel over-rotations (the paper's
            Appendix A.4). The peephole pass would remove them, so it leaves such a block alone.
    """

    part: str
    gates: Gates
    echo: bool = False

    # A long block is looked up once for every query, so its hash is computed only once.
    @cached_property
    def _hash(self) -> int:
        return hash((self.part, self.gates, self.echo))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        """Its gates on two or more qubits, each of which takes one layer."""
        return tuple(Span(gate.qubits, 1) for gate in self.gates if len(gate.qubits) > 1)


@dataclass(frozen=True)
class Circuit(Recordable):
    """A circuit, gate for gate, together with the evolution that it is meant to perform.

    `build_circuit` and `read_qasm` make one, and `simulate_circuit` and `write_qasm` take one.
    Every query repeats the same few blocks (runs of gates of one subcircuit), so each distinct
    block is stored only once. All registers but `tgt` start in 0, and a run succeeds if they are
    measured as 0 at the end. A product formula has only `tgt`, and a block for each step.

    Attributes:
        layout: The sizes of the registers `tgt`, `ctl` and `anc`, as `targets`, `controls` and
            `ancillas`. Qubits are numbered through `tgt`, `ctl`, the single qubit `phs`, and `anc`.
        blocks: The distinct blocks. Each has its `gates`, and its subcircuit as `part`.
        order: Indices into `blocks`, in the order in which the blocks act.
        hamiltonian: The Hamiltonian H against whose evolution exp(−iHt) a run is scored.
        tau: The time t multiplied by the 1-norm of H, which has no units.
        global_phase: The angle φ for which exp(iφ) times the gates is the evolution, or None if it
            is not known, as in the "clifford-t" gate set. No score depends on it.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> circuit.depth, circuit.layout.qubits
        (12, 12)
        >>> circuit.counts("phase")["rotation"]
        13
    """

    layout: Layout
    blocks: tuple[Block, ...]
    order: tuple[int, ...]
    hamiltonian: PauliSum
    tau: float
    global_phase: float | None = field(default=None, compare=False)
    _form = RecordForm(kept=("layout", "hamiltonian", "tau", "blocks", "order", "global_phase"))

    @classmethod
    def from_sequence(
        cls,
        layout: Layout,
        sequence: Iterable[Block],
        hamiltonian: PauliSum,
        tau: float,
        gates_phase: float | None = None,
    ) -> "Circuit":
        """Make a circuit from its blocks in the order in which they act.

        Args:
            layout: The sizes of the registers.
            sequence: The blocks, with all their repeats. Empty ones are left out.
            hamiltonian: The Hamiltonian that the circuit simulates.
            tau: The time multiplied by the Hamiltonian's 1-norm.
            gates_phase: The `global_phase`, without the part that is due to H's identity term.

        Returns:
            The circuit, in which equal blocks are stored once.
        """
        numbers: dict[Block, int] = {}
        order = []
        for block in sequence:
            if block.gates:
                number = numbers.setdefault(block, len(numbers))
                order.append(number)
        phase = gates_phase
        if phase is not None:
            phase = reduced_phase(phase - hamiltonian.identity * tau / hamiltonian.one_norm)
        return cls(layout, tuple(numbers), tuple(order), hamiltonian, tau, phase)

    def sequence(self) -> Iterator[Block]:
        """Iterate over the blocks in the order in which they act, with all their repeats."""
        return (self.blocks[number] for number in self.order)

    @cached_property
    def depth(self) -> int:
        """The number of SELECTs (the paper's m) or of steps. Unmarked ones are left out."""
        return sum(block.part in ("select", STEP) and not block.echo for block in self.sequence())

    def counts(self, part: str | None = None) -> dict[str, int]:
        """Count the circuit's qubits and gates.

        Args:
            part: Count only the gates of this subcircuit: "prepare", "select", "reflection",
                "phase" or "step". By default all are counted.

        Returns:
            The totals `qubits` and `gates`, and the gates by kind: `toffoli`, `cnot` (all
            two-qubit gates), `rotation`, and `single` (the other one-qubit gates). `t` says how
            many of the last are T or T†. `slots` counts each gate once for each of its qubits,
            and so is the number of places at which a fault can occur. `two_qubit_depth` is the
            number of layers of gates on two or more qubits, if each layer has as many as it can.
        """
        totals = dict.fromkeys(_COUNTED, 0)
        for number, uses in Counter(self.order).items():
            block = self.blocks[number]
            if part is not None and block.part != part:
                continue
            in_block = Counter((gate.name, len(gate.qubits)) for gate in block.gates)
            for (name, width), count in in_block.items():
                in_circuit = uses * count
                totals["gates"] += in_circuit
                totals[resource_kind(name)] += in_circuit
                totals["slots"] += in_circuit * width
                if name in ("t", "tdg"):
                    totals["t"] += in_circuit
        layers = [block.spans if part in (None, block.part) else () for block in self.blocks]
        depth = duration(layers, self.order, self.layout.qubits)
        return {"qubits": self.layout.qubits, **totals, "two_qubit_depth": depth}


store_as(
    Layout,
    write=lambda sizes: sizes._asdict() if sizes.is_post_selected else {"targets": sizes.targets},
    read=lambda sizes: Layout(**sizes) if "controls" in sizes else BareLayout.of(**sizes),
)
store_as(
    Block,
    write=lambda block: [block.part, block.echo, block.gates],
    read=lambda record: Block(record[0], from_record(record[2], Gates), echo=record[1]),
)
