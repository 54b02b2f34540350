"""Writing a circuit as OpenQASM 2 or 3, one block at a time.

The paper's toolchain also passes its circuits as QASM, with directives for the simulator (§3.2.3).
Here those are *marks*: comments that begin with "qspcap:", which other readers skip. They give
tau, the Hamiltonian's terms, any global phase, and the subcircuit to which each gate belongs.

A product formula has no measurements to show that its file is whole, and its steps look alike. So
it has two more marks, `depth` at the top and `end` at the bottom.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from qspcap.circuit.gates import ROTATIONS, SHAPES, Gate, Gates
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.circuit.qasm_numbers import spell_real
from qspcap.circuit.qasm_unmarked import has_unmarked_gates
from qspcap.errors import InputError, require_choice
from qspcap.storage import PathLike, atomic_path

MARK = "// qspcap:"
# The mark that ends the line of a gate which is no part of the evolution.
UNSCORED = "unscored"
# The ending of the name of a gate that is driven backward, as in `cx_back`.
BACKWARD = "_back"
# A round choice, against filling a disk by mistake. At some 20 bytes a gate it allows about 4 GB.
MAX_GATES = 200_000_000
# A round choice, above the number of blocks that recur. Each phase block passes through just once.
CACHED_BLOCKS = 32


class Submission(NamedTuple):
    """What `qasm_submission.py` puts around the evolution. No score depends on it.

    Attributes:
        comments: The lines that name the state and the observable.
        before: The one-qubit gates that prepare `tgt`.
        after: Those that change its basis.
        measures_tgt: Whether there is an observable, for which `tgt` must be measured.
    """

    comments: str = ""
    before: Gates = ()
    after: Gates = ()
    measures_tgt: bool = False

    def added_to(self, counts: dict[str, int]) -> dict[str, int]:
        """A circuit's counts, with these gates."""
        added = len(self.before) + len(self.after)
        return counts | {name: counts[name] + added for name in ("gates", "single", "slots")}


EVOLUTION_ALONE = Submission()


def write_qasm(
    circuit: Circuit, path: PathLike, *, version: int = 2, submission: Submission = EVOLUTION_ALONE
) -> None:
    """Write a circuit as it was built. `machines/export.py` has the public form of this."""
    pieces = qasm_pieces(circuit, version=version, submission=submission)
    write_pieces(pieces, path, circuit.counts()["gates"])


def write_pieces(pieces: Iterable[str], path: PathLike, gates: int) -> None:
    """Write the text of a circuit of so many gates, unless that is too many."""
    if gates > MAX_GATES:
        raise InputError(f"{gates:,} gates is over the limit of {MAX_GATES:,} for a QASM file")
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(pieces)


class Dialect(NamedTuple):
    """How one version of OpenQASM includes its gates, declares registers, and measures."""

    start: str
    qubits: str
    bits: str
    measure: str


_DIALECTS = {
    "2": Dialect(
        start='OPENQASM 2.0;\ninclude "qelib1.inc";\n',
        qubits="qreg {name}[{size}];\n",
        bits="creg {name}_out[{size}];\n",
        measure="measure {qubits} -> {bits};\n",
    ),
    "3": Dialect(
        start='OPENQASM 3.0;\ninclude "stdgates.inc";\n',
        qubits="qubit[{size}] {name};\n",
        bits="bit[{size}] {name}_out;\n",
        measure="{bits} = measure {qubits};\n",
    ),
}


def dialect_of(version: int | str) -> Dialect:
    """The forms of version 2 or 3."""
    require_choice("OpenQASM version", str(version), _DIALECTS)
    return _DIALECTS[str(version)]


def qasm_pieces(
    circuit: Circuit, *, version: int = 2, submission: Submission = EVOLUTION_ALONE
) -> Iterator[str]:
    """Generate the text of the file in stretches of whole lines, none longer than a block."""
    dialect = dialect_of(version)
    sizes = {name: len(qubits) for name, qubits in circuit.layout.registers.items() if qubits}
    measured = {name: size for name, size in sizes.items() if name != "tgt"}
    if submission.measures_tgt:
        measured = sizes
    names = qubit_names(circuit.layout)

    yield from header(circuit, dialect, circuit.global_phase)
    yield submission.comments
    yield from _backward_definitions(circuit)
    yield from (dialect.qubits.format(name=name, size=size) for name, size in sizes.items())
    yield from (dialect.bits.format(name=name, size=size) for name, size in measured.items())
    yield from unscored(submission.before, names)
    yield from _blocks(circuit, names)
    yield from unscored(submission.after, names)
    yield from (dialect.measure.format(qubits=name, bits=f"{name}_out") for name in measured)
    if not circuit.layout.is_post_selected:
        yield f"{MARK} end\n"


def header(circuit: Circuit, dialect: Dialect, phase: float | None) -> Iterator[str]:
    """Generate the lines that say which evolution the file performs, and its global phase."""
    yield dialect.start
    yield f"{MARK} tau {spell_real(circuit.tau)}\n"
    if not circuit.layout.is_post_selected and not has_unmarked_gates(circuit):
        yield f"{MARK} depth {circuit.depth}\n"
    for term in circuit.hamiltonian.terms:
        yield f"{MARK} term {spell_real(term.coefficient)} {term.label}\n"
    if phase:
        yield f"{MARK} global-phase {spell_real(phase)}\n"
        if dialect == _DIALECTS["3"]:
            yield f"gphase({spell_real(phase)});\n"


def _backward_definitions(circuit: Circuit) -> Iterator[str]:
    """Define each backward gate as the plain one, which is what it is to a reader without noise."""
    names = {gate.name for block in circuit.blocks for gate in block.gates if gate.backward}
    return (f"{backward_definition(name)}\n" for name in sorted(names))


def backward_definition(name: str) -> str:
    """Write the definition of one gate's backward form.

    >>> backward_definition("cx")
    'gate cx_back a,b { cx a,b; }'
    """
    operands = ",".join("abc"[: SHAPES[name].controls + 1])
    return f"gate {name}{BACKWARD} {operands} {{ {name} {operands}; }}"


def qubit_names(layout: Layout) -> list[str]:
    """The name of each qubit in the circuit's own registers."""
    registers = layout.registers.items()
    return [f"{name}[{index}]" for name, qubits in registers for index in range(len(qubits))]


def unscored(gates: Iterable[Gate], names: Sequence[str]) -> Iterator[str]:
    """Generate lines that `read_qasm` skips. Each has its own mark, so no edit can widen that."""
    return (f"{statement(gate, names).rstrip()} {MARK} {UNSCORED}\n" for gate in gates)


def _blocks(circuit: Circuit, names: Sequence[str]) -> Iterator[str]:
    """Generate the text of each block in turn."""

    @lru_cache(maxsize=CACHED_BLOCKS)
    def block_text(block: Block) -> str:
        return block_mark(block) + "".join(statement(gate, names) for gate in block.gates)

    return map(block_text, circuit.sequence())


def block_mark(block: Block) -> str:
    """The line that names a block's subcircuit."""
    return f"{MARK} {block.part} echo\n" if block.echo else f"{MARK} {block.part}\n"


def statement(gate: Gate, names: Sequence[str]) -> str:
    """One gate's line, given the names of the qubits."""
    name = gate.name + BACKWARD if gate.backward else gate.name
    angle = f"({spell_real(gate.angle)})" if gate.angle or gate.name in ROTATIONS else ""
    return f"{name}{angle} {','.join(names[qubit] for qubit in gate.qubits)};\n"
