"""Which qubit of `tgt`, `ctl`, `phs` or `anc` each of a file's qubits is."""

import re
from typing import NamedTuple

from qspcap.circuit.model import REGISTERS, BareLayout, Layout
from qspcap.circuit.qasm_reader.source import LineError, at_line
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS

# As in "ctl_0", which is Cirq's name for `ctl[0]`.
_QUBIT_NAME = re.compile(rf"({'|'.join(REGISTERS)})(?:_([0-9]{{1,9}}))?")


class Register(NamedTuple):
    """A register of qubits, as the file declares it."""

    name: str
    size: int
    line: int


class _Place(NamedTuple):
    register: str
    position: int


class Numbering(NamedTuple):
    """The circuit's registers, and its number for each qubit in the order of declaration."""

    layout: Layout
    numbers: list[int]


def number_qubits(registers: list[Register], names: list[str] | None, targets: int) -> Numbering:
    """Find the four registers by their names, in whatever order they are declared.

    A file that has `tgt` alone is a product formula, and is not post-selected.

    Args:
        registers: The registers that the file declares.
        names: The name of each qubit, if the file has Cirq's comment.
        targets: The least size of `tgt` in such a file. Cirq leaves out qubits that no gate uses.
    """
    if len(registers) == 1 and registers[0].name not in REGISTERS and names is not None:
        with at_line(registers[0].line):
            places = _named_places(registers[0], names)
        sizes = {"tgt": targets}
        if any(place.register != "tgt" for place in places):
            sizes["phs"] = 1
    else:
        places = _declared_places(registers)
        sizes = {}
    for register, position in places:
        sizes[register] = max(sizes.get(register, 0), position + 1)
    layout = layout_of(sizes)
    qubits = layout.registers
    return Numbering(layout, [qubits[register][position] for register, position in places])


def layout_of(sizes: dict[str, int]) -> Layout:
    """The layout whose registers have these sizes."""
    if set(sizes) == {"tgt"}:
        return BareLayout.of(sizes["tgt"])
    if "tgt" not in sizes or sizes.get("phs") != 1:
        raise InputError(
            "it must declare the registers tgt and phs, with one qubit in phs, "
            "or for a product formula tgt alone"
        )
    return Layout(targets=sizes["tgt"], controls=sizes.get("ctl", 0), ancillas=sizes.get("anc", 0))


def qubit_name(layout: Layout, qubit: int) -> str:
    """Name a qubit for a message, as in "ctl[0]"."""
    register = layout.register(qubit)
    return f"{register}[{layout.registers[register].index(qubit)}]"


def _declared_places(registers: list[Register]) -> list[_Place]:
    places = []
    for name, size, line in registers:
        if name not in REGISTERS:
            raise LineError(
                line,
                f"the register {quote(name)} is not tgt, ctl, phs or anc, so its qubits' roles are "
                "unknown. Keep those registers (in Qiskit, transpile with basis_gates and no "
                "backend), or name a lone register's qubits in order, in a comment such as "
                "'// Qubits: [tgt_0, tgt_1, ctl_0, phs_0, anc_0]'",
            )
        if not 1 <= size <= MAX_QUBITS:
            raise LineError(line, f"the size of {name} must be between 1 and {MAX_QUBITS:,}")
        if _Place(name, 0) in places:
            raise LineError(line, f"{name} is declared twice")
        places += [_Place(name, position) for position in range(size)]
    return places


def _named_places(register: Register, names: list[str]) -> list[_Place]:
    if len(names) != register.size:
        raise InputError(
            f"{quote(register.name)} has {register.size:,} qubits, "
            f"but the '// Qubits:' comment names {len(names):,}"
        )
    places: list[_Place] = []
    for name in names:
        found = _QUBIT_NAME.fullmatch(name)
        if not found:
            raise InputError(
                f"the '// Qubits:' comment names a qubit {quote(name)}, whose role is unknown: "
                "use names such as tgt_0, ctl_0, phs_0 and anc_0"
            )
        place = _Place(found[1], int(found[2] or 0))
        if place.position >= MAX_QUBITS:
            raise InputError(f"{name} is past the limit of {MAX_QUBITS:,} qubits in a register")
        if place in places:
            raise InputError(f"the '// Qubits:' comment names {name} twice")
        places.append(place)
    return places
