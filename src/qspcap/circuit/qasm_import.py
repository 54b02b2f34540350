"""OpenQASM in: an exported circuit, perhaps edited, with its marks.

Qiskit's readers drop comments, and with them the marks, so statements are matched here.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator
from typing import Any

from qspcap.circuit.gates import ROTATIONS, SELF_INVERSE, SHAPES, Gate
from qspcap.circuit.model import PARTS, REGISTERS, Block, Circuit, Layout
from qspcap.circuit.qasm_export import BACKWARD
from qspcap.errors import InputError, quote, require_choice, require_range
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS, PauliSum
from qspcap.phases.bounds import check_tau
from qspcap.storage import PathLike, read_text

MAX_FILE_BYTES = 512 * 2**20
_MAX_STATEMENT = 1000
_ARITHMETIC: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_IGNORED = re.compile(r"(OPENQASM|include|creg|bit|barrier|id)\b")
_DEFINITION = re.compile(rf"gate\s+(\w+){BACKWARD}\s[^{{]*\{{\s*\1\s[^;}}]*;\s*\}}")


def _number(text: str) -> float:
    """Sums, products and quotients of numbers and pi. Nothing is executed."""

    def value(node: Any) -> float:
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            return float(node.value)
        if isinstance(node, ast.Name):
            return {"pi": math.pi, "π": math.pi}[node.id]
        operands = [node.operand] if isinstance(node, ast.UnaryOp) else [node.left, node.right]
        return _ARITHMETIC[type(node.op)](*map(value, operands))

    try:
        result = value(ast.parse(text.strip().replace("\u2212", "-"), mode="eval").body)
    except (SyntaxError, KeyError, AttributeError, ArithmeticError, RecursionError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{quote(text)} is not a number")
    return result


class _Reader:
    def __init__(self) -> None:
        self.sizes: dict[str, int] = {}
        self.terms: list[tuple[float, list[tuple[int, str]]]] = []
        self.tau: float | None = None
        self.blocks: list[Block] = []
        self.distinct: dict[Block, Block] = {}
        self.part, self.echo = "prepare", False
        self.gates: list[Gate] = []
        self.parsed: dict[str, list[Gate]] = {}
        self.measured = False

    @property
    def layout(self) -> Layout:
        if "tgt" not in self.sizes or self.sizes.get("phs") != 1:
            raise InputError("the registers tgt and phs[1] must be declared before any gate")
        return Layout(*(self.sizes.get(name, 0) for name in ("tgt", "ctl", "anc")))

    def end_block(self) -> None:
        block = Block(self.part, tuple(self.gates), self.echo)
        self.blocks.append(self.distinct.setdefault(block, block))
        self.gates = []

    def mark(self, word: str = "", *rest: str) -> None:
        require_choice("mark", word, (*PARTS, "tau", "term"))
        if word == "tau":
            self.tau = _number(" ".join(rest))
            check_tau(self.tau)
        elif word == "term":
            if len(rest) < 2 or not all(re.fullmatch(r"[XYZ][0-9]{1,9}", p) for p in rest[1:]):
                raise InputError("expected a term such as '0.5 X0 X1'")
            self.terms.append((_number(rest[0]), [(int(p[1:]), p[0]) for p in rest[1:]]))
        else:
            self.end_block()
            self.part, self.echo = word, "echo" in rest

    def operand(self, text: str) -> range:
        found = re.fullmatch(r"\s*(\w+)\s*(?:\[\s*([0-9]{1,9})\s*\])?\s*", text)
        span = self.layout.registers.get(found[1], range(0)) if found else range(0)
        if found and found[2]:
            span = span[int(found[2]) : int(found[2]) + 1]
        if not span:
            raise InputError(f"{quote(text.strip())} is not a declared qubit")
        return span

    def operation(self, text: str) -> Iterator[Gate]:
        found = re.fullmatch(r"(\w+)\s*(?:\((.*)\))?([^()]*)", text)
        if not found:
            raise InputError(f"cannot read {quote(text)}")
        name = found[1].lower().removesuffix(BACKWARD)
        backward = found[1].endswith(BACKWARD)
        require_choice("gate", name, SELF_INVERSE if backward else SHAPES)
        spans = [self.operand(operand) for operand in found[3].split(",")]
        if len(spans) != SHAPES[name][0] + 1 or bool(found[2]) != (name in ROTATIONS):
            raise InputError(f"wrong operands or angle for {name} in {quote(text)}")
        width = max(map(len, spans))
        for index in range(width):
            qubits = tuple(span[index % len(span)] for span in spans)
            if len(set(qubits)) < len(qubits) or any(len(s) not in (1, width) for s in spans):
                raise InputError(f"the qubits of {quote(text)} repeat or do not pair up")
            yield Gate(name, qubits, _number(found[2]) if found[2] else 0.0, backward)

    def statement(self, text: str) -> None:
        if text not in self.parsed:
            if not text or _IGNORED.match(text):
                return
            if re.search(r"\bmeasure\b", text):
                if re.search(r"measure\s+tgt\b", text):
                    raise InputError("tgt must not be measured: its state is what is scored")
                self.measured = True
                return
            if found := re.fullmatch(
                r"qreg\s+(\w+)\s*\[\s*(\d+)\s*\]|qubit\s*\[\s*(\d+)\s*\]\s*(\w+)", text
            ):
                name, size = found[1] or found[4], int(found[2] or found[3])
                require_choice("register", name, REGISTERS)
                require_range(f"the size of {name}", size, 1, MAX_QUBITS)
                if self.parsed or name in self.sizes:
                    raise InputError(f"declare {name} once, before any gate")
                self.sizes[name] = size
                return
            self.parsed[text] = list(self.operation(text))
        if self.measured:
            raise InputError("a gate follows a measurement; measure at the end only")
        self.gates += self.parsed[text]


def read_qasm(path: PathLike) -> Circuit:
    """Read a file that `write_qasm` wrote, with any edits that stay within the gate set."""
    reader, pending = _Reader(), ""
    for number, line in enumerate(read_text(path, limit=MAX_FILE_BYTES).split("\n"), 1):
        code, _, comment = line.partition("//")
        try:
            if len(pending) + len(code) > _MAX_STATEMENT:
                raise InputError(f"the statement is over {_MAX_STATEMENT} characters")
            pending = _DEFINITION.sub("", f"{pending} {code}".strip())
            if not pending.startswith("gate"):
                *statements, pending = pending.split(";")
                for statement in statements:
                    reader.statement(statement.strip())
            elif "}" in pending:
                raise InputError("gate definitions are not read; write the gates out")
            if comment.strip().startswith("qspcap:"):
                reader.mark(*comment.partition(":")[2].split())
        except InputError as error:
            raise InputError(f"{quote(path, 200)}, line {number}: {error}") from None
    reader.end_block()
    try:
        if pending.strip():
            raise InputError(f"it ends in the middle of {quote(pending.strip())}")
        if reader.tau is None or not reader.terms:
            raise InputError("the '// qspcap: tau' and 'term' marks are needed to score it")
        if not reader.measured:
            raise InputError("it has no measurements at its end, so it may have been cut short")
        hamiltonian = PauliSum.from_terms(reader.terms, qubits=reader.layout.targets)
        if hamiltonian.qubits > reader.layout.targets:
            raise InputError("a term acts on a qubit beyond tgt")
    except InputError as error:
        raise InputError(f"{quote(path, 200)}: {error}") from None
    return Circuit.from_sequence(reader.layout, reader.blocks, hamiltonian, reader.tau)
