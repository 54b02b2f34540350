"""Rows of cells, parted into titles, a header and the terms."""

import re
from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.tables.across import turned_upright
from qspcap.hamiltonian.readers.tables.cells import (
    is_capital_string,
    is_coefficient,
    is_empty,
    is_string,
    pauli_string_of,
    shown,
)
from qspcap.hamiltonian.readers.tables.table import (
    EXAMINED,
    STRING_NAMES,
    Table,
    only_counts,
    title_note,
)
from qspcap.tables import TableRow

_STRING_HEADING = re.compile(rf"({'|'.join(STRING_NAMES)}|operator)s?([ _]\w+)?", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"^[IXYZ][^,]*,-?\d+,\d+$|^-?\d+,\d+,[IXYZ][^,]*$")
_DECIMAL_AND_PAULI = re.compile(r"\d[.,]\d.*[XYZ]|[XYZ].*\d[.,]\d")


def table_of(rows: list[TableRow]) -> Table | None:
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
    return Table(header, rows[start:], [title_note(title) for title in titles], width)


def _width(cells: list[Any]) -> int:
    return max(column for column, cell in enumerate(cells, 1) if not is_empty(cell))


def _is_term(cells: list[Any]) -> bool:
    return any(map(is_string, cells)) and any(map(is_coefficient, cells))


def _looks_like_data(cells: list[Any], first_term: list[Any], string_column: int) -> bool:
    if len(cells) <= 1 or only_counts(cells):
        return False
    above_string = shown(cells[string_column]) if string_column < len(cells) else ""
    # A header may have numbers in it, as in `pauli,0.5,0.7` for a scan.
    has_labels = isinstance(pauli_string_of(first_term[string_column]), str)
    heads_scan = has_labels and not above_string and sum(map(is_coefficient, cells)) > 1
    if _STRING_HEADING.fullmatch(above_string) or (heads_scan and string_column == 0):
        return False
    return any(is_coefficient(cell) or is_capital_string(cell) for cell in cells)
