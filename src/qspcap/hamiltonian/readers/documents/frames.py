"""The layouts in which a document keeps a table, among them each `orient` of pandas' `to_json`.

Each function returns the table of one layout, or None if the value is not laid out so. Whether
the table holds terms is decided afterwards.
"""

from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.documents.syntax import Map
from qspcap.hamiltonian.readers.tables.across import turned_upright
from qspcap.hamiltonian.readers.tables.cells import is_string, pauli_string_of, shown
from qspcap.hamiltonian.readers.tables.columns import COEFFICIENT_NAME, IMAGINARY_NAME, QUBITS_NAME
from qspcap.hamiltonian.readers.tables.table import EXAMINED, Table
from qspcap.tables import TableRow

QUBIT_COUNT_KEYS = ("num_qubits", "n_qubits")


def _table(header: list[Any], rows: list[list[Any]]) -> Table | None:
    if not rows:
        return None
    names = [shown(name) for name in header]
    entries = [TableRow(f"entry {number}", cells) for number, cells in enumerate(rows, 1)]
    head = [TableRow("the header", names)] if names else []
    return turned_upright(head + entries) or Table(names, entries)


def _all_are(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def of_pandas_split(value: Any) -> Table | None:
    """{"columns": ["pauli", "coeff"], "index": [0], "data": [["XZ", 0.5]]}, or a series' like."""
    if not (isinstance(value, Map) and isinstance(value.get("data"), list)):
        return None
    data, columns, index = value["data"], value.get("columns"), value.get("index")
    if columns is None and isinstance(index, list):
        columns, data = ["value"], [[item] for item in data]
    if not (isinstance(columns, list) and _all_are(list, data)):
        return None
    if isinstance(index, list) and len(index) == len(data):
        return _table(["", *columns], [[i, *row] for i, row in zip(index, data, strict=True)])
    return _table(columns, data)


def of_pandas_table(value: Any) -> Table | None:
    """{"schema": {...}, "data": [{"index": 0, "pauli": "XZ", "coeff": 0.5}]}."""
    return of_records(value.get("data")) if isinstance(value, Map) and "schema" in value else None


def of_map(value: Any) -> Table | None:
    """{"XZ": 0.5, "ZI": 0.2}, or a list with one such pair in each map."""
    if _all_are(Map, value) and len(value) > 1 and all(len(item) == 1 for item in value):
        pairs = [item.pairs[0] for item in value]
        if len(dict(pairs)) < len(pairs):
            return None
    elif isinstance(value, Map):
        pairs = [pair for pair in value.pairs if pair[0] not in QUBIT_COUNT_KEYS]
    else:
        return None
    rows = [TableRow(f"entry {number}", list(pair)) for number, pair in enumerate(pairs, 1)]
    # Its identity may be the empty string, whatever the other strings look like.
    for row in rows:
        row.cells[0] = row.cells[0] or []
    return Table(["pauli", "coefficient"], rows) if rows else None


def of_records(value: Any) -> Table | None:
    """[{"pauli": "XZ", "coeff": 0.5}, ...], in which a record may lack some keys."""
    if not _all_are(Map, value):
        return None
    if _are_strings(list(value[0])):
        return None  # each is a whole operator
    names = list(dict.fromkeys(name for record in value for name in record))
    if len(names) > 2 * max(map(len, value)) + EXAMINED:
        return None  # they share too few keys to be rows, and their table would be huge
    return _table(names, [[record.get(name) for name in names] for record in value])


def of_lists(value: Any) -> Table | None:
    """[["XZ", 0.5], ...], or with the qubits between, as in [["XZ", [0, 1], 0.5], ...]."""
    if not _all_are(list, value):
        return None
    is_sparse = len(value[0]) == 3 and isinstance(value[0][1], list)
    return _table(["pauli", "qubits", "coefficient"] if is_sparse else [], value)


def of_columns(value: Any) -> Table | None:
    """{"paulis": ["XZ", ...], "coeffs": [0.5, ...]}, among any other keys."""
    if not isinstance(value, Map):
        return None
    columns = {name: _in_order(item) if _is_numbered(item) else item for name, item in value.pairs}
    columns = {name: item for name, item in columns.items() if isinstance(item, list) and item}
    # Two are tried, since one of them may be the empty string of the identity.
    strings = [name for name, column in columns.items() if any(map(is_string, column[:2]))]
    parts = [name for name in columns if name not in strings and _is_part_of_term(name.lower())]
    if len(strings) != 1 or not (parts or len(columns) == len(value) == 2):
        return None
    length = len(columns[strings[0]])
    if any(len(columns[name]) != length for name in parts):
        raise InputError(f"{length} Pauli strings need as many coefficients")
    kept = {name: column for name, column in columns.items() if len(column) == length}
    header = ["pauli" if name in strings else name for name in kept]
    return _table(header, [list(row) for row in zip(*kept.values(), strict=True)])


def _in_order(column: Map) -> list[Any]:
    return [column[row] for row in sorted(column, key=lambda row: (len(row), row))]


def _is_numbered(value: Any) -> bool:
    return isinstance(value, Map) and bool(value) and all(name.isdigit() for name in value)


def _is_part_of_term(name: str) -> bool:
    return bool(
        COEFFICIENT_NAME.search(name) or IMAGINARY_NAME.search(name) or QUBITS_NAME.fullmatch(name)
    )


def of_nested_maps(value: Any) -> Table | None:
    """{"0": {"pauli": "XZ", "coeff": 0.5}, ...} or {"XZ": {"coeff": 0.5}, ...}."""
    if not (isinstance(value, Map) and _all_are(Map, list(value.values()))):
        return None
    names = list(next(iter(value.values())))
    if any(list(inner) != names for inner in value.values()) or _are_strings(names):
        return None
    rows = [[key, *inner.values()] for key, inner in value.pairs]
    if _are_strings(list(value)):
        return _table(["pauli", *names], rows)
    return _table(names, [row[1:] for row in rows])


def _are_strings(keys: list[str]) -> bool:
    top = keys[:EXAMINED]
    return all(pauli_string_of(key) is not None for key in top) and any(map(str.isupper, top))
