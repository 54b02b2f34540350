"""Writing a circuit as OpenQASM 2 or 3, one block at a time.

The paper's toolchain also passes its circuits as QASM, with directives for the simulator (§3.2.3).
Here those are *marks*: comments that begin with "qspcap:", which other readers skip. They give
tau, the Hamiltonian's terms, and the subcircuit to which each gate belongs.

A product formula has no measurements to show that its file is whole, and its steps look alike. So
it has two more marks, `depth` at the top and `end` at the bottom.
"""

from collections.abc import Iterator
from functools import lru_cache

from qspcap.circuit.gates import ROTATIONS, SHAPES, Gate
from qspcap.circuit.model import Block, Circuit
from qspcap.circuit.qasm_numbers import spell_real
from qspcap.circuit.qasm_unmarked import has_unmarked_gates
from qspcap.errors import InputError, require_choice
from qspcap.storage import PathLike, atomic_path

MARK = "// qspcap:"
# The ending of the name of a gate that is driven backward, as in `cx_back`.
BACKWARD = "_back"
# A round choice, against filling a disk by mistake. At some 20 bytes a gate it allows about 4 GB.
MAX_GATES = 200_000_000
# A round choice, above the number of blocks that recur. Each phase block passes through just once.
_CACHED_BLOCKS = 32


def write_qasm(circuit: Circuit, path: PathLike, *, version: int = 2) -> None:
    """Write a circuit to an OpenQASM file, gate for gate, with any measurements.

    Other tools can then run or inspect the very circuit that qspcap simulates. Comments in the
    file record the Hamiltonian, tau and each gate's subcircuit, so that `read_qasm` can restore
    the circuit. The memory that writing takes does not grow with the circuit's depth.

    Args:
        circuit: The circuit to write.
        path: The file to make. One that exists is replaced only when the new one is complete.
        version: The version of OpenQASM, 2 or 3.

    Raises:
        InputError: If the version is unknown, or the circuit has over 200 million gates.

    Example:
        >>> import qspcap
        >>> from pathlib import Path
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> qspcap.write_qasm(circuit, "chain.qasm", version=3)
        >>> Path("chain.qasm").read_text().splitlines()[:2]
        ['OPENQASM 3.0;', 'include "stdgates.inc";']
    """
    gates = circuit.counts()["gates"]
    if gates > MAX_GATES:
        raise InputError(f"{gates:,} gates is over the limit of {MAX_GATES:,} for a QASM file")
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(qasm_pieces(circuit, version=version))


def qasm_pieces(circuit: Circuit, *, version: int = 2) -> Iterator[str]:
    """Generate the text of the file in stretches of whole lines, none longer than a block."""
    require_choice("OpenQASM version", str(version), ("2", "3"))
    version = int(version)  # it may have come as text
    sizes = {name: len(qubits) for name, qubits in circuit.layout.registers.items() if qubits}
    measured_sizes = {name: size for name, size in sizes.items() if name != "tgt"}

    yield from _header(circuit, version)
    yield from _backward_definitions(circuit)
    if version == 2:
        yield from (f"qreg {name}[{size}];\n" for name, size in sizes.items())
        yield from (f"creg {name}_out[{size}];\n" for name, size in measured_sizes.items())
        yield from _blocks(circuit, sizes)
        yield from (f"measure {name} -> {name}_out;\n" for name in measured_sizes)
    else:
        yield from (f"qubit[{size}] {name};\n" for name, size in sizes.items())
        yield from (f"bit[{size}] {name}_out;\n" for name, size in measured_sizes.items())
        yield from _blocks(circuit, sizes)
        yield from (f"{name}_out = measure {name};\n" for name in measured_sizes)
    if not circuit.layout.is_post_selected:
        yield f"{MARK} end\n"


def _header(circuit: Circuit, version: int) -> Iterator[str]:
    library = "qelib1.inc" if version == 2 else "stdgates.inc"
    yield f'OPENQASM {version}.0;\ninclude "{library}";\n'
    yield f"{MARK} tau {spell_real(circuit.tau)}\n"
    if not circuit.layout.is_post_selected and not has_unmarked_gates(circuit):
        yield f"{MARK} depth {circuit.depth}\n"
    for term in circuit.hamiltonian.terms:
        yield f"{MARK} term {spell_real(term.coefficient)} {term.label}\n"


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


def _blocks(circuit: Circuit, register_sizes: dict[str, int]) -> Iterator[str]:
    """Generate the text of each block in turn, under a mark that names its subcircuit."""
    qubit_names = []
    for register, size in register_sizes.items():
        qubit_names += [f"{register}[{index}]" for index in range(size)]

    @lru_cache(maxsize=_CACHED_BLOCKS)
    def block_text(block: Block) -> str:
        label = f"{block.part} echo" if block.echo else block.part
        statements = [_statement(gate, qubit_names) for gate in block.gates]
        return f"{MARK} {label}\n" + "".join(statements)

    return map(block_text, circuit.sequence())


def _statement(gate: Gate, qubit_names: list[str]) -> str:
    name = gate.name + BACKWARD if gate.backward else gate.name
    angle = f"({spell_real(gate.angle)})" if gate.name in ROTATIONS else ""
    operands = ",".join(qubit_names[qubit] for qubit in gate.qubits)
    return f"{name}{angle} {operands};\n"
