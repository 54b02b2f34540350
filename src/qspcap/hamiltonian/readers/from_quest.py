"""QuEST's rows: a coefficient, then 0, 1, 2 or 3 for I, X, Y or Z on each qubit, qubit 0 first.

NumPy's `savetxt` writes such rows too, with each digit as a float.
"""

import re
from functools import lru_cache
from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.causes import MATRIX
from qspcap.hamiltonian.readers.libraries import printed_by
from qspcap.hamiltonian.readers.raw import RawOperator, RawTerm, on_line
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.tables.digit_columns import digit_columns
from qspcap.hamiltonian.readers.text.framing import Line, numbered_lines, without_titles
from qspcap.hamiltonian.readers.text.tokens import as_coefficient

_LETTER_OF: dict[complex | None, str] = {0: "I", 1: "X", 2: "Y", 3: "Z"}
# A matrix is known by its shape and symmetry. Checking this many rows is a round choice.
_ROWS_EXAMINED = 64


def from_quest(source: Source) -> RawOperator | None:
    """Read rows such as `0.5 1 3 0`. The first row decides whether the file is in this format."""
    text, notes = without_titles(source.plain_text)
    if re.search(r"[XYZIxyz{^@]|\.\.\.|[\d)] *\[", text):
        return None
    # A tuple is of sites or of modes, and a FCIDUMP file has rows of a number and four orbitals.
    if re.search(r"\(\d+[,)]", text) or re.match(r"(?i)\s*&FCI", source.plain_text):
        return None
    if text.lstrip().startswith("[["):  # NumPy wraps the rows that it prints
        text = re.sub(r"(?<=[\d.])[^\S\n]*\n", " ", text)
    lines = numbered_lines(text)
    if not lines or printed_by(source.plain_text):
        return None
    if re.fullmatch(r",?0,1,2(,3[,\d]*)?", lines[0].text):  # pandas' names for unnamed columns
        lines = lines[1:]
    operator = _from_lines(_in_order_of_header(lines, source.text))
    if operator is not None:
        operator.notes = notes
    return operator


def _in_order_of_header(lines: list[Line], text: str) -> list[Line]:
    """Put the coefficient first and qubit 0 next, if the line above names the columns."""
    above = text.split("\n", lines[0].number)[: lines[0].number - 1] if lines else []
    header = next((line for line in reversed(above) if line.strip()), "")
    columns = digit_columns(header, width=len(_words(lines[0]))) if header else None
    if columns is None:
        return lines

    def reordered(line: Line) -> Line:
        words = _words(line)
        if len(words) != columns.width:
            raise on_line(
                line.number, f"{len(words)} columns, where the header has {columns.width}"
            )
        if any(as_coefficient(words[column]) != 0 for column in columns.imaginary):
            raise on_line(line.number, "the coefficient is not real, so it is not Hermitian")
        return Line(line.number, " ".join(words[c] for c in [columns.real, *columns.qubits]))

    return [reordered(line) for line in lines]


def from_rows_of_numbers(rows: list[list[Any]]) -> RawOperator | None:
    """Read rows that have been parsed already, as from JSON or NumPy. Refuse a square matrix."""
    lines = [Line(number, " ".join(map(str, row))) for number, row in enumerate(rows, 1)]
    operator = _from_lines(lines)
    if operator is None and rows and len(rows) == len(rows[0]):
        raise InputError(MATRIX)
    return operator


def _from_lines(lines: list[Line]) -> RawOperator | None:
    """Read the lines, or return None if the first is not a coefficient and digits."""
    top = [[as_coefficient(word) for word in _words(line)] for line in lines[:_ROWS_EXAMINED]]
    if not top or len(top[0]) < 2 or None in top[0]:
        return None
    if _is_hermitian_matrix(top, len(lines)):
        raise InputError(MATRIX)
    if any(digit not in _LETTER_OF for digit in top[0][1:]):
        return None
    firsts = [row[0] for row in top if row]
    if 0 in firsts and set(firsts) <= set(range(len(lines) + 4)) and len(top[0]) <= 3:
        raise InputError(
            "its first column looks like sites, as in a list of edges, and not like coefficients; "
            "write each term out, as in 0.5 Z0 Z1"
        )
    return RawOperator(map(_term, lines), "QuEST rows", is_open_ended=True)


def _words(line: Line) -> list[str]:
    # In a line with no decimal point, a comma may be a decimal comma.
    has_commas = "." in line.text or not re.search(r"\d[\s;]+\d", line.text)
    return re.findall(r"[^\s;,\[\]]+" if has_commas else r"[^\s;\[\]]+", line.text)


@lru_cache(maxsize=len(_LETTER_OF) ** 2)
def _letter(digit: str) -> str | None:
    return _LETTER_OF.get(as_coefficient(digit))


def _term(line: Line) -> RawTerm:
    first, *digits = _words(line) or [""]
    coefficient = as_coefficient(first)
    label = "".join(_letter(digit) or "?" for digit in digits)
    if coefficient is None or not label or "?" in label:
        raise on_line(line.number, "expected a coefficient, then digits from 0 to 3")
    return RawTerm(coefficient, label, f"line {line.number}")


def _is_hermitian_matrix(top: list[list[complex | None]], size: int) -> bool:
    if size.bit_count() != 1 or any(len(row) != size or None in row for row in top):
        return False
    corner = [[complex(entry or 0) for entry in row[: len(top)]] for row in top]
    return all(
        abs(entry - corner[j][i].conjugate()) <= 1e-6 * abs(entry) + 1e-12
        for i, row in enumerate(corner)
        for j, entry in enumerate(row)
    )
