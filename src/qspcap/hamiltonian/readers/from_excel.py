"""Excel workbooks (.xlsx), in which each sheet that holds a table of terms is one operator."""

import io
import re
import warnings
from dataclasses import replace
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.archives import content_of, zip_members
from qspcap.hamiltonian.readers.causes import NO_STRINGS
from qspcap.hamiltonian.readers.choice import Part, chosen
from qspcap.hamiltonian.readers.from_text import from_text
from qspcap.hamiltonian.readers.raw import MAX_ITEMS, RawOperator
from qspcap.hamiltonian.readers.source import MAX_BYTES, SIZE_LIMIT, Source
from qspcap.hamiltonian.readers.tables.cells import is_empty, is_number, shown
from qspcap.hamiltonian.readers.tables.layout import table_of
from qspcap.hamiltonian.readers.tables.terms import operator_of
from qspcap.hamiltonian.readers.text.spelling import cells_with_identity_letters, plain
from qspcap.tables import TableRow

# A row that holds a term in one cell, as `0.5 X0 Z1`, or only its string.
_WHOLE_TERM = re.compile(r"(?m)^\s*[-+(\d. *j)]*\[?[IXYZ]*[XYZ][IXYZ\d]")
_TOO_MANY_CELLS = f"a sheet is over the limit of {MAX_ITEMS:,} cells"


def from_excel(source: Source) -> RawOperator | None:
    """Read a workbook's values as they were last saved. No formula is computed."""
    members = zip_members(source)
    if "xl/workbook.xml" not in members:
        return None
    size = 0
    for open_file in members.values():
        size += len(content_of(open_file))
        if size > MAX_BYTES:
            raise InputError(f"unpacked, it is over {SIZE_LIMIT}; save it as CSV")
    parts = {name: part for name, rows in _sheets(source.data).items() if (part := _part(rows))}
    if not parts:
        raise InputError(NO_STRINGS)
    return chosen(parts, source.key, f"{len(parts)} of its sheets hold operators")


def _sheets(data: bytes) -> dict[str, list[TableRow]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and other things not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its XML parsing meets
        raise InputError(f"the workbook is damaged: {quote(error, 120)}") from None


def _rows(sheet: Any) -> list[TableRow]:
    sheet.reset_dimensions()  # the size that a sheet states may be wrong
    rows = []
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(values) + 1
        if count > MAX_ITEMS:
            raise InputError(_TOO_MANY_CELLS)
        cells = [value if is_number(value) else shown(value).strip() for value in values]
        if not all(map(is_empty, cells)):
            rows.append(TableRow(f"row {number}", cells))
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_ITEMS:
        raise InputError(_TOO_MANY_CELLS)
    padded = (row.cells + [""] * (width - len(row.cells)) for row in rows)
    columns = [cells_with_identity_letters(list(column)) for column in zip(*padded, strict=True)]
    return [TableRow(row.where, cells) for row, *cells in zip(rows, *columns, strict=True)]


def _part(rows: list[TableRow]) -> Part | None:
    """Return the reader of a sheet, or None if it holds no operator."""
    table = table_of(rows)
    if table is not None:
        return lambda key: operator_of(table, key, "Excel")
    text = "\n".join(" ".join(map(shown, row.cells)) for row in rows)
    if not _WHOLE_TERM.search(text):
        return None
    return lambda key: replace(from_text(plain(text), key), format="Excel")
