"""HDF5 files: HamLib's, whose datasets each hold an operator as text, or groups of arrays."""

import io
import posixpath
import re
from functools import partial
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.causes import cause_of_names
from qspcap.hamiltonian.readers.choice import Part, chosen
from qspcap.hamiltonian.readers.from_numpy import from_arrays
from qspcap.hamiltonian.readers.from_text import from_text
from qspcap.hamiltonian.readers.raw import MAX_ITEMS, RawOperator
from qspcap.hamiltonian.readers.source import MAX_BYTES, SIZE_LIMIT, Source
from qspcap.hamiltonian.readers.text.size import refuse_too_many_strings
from qspcap.hamiltonian.readers.text.spelling import plain
from qspcap.text_files import decode

# The first eight bytes of the file, which the HDF5 format fixes.
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# What OpenFermion's MolecularData stores as text. None of it is an operator.
_MOLECULE_TEXTS = ("basis", "name", "description", "filename", "atoms")


def from_hdf5(source: Source) -> RawOperator | None:
    """Read one operator of an HDF5 file. The limit of size is on that operator, not on the file."""
    if not source.start.startswith(_SIGNATURE):
        return None
    try:
        import h5py
    except ImportError:
        raise InputError("reading HDF5 needs h5py: install qspcap[hdf5]") from None
    try:
        with h5py.File(source.path if source.is_on_disk else io.BytesIO(source.data), "r") as file:
            return chosen(_parts(file), source.key)
    except (OSError, RuntimeError, KeyError) as error:
        raise InputError(f"the HDF5 file is damaged or cut short: {quote(error, 120)}") from None


def _from_text(file: Any, name: str, key: str | None) -> RawOperator:
    text = plain(decode(bytes(_bytes_of(file[name], name))))
    refuse_too_many_strings(text)
    operator = from_text(text, key)
    operator.format = "HamLib HDF5"
    return operator


def _from_group(file: Any, names: list[str], key: str | None) -> RawOperator:
    arrays = {posixpath.basename(name): _array_of(file[name], name) for name in names}
    operator = from_arrays(arrays, key)
    operator.format = "HDF5 arrays"
    operator.notes += [f"attribute {quote(name)} ignored" for name in file[names[0]].parent.attrs]
    return operator


def _parts(file: Any) -> dict[str, Part]:
    """The datasets that hold a single string, or else the groups of arrays."""
    import h5py

    names: list[str] = []
    texts: list[str] = []
    groups: dict[str, list[str]] = {}

    def visit(name: str, node: Any) -> None:
        names.append(name)
        holds_strings = isinstance(node, h5py.Dataset) and h5py.check_string_dtype(node.dtype)
        if holds_strings and node.size == 1 and name.split("/")[-1] not in _MOLECULE_TEXTS:
            texts.append(name)
        elif isinstance(node, h5py.Dataset) and node.ndim:
            groups.setdefault(posixpath.dirname(name) or "/", []).append(name)

    file.visititems(visit)  # this follows no link out of the file
    if any(name.startswith("qp.data") for name in file.attrs):
        raise InputError(
            "it is a PennyLane dataset; open it with qml.data.Dataset.open, and pass its "
            "hamiltonian to qspcap.as_pauli_sum, or save str(hamiltonian)"
        )
    if texts:
        return {name: partial(_from_text, file, name) for name in texts}
    cause = cause_of_names(" ".join(names))
    if not groups or (cause and not re.search("(?i)pauli|label", " ".join(names))):
        raise InputError(cause or "no dataset holds an operator, as text or as arrays")
    return {group: partial(_from_group, file, arrays) for group, arrays in groups.items()}


def _require_inside(dataset: Any, name: str) -> None:
    if dataset.external or dataset.is_virtual:
        raise InputError(f"{quote(name)} is stored in another file")


def _array_of(dataset: Any, name: str) -> Any:
    import h5py

    _require_inside(dataset, name)
    if dataset.size > MAX_ITEMS or dataset.nbytes > MAX_BYTES:
        raise InputError(f"{quote(name)} is over {MAX_ITEMS:,} entries, or {SIZE_LIMIT}")
    if h5py.check_string_dtype(dataset.dtype):
        return dataset.asstr(errors="replace")[()].astype(str)
    if dataset.dtype.hasobject:
        raise InputError(f"{quote(name)} has entries of varying length: save plain arrays")
    return dataset[()]


def _bytes_of(dataset: Any, name: str) -> bytes:
    _require_inside(dataset, name)
    # A string of fixed length shows its size at once, but one of variable length only when read.
    if dataset.nbytes <= MAX_BYTES:
        only_index = (0,) * dataset.ndim
        data: bytes = dataset[only_index]
        if len(data) <= MAX_BYTES:
            return data
    raise InputError(f"{quote(name)} is over {SIZE_LIMIT}")
