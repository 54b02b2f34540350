"""Tables whose columns only spaces part, as pandas prints a frame or a series."""

import re
from bisect import bisect_left

from qspcap.hamiltonian.readers.causes import CUT_OUT
from qspcap.hamiltonian.readers.raw import on_line
from qspcap.hamiltonian.readers.tables.cells import (
    is_string,
)
from qspcap.hamiltonian.readers.tables.columns import COEFFICIENT_NAME
from qspcap.hamiltonian.readers.tables.layout import table_of
from qspcap.hamiltonian.readers.tables.table import EXAMINED, Table
from qspcap.hamiltonian.readers.text.framing import Line
from qspcap.hamiltonian.readers.text.spelling import has_spaced_indices
from qspcap.tables import TableRow

_NUMBER = re.compile(r"\(?[-+]?[\d.][-+\d.eEj]*\)?")
_NOT_IN_TABLES = re.compile(r"[*@\[\]{}'\"=,:]|^[-+]$")
# Spaces that part cells, as opposed to the factors or the letters of one string.
_CELL = re.compile(r"[IXYZ]\d+(?: [IXYZ]\d+)*(?!\S)|[IXYZ](?: [IXYZ])+(?!\S)|\S+")


def printed_table(lines: list[Line]) -> Table | None:
    """Read columns that only spaces part, if a header or a third column shows them to be such."""
    rows = [TableRow(f"line {line.number}", _CELL.findall(line.text)) for line in lines]
    if len(rows) < 2 or has_spaced_indices("\n".join(line.text for line in lines[:EXAMINED])):
        return None
    if not _align_header(rows, lines):
        _complete_header(rows)
    _restore_blank_identities(rows)
    table = table_of(rows)
    if table is None or not _has_fixed_columns(table):
        return None
    for line in lines:
        if "..." in line.text:
            raise on_line(line.number, CUT_OUT)
    return table


def _align_header(rows: list[TableRow], lines: list[Line]) -> bool:
    """Put each word of the header over its column, if all are flush right as in pandas."""
    fullest = max(range(1, len(rows[:EXAMINED])), key=lambda index: len(rows[index].cells))
    ends = [cell.end() for cell in _CELL.finditer(lines[fullest].text)]
    words = list(_CELL.finditer(lines[0].text))
    has_line_for_index = len(rows[1].cells) == 1 and not _NUMBER.fullmatch(rows[1].cells[0])
    is_flush = {word.end() for word in words} >= set(ends[1:]) and words[-1].end() == ends[-1]
    if len(ends) < 2 or has_line_for_index or not is_flush or any(map(is_string, rows[0].cells)):
        return False
    names: list[list[str]] = [[] for _ in ends]
    for word in words:
        names[bisect_left(ends, word.end())].append(word[0])
    rows[0] = TableRow(rows[0].where, [" ".join(name) for name in names])
    return True


def _complete_header(rows: list[TableRow]) -> None:
    """Give the header a cell for the index, whose name pandas prints below it or not at all."""
    header, second = rows[0].cells, rows[1].cells
    if len(header) + 1 != max(len(row.cells) for row in rows[1:3]):
        return
    has_numbers = any(map(_NUMBER.fullmatch, header))
    has_strings = any(map(is_string, header))
    if len(second) == 1 and not _NUMBER.fullmatch(second[0]):
        rows[:2] = [TableRow(rows[0].where, second + header)]
    elif not (has_numbers and has_strings) and not any("." in cell for cell in header):
        header.insert(0, "")


def _restore_blank_identities(rows: list[TableRow]) -> None:
    """Put back the empty cell of the identity, which leaves only spaces in a printed row."""
    whole = max((row.cells for row in rows[1:EXAMINED]), key=len, default=[])
    column = next((i for i, cell in enumerate(whole) if re.match(r"[IXYZ]\d", cell)), None)
    for row in rows[1:]:
        is_lone_last = len(row.cells) == 1 and row is rows[-1]
        is_blank = len(row.cells) == len(whole) - 1 and all(map(_NUMBER.fullmatch, row.cells))
        if column is not None and is_blank and not is_lone_last:
            row.cells.insert(column, "")


def _has_fixed_columns(table: Table) -> bool:
    """Tell a table from free text, whose rows vary in length or have signs and brackets."""
    width = len(table.rows[0].cells)
    for row in table.rows:
        if len(row.cells) != width or any(map(_NOT_IN_TABLES.search, row.cells)):
            return False
    is_named = any(COEFFICIENT_NAME.search(name.lower()) for name in table.header)
    has_whole_header = len(table.header) == width and (is_named or "0" in table.header)
    words = (sum(not _NUMBER.fullmatch(cell) for cell in row.cells) for row in table.rows)
    return has_whole_header or table.was_turned or (width > 2 and max(words) == 1)
