"""Tables: CSV from a spreadsheet, and QuEST's rows of digits."""

import csv
import re
from collections.abc import Sequence

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.raw import MAX_ENTRIES, RawOperator, RawTerm
from qspcap.hamiltonian.tokens import as_coefficient, as_operator

Row = tuple[int, list[str]]
_MOST_TITLE_ROWS = 20


def _numbered(text: str) -> list[tuple[int, str]]:
    if text.count("\n") > 4 * MAX_ENTRIES:
        raise InputError(f"it is over the limit of {4 * MAX_ENTRIES:,} lines")
    return [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]


def from_digit_rows(text: str) -> RawOperator | None:
    """A coefficient, then 0, 1, 2 or 3 for I, X, Y or Z on each qubit, qubit 0 first."""
    if re.search(r"[XYZIxyz(\[]", text):
        return None
    terms: list[RawTerm] = []
    for number, line in _numbered(text):
        first, *digits = line.split()
        coefficient = as_coefficient(first)
        if coefficient is None or not digits or set(digits) - set("0123"):
            if not terms:
                return None
            raise InputError(f"line {number}: expected a coefficient, then digits from 0 to 3")
        terms.append(
            RawTerm(coefficient, "".join("IXYZ"[int(d)] for d in digits), f"line {number}")
        )
    return RawOperator(terms, "QuEST rows") if terms else None


def _operator_column(cells: Sequence[str]) -> int | None:
    """In a row of data: one Pauli string, perhaps an empty one, among numbers."""
    others = [i for i, cell in enumerate(cells) if as_coefficient(cell) is None]
    found = [
        i for i in others if as_operator(cells[i]) and not re.search(r"^\W*[(\[]['\"]", cells[i])
    ]
    found = found or [i for i in others if not cells[i]][:1]
    return found[0] if len(found) == 1 and len(others) < len(cells) else None


def _number_columns(
    rows: list[Row], header: list[str], operator: int
) -> tuple[list[int], list[int]]:
    """The columns of the real and perhaps imaginary parts, and the columns ignored."""
    width = len(rows[0][1])
    filled = [i for i in range(width) if i != operator and any(cells[i] for _, cells in rows)]
    names = [name.lower() for name in [*header, *[""] * width]]
    imaginary = [i for i in filled if re.search(r"imag|\bim\b", names[i])]
    real = [i for i in filled if re.search(r"real|\bre\b|coef|weight|value|amplitude", names[i])]
    real = [i for i in real if i not in imaginary]
    if len(real) == 1:
        used = [*real, *imaginary[:1]]
        return used, [i for i in filled if i not in used]
    counts = [[str(n + start) for n in range(len(rows))] for start in (0, 1)]
    indexed = len(filled) > 1 and filled[0] == 0 and [cells[0] for _, cells in rows] in counts
    used = filled[indexed:]
    if len(used) == 1 or (len(used) == 2 and not header and operator < used[0]):
        return used, []
    raise InputError(f"line {rows[0][0]}: cannot tell which column is the coefficient; name one so")


def _from_rows(rows: list[Row]) -> RawOperator | None:
    columns = (_operator_column(cells) for _, cells in rows[:_MOST_TITLE_ROWS])
    start, operator = next(((i, c) for i, c in enumerate(columns) if c is not None), (0, None))
    titles, rows = rows[:start], rows[start:]
    if operator is None or any(
        as_coefficient(c) is not None for _, cells in titles[-1:] for c in cells if len(cells) > 1
    ):
        return None
    if any(re.search(r"\d[.,]\d.*[XYZ]|[XYZ].*\d[.,]\d", " ".join(cells)) for _, cells in titles):
        return None
    width = len(rows[0][1])
    for number, cells in rows:
        if any(cells[width:]) or (len(cells) < width and any(rows[0][1][len(cells) :])):
            raise InputError(
                f"line {number}: {len(cells)} columns, where the first row has {width}"
            )
        cells += [""] * (width - len(cells))
    header = titles[-1][1] if titles and len(titles[-1][1]) > 1 else []
    used, ignored = _number_columns(rows, header, operator)
    terms = []
    for number, cells in rows:
        parts, string = [as_coefficient(cells[i]) for i in used], as_operator(cells[operator])
        if string is None:
            raise InputError(f"line {number}: {quote(cells[operator])} is not a Pauli string")
        for column, part in zip(used, parts, strict=True):
            if part is None:
                raise InputError(f"line {number}: {quote(cells[column])} is not a number")
        value = sum((part or 0) * unit for part, unit in zip(parts, (1, 1j), strict=False))
        terms.append(RawTerm(value, string, f"line {number}"))
    notes = [f"line {n} taken as a title: {quote(', '.join(cells))}" for n, cells in titles]
    notes += [f"column {column + 1} ignored" for column in ignored]
    return RawOperator(terms, "table", notes=notes)


def from_table(text: str) -> RawOperator | None:
    lines = [entry for entry in _numbered(text) if not re.fullmatch(r"sep=.", entry[1])]
    top = [line for _, line in lines[:_MOST_TITLE_ROWS]]
    if any(
        len(line) > 10_000
        or (
            re.match(r"\s*(\[|\{|\(['\"]|\w+[(.]\D)", line)
            and "," in line
            and re.search(r"['\"]", line)
        )
        for line in top
    ):
        return None
    for delimiter in "\t;,":
        if not any(delimiter in line for line in top):
            continue
        try:
            rows = [
                (
                    number,
                    [
                        cell.strip()
                        for cell in next(
                            csv.reader([line], delimiter=delimiter, skipinitialspace=True)
                        )
                    ],
                )
                for number, line in lines
            ]
        except csv.Error:
            continue
        # A bracket or a term split between cells means that the delimiter is not one.
        cells = [cell for _, row in rows[:_MOST_TITLE_ROWS] for cell in row]
        if any(
            c.count("(") != c.count(")") or re.match(r"[-+]?[\d.]+\s+\[?[IXYZ]", c) for c in cells
        ):
            continue
        if table := _from_rows(rows):
            return table
    return None
