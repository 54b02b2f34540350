"""Parsing with Qiskit's OpenQASM 3 importer, after mending the syntax tree where it falls short.

- It lacks powers and functions such as sqrt, so arithmetic on numbers is worked out first.
- It binds a defined gate's parameters in alphabetical order, so they are renamed in that order.
- It takes some gates for standard ones by name alone, so those that the file defines are renamed.
"""

import io
import math
import operator
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr
from typing import Any

import openqasm3
from openqasm3 import ast
from openqasm3.visitor import QASMTransformer
from qiskit import QuantumCircuit
from qiskit_qasm3_import import convert

from qspcap.circuit.qasm_reader.program import DEFINED, QasmProgram
from qspcap.circuit.qasm_reader.sizes import MAX_MODIFIED_QUBITS
from qspcap.errors import InputError

_CONSTANTS = {"pi": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
}
_Number = ast.IntegerLiteral | ast.FloatLiteral


def parse_version_3(
    program: QasmProgram, definitions: Sequence[str], calls: Sequence[str]
) -> QuantumCircuit:
    """Parse definitions and calls on the program's registers, with a reset after each call."""
    lines = ['include "stdgates.inc";', *definitions]
    lines += [f"qubit[{register.size}] {register.name};" for register in program.registers]
    # Parsing is slow, so the reset is parsed only once.
    lines += [*calls, f"reset {program.registers[0].name}[0];"]
    with redirect_stderr(io.StringIO()):  # the parser prints its errors as well as raising them
        tree = openqasm3.parse("\n".join(lines))
    *statements, separator = _Mender(program).visit(tree).statements
    first_call = len(statements) - len(calls)
    tree.statements = statements[:first_call]
    for statement in statements[first_call:]:
        tree.statements += [statement, separator]
    return convert(tree)


class _Mender(QASMTransformer):
    """Each `visit_` method returns the node that takes the place of the one visited."""

    def __init__(self, program: QasmProgram) -> None:
        self._own_gates = program.definitions
        self._defined_so_far: set[str] = set()
        # The new names of the parameters and qubits of the definition that is being visited.
        self._local_names: dict[str, str] = {}

    def visit_QuantumGateDefinition(self, node: ast.QuantumGateDefinition) -> ast.QASMNode:
        for number, local in enumerate(node.arguments + node.qubits):
            if local.name in self._local_names:
                raise InputError("two of its parameters or qubits have the same name")
            self._local_names[local.name] = f"{number:09}_{local.name}"
        name = node.name.name
        self.generic_visit(node)
        self._local_names = {}
        if name in self._own_gates:
            self._defined_so_far.add(name)
        node.name = self._gate_name(name)
        return node

    def visit_QuantumGate(self, node: ast.QuantumGate) -> ast.QASMNode:
        name = node.name.name
        self.generic_visit(node)
        node.name = self._gate_name(name)
        return node

    def _gate_name(self, name: str) -> ast.Identifier:
        return ast.Identifier(DEFINED + name if name in self._defined_so_far else name)

    def visit_QuantumGateModifier(self, node: ast.QuantumGateModifier) -> ast.QASMNode:
        self.generic_visit(node)
        number = node.argument.value if isinstance(node.argument, _Number) else 1
        if node.modifier.name != "pow" and number >= MAX_MODIFIED_QUBITS:
            raise InputError(f"ctrl is read on at most {MAX_MODIFIED_QUBITS} qubits")
        return node

    def visit_Identifier(self, node: ast.Identifier) -> ast.QASMNode:
        if node.name in self._local_names:
            return ast.Identifier(self._local_names[node.name])
        if node.name in _CONSTANTS:
            return ast.FloatLiteral(_CONSTANTS[node.name])
        return node

    def visit_UnaryExpression(self, node: ast.UnaryExpression) -> ast.QASMNode:
        self.generic_visit(node)
        if node.op.name == "-" and isinstance(node.expression, _Number):
            return _literal(-node.expression.value)
        return node

    def visit_BinaryExpression(self, node: ast.BinaryExpression) -> ast.QASMNode:
        self.generic_visit(node)
        symbol, left, right = node.op.name, node.lhs, node.rhs
        if symbol == "^":
            raise InputError("^ is not a power in OpenQASM 3: write **")
        if not (symbol in _OPERATORS and isinstance(left, _Number) and isinstance(right, _Number)):
            # Qiskit adds a float to a parameter, but not an integer.
            node.lhs, node.rhs = _as_float(left), _as_float(right)
            return node
        value = _OPERATORS[symbol](left.value, right.value)
        if isinstance(left, ast.IntegerLiteral) and isinstance(right, ast.IntegerLiteral):
            if value == int(value):
                return _literal(int(value))
            if symbol == "/":
                raise InputError(
                    f"OpenQASM 3 rounds {left.value}/{right.value} to a whole number: "
                    f"write {left.value}.0/{right.value}, or that whole number"
                )
        return _literal(value)

    def visit_FunctionCall(self, node: ast.FunctionCall) -> ast.QASMNode:
        self.generic_visit(node)
        match node.arguments:
            case [ast.IntegerLiteral(value=value) | ast.FloatLiteral(value=value)]:
                if node.name.name in _FUNCTIONS:
                    return _literal(_FUNCTIONS[node.name.name](value))
        raise InputError(f"the functions that are read are {', '.join(_FUNCTIONS)}, of a number")


def _as_float(node: ast.Expression) -> ast.Expression:
    return ast.FloatLiteral(float(node.value)) if isinstance(node, ast.IntegerLiteral) else node


def _literal(value: float) -> ast.Expression:
    return ast.IntegerLiteral(value) if isinstance(value, int) else ast.FloatLiteral(value)
