"""What each column of a table holds, worked out from the header's names and the first rows."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.tables.cells import (
    coefficient_of,
    is_empty,
    is_string,
    pauli_string_of,
    qubits_of,
    shown,
)
from qspcap.hamiltonian.readers.tables.table import EXAMINED, STRING_NAMES, Table

# These match names in lower case. Eigenvalues and errors of coefficients are left out.
COEFFICIENT_NAME = re.compile(
    r"^(?!.*(eigen|expect|abs|err|std)).*(coef|weight|value|amplitude|real|(?<![a-z])re(?![a-z]))|^c$"
)
IMAGINARY_NAME = re.compile(r"imag|(?<![a-z])im(?![a-z])")
QUBITS_NAME = re.compile(r"(qubit|site|wire|target)s?[_ ]?\d?|indices|[ijk]")
_INDEX_NAME = re.compile(r"|index|unnamed: 0|level_0")


class Columns(NamedTuple):
    """The columns of each kind, by their index from 0.

    Attributes:
        strings: Those that together make the Pauli string. Several hold a letter or a factor each.
        qubits: Those that say which qubits the letters act on.
        real: Those that may be the coefficient. If there are several, the user must choose.
        imaginary: The coefficient's imaginary part, if it has a column.
        others: The rest, apart from one that only numbers the rows.
    """

    strings: list[int]
    qubits: list[int]
    real: list[int]
    imaginary: list[int]
    others: list[int]


def cell_at(cells: list[Any], column: int) -> Any:
    """Return a row's cell, or None if the row is too short to have it."""
    return cells[column] if column < len(cells) else None


def string_columns(table: Table) -> list[int]:
    """List the columns in whose first rows at least half of the filled cells are Pauli strings."""
    top = [row.cells for row in table.rows[:EXAMINED]]
    columns = []
    for column in range(max(map(len, top))):
        filled = [cell for cells in top if not is_empty(cell := cell_at(cells, column))]
        strings = [cell for cell in filled if pauli_string_of(cell) is not None]
        if any(map(is_string, strings)) and 2 * len(strings) >= len(filled):
            columns.append(column)
    return columns


def columns_of(table: Table) -> Columns:
    """Find the kind of each column, by its name if it has one, and otherwise by its content."""
    width = table.width or max(len(table.header), len(table.rows[0].cells))
    for row in table.rows:
        if len(row.cells) > width and not all(map(is_empty, row.cells[width:])):
            raise InputError(f"{row.where}: {len(row.cells)} columns, where the table has {width}")
    names = [shown(cell_at(table.header, column)).lower() for column in range(width)]
    strings = _parts_of_string(table, names)
    rest = [
        column
        for column in range(width)
        if column not in strings
        and not all(is_empty(cell_at(row.cells, column)) for row in table.rows)
    ]
    qubits = _qubit_columns(table, rest, names, strings)
    rest = [column for column in rest if column not in qubits]
    is_spare = len(rest) > 1 or (rest and table.header and _INDEX_NAME.fullmatch(names[rest[0]]))
    if is_spare and _numbers_the_rows(table, rest[0], names, strings[0]):
        del rest[0]

    imaginary = [column for column in rest if IMAGINARY_NAME.search(names[column])]
    if len(imaginary) > 1:
        both = " and ".join(quote(table.header[column]) for column in imaginary[:2])
        raise InputError(f"both {both} may be the imaginary part; keep one")
    rest = [column for column in rest if column not in imaginary]
    named = [column for column in rest if COEFFICIENT_NAME.search(names[column])]
    real = [column for column in named if not _may_be_pauli_weight(table, column, names, strings)]
    if not real:
        # A column of words is ignored only under a header. Without one, it may be part of a term.
        real = [c for c in rest if not table.header or _holds_numbers(table, c)] or rest[:1]
    is_label_then_two_numbers = len(real) == 2 and strings[-1] < real[0]
    if is_label_then_two_numbers and not any(name.strip("012") for name in names):
        imaginary = [real.pop()]
    return Columns(strings, qubits, real, imaginary, [c for c in rest if c not in real + imaginary])


def _parts_of_string(table: Table, names: list[str]) -> list[int]:
    """Return the columns that have a letter or a factor each, or else the one of whole strings."""
    columns = string_columns(table)
    if not columns:
        row = table.rows[0]
        raise InputError(f"{row.where}: no column holds Pauli strings, such as XZI or X0 Z1")
    top = [row.cells for row in table.rows[:EXAMINED]]
    pieces = [pauli_string_of(cell_at(cells, column)) or [] for cells in top for column in columns]
    kinds = {type(piece) for piece in pieces if piece}
    if len(kinds) == 1 and all(len(piece) <= 1 for piece in pieces):
        return _in_order_of_qubits(columns, names)
    for wanted in STRING_NAMES:
        named = [column for column in columns if wanted in names[column]]
        if named:
            columns = named
            break
    if len(columns) > 1:
        raise InputError(
            f"{table.rows[0].where}: columns {columns[0] + 1} and {columns[1] + 1} both hold "
            "Pauli strings; keep one, or head it 'pauli'"
        )
    return columns


def _in_order_of_qubits(columns: list[int], names: list[str]) -> list[int]:
    """Sort columns with names such as q2, q1 and q0 by the numbers in those names."""
    numbers = {column: re.findall(r"\d{1,9}", names[column]) for column in columns}
    if all(len(found) == 1 for found in numbers.values()):
        return sorted(columns, key=lambda column: int(numbers[column][0]))
    return columns


def _top(table: Table, column: int) -> list[Any]:
    return [cell_at(row.cells, column) for row in table.rows[:EXAMINED]]


def _letters(table: Table, strings: list[int]) -> list[str]:
    """Return the letters of the string in each of the first rows."""
    rows = zip(*(map(pauli_string_of, _top(table, column)) for column in strings), strict=True)
    return ["".join(factor[-1] for piece in row for factor in piece or []) for row in rows]


def _qubit_columns(
    table: Table, rest: list[int], names: list[str], strings: list[int]
) -> list[int]:
    """Find the columns of qubits by name, or by their having one qubit for each letter."""
    letters = _letters(table, strings)

    def fit(columns: list[int]) -> bool:
        cells = zip(*(map(qubits_of, _top(table, column)) for column in columns), strict=True)
        counts = [None if None in row else sum(len(q or []) for q in row) for row in cells]
        pairs = zip(counts, letters, strict=False)
        return bool(columns) and all(n == len(s) or (n == 0 and not s.strip("I")) for n, s in pairs)

    named = [column for column in rest if QUBITS_NAME.fullmatch(names[column])]
    if any(len(names[column]) > 1 for column in named) or (fit(named) and len(named) < len(rest)):
        return named  # unless they fit, i and J may be an index and a coupling
    if any("I" in string and string.strip("I") for string in letters):
        return []  # these labels show their qubits themselves
    # Beside single letters, a plain integer is as likely to be a count or a group.
    has_products = max(map(len, letters)) > 1
    likely = [
        column
        for column in rest
        if not (COEFFICIENT_NAME.search(names[column]) or IMAGINARY_NAME.search(names[column]))
        and (has_products or isinstance(_top(table, column)[0], list))
    ]
    headed = [column for column in likely if not _INDEX_NAME.fullmatch(names[column])]
    for columns in [*([column] for column in likely), headed]:
        if fit(columns) and len(columns) < len(rest):
            table.notes += [f"column {quote(names[c] or c + 1)} taken as qubits" for c in columns]
            return columns
    return []


def _may_be_pauli_weight(table: Table, column: int, names: list[str], strings: list[int]) -> bool:
    """Recognize a column "weight" that equals the number of Paulis in each string."""
    counts = [len(letters.replace("I", "")) for letters in _letters(table, strings)]
    return "weight" in names[column] and list(map(coefficient_of, _top(table, column))) == counts


def _holds_numbers(table: Table, column: int) -> bool:
    return any(coefficient_of(cell) is not None for cell in _top(table, column))


def _numbers_the_rows(table: Table, column: int, names: list[str], string_column: int) -> bool:
    """Recognize a count from 0 or from 1, or pandas' index, which may be in any order."""
    if column > string_column or COEFFICIENT_NAME.search(names[column]):
        return False
    cells = [shown(cell_at(row.cells, column)) for row in table.rows]
    if table.header and _INDEX_NAME.fullmatch(names[column]):
        return all(cell.isdigit() for cell in cells) and _is_one_frame(cells)
    first = 1 if cells[0] == "1" else 0
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def _is_one_frame(index: list[str]) -> bool:
    """Say whether an index is not that of a scan, which stays the same through each operator."""
    return all(this != following for this, following in pairwise(index))
