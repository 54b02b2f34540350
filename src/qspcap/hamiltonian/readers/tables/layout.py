"""Rows of cells, parted into titles, a header and the terms, and turned if the terms run across."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.tables.cells import (
    coefficient_of,
    is_empty,
    pauli_string_of,
    shown,
)

# A table is judged by this many rows, or cells of a row, so that it is quick to find that a large
# file is none. It is a round choice.
EXAMINED = 20
# The names of a column of Pauli strings, from the surest to the least sure.
STRING_NAMES = ("pauli", "label", "string", "word", "factor", "term", "op", "name")
_STRING_HEADING = re.compile(rf"({'|'.join(STRING_NAMES)}|operator)s?([ _]\w+)?", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"^[IXYZ][^,]*,-?\d+,\d+$|^-?\d+,\d+,[IXYZ][^,]*$")
_DECIMAL_AND_PAULI = re.compile(r"\d[.,]\d.*[XYZ]|[XYZ].*\d[.,]\d")


class Row(NamedTuple):
    """The cells of a row. `where` places it for messages, as in "line 7"."""

    where: str
    cells: list[Any]


@dataclass
class Table:
    """A table with one term in each row.

    Attributes:
        header: The name of each column, or an empty list if there is no header.
        rows: The terms. A row may be shorter than the others.
        notes: A remark on each row that was skipped.
        width: The number of columns, if the header or the first term fixes it.
        was_turned: Whether the file has a term in each column.
    """

    header: list[str]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)
    width: int | None = None
    was_turned: bool = False


def is_string(cell: Any) -> bool:
    """Say whether a cell holds a Pauli string that is written out, as an empty identity is not."""
    return bool(pauli_string_of(cell))


def _is_coefficient(cell: Any) -> bool:
    return coefficient_of(cell) is not None


def table_of(rows: list[Row]) -> Table | None:
    """Find the table in the rows of a file or a sheet. Return None if they hold no terms."""
    turned = turned_upright(rows)
    if turned is not None:
        return turned
    start = next((i for i, row in enumerate(rows[:EXAMINED]) if _is_term(row.cells)), None)
    if start is None:
        return None
    first = rows[start].cells
    string_column = next(column for column, cell in enumerate(first) if is_string(cell))
    # A broken first row must be reported, not skipped as a title.
    while start > 0 and _looks_like_data(rows[start - 1].cells, first, string_column):
        start -= 1
    titles = rows[:start]
    if any(_DECIMAL_AND_PAULI.search(" ".join(map(shown, title.cells))) for title in titles):
        return None  # such a line is a term in some other format

    has_header = bool(titles) and len(titles[-1].cells) >= _width(first)
    header = [shown(cell) for cell in titles.pop().cells] if has_header else []
    # With no header, `XZ,1,0` is a real and an imaginary part.
    has_two_columns = (
        len(titles[-1].cells) == 2 if titles else shown(first[-1]).strip("0").isdigit()
    )
    if has_two_columns and not header and _SPLIT_NUMBER.search(",".join(map(shown, first))):
        raise InputError(
            f"{rows[start].where}: a decimal comma seems to split a number into two columns; "
            "write 0.5 for 0,5, or part the columns with semicolons"
        )
    width = max(len(header), len(first))
    return Table(header, rows[start:], [_title_note(title) for title in titles], width)


def _width(cells: list[Any]) -> int:
    return max(column for column, cell in enumerate(cells, 1) if not is_empty(cell))


def _title_note(row: Row) -> str:
    return f"{row.where} taken as a title: {quote(', '.join(map(shown, row.cells)))}"


def _is_term(cells: list[Any]) -> bool:
    return any(map(is_string, cells)) and any(map(_is_coefficient, cells))


def _only_counts(cells: list[Any]) -> bool:
    """Recognize the 0, 1, 2 with which pandas heads columns that have no names."""
    filled = [shown(cell) for cell in cells if not is_empty(cell) and cell != "index"]
    return filled == [str(number) for number in range(len(filled))]


def _looks_like_data(cells: list[Any], first_term: list[Any], string_column: int) -> bool:
    if len(cells) <= 1 or _only_counts(cells):
        return False
    above_string = shown(cells[string_column]) if string_column < len(cells) else ""
    # A header may have numbers in it, as in `pauli,0.5,0.7` for a scan.
    has_labels = isinstance(pauli_string_of(first_term[string_column]), str)
    heads_scan = has_labels and not above_string and sum(map(_is_coefficient, cells)) > 1
    if _STRING_HEADING.fullmatch(above_string) or (heads_scan and string_column == 0):
        return False
    return any(_is_coefficient(cell) or _is_capital_string(cell) for cell in cells)


def _is_capital_string(cell: Any) -> bool:
    return isinstance(cell, str) and cell[:1].isupper() and is_string(cell)


def turned_upright(rows: list[Row]) -> Table | None:
    """Turn a table that has a term in each column. Return None if this one does not."""
    strings_row = _row_of_strings([row.cells[:EXAMINED] for row in rows[:EXAMINED]])
    if strings_row is None:
        return None
    # Above it, a row of one cell is a title, and a row that only counts says nothing.
    titles = [row for row in rows[:strings_row] if sum(not is_empty(c) for c in row.cells) < 2]
    strings = rows[strings_row]
    others = [
        row for row in rows[:strings_row] if row not in titles and not _only_counts(row.cells)
    ]
    others += rows[strings_row + 1 :]
    columns = list(zip_longest(strings.cells, *(row.cells for row in others), fillvalue=""))

    # A column that is not a term, such as an index or a bond length, names the rows.
    is_name = [_heads_names(column, place) for place, column in enumerate(columns)]
    names = [column for column, flag in zip(columns, is_name, strict=True) if flag]
    header = ["pauli", *(_row_name(names, index) for index in range(1, len(others) + 1))]
    terms = [
        Row(f"column {place + 1}", list(column))
        for place, column in enumerate(columns)
        if not is_name[place] and not all(map(is_empty, column))
    ]
    notes = [_title_note(title) for title in titles]
    notes += [f"column {quote(column[0])} ignored" for column in names if column[0]]
    return Table(header, terms, notes, was_turned=True)


def _row_of_strings(top: list[list[Any]]) -> int | None:
    """Find a row of Pauli strings that has a row of numbers below it, or else above it."""
    pairs = list(enumerate(pairwise(top)))
    # A title may hold one label, as in "XXZ chain", so one term is believed only in a tiny table.
    least = 1 if len(top) <= 3 and all(len(cells) > 1 for cells in top) else 2
    for index, (above, below) in pairs:
        if _head_numbers(above, below, least):
            return index
    for index, (above, below) in pairs:
        if _head_numbers(below, above, least) and not _only_counts(above):
            return index + 1
    return None


def _head_numbers(strings: list[Any], numbers: list[Any], least: int) -> bool:
    """Say whether one row has Pauli strings, and the other has a number for each."""
    has_decimals = any("." in shown(cell) and _is_coefficient(cell) for cell in strings)
    if len(strings) != len(numbers) or has_decimals or any(map(_is_capital_string, numbers)):
        return False
    pairs = zip(strings, numbers, strict=True)
    beside = [number for string, number in pairs if _is_capital_string(string)]
    good = sum(map(_is_coefficient, beside))
    return good >= least and 2 * good > len(beside)


def _heads_names(column: tuple[Any, ...], place: int) -> bool:
    heading = shown(column[0])
    if not heading:  # the identity, or else pandas' index
        return place == 0 and not any("." in shown(cell) for cell in column[1:])
    is_mistyped_string = re.search(r"^[A-Z]*[XYZ][A-Z]*$|[XYZ]\d", heading)
    return not (is_string(heading) or is_mistyped_string) or heading.isdigit()


def _row_name(names: list[tuple[Any, ...]], index: int) -> str:
    """Name a row by its cells in the naming columns, as "R=0.7", or else by its place from 0."""
    parts = []
    for column in names:
        heading, cell = shown(column[0]), shown(column[index])
        is_caption = not heading or not _is_coefficient(cell) or heading.isdigit()
        parts.append(cell if is_caption else f"{heading}={cell}")
    return parts[-1] if parts and len(names) <= 2 else ",".join(parts) or str(index - 1)
