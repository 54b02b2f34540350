"""Lines of text parted into cells, for every reader of a table."""

import csv
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from qspcap.errors import InputError


class TableRow(NamedTuple):
    """The cells of a row. `where` places it for messages, as in "line 7"."""

    where: str
    cells: list[Any]


def split_rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[TableRow]:
    """Part numbered lines into cells. A cell in quotes may hold the separator, or a line break."""
    numbers: list[int] = []  # of the lines that make up the row being read

    def texts() -> Iterator[str]:
        for number, text in lines:
            numbers.append(number)
            yield f"{text}\n"
        if numbers:
            raise csv.Error

    try:
        for cells in csv.reader(texts(), delimiter=separator, skipinitialspace=True):
            for column, cell in enumerate(cells):
                # Between two stray quotes, such as ditto marks, whole rows would be lost.
                if column and "\n" in cell and cell.rpartition("\n")[2].count(separator) == column:
                    raise csv.Error
            yield TableRow(f"line {numbers[0]}", [cell.strip() for cell in cells])
            numbers.clear()
    except csv.Error:
        raise InputError(
            f"line {numbers[0]} has a cell that is too long: is a quote open?"
        ) from None
