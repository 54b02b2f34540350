"""OpenQASM 2 and 3 out, a block at a time. Comments carry the marks that `qasm_import` reads."""

from collections.abc import Iterator
from functools import lru_cache

from qspcap.circuit.gates import ROTATIONS, Gate
from qspcap.circuit.model import Block, Circuit
from qspcap.errors import InputError, require_choice
from qspcap.storage import PathLike, atomic_path

MARK = "// qspcap:"
BACKWARD = "_back"
MAX_GATES = 200_000_000


def spell_real(value: float) -> str:
    """Exact, and in the spelling that every reader takes.

    >>> spell_real(1e-10)
    '1.0e-10'
    """
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")


def qasm_pieces(circuit: Circuit, *, version: int = 2) -> Iterator[str]:
    require_choice("OpenQASM version", str(version), ("2", "3"))
    registers = {name: len(span) for name, span in circuit.layout.registers.items() if span}
    names = [f"{name}[{index}]" for name, size in registers.items() for index in range(size)]
    measured = {name: size for name, size in registers.items() if name != "tgt"}

    def line(gate: Gate) -> str:
        angle = f"({spell_real(gate.angle)})" if gate.name in ROTATIONS else ""
        operands = ",".join(names[qubit] for qubit in gate.qubits)
        return f"{gate.name}{BACKWARD * gate.backward}{angle} {operands};\n"

    @lru_cache(maxsize=32)
    def text(block: Block) -> str:
        return f"{MARK} {block.part}{' echo' * block.echo}\n" + "".join(map(line, block.gates))

    library = "qelib1.inc" if version == 2 else "stdgates.inc"
    yield f'OPENQASM {version}.0;\ninclude "{library}";\n'
    yield f"{MARK} tau {spell_real(circuit.tau)}\n"
    for term in circuit.hamiltonian.terms:
        yield f"{MARK} term {spell_real(term.coefficient)} {term.label}\n"
    backward = {(g.name, len(g.qubits)) for b in circuit.blocks for g in b.gates if g.backward}
    for name, size in sorted(backward):
        operands = ",".join("abc"[:size])
        yield f"gate {name}{BACKWARD} {operands} {{ {name} {operands}; }}\n"
    for name, size in registers.items():
        yield f"qreg {name}[{size}];\n" if version == 2 else f"qubit[{size}] {name};\n"
    for name, size in measured.items():
        yield f"creg {name}_out[{size}];\n" if version == 2 else f"bit[{size}] {name}_out;\n"
    yield from map(text, circuit.sequence())
    for name in measured:
        yield (
            f"measure {name} -> {name}_out;\n"
            if version == 2
            else f"{name}_out = measure {name};\n"
        )


def write_qasm(circuit: Circuit, path: PathLike, *, version: int = 2) -> None:
    """Write the whole circuit, measurements included; memory does not grow with depth."""
    if (gates := circuit.counts()["gates"]) > MAX_GATES:
        raise InputError(f"{gates:,} gates is over the limit of {MAX_GATES:,} for a QASM file")
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(qasm_pieces(circuit, version=version))
