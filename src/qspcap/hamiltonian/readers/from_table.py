"""Tables as text: CSV from a spreadsheet or from pandas, Markdown, LaTeX, and printed data frames.

Only the parting of lines into cells is done here. What the cells mean is decided in tables/.
"""

import csv
import re
from bisect import bisect_left

from qspcap.hamiltonian.readers.causes import CUT_OUT
from qspcap.hamiltonian.readers.raw import RawOperator, on_line
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.tables.columns import COEFFICIENT_NAME
from qspcap.hamiltonian.readers.tables.layout import EXAMINED, Row, Table, is_string, table_of
from qspcap.hamiltonian.readers.tables.terms import operator_of
from qspcap.hamiltonian.readers.text.framing import Line, numbered_lines, without_footer
from qspcap.hamiltonian.readers.text.spelling import with_joined_indices

# A line of a Python list, tuple, dict or call, whose commas do not make columns.
_PYTHON = re.compile(r"\s*(\[|\{|\(['\"(]|\w+[(.]\D.*['\"].*,)")
# A number and its Pauli string together, as in `0.5 X0`.
_WHOLE_TERM = re.compile(r"[-+]?[\d.]+\s+\[?[IXYZ]")
_FACTOR = re.compile(r"[IXYZ]\d+")
_NUMBER = re.compile(r"\(?[-+]?[\d.][-+\d.eEj]*\)?")
_NOT_IN_TABLES = re.compile(r"[*@\[\]{}'\"=,:]|^[-+]$")
# The rule under the header of a Markdown table, or around one that `tabulate` has drawn.
_RULE = re.compile(r"[\s|+:=-]+")
# Spaces that part cells, as opposed to the factors or the letters of one string.
_CELL = re.compile(r"[IXYZ]\d+(?: [IXYZ]\d+)*(?!\S)|[IXYZ](?: [IXYZ])+(?!\S)|\S+")
# A table that runs across has long lines. Their first cells are enough to tell, and this many
# characters of them is a round choice.
_CHARACTERS_EXAMINED = 2000


def from_table(source: Source) -> RawOperator | None:
    """Read a table whose cells are parted by tabs, semicolons, commas, bars, & or spaces."""
    text = without_footer(source.plain_text)
    top = numbered_lines(text, most=EXAMINED)
    top = [Line(line.number, _start_of(line.text)) for line in top]
    if any(_PYTHON.match(line.text) for line in top):
        return None
    # Each way is tried on the first lines alone, so that it is quick to find that none will do.
    for delimiter in "\t;,|& ":
        if _table(top, delimiter) is not None:
            table = _table(numbered_lines(text), delimiter)
            return operator_of(table, source.key, "table") if table else None
    return None


def _start_of(text: str) -> str:
    if len(text) <= _CHARACTERS_EXAMINED:
        return text
    return re.sub(r"[^,;\t ]*$", "", text[:_CHARACTERS_EXAMINED])


def _table(lines: list[Line], delimiter: str) -> Table | None:
    if not any(delimiter in line.text for line in lines[:EXAMINED]):
        return None
    if delimiter in "| ":
        lines = [line for place, line in enumerate(lines) if not _is_frame(line, place, lines)]
    if delimiter == "&":  # LaTeX
        lines = [Line(number, text.rstrip("\\ ")) for number, text in lines if "&" in text]
    if delimiter == " ":
        return _printed_table(lines)
    try:
        rows = [Row(f"line {line.number}", _cells(line.text, delimiter)) for line in lines]
    except csv.Error:
        return None
    if any(_is_badly_split(cell) for row in rows[:EXAMINED] for cell in row.cells):
        return None
    table = table_of(rows)
    if table is not None and not table.header and _has_loose_factors(table):
        return None
    return table


def _is_frame(line: Line, place: int, lines: list[Line]) -> bool:
    """Recognize a rule of the table's own. A plain one among the terms may part two operators."""
    if not _RULE.fullmatch(line.text):
        return False
    is_above_terms = place < EXAMINED and not any(re.search(r"\d", up.text) for up in lines[:place])
    return is_above_terms or line is lines[-1] or "|" in line.text or "+" in line.text


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == "|":
        text = text.strip().removeprefix("|").removesuffix("|").replace("`", "")
    if '"' in text:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = text.split(delimiter)
    return [cell.strip() for cell in cells]


def _is_badly_split(cell: str) -> bool:
    """Half a bracket or a whole term in one cell shows that the delimiter tried is not one."""
    return cell.count("(") != cell.count(")") or bool(_WHOLE_TERM.match(cell))


def _has_loose_factors(table: Table) -> bool:
    """Recognize `0.5,X0,Z1` and `0.5<tab>X<tab>0`, which are free text, with no fixed columns."""
    top = table.rows[:EXAMINED]
    if any(sum(bool(_FACTOR.fullmatch(cell)) for cell in row.cells) > 1 for row in top):
        return True
    return _has_spaced_indices("\n".join(" ".join(row.cells) for row in top))


def _has_spaced_indices(text: str) -> bool:
    return with_joined_indices(text) != text


def _printed_table(lines: list[Line]) -> Table | None:
    """Read columns that only spaces part, if a header or a third column shows them to be such."""
    rows = [Row(f"line {line.number}", _CELL.findall(line.text)) for line in lines]
    if len(rows) < 2 or _has_spaced_indices("\n".join(line.text for line in lines[:EXAMINED])):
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


def _align_header(rows: list[Row], lines: list[Line]) -> bool:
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
    rows[0] = Row(rows[0].where, [" ".join(name) for name in names])
    return True


def _complete_header(rows: list[Row]) -> None:
    """Give the header a cell for the index, whose name pandas prints below it or not at all."""
    header, second = rows[0].cells, rows[1].cells
    if len(header) + 1 != max(len(row.cells) for row in rows[1:3]):
        return
    has_numbers = any(map(_NUMBER.fullmatch, header))
    has_strings = any(map(is_string, header))
    if len(second) == 1 and not _NUMBER.fullmatch(second[0]):
        rows[:2] = [Row(rows[0].where, second + header)]
    elif not (has_numbers and has_strings) and not any("." in cell for cell in header):
        header.insert(0, "")


def _restore_blank_identities(rows: list[Row]) -> None:
    """Put back the empty cell of the identity, which leaves only spaces in a printed row."""
    whole = max((row.cells for row in rows[1:EXAMINED]), key=len, default=[])
    column = next((i for i, cell in enumerate(whole) if _FACTOR.match(cell)), None)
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
