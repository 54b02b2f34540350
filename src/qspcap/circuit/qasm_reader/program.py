"""Sorting a file's distinct statements by kind, and refusing the kinds that cannot be simulated.

Only as much is matched here as is needed to tell the kinds apart. Each pattern must match a whole
statement, so that a missing semicolon cannot hide a gate in a statement that is skipped.
"""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from qspcap.circuit.gates import SELF_INVERSE, SHAPES
from qspcap.circuit.qasm_export import BACKWARD
from qspcap.circuit.qasm_reader.registers import Register
from qspcap.circuit.qasm_reader.source import SWAPPED, at_line
from qspcap.errors import InputError, quote

BACKWARD_NAMES = tuple(name + BACKWARD for name in SELF_INVERSE)
# The start of the name that a gate of the file is given, where Qiskit must not take it for another.
DEFINED = "defined:"
WORD = re.compile(r"[^\W\d]\w*")
# It is put before the name of a gate that starts with a capital, which Qiskit would refuse.
CAPITAL = "capital__"

_LIBRARIES = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc")
# Quantinuum's own gates, which its library declares with no body. Its Rz is our rz.
_QUANTINUUM = {
    "U1q": "gate U1q(theta,phi) a { rz(-phi) a; rx(theta) a; rz(phi) a; }",
    "RZZ": "gate RZZ(theta) a,b { cx a,b; rz(theta) b; cx a,b; }",
    "ZZ": "gate ZZ a,b { s a; s b; cz a,b; }",
    "Rxxyyzz": (
        "gate Rxxyyzz(xx,yy,zz) a,b { rz(-pi/2) b; cx b,a; rz(pi/2+zz) a; ry(-pi/2-xx) b; "
        "cx a,b; ry(pi/2+yy) b; cx b,a; rz(pi/2) a; }"
    ),
}
# These patterns see a statement with single spaces, and without its semicolon.
_SIZE = r" ?\[ ?(?P<size>[0-9]{1,18}) ?\] ?"
_BITS = r"\w+ ?(?:\[[^\]]*\] ?)?"
_VERSION = re.compile(r"OPENQASM ?(?P<major>[23])(?:\.[0-9]+)?")
_INCLUDE = re.compile(r"""include ?["'](?P<name>[^"']*)["']""")
_REGISTER_IN_QASM_2 = re.compile(rf"qreg (?P<name>\w+)(?:{_SIZE})?")
_REGISTER_IN_QASM_3 = re.compile(rf"qubit(?:{_SIZE}| )(?P<name>\w+)")
_BIT_TYPE = r"(?:output )?bit(?: ?\[[^\]]*\] ?| )"
_BIT_REGISTER = re.compile(rf"creg {_BITS}|{_BIT_TYPE}\w+(?: ?= ?(?:\"[01_]+\"|[01]))?")
# As in "measure phs -> out", "out[0] = measure phs[0]" and "bit b = measure phs".
_MEASUREMENT = re.compile(
    rf"(?:(?:{_BIT_TYPE})?{_BITS}= ?)?measure (?P<operand>{_BITS})(?:-> ?{_BITS})?"
)
# As in "barrier tgt,phs" and "id tgt[0]".
_IDLE = re.compile(rf"(?:barrier|id) {_BITS}(?:, ?{_BITS})*")
_DEFINITION = re.compile(r"(?:gate|opaque) (?P<name>\w+).*")
# The name of a gate that a definition's body uses.
_NAME_IN_BODY = re.compile(r"([{;] ?)(\w+)")
# The name of the gate that follows "ctrl @", "pow(2) @ inv @" and the like.
_MODIFIED = re.compile(r"\b(?:ctrl|negctrl|pow)\b[^;]*@ ?(\w+)")
# As in "gate cx_back a,b { cx a,b; }", once the spaces beside punctuation are gone.
_PLAIN_BACKWARD = re.compile(rf"gate (\w+){BACKWARD} ([\w,]+)\{{\1 \2;\}}")

_CLASSICAL = "variables and subroutines are not read: write out the gates and their angles"
_LOOP = "loops are not read: write out the gates (in Qiskit, with the UnrollForLoops pass)"
_CONDITION = "a gate that depends on a measured bit cannot be simulated: every gate must always act"
_PULSES = "pulse calibrations are not read: delete them"
_REFUSALS = {
    **dict.fromkeys(("if", "else", "switch", "while"), _CONDITION),
    **dict.fromkeys(("const", "int", "uint", "float", "angle", "bool", "complex"), _CLASSICAL),
    **dict.fromkeys(("array", "duration", "stretch", "def", "extern"), _CLASSICAL),
    **dict.fromkeys(("cal", "defcal", "defcalgrammar"), _PULSES),
    "for": _LOOP,
    "input": "a free parameter has no value: bind it before saving (in Qiskit, assign_parameters)",
    "let": "aliases are not read: name each qubit by its own register",
    "box": "boxes are not read: write the gates without the box",
}
_DECLARING_WORDS = ("OPENQASM", "include", "qreg", "qubit", "creg", "bit", "output")


class Call(NamedTuple):
    """A statement that acts on qubits.

    Attributes:
        kind: What it does. A delay counts among the gates.
        code: What Qiskit is to parse. For any kind but a gate only the qubits matter, so this is
            a barrier on them.
        line: The line on which it first stands.
    """

    kind: Literal["gate", "measure", "reset", "swapped"]
    code: str
    line: int


class Definition(NamedTuple):
    """A `gate` or `opaque` statement, and its first line."""

    code: str
    line: int


@dataclass
class QasmProgram:
    """A file's distinct statements, by kind.

    Attributes:
        version: The version of OpenQASM.
        registers: The registers of qubits, in the order of their declaration.
        definitions: The gates that the file defines, by name and in order. A backward gate that is
            defined as the plain one is left out, since the parser knows those.
        calls: The statements that act on qubits, by their text in the file.
        unread_includes: The files that it includes, other than the standard libraries.
    """

    version: int = 2
    registers: list[Register] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    calls: dict[str, Call] = field(default_factory=dict)
    unread_includes: list[str] = field(default_factory=list)


def sort_statements(first_lines: dict[str, int]) -> QasmProgram:
    """Sort the distinct statements, which are given in order and with their lines."""
    sorter = _Sorter()
    for text, line in first_lines.items():
        with at_line(line):
            sorter.take(text, line)
    return sorter.program


def modifies_u(program: QasmProgram) -> bool:
    """Whether a modifier exposes the global phase of U, u2 or u3, perhaps within a defined gate."""
    with_phase = {"U", "u2", "u3"} - program.definitions.keys()
    for name, definition in program.definitions.items():
        if not with_phase.isdisjoint(WORD.findall(definition.code)):
            with_phase.add(name)
    codes = [definition.code for definition in program.definitions.values()]
    codes += [call.code for call in program.calls.values()]
    return any(name in with_phase for code in codes for name in _MODIFIED.findall(code))


class _Sorter:
    def __init__(self) -> None:
        self.program = QasmProgram()
        self._has_header = False
        self._plain_backward: set[str] = set()
        self._called: set[str] = set()

    def take(self, text: str, line: int) -> None:
        code = _tidied(text)
        first = WORD.match(code)
        word = first[0] if first else ""
        if word in _REFUSALS:
            raise InputError(f"{quote(code)}: {_REFUSALS[word]}")
        if code.startswith(("@", "#pragma", "pragma ")):
            raise InputError(f"{quote(code)}: annotations and pragmas are not read: delete them")
        if word in ("gate", "opaque"):
            self._define(code, line)
        elif word == SWAPPED:
            self.program.calls[text] = Call("swapped", f"barrier{code.removeprefix(word)};", line)
        elif "$" in code:
            raise InputError(
                f"{quote(code)} names a device's qubits, whose roles are unknown: keep the "
                "registers tgt, ctl, phs and anc (in Qiskit, transpile with basis_gates and no "
                "backend)"
            )
        elif measurement := _MEASUREMENT.fullmatch(code):
            self.program.calls[text] = Call("measure", f"barrier {measurement['operand']};", line)
        elif word in _DECLARING_WORDS:
            self._declare(code, line)
        elif "measure" in WORD.findall(code):
            raise _unreadable(code)
        elif _IDLE.fullmatch(code) and word not in self.program.definitions:
            self._called.add(word)  # it is skipped, so its operands do not matter
        elif word == "reset" and code != word:
            self.program.calls[text] = Call("reset", f"barrier{code.removeprefix(word)};", line)
        else:
            name = self._gate_name(word, line)
            self._called.add(name)
            self.program.calls[text] = Call("gate", f"{name}{code.removeprefix(word)};", line)

    def _gate_name(self, word: str, line: int) -> str:
        """Our own gates may be typed in capitals, unless the file gives that spelling a meaning."""
        if word in _QUANTINUUM and _for_qiskit(word) not in self.program.definitions:
            self._define(_QUANTINUUM[word], line)
        if _for_qiskit(word) in self.program.definitions:
            return _for_qiskit(word)
        # CX is built into OpenQASM, and stays so even if the file defines cx.
        if word == "CX":
            return word
        lower = word.lower()
        return lower if lower in SHAPES or lower in BACKWARD_NAMES else word

    def _declare(self, code: str, line: int) -> None:
        if version := _VERSION.fullmatch(code):
            if self._has_header or self.program.calls:
                raise InputError("a second program starts here: keep one circuit in a file")
            self.program.version = int(version["major"])
            self._has_header = True
        elif include := _INCLUDE.fullmatch(code):
            if include["name"] not in _LIBRARIES:
                self.program.unread_includes.append(include["name"])
        elif found := _REGISTER_IN_QASM_2.fullmatch(code) or _REGISTER_IN_QASM_3.fullmatch(code):
            self.program.registers.append(Register(found["name"], int(found["size"] or 1), line))
            if code.startswith("qubit") and not self._has_header:
                self.program.version = 3
        elif not _BIT_REGISTER.fullmatch(code):
            raise _unreadable(code)

    def _define(self, code: str, line: int) -> None:
        found = _DEFINITION.fullmatch(code)
        if not found:
            raise _unreadable(code)
        if code.startswith("opaque") and found["name"] in (*_QUANTINUUM, "Rz"):
            return
        name = _for_qiskit(found["name"])
        code = code[: found.start("name")] + name + code[found.end("name") :]
        plain = _PLAIN_BACKWARD.fullmatch(re.sub(r" ?([,;{}]) ?", r"\1", code.lower()))
        is_plain = plain and plain[1] in SELF_INVERSE and plain[1] not in self.program.definitions
        if name in self.program.definitions or (name in self._plain_backward and not is_plain):
            raise InputError(f"the gate {quote(found['name'])} is defined twice")
        if is_plain:
            self._plain_backward.add(name)
            return
        if found["name"] in self._called:
            raise InputError(f"the gate {quote(found['name'])} is defined after it is used")
        code = _NAME_IN_BODY.sub(lambda used: used[1] + self._gate_name(used[2], line), code)
        ending = ";" if code.startswith("opaque") else ""
        self.program.definitions[name] = Definition(code + ending, line)


def _for_qiskit(name: str) -> str:
    is_refused = name[:1].isupper() and name.lower() not in BACKWARD_NAMES
    return CAPITAL + name if is_refused else name


def _tidied(text: str) -> str:
    """Put a statement on one line, and respell what people type but a parser would refuse."""
    code = " ".join(text.removesuffix(";").split())
    code = code.replace("\N{MINUS SIGN}", "-").replace("π", "pi")
    code = re.sub(r"(?<=[-+(,*/]) ?\+", "", code)  # as in "rx(+0.5)"
    return re.sub(r"\[ ?0+(?=[0-9])", "[", code)  # as in "ctl[01]"


def _unreadable(code: str) -> InputError:
    return InputError(f"cannot read {quote(code)}: it is mistyped, or lacks a semicolon")
