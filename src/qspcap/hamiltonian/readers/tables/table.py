"""A table of terms, before anything is known of what its columns hold."""

from dataclasses import dataclass, field
from typing import Any

from qspcap.errors import quote
from qspcap.hamiltonian.readers.tables.cells import (
    is_empty,
    shown,
)
from qspcap.tables import TableRow

# A table is judged by this many rows, or cells of a row, so that it is quick to find that a large
# file is none. It is a round choice.
EXAMINED = 20
# The names of a column of Pauli strings, from the surest to the least sure.
STRING_NAMES = ("pauli", "label", "string", "word", "factor", "term", "op", "name")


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
    rows: list[TableRow]
    notes: list[str] = field(default_factory=list)
    width: int | None = None
    was_turned: bool = False


def title_note(row: TableRow) -> str:
    """Make the note for a row that is skipped."""
    return f"{row.where} taken as a title: {quote(', '.join(map(shown, row.cells)))}"


def only_counts(cells: list[Any]) -> bool:
    """Recognize the 0, 1, 2 with which pandas heads columns that have no names."""
    filled = [shown(cell) for cell in cells if not is_empty(cell) and cell != "index"]
    return filled == [str(number) for number in range(len(filled))]
