"""Tables as text: CSV from a spreadsheet or from pandas, Markdown, LaTeX, and printed data frames.

Only the parting of lines into cells is done here. What the cells mean is decided in tables/.
"""

import re

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.raw import RawOperator
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.tables.layout import table_of
from qspcap.hamiltonian.readers.tables.printed import printed_table
from qspcap.hamiltonian.readers.tables.table import EXAMINED, Table
from qspcap.hamiltonian.readers.tables.terms import operator_of
from qspcap.hamiltonian.readers.text.framing import Line, numbered_lines, without_footer
from qspcap.hamiltonian.readers.text.spelling import has_spaced_indices
from qspcap.tables import split_rows

# A line of a Python list, tuple, dict or call, whose commas do not make columns.
_PYTHON = re.compile(r"\s*(\[|\{|\(['\"(]|\w+[(.]\D.*['\"].*,)")
# A number and its Pauli string together, as in `0.5 X0`.
_WHOLE_TERM = re.compile(r"[-+]?[\d.]+\s+\[?[IXYZ]")
_FACTOR = re.compile(r"[IXYZ]\d+")
# The rule under the header of a Markdown table, or around one that `tabulate` has drawn.
_RULE = re.compile(r"[\s|+:=-]+")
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
    start = re.sub(r"[^,;\t ]*$", "", text[:_CHARACTERS_EXAMINED])
    return start.rpartition('"')[0] if start.count('"') % 2 else start


def _table(lines: list[Line], delimiter: str) -> Table | None:
    if not any(delimiter in line.text for line in lines[:EXAMINED]):
        return None
    if delimiter in "| ":
        lines = [line for place, line in enumerate(lines) if not _is_frame(line, place, lines)]
    if delimiter == "&":  # LaTeX
        lines = [Line(number, text.rstrip("\\ ")) for number, text in lines if text[0] != "\\"]
    if delimiter == " ":
        return printed_table(lines)
    if delimiter == "|":
        lines = [Line(number, _without_bars(text)) for number, text in lines]
    try:
        rows = list(split_rows(lines, delimiter))
    except InputError:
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


def _without_bars(text: str) -> str:
    return text.strip().removeprefix("|").removesuffix("|").replace("`", "")


def _is_badly_split(cell: str) -> bool:
    """Half a bracket or a whole term in one cell shows that the delimiter tried is not one."""
    return cell.count("(") != cell.count(")") or bool(_WHOLE_TERM.match(cell))


def _has_loose_factors(table: Table) -> bool:
    """Recognize `0.5,X0,Z1` and `0.5<tab>X<tab>0`, which are free text, with no fixed columns."""
    top = table.rows[:EXAMINED]
    if any(sum(bool(_FACTOR.fullmatch(cell)) for cell in row.cells) > 1 for row in top):
        return True
    return has_spaced_indices("\n".join(" ".join(row.cells) for row in top))
