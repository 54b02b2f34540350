"""Having Qiskit parse each distinct statement, in the setting of the file's declarations.

Its OpenQASM 3 parser is hundreds of times slower than that for OpenQASM 2. Most statements are
spelled alike in both, and those go to the faster one, whatever the file's version.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, qasm2

from qspcap.circuit.gates import SELF_INVERSE
from qspcap.circuit.qasm_export import BACKWARD, backward_definition
from qspcap.circuit.qasm_reader.program import (
    BACKWARD_NAMES,
    CAPITAL,
    Call,
    Definition,
    QasmProgram,
)
from qspcap.circuit.qasm_reader.source import LineError
from qspcap.errors import InputError, quote

# Statements are parsed so many at a time, to bound the memory. It is a round choice.
_BATCH = 2000
# Those of qelib1.inc, and the others that Qiskit, pytket and Cirq use without defining them.
_STANDARD = {gate.name: replace(gate, builtin=True) for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
del _STANDARD["u0"]  # an idle time, which Qiskit would write out as that many gates

# A statement that means the same in both versions, as in "cx q[0],q[1];" and "rz(pi/2) phs;".
_NUMBER = r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?"
_ANGLE = rf" ?-?(?:{_NUMBER}|(?:{_NUMBER}\*)?pi(?:[*/]-?{_NUMBER})?)"
_OPERAND = r" ?[a-z][a-z0-9_]*(?:\[[0-9]+\])?"
_IN_BOTH_VERSIONS = re.compile(
    rf"(?P<name>\w+)(?:\({_ANGLE}(?:,{_ANGLE})*\))? {_OPERAND}(?:,{_OPERAND})* ?;"
)
_WITHOUT_ANGLES = re.compile(r"^(?!barrier )(\w+) (?!\()")
# The position at the start of Qiskit's messages, which is one in our text and not in the file.
_POSITION = re.compile(r"""^["']?(?:(?:<input>:|L)?\d+(?:,|:C)\d+: ?)?""")
# Those of Qiskit's messages that say too little.
_PLAINER = {
    "parse failed": "it is mistyped, or lacks a semicolon",
    "type error": "a gate's parameters can only be added, and multiplied or divided by numbers",
    "identifiers cannot start with capital letters except for the builtins 'U' and 'CX'": (
        "a name that starts with a capital is not defined"
    ),
}

# Parses some definitions and then some calls, and puts a reset after each call to part them.
Parser = Callable[[Sequence[str], Sequence[str]], QuantumCircuit]


class Operation(NamedTuple):
    """One of Qiskit's instructions, on qubits that are numbered in the order of declaration."""

    instruction: Any
    qubits: tuple[int, ...]


def parse_calls(program: QasmProgram) -> Iterator[tuple[str, list[Operation]]]:
    """Yield each statement that acts on qubits, by its text, with the operations that it makes."""
    definitions = [definition.code for definition in program.definitions.values()]
    if program.version == 2:
        yield from _parsed(program, program.calls, _version_2(program), definitions)
        return
    simple = {text: call for text, call in program.calls.items() if _is_simple(call, program)}
    others = {text: call for text, call in program.calls.items() if text not in simple}
    if others or definitions:
        from qspcap.circuit.qasm_reader.version3 import parse_version_3

        def parser(definitions: Sequence[str], calls: Sequence[str]) -> QuantumCircuit:
            return parse_version_3(program, [*_backward_gates(program), *definitions], calls)

        yield from _parsed(program, others, parser, definitions)
    yield from _parsed(program, simple, _version_2(replace(program, definitions={})), [])


def _is_simple(call: Call, program: QasmProgram) -> bool:
    found = _IN_BOTH_VERSIONS.fullmatch(call.code)
    if not found:
        return False
    name = found["name"]
    is_built_in = name in _STANDARD or name in (*BACKWARD_NAMES, "U", "CX", "barrier")
    return is_built_in and program.definitions.keys().isdisjoint(
        (name, name.removesuffix(BACKWARD))
    )


def _backward_gates(program: QasmProgram) -> list[str]:
    """The definition of each backward gate, unless the file has one of its own."""
    return [
        backward_definition(name)
        for name in SELF_INVERSE
        if program.definitions.keys().isdisjoint((name, name + BACKWARD))
    ]


def _version_2(program: QasmProgram) -> Parser:
    # Qiskit would ignore the body of a gate that it is told is standard.
    standard = [gate for name, gate in _STANDARD.items() if name not in program.definitions]
    registers = [f"qreg {register.name}[{register.size}];" for register in program.registers]
    separator = f"reset {program.registers[0].name}[0];"

    def parser(definitions: Sequence[str], calls: Sequence[str]) -> QuantumCircuit:
        lines = [*_backward_gates(program), *definitions, *registers]
        # Qiskit counts a gate's angles only if it has parentheses.
        lines += [_WITHOUT_ANGLES.sub(r"\1() ", call) + separator for call in calls]
        return qasm2.loads(
            "\n".join(lines),
            include_path=(),
            custom_instructions=standard,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )

    return parser


def _parsed(
    program: QasmProgram, calls: dict[str, Call], parser: Parser, definitions: list[str]
) -> Iterator[tuple[str, list[Operation]]]:
    if definitions:
        _parse_or_blame(
            program, list(program.definitions.values()), lambda codes: parser(codes, [])
        )
    texts = list(calls)
    for start in range(0, len(texts), _BATCH):
        batch = texts[start : start + _BATCH]
        circuit = _parse_or_blame(
            program, [calls[text] for text in batch], lambda codes: parser(definitions, codes)
        )
        yield from zip(batch, _operations_by_call(circuit), strict=True)


def _operations_by_call(circuit: QuantumCircuit) -> Iterator[list[Operation]]:
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    operations: list[Operation] = []
    for step in circuit.data:
        if step.name == "reset":
            yield operations
            operations = []
        else:
            qubits = tuple(numbers[qubit] for qubit in step.qubits)
            operations.append(Operation(step.operation, qubits))


def _parse_or_blame(
    program: QasmProgram,
    statements: Sequence[Call | Definition],
    parse: Callable[[list[str]], QuantumCircuit],
) -> QuantumCircuit:
    """Parse calls or definitions. If that fails, find the first at fault by bisection.

    Qiskit's errors come in many forms, and not all of them say where they arose.
    """
    codes = [statement.code for statement in statements]
    try:
        with qiskit_errors():
            return parse(codes)
    except InputError as error:
        cause = error
    good, bad = 0, len(codes)
    while bad - good > 1:
        middle = (good + bad) // 2
        try:
            with qiskit_errors():
                parse(codes[:middle])
            good = middle
        except InputError as error:
            bad, cause = middle, error
    culprit = statements[bad - 1]
    shown = culprit.code
    if isinstance(culprit, Call) and culprit.kind != "gate":
        shown = shown.replace("barrier", culprit.kind, 1)
    message = f"cannot read {quote(shown.rstrip('; '))}: {cause}".replace(CAPITAL, "")
    if program.unread_includes and "not defined" in str(cause):
        message += (
            f". The included {quote(program.unread_includes[0])} is not read: paste the gate's "
            "definition here, or save the circuit with qelib1.inc"
        )
    raise LineError(culprit.line, message)


@contextmanager
def qiskit_errors() -> Iterator[None]:
    """Turn whatever Qiskit raises on bad input into an InputError."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    # A panic in Qiskit's Rust code is not an Exception.
    except BaseException as error:
        raise InputError(_cause(error)) from None


def _cause(error: BaseException) -> str:
    if isinstance(error, RecursionError):
        return "its arithmetic is nested too deeply"
    message = _POSITION.sub("", str(getattr(error, "message", error)))
    message = _PLAINER.get(message or "parse failed", message)
    # Qiskit repeats the user's words, so its message is escaped and cut short too.
    return quote(message, 200)[1:-1]
