"""JSON, JSON Lines, YAML and printed Python dicts, with the operator anywhere in the document."""

import re
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.causes import NO_STRINGS, cause_of_text
from qspcap.hamiltonian.readers.choice import chosen
from qspcap.hamiltonian.readers.documents.frames import QUBIT_COUNT_KEYS
from qspcap.hamiltonian.readers.documents.search import Document, find_operators
from qspcap.hamiltonian.readers.documents.syntax import parse_json, parse_python, parse_yaml
from qspcap.hamiltonian.readers.from_quest import from_rows_of_numbers
from qspcap.hamiltonian.readers.raw import RawOperator
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.tables.cells import is_number
from qspcap.hamiltonian.readers.text.bullets import has_leading_minus
from qspcap.hamiltonian.readers.text.spelling import with_identity_letters

_TOP = "(top)"
_CONSTANT_NAME = re.compile("constant|offset|shift")
_SCALE_NAME = re.compile("prefactor|scale|scaling|normali[sz]ation")
_ORDER_NAME = re.compile("endian|bit[_ ]?order|convention")
_OTHER_ORDER = {"left": r"little|qiskit|revers|^\S+ right", "right": r"big|^\S+ left"}
# pandas puts no space after a colon or a comma, unless it starts a new line there.
_SPACED_AS_PANDAS = re.compile(r'\s*(\[\s*)?(\["[^"]*",\S|\{\s*"[^"]*":\S)')


def from_json(source: Source) -> RawOperator | None:
    """Read JSON as it stands or, failing that, with its comments removed."""
    if not re.match(r"\s*[\[{#/%!`]", source.text):
        return None
    text = with_identity_letters(source.text)
    content = parse_json(text)
    if content is None:
        text = source.plain_text
        content = parse_json(text)
    if content is None:
        return None
    document = Document("JSON", may_be_pandas=bool(_SPACED_AS_PANDAS.match(text)))
    operator = read_document(content, document, source.key)
    if operator is None and _are_rows_of_numbers(content):
        operator = from_rows_of_numbers(content)
    if operator is None:
        has_coefficients = re.search(r'"coef\w*":', text) and not re.search('"[IXYZ]', text)
        cause = cause_of_text(text) or (NO_STRINGS if has_coefficients else None)
        raise InputError(cause or "it holds no Pauli operator")
    return operator


def _are_rows_of_numbers(content: Any) -> bool:
    return isinstance(content, list) and all(
        isinstance(row, list) and all(map(is_number, row)) for row in content
    )


def from_python(source: Source) -> RawOperator | None:
    """Read Python's records as `print` writes them."""
    return read_document(parse_python(source.plain_text), Document("Python data"), source.key)


def from_yaml(source: Source) -> RawOperator | None:
    """Read YAML, unless the dashes that would be its lists are minus signs."""
    if has_leading_minus(source.plain_text):
        return None
    content = parse_yaml(with_identity_letters(source.text))
    return read_document(content, Document("YAML"), source.key)


def read_document(content: Any, document: Document, key: str | None) -> RawOperator | None:
    """Read the operator that `key` means, or return None if the document holds none."""
    found = find_operators(content, document)
    parts = {path or _TOP: part for path, part in found}
    if not parts:
        return None
    if len(parts) < len(found):
        raise InputError("two operators have the same key")
    if _TOP in parts and key != _TOP:
        operator = parts[_TOP](key)
    else:
        # A top-level "hamiltonian" needs no key.
        hamiltonian = next((name for name in parts if name.lower() == "hamiltonian"), None)
        operator = chosen(parts, hamiltonian if key is None else key)
    if isinstance(content, dict):
        _read_top_level_keys(content, operator, is_only_operator=len(parts) == 1)
    return operator


def _read_top_level_keys(
    content: dict[str, Any], operator: RawOperator, *, is_only_operator: bool
) -> None:
    """Take the document's number of qubits, and speak up on any other key that bears on terms."""
    for name, value in content.items():
        if _ORDER_NAME.search(name.lower()) and value is not False:
            stated = f"{name} {value}".lower()
            if re.search(_OTHER_ORDER[operator.qubit_order], stated):
                operator.order_doubt = f"{quote(name)} may mean that its labels run the other way"
        if not isinstance(value, float):
            continue
        if name in QUBIT_COUNT_KEYS and is_only_operator and value.is_integer():
            operator.qubits = int(value)
        elif _CONSTANT_NAME.search(name.lower()):
            note = f"{quote(name)} = {value:g} is not added: it is only a global phase"
            operator.notes.append(note)
        elif _SCALE_NAME.fullmatch(name.lower()) and value != 1:
            operator.notes.append(f"{quote(name)} = {value:g} does not multiply the terms")
