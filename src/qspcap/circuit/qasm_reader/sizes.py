"""Refusing, from its text alone, a program that would be too large for Qiskit to build.

Thirty lines can define a billion gates, if each definition uses the one before it twice.
"""

import re
from typing import NamedTuple

from qspcap.circuit.qasm_reader.program import WORD, QasmProgram
from qspcap.circuit.qasm_reader.source import at_line
from qspcap.errors import InputError, quote

# All these limits are round choices, far above what any library writes.
MAX_DEFINITIONS = 10_000
MAX_NESTING = 50
# The gates that one use of a definition stands for.
MAX_GATES_IN_ONE = 100_000
# The gates that all the distinct statements stand for, beyond the one that each of them names.
MAX_UNFOLDED = 500_000
# Parsers recurse over arithmetic, so its length is limited. A barrier may list every qubit.
_MAX_ANGLE_CHARACTERS = 1000
_MAX_CHARACTERS = 100_000
# A modifier has Qiskit synthesize a gate, in a time that is exponential in its qubits.
MAX_MODIFIED_QUBITS = 8
# About how many gates each gate becomes for each qubit, when it is put under a control.
_CONTROL_COST = 5
# An index that does not fit in a machine's word makes Qiskit panic.
_HUGE_INDEX = re.compile(r"\[[^\[\]]*[0-9]{10}")
_INDICES_AND_ANGLES = re.compile(r"\[[^\[\]]*\]|\(.*\)")


class _Size(NamedTuple):
    """The gates that a statement stands for, and how deeply its definitions are nested."""

    gates: int = 1
    nesting: int = 0


def require_modest_size(program: QasmProgram) -> None:
    """Raise InputError if the program is past one of the limits."""
    if len(program.definitions) > MAX_DEFINITIONS:
        raise InputError(f"it is over the limit of {MAX_DEFINITIONS:,} gate definitions")
    sizes: dict[str, _Size] = {}
    unfolded = 0
    for name, definition in program.definitions.items():
        with at_line(definition.line):
            _, _, body = definition.code.partition("{")
            inner = [_size_of(code, sizes) for code in body.split(";")[:-1]] or [_Size()]
            sizes[name] = _Size(
                gates=sum(size.gates for size in inner),
                nesting=1 + max(size.nesting for size in inner),
            )
            unfolded += sizes[name].gates
            _require_within_limits(name, sizes[name], unfolded)

    widths = {register.name: register.size for register in program.registers}
    for call in program.calls.values():
        with at_line(call.line):
            size = _size_of(call.code, sizes)
            if call.kind == "gate":
                unfolded += size.gates * _repeats(call.code, widths) - 1
            _require_within_limits(call.code, size, unfolded)


def _size_of(code: str, sizes: dict[str, _Size]) -> _Size:
    in_parentheses = code[code.find("(") : code.rfind(")")] if "(" in code else ""
    if len(in_parentheses) > _MAX_ANGLE_CHARACTERS:
        raise InputError(f"the angles of a gate are over {_MAX_ANGLE_CHARACTERS:,} characters")
    if len(code) > _MAX_CHARACTERS:
        raise InputError(f"the statement is over {_MAX_CHARACTERS:,} characters")
    if _HUGE_INDEX.search(code):
        raise InputError(f"{quote(code)} has an index that is past the end of any register")

    modifiers, _, call = code.rpartition("@")
    name = WORD.search(call)
    gates, nesting = sizes.get(name[0], _Size()) if name else _Size()
    for modifier in WORD.findall(modifiers):
        if modifier in ("ctrl", "negctrl", "pow"):
            qubits = _INDICES_AND_ANGLES.sub("", call).count(",") + 1
            if qubits > MAX_MODIFIED_QUBITS:
                raise InputError(f"{modifier} is read on at most {MAX_MODIFIED_QUBITS} qubits")
            gates = gates + 4**qubits if modifier == "pow" else gates * _CONTROL_COST * qubits
    return _Size(gates, nesting)


def _repeats(code: str, widths: dict[str, int]) -> int:
    """At most how often a gate acts. On a whole register or a slice, it acts once a qubit."""
    if code.startswith("barrier"):
        return 1
    spans = re.findall(r"(\w+)\b(?! ?\[ ?[0-9]+ ?\])", code)
    return max((widths.get(name, 1) for name in spans), default=1)


def _require_within_limits(what: str, size: _Size, unfolded: int) -> None:
    if size.nesting > MAX_NESTING:
        raise InputError(f"{quote(what)} is over the limit of {MAX_NESTING} nested definitions")
    if size.gates > MAX_GATES_IN_ONE:
        raise InputError(
            f"{quote(what)} stands for over {MAX_GATES_IN_ONE:,} gates, the limit for one "
            "statement: write the gates out"
        )
    if unfolded > MAX_UNFOLDED:
        raise InputError(
            f"the statements up to here stand for over {MAX_UNFOLDED:,} more gates than they "
            "name, which is the limit: write the gates out"
        )
