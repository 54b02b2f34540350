"""The search of a document for operators, which are known by their shape at any depth."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.choice import Part, whole
from qspcap.hamiltonian.readers.documents import frames
from qspcap.hamiltonian.readers.documents.syntax import TOO_DEEP, Map
from qspcap.hamiltonian.readers.from_text import from_text
from qspcap.hamiltonian.readers.libraries import ADAPTERS
from qspcap.hamiltonian.readers.libraries.adapter import terms_of
from qspcap.hamiltonian.readers.raw import MAX_NESTING, RawOperator
from qspcap.hamiltonian.readers.tables.cells import (
    coefficient_of,
    is_string,
    pauli_string_of,
    shown,
)
from qspcap.hamiltonian.readers.tables.columns import COEFFICIENT_NAME, cell_at, string_columns
from qspcap.hamiltonian.readers.tables.table import EXAMINED, STRING_NAMES, Table
from qspcap.hamiltonian.readers.tables.terms import operator_of
from qspcap.hamiltonian.readers.text.spelling import plain

# A string that starts as a sum of terms does: `0.5 [X0 Z1]`, `0.5*X0` or `0.5 * (X(0)`.
_OPERATOR_TEXT = re.compile(
    r"\s*(QubitOperator:\s*)?[-+( ]*[\d.][-+\d.eEij)]*[ *]+(\[[XYZ\d ]*\]|\(?[IXYZ]+\d*\b)"
)
_LAYOUTS = (
    frames.of_pandas_split,
    frames.of_pandas_table,
    frames.of_map,
    frames.of_records,
    frames.of_lists,
    frames.of_columns,
    frames.of_nested_maps,
)


class Document(NamedTuple):
    """What is known of the file as a whole.

    Attributes:
        format: The name of its syntax, such as "JSON".
        may_be_pandas: Whether it is spaced as pandas spaces JSON, and Python's `json` does not.
    """

    format: str
    may_be_pandas: bool = False


def find_operators(content: Any, document: Document) -> list[tuple[str, Part]]:
    """List a document's operators, each with the keys and indices that lead to it.

    A table must name its coefficients and strings, lest other data pass for terms. That is waived,
    and so are the coefficients themselves, only if the whole document is nothing but the table.
    """
    found = list(_search(content, document, path="", nesting=0))
    if found:
        return found
    part = _as_operator(content, document, is_top=True, is_lenient=True)
    if part is None and isinstance(content, Map):  # it may be the record of a single term
        part = _as_operator([content], document, is_top=True, is_lenient=False)
    return [("", part)] if part else []


def _search(value: Any, document: Document, path: str, nesting: int) -> Iterator[tuple[str, Part]]:
    if nesting > MAX_NESTING:
        raise InputError(TOO_DEEP)
    part = _as_operator(value, document, is_top=nesting == 0, is_lenient=False)
    if part is not None:
        yield path, part
        return
    for name, child in _children(value):
        yield from _search(child, document, f"{path}/{name}".lstrip("/"), nesting + 1)


def _children(value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, Map):
        return value.pairs
    if isinstance(value, list):
        items = enumerate(value)
        return [(str(index), item) for index, item in items if isinstance(item, list | dict)]
    return []


def _as_operator(value: Any, document: Document, *, is_top: bool, is_lenient: bool) -> Part | None:
    lines = value if isinstance(value, list) else [value]
    if _are_lines_of_terms(lines, allow_bare=is_lenient):
        return partial(_read_text, "\n".join(map(shown, lines)), document)
    if not isinstance(value, list | dict):
        return None
    for adapter in ADAPTERS:
        pairs = adapter.from_json(value) if adapter.from_json else None
        if pairs is not None:
            name = f"{adapter.name} {document.format}"
            return whole(RawOperator(terms_of(pairs), name, adapter.qubit_order))
    for layout in _LAYOUTS:
        table = layout(value)
        is_pandas = layout in (frames.of_pandas_split, frames.of_pandas_table)
        if table is not None and _holds_terms(table, needs_names=not (is_lenient or is_pandas)):
            is_qiskits = _is_as_qiskit_writes(value, table)
            # Only JSON from Python is known to be Qiskit's. Others may have typed the same shape.
            doubt = is_qiskits and (
                document.format != "JSON" or (is_top and document.may_be_pandas)
            )
            return partial(_read_table, table, document, is_qiskits=is_qiskits, doubt=doubt)
    return None


def _are_lines_of_terms(lines: list[Any], *, allow_bare: bool) -> bool:
    if not lines or not all(isinstance(line, str | float) for line in lines):
        return False
    texts = [line for line in lines if isinstance(line, str)]
    with_coefficients = [text for text in texts if _OPERATOR_TEXT.match(text)]
    if with_coefficients:
        return 2 * len(with_coefficients) >= len(lines)
    return allow_bare and len(texts) == len(lines) and all(map(is_string, texts[:EXAMINED]))


def _read_text(text: str, document: Document, key: str | None) -> RawOperator:
    operator = from_text(plain(text), key)
    operator.format = document.format
    return operator


def _holds_terms(table: Table, *, needs_names: bool) -> bool:
    """Ask only that half the first rows be terms, so that a bad one hides no operator."""
    if not table.rows:
        return False
    columns = string_columns(table)
    names = [name.lower() for name in table.header]
    if needs_names and names and not table.was_turned:
        columns = [c for c in columns if any(name in names[c] for name in STRING_NAMES)]
        if not any(map(COEFFICIENT_NAME.search, names)):
            return False
    if not columns:
        return False
    top = [row.cells for row in table.rows[:EXAMINED]]
    strings = [
        cell
        for cells in top
        if pauli_string_of(cell := cell_at(cells, columns[0])) is not None
        and any(coefficient_of(other) is not None for other in cells)
    ]
    # {"x": 0.1, "y": 0.2} is more likely a position, and ["X", 0] a factor.
    are_small_letters = all(cell in ("i", "x", "y", "z") for cell in strings)
    is_geometry = not names and max(map(len, top)) > 3 and all(len(c) == 1 for c in strings)
    return 2 * len(strings) >= len(top) and not (are_small_letters or is_geometry)


def _is_as_qiskit_writes(value: Any, table: Table) -> bool:
    """Recognize a list of pairs that start with their label, or of records with the key "label"."""
    if not isinstance(value, list) or len(value) != len(table.rows):
        return False
    first = value[0]
    if isinstance(first, list):
        return isinstance(first[0], str) and table.rows[0].cells is first
    return isinstance(first, dict) and "label" in first


def _read_table(
    table: Table, document: Document, key: str | None, *, is_qiskits: bool, doubt: bool
) -> RawOperator:
    operator = operator_of(table, key, document.format)
    operator.is_open_ended = False
    if is_qiskits:
        operator.qubit_order = "right"
    if doubt:
        operator.order_doubt = (
            "its labels have qubit 0 on the left if this is a table, as from pandas, "
            "and on the right if it is a list from Qiskit"
        )
    return operator
