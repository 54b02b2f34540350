"""Tables that run across, with a term in each column, as a wide or a transposed frame does."""

import re
from itertools import pairwise, zip_longest
from typing import Any

from qspcap.errors import quote
from qspcap.hamiltonian.readers.tables.cells import (
    is_capital_string,
    is_coefficient,
    is_empty,
    is_string,
    shown,
)
from qspcap.hamiltonian.readers.tables.table import EXAMINED, Table, only_counts, title_note
from qspcap.tables import TableRow


def turned_upright(rows: list[TableRow]) -> Table | None:
    """Turn a table that has a term in each column. Return None if this one does not."""
    strings_row = _row_of_strings([row.cells[:EXAMINED] for row in rows[:EXAMINED]])
    if strings_row is None:
        return None
    # Above it, a row of one cell is a title, and a row that only counts says nothing.
    titles = [row for row in rows[:strings_row] if sum(not is_empty(c) for c in row.cells) < 2]
    strings = rows[strings_row]
    others = [row for row in rows[:strings_row] if row not in titles and not only_counts(row.cells)]
    others += rows[strings_row + 1 :]
    columns = list(zip_longest(strings.cells, *(row.cells for row in others), fillvalue=""))

    # A column that is not a term, such as an index or a bond length, names the rows.
    is_name = [_heads_names(column, place) for place, column in enumerate(columns)]
    names = [column for column, flag in zip(columns, is_name, strict=True) if flag]
    header = ["pauli", *(_row_name(names, index) for index in range(1, len(others) + 1))]
    terms = [
        TableRow(f"column {place + 1}", list(column))
        for place, column in enumerate(columns)
        if not is_name[place] and not all(map(is_empty, column))
    ]
    notes = [title_note(title) for title in titles]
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
        if _head_numbers(below, above, least) and not only_counts(above):
            return index + 1
    return None


def _head_numbers(strings: list[Any], numbers: list[Any], least: int) -> bool:
    """Say whether one row has Pauli strings, and the other has a number for each."""
    has_decimals = any("." in shown(cell) and is_coefficient(cell) for cell in strings)
    if len(strings) != len(numbers) or has_decimals or any(map(is_capital_string, numbers)):
        return False
    pairs = zip(strings, numbers, strict=True)
    beside = [number for string, number in pairs if is_capital_string(string)]
    good = sum(map(is_coefficient, beside))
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
        is_caption = not heading or not is_coefficient(cell) or heading.isdigit()
        parts.append(cell if is_caption else f"{heading}={cell}")
    if not parts:
        return str(index - 1)
    return parts[-1] if len(parts) <= 2 else ",".join(parts)  # the first of two is pandas' index
