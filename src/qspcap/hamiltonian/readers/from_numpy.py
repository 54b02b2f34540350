"""NumPy's .npy and .npz files: rows of digits as in QuEST, a table, or an array for each column."""

import io
import math
import sys
from typing import Any

import numpy as np

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.archives import content_of, zip_members
from qspcap.hamiltonian.readers.causes import cause_of_names
from qspcap.hamiltonian.readers.documents.search import Document
from qspcap.hamiltonian.readers.documents.syntax import Map
from qspcap.hamiltonian.readers.from_document import read_document
from qspcap.hamiltonian.readers.from_quest import from_rows_of_numbers
from qspcap.hamiltonian.readers.raw import MAX_ITEMS, RawOperator
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.tables.table import Table
from qspcap.hamiltonian.readers.tables.terms import operator_of
from qspcap.hamiltonian.readers.text.spelling import cells_with_identity_letters
from qspcap.tables import TableRow

_FORMAT = "NumPy"
_NO_TERMS = (
    "its arrays hold no Pauli strings; save two, as with "
    "np.savez(path, paulis=['XZI', 'IIY'], coeffs=[0.5, -0.25])"
)


def from_numpy(source: Source) -> RawOperator | None:
    """Read arrays of numbers or of text. Arrays of objects are refused, since they are pickles."""
    if source.start.startswith(np.lib.format.MAGIC_PREFIX):
        return _from_array(_array(source.data), source.key)
    members = zip_members(source)
    if not members or not all(name.endswith(".npy") for name in members):
        return None
    cause = cause_of_names(" ".join(members))
    if cause and not any("pauli" in name.lower() or "label" in name for name in members):
        raise InputError(cause)
    arrays = {name[: -len(".npy")]: _array(content_of(file)) for name, file in members.items()}
    return from_arrays(arrays, source.key)


def from_arrays(arrays: dict[str, Any], key: str | None) -> RawOperator:
    """Read named arrays: one table, a column each, or coefficients beside rows of digits."""
    if len(arrays) == 1:
        return _from_array(next(iter(arrays.values())), key)
    match sorted(arrays.values(), key=np.ndim):
        case [column, digits] if digits.ndim == 2 and column.shape == digits.shape[:1]:
            if digits.dtype.kind in "iu" and column.dtype.kind in "iufc":
                return _from_array(np.column_stack([column, digits]), key)
    columns = Map([(name, _as_list(array)) for name, array in arrays.items() if array.ndim == 1])
    operator = read_document(columns, Document(_FORMAT), key)
    if operator is None:
        raise InputError(_NO_TERMS)
    return operator


def _array(data: bytes) -> Any:
    """Parse the header first, so that the shape which it states allocates nothing."""
    file = io.BytesIO(data)
    try:
        is_old = np.lib.format.read_magic(file) == (1, 0)
        reader = (
            np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = reader(file)
        if dtype.hasobject:
            raise InputError(
                "it holds Python objects, which could run code if they were loaded; "
                "save labels and coefficients as two arrays with np.savez"
            )
        if math.prod(shape) > MAX_ITEMS:
            raise InputError(f"an array is over the limit of {MAX_ITEMS:,} entries")
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError("it is shorter than its header says")
        return np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except Exception as error:  # NumPy lets out the errors of Python's own parser
        raise InputError(f"the array is damaged or cut short: {quote(error, 120)}") from None


def _as_list(array: Any) -> list[Any]:
    if array.dtype.kind == "S":
        array = np.char.decode(array, "latin-1")
    # NumPy would make a broken string of a code that is no character.
    codes = np.frombuffer(array.tobytes(), np.uint32) if array.dtype.kind == "U" else np.empty(0)
    if (codes > sys.maxunicode).any():
        raise InputError("the array is damaged: its text has codes that are not characters")
    if array.ndim == 2:
        return [list(row) for row in zip(*map(_as_list, array.T), strict=True)]
    return cells_with_identity_letters(array.tolist())


def _from_array(array: Any, key: str | None) -> RawOperator:
    if array.ndim == 2 and array.dtype.kind in "iufc":
        operator = from_rows_of_numbers(array.tolist())
        if operator is None:
            raise InputError(_NO_TERMS)
        return operator
    header = list(array.dtype.names or [])
    if not array.size or array.ndim != (1 if header else 2):
        raise InputError(_NO_TERMS)
    cells = (
        zip(*(_as_list(array[name]) for name in header), strict=True) if header else _as_list(array)
    )
    rows = [TableRow(f"row {number}", list(row)) for number, row in enumerate(cells, 1)]
    operator = operator_of(Table(header, rows), key, _FORMAT)
    if header == ["labels", "coeffs"]:  # as Qiskit's to_list(array=True) names them
        operator.qubit_order = "right"
    return operator
