"""The terms of a table. A scan holds an operator for each value of a parameter."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.causes import CUT_OUT, NO_COEFFICIENTS, cell_error
from qspcap.hamiltonian.readers.choice import chosen
from qspcap.hamiltonian.readers.libraries import printed_by
from qspcap.hamiltonian.readers.raw import SECOND_OPERATOR, PauliString, RawOperator, RawTerm
from qspcap.hamiltonian.readers.tables.cells import (
    coefficient_of,
    is_empty,
    pauli_string_of,
    placed,
    qubits_of,
    shown,
)
from qspcap.hamiltonian.readers.tables.columns import Columns, cell_at, columns_of
from qspcap.hamiltonian.readers.tables.table import EXAMINED, Table
from qspcap.hamiltonian.readers.text.spelling import CELL_ERROR
from qspcap.tables import TableRow

# Columns that part operators even where those share no string.
_OPERATOR_NAME = re.compile(
    r"(molecule|hamiltonian|observable|operator|system|model|instance)([ _](name|id))?"
    r"|(r|distance|bond[ _]?(length|distance)|geometry)( ?[(\[/].*)?"
)
# Spreadsheets can show −0.5 as (0.5).
_ACCOUNTING_NEGATIVE = re.compile(r"\([\d.,]+\)")


def operator_of(table: Table, key: str | None, format_name: str) -> RawOperator:
    """Read the table's operator, or the one that `key` names."""
    columns = columns_of(table)
    if not columns.real:
        raise InputError(NO_COEFFICIENTS)
    _refuse_column_of_signs(table, columns)
    parting = _parting_columns(table, columns)
    others = [column for column in columns.others if column not in parting]
    notes = [*table.notes, *(f"column {quote(_name(table, c))} ignored" for c in others)]
    first_strings = [cell_at(row.cells, columns.strings[0]) for row in table.rows[:EXAMINED]]
    library = printed_by("\n".join(cell for cell in first_strings if isinstance(cell, str)))
    has_labels = not columns.qubits and any(
        isinstance(string := pauli_string_of(cell), str) and string != "I" for cell in first_strings
    )

    def read_column(rows: list[TableRow], real: int, _key: str | None) -> RawOperator:
        chosen_columns = columns._replace(real=[real])
        terms = (_term(row, chosen_columns, table.header, has_labels=has_labels) for row in rows)
        order = library.qubit_order if library else "left"
        return RawOperator(terms, format_name, order, notes=list(notes), is_open_ended=True)

    def read_rows(rows: list[TableRow], key: str | None) -> RawOperator:
        if len(columns.real) == 1:
            return read_column(rows, columns.real[0], key)
        parts = {_name(table, real): partial(read_column, rows, real) for real in columns.real}
        if len(parts) < len(columns.real):
            raise InputError("two sets of coefficients have the same name")
        if table.was_turned:
            return chosen(parts, key, f"each of its {len(parts)} rows of numbers is an operator")
        return chosen(parts, key, "cannot tell which column is the coefficient", offer_sum=False)

    if not parting:
        return read_rows(table.rows, key)
    groups = _grouped(table, parting)
    names = " and ".join(quote(_name(table, column)) for column in parting)
    parts = {name: partial(read_rows, rows) for name, rows in groups.items()}
    return chosen(parts, key, f"column {names} separates {len(groups)} operators")


def _name(table: Table, column: int) -> str:
    return shown(cell_at(table.header, column)) or f"column {column + 1}"


def _cells(table: Table, column: int) -> list[str]:
    return [shown(cell_at(row.cells, column)) for row in table.rows]


def _refuse_column_of_signs(table: Table, columns: Columns) -> None:
    for column in columns.others:
        if _name(table, column).lower() in ("sign", "phase"):
            has_signs = any(cell not in ("", "0", "1", "+", "+1") for cell in _cells(table, column))
            if has_signs and not any(cell[:1] == "-" for cell in _cells(table, columns.real[0])):
                name = quote(_name(table, column))
                raise InputError(f"column {name} is not read; multiply the coefficients by it")


def _parting_columns(table: Table, columns: Columns) -> list[int]:
    """Find the columns, such as a bond length, under whose values the same strings come again."""
    if not columns.others:
        return []
    parts = (_cells(table, column) for column in columns.strings + columns.qubits)
    keys: list[Any] = list(zip(*parts, strict=True))
    parting = []
    for column in columns.others:
        cells = _filled_down(table, column)
        values = len(set(cells))
        refined = list(zip(keys, cells, strict=True))
        parts_repeats = len(set(refined)) > len(set(keys))
        # A column with a new value in most rows describes terms, as a comment or an error does.
        has_blocks = 3 * values <= 2 * len(cells)
        is_parameter = column < columns.strings[0] and "." in cells[0]
        is_named = _OPERATOR_NAME.fullmatch(_name(table, column).lower())
        if values > 1 and (
            (parts_repeats and (has_blocks or is_named or is_parameter))
            or (is_named and has_blocks)
        ):
            parting.append(column)
            keys = refined
    return parting


def _filled_down(table: Table, column: int) -> list[str]:
    """Return a column's cells. A spreadsheet may give a value only on the first of its rows."""
    cells = _cells(table, column)
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return cells


def _grouped(table: Table, parting: list[int]) -> dict[str, list[TableRow]]:
    """Group the rows by their values in some columns, under names such as "R=0.7"."""
    groups = defaultdict(list)
    settings = [[f"{_name(table, c)}={cell}" for cell in _filled_down(table, c)] for c in parting]
    for row, *setting in zip(table.rows, *settings, strict=True):
        _refuse_second_header(row, table.header)
        groups[",".join(setting)].append(row)
    return groups


def _refuse_second_header(row: TableRow, header: list[str]) -> None:
    if row.cells == header:
        raise InputError(f"{row.where}: the header comes again, so {SECOND_OPERATOR}")


def _term(row: TableRow, columns: Columns, header: list[str], *, has_labels: bool) -> RawTerm:
    _refuse_second_header(row, header)
    coefficient = 0j
    for column, unit in zip(columns.real + columns.imaginary, (1, 1j), strict=False):
        cell = cell_at(row.cells, column)
        part = 0 if unit == 1j and cell is None else coefficient_of(cell)
        if part is None:
            raise _bad_cell(row, cell, "a number")
        if isinstance(cell, str) and _ACCOUNTING_NEGATIVE.fullmatch(cell):
            raise InputError(f"{row.where}: {quote(cell)} may be negative; write it with a sign")
        coefficient += part * unit

    string = _string(row, columns)
    cell = cell_at(row.cells, columns.strings[0])
    if not string and (cell is None or (has_labels and is_empty(cell))):
        raise InputError(
            f"{row.where}: the coefficient has no Pauli string, so it may be a total or a line "
            "that was cut short; delete it, or write I beside it if it is the identity's"
        )
    return RawTerm(coefficient, string, row.where)


def _string(row: TableRow, columns: Columns) -> PauliString:
    string: Any = []
    for column in columns.strings:
        cell = cell_at(row.cells, column)
        piece = pauli_string_of(cell)
        if piece is None or (piece and string and type(piece) is not type(string)):
            raise _bad_cell(row, cell, "a Pauli string")
        # A letter's column says which qubit it is on, so an empty one is not left out.
        if not piece and not columns.qubits and _has_letters(row, columns):
            if cell is None:
                raise _bad_cell(row, cell, "a Pauli")
            piece = "I"
        if piece:
            string = string + piece if string else piece
    if not columns.qubits:
        return string

    qubits = []
    for column in columns.qubits:
        cell = cell_at(row.cells, column)
        found = qubits_of(cell)
        if found is None:
            raise _bad_cell(row, cell, "a list of qubits")
        qubits += found
    factors = placed(string, qubits)
    if factors is None:
        raise InputError(f"{row.where}: it has {len(string)} Paulis for {len(qubits)} qubits")
    return factors


def _has_letters(row: TableRow, columns: Columns) -> bool:
    return any(isinstance(pauli_string_of(cell_at(row.cells, c)), str) for c in columns.strings)


def _bad_cell(row: TableRow, cell: Any, wanted: str) -> InputError:
    text = shown(cell)
    if CELL_ERROR.match(text):
        return InputError(f"{row.where}: {cell_error(text)}")
    if ".." in text or "…" in text:
        return InputError(f"{row.where}: {CUT_OUT}")
    return InputError(f"{row.where}: {quote(text) if text else 'an empty cell'} is not {wanted}")
