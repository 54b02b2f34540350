"""Cutting a file's text at its marks, and into statements. No statement is interpreted here.

A *stretch* is the code from one subcircuit's mark to the next. A deep circuit repeats a few
stretches thousands of times, and each is kept only once.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.circuit.qasm_export import UNSCORED
from qspcap.circuit.qasm_reader.marks import NO_LABEL, Label, Marks
from qspcap.errors import InputError, quote

_COMMENT = re.compile(r"/(?:/[^\n]*|\*.*?(?:\*/|\Z))", re.DOTALL)
_MARK = re.compile(r"/[/*]+\s*qspcap\s*:", re.IGNORECASE)
# This mark stands among the gates, and so is passed on as a statement of the same name.
SWAPPED = "qspcap_swapped"
_SWAPPED = re.compile(rf"{_MARK.pattern}\s*swapped\s+([0-9]{{1,9}})\s+([0-9]{{1,9}})\s*")
_UNSCORED = re.compile(rf"{_MARK.pattern}\s*{UNSCORED}\s*")
# Cirq puts every qubit in one register, and lists their names in a comment.
_QUBIT_NAMES = re.compile(r"//\s*Qubits:\s*\[(.*)\]\s*")
# A definition has semicolons inside it, and ends at its closing brace.
_STATEMENT = re.compile(r"gate\s[^{};]*+\{[^}]*+\}?|[^\s;][^;]*+;?")


class LineError(InputError):
    """An InputError whose cause lies in one line of the file."""

    def __init__(self, line: int, cause: object) -> None:
        super().__init__(f"line {line}: {cause}")


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Add a line's number to any InputError that the body raises."""
    try:
        yield
    except InputError as error:
        raise LineError(line, error) from None


@dataclass(eq=False)
class Stretch:
    """A distinct stretch of code.

    Attributes:
        code: Its text, with the comments blanked but their line ends kept.
        statements: The text of each of its statements.
    """

    code: str
    statements: list[str]

    def lines_before(self, index: int) -> int:
        """Count the line ends before one of the statements."""
        starts = [found.start() for found in _STATEMENT.finditer(self.code)]
        return self.code.count("\n", 0, starts[index])


class Passage(NamedTuple):
    """One use of a stretch, with the mark above it and that mark's line."""

    stretch: Stretch
    label: Label
    line: int


@dataclass
class QasmSource:
    """A file that has been cut up.

    Attributes:
        passages: The whole of its code, in order.
        first_lines: Each distinct statement, with the line on which it first stands.
        marks: What its marks say of the whole file.
        qubit_names: The names in Cirq's comment, if there is one.
    """

    passages: list[Passage] = field(default_factory=list)
    first_lines: dict[str, int] = field(default_factory=dict)
    marks: Marks = field(default_factory=Marks)
    qubit_names: list[str] | None = None


def cut_up(text: str) -> QasmSource:
    """Cut a file's text into its marks and statements."""
    return _Cutter().cut(text)


class _Cutter:
    """Goes from comment to comment, and gathers the code between them."""

    def __init__(self) -> None:
        self._source = QasmSource()
        self._stretches: dict[str, Stretch] = {}
        self._statements: dict[str, str] = {}
        # The passage that is being read.
        self._pieces: list[str] = []
        self._label = NO_LABEL
        self._first_line = 1

    def cut(self, text: str) -> QasmSource:
        position, line = 0, 1
        for found in _COMMENT.finditer(text):
            code, comment = text[position : found.start()], found[0]
            self._pieces.append(code)
            line += code.count("\n")
            position = found.end()
            if _UNSCORED.fullmatch(comment):
                self._pieces[-1] = code[: code.rfind("\n") + 1]  # without the mark's own line
                continue
            if swapped := _SWAPPED.fullmatch(comment):
                self._pieces.append(f"{SWAPPED} q[{swapped[1]}],q[{swapped[2]}];")
                continue
            with at_line(line):
                label = self._read_comment(comment)
            if label:
                self._end_passage(next_mark=line)
                self._label, self._first_line = label, line
            else:
                line_ends = comment.count("\n")
                self._pieces.append("\n" * line_ends or " ")
                line += line_ends
        self._pieces.append(text[position:])
        self._end_passage(next_mark=None)
        return self._source

    def _read_comment(self, comment: str) -> Label | None:
        """Take in what a comment says. If it marks a subcircuit, return that."""
        mark = _MARK.match(comment)
        if comment.startswith("/*"):
            if not comment[2:].endswith("*/"):
                raise InputError("the comment that starts with /* is never closed")
            if mark:
                raise InputError(
                    "it is unclear whether a mark in /* */ is meant or commented out: "
                    "start it with //, or delete it"
                )
        elif mark:
            return self._source.marks.read(comment[mark.end() :])
        elif names := _QUBIT_NAMES.fullmatch(comment):
            self._source.qubit_names = [name.strip() for name in names[1].split(",")]
        return None

    def _end_passage(self, next_mark: int | None) -> None:
        code = "".join(self._pieces)
        self._pieces = []
        if code not in self._stretches:
            self._stretches[code] = Stretch(code, self._split(code, next_mark))
        self._source.passages.append(Passage(self._stretches[code], self._label, self._first_line))

    def _split(self, code: str, next_mark: int | None) -> list[str]:
        statements = []
        position, line = 0, self._first_line
        for found in _STATEMENT.finditer(code):
            statement = self._statements.get(found[0])
            if statement is None:
                statement = self._statements[found[0]] = found[0]
                line += code.count("\n", position, found.start())
                position = found.start()
                _require_finished(statement, line, next_mark)
                self._source.first_lines[statement] = line
            statements.append(statement)
        return statements


def _require_finished(statement: str, line: int, next_mark: int | None) -> None:
    is_definition = statement.startswith("gate") and "{" in statement
    # The brace that closes a loop is left for the loop's own refusal.
    if statement.rstrip().endswith("}" if is_definition else (";", "}")):
        return
    shown = quote(statement.strip())
    if next_mark is None:
        raise LineError(line, f"the file ends in the middle of {shown}")
    if is_definition:
        raise LineError(
            next_mark, "a mark cannot stand in a gate's definition: put it where the gate is used"
        )
    raise LineError(line, f"{shown} has no semicolon before the next mark")
