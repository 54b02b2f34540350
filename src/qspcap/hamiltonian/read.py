"""Hamiltonians from files, whose format is recognized by content. This goes beyond the paper.

To add a kind of file, write a reader in a new file of readers/, and give it a line in `READERS`.
A library's own way of printing or saving an operator needs only an adapter in readers/libraries/.
"""

import re
from collections.abc import Callable
from functools import partial

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.hamiltonian.readers.archives import unpacked
from qspcap.hamiltonian.readers.checks import Reading, checked_reading
from qspcap.hamiltonian.readers.choice import ALL, chosen, first_few, read_part
from qspcap.hamiltonian.readers.from_document import from_json, from_python, from_yaml
from qspcap.hamiltonian.readers.from_excel import from_excel
from qspcap.hamiltonian.readers.from_hdf5 import from_hdf5
from qspcap.hamiltonian.readers.from_numpy import from_numpy
from qspcap.hamiltonian.readers.from_quest import from_quest
from qspcap.hamiltonian.readers.from_table import from_table
from qspcap.hamiltonian.readers.from_text import from_text
from qspcap.hamiltonian.readers.raw import RawOperator
from qspcap.hamiltonian.readers.source import Source, UnreadableFile
from qspcap.hamiltonian.readers.text.comments import commented_groups, only
from qspcap.hamiltonian.readers.text.size import refuse_too_many_strings
from qspcap.hamiltonian.readers.text.spelling import plain
from qspcap.storage import PathLike

# A reader returns None if the file is not in its format. If it is, the reader returns the terms,
# or raises InputError to say what is wrong with them.
Reader = Callable[[Source], RawOperator | None]


def _from_archive(source: Source) -> RawOperator | None:
    return unpacked(source, _read_terms)


def _refuse_long_file(source: Source) -> None:
    # An operator that is chosen, by a key or by its name in JSON, may be a small part of the file.
    if source.key is None and not re.search('(?i)"hamiltonian"', source.text):
        refuse_too_many_strings(plain(source.text))


def _refuse_empty_file(source: Source) -> None:
    if not source.plain_text.strip():
        raise InputError("it is empty, or holds only comments")


# The readers are tried in this order, so a format with a clear signature belongs near the top.
# Binary formats must come before any reader that asks for the file's text. A file that no reader
# recognizes is read by `_from_lines`.
READERS: list[Reader] = [
    from_hdf5,
    from_excel,
    from_numpy,
    _from_archive,
    _refuse_long_file,
    from_json,
    _refuse_empty_file,
    from_python,
    from_yaml,
]


def _read_terms(source: Source) -> RawOperator:
    for reader in READERS:
        raw = reader(source)
        if raw is not None:
            return raw
    raw = _from_lines(source)
    groups = {} if raw.was_chosen or source.key == ALL else commented_groups(source.text)
    if len(groups) < 2:
        return raw
    if source.key is None:
        raw.notes.append(
            f"the terms under {len(groups)} comments are summed; if they are separate operators, "
            f"choose with --key from {first_few(list(groups))}"
        )
        return raw

    def group(spans: list[range], key: str | None) -> RawOperator:
        return _from_lines(Source(source.path, key, only(source.text, spans).encode()))

    return chosen({name: partial(group, spans) for name, spans in groups.items()}, source.key)


def _from_lines(source: Source) -> RawOperator:
    return from_table(source) or from_quest(source) or from_text(source.plain_text, source.key)


def inspect_file(
    path: PathLike, *, key: str | None = None, qubit_order: str | None = None
) -> Reading:
    """Read a file as `read_hamiltonian` does, and also report how it was read."""
    try:
        raw = read_part(lambda key: _read_terms(Source(path, key)), key)
        return checked_reading(raw, qubit_order)
    except UnreadableFile as error:
        raise InputError(str(error)) from error.__cause__  # it names the file already
    except InputError as error:
        raise InputError(f"{quote(path, 200)}: {error}") from None


def read_hamiltonian(
    path: PathLike, *, key: str | None = None, qubit_order: str | None = None
) -> PauliSum:
    """Read a Hamiltonian from a file, in whichever format the file has.

    The format is recognized by content, whatever the file's name. The plainest has one term on
    each line, as `0.5 X0 Z1` or `0.5 XZI`. The output of OpenFermion, HamLib, Qiskit, PennyLane,
    Cirq, pytket, CUDA-Q, pandas and others is read too, and so are CSV, Excel, JSON and YAML,
    compressed or not: docs/hamiltonians.md lists them all.
    The command `qspcap inspect FILE` shows how a file was understood.

    Args:
        path: The file.
        key: The name of the operator to read, for a file that holds several, or "all" for
            their sum.
        qubit_order: The end of a label such as `XZI` that is qubit 0: "left" or "right". The
            default is "right" for Qiskit's formats and "left" for all others.

    Returns:
        The Hamiltonian, with repeated terms summed and zero terms left out.

    Raises:
        InputError: If the file cannot be read, is malformed or ambiguous, or holds an operator
            that is not Hermitian. The message gives the line, where there is one.

    Example:
        >>> import qspcap
        >>> from pathlib import Path
        >>> _ = Path("model.txt").write_text("0.5 XZI - 0.25 IIY")
        >>> [term.label for term in qspcap.read_hamiltonian("model.txt").terms]
        ['X0 Z1', 'Y2']
        >>> qspcap.read_hamiltonian("model.txt", qubit_order="right").terms[0].label
        'Z1 X2'
    """
    return inspect_file(path, key=key, qubit_order=qubit_order).hamiltonian
