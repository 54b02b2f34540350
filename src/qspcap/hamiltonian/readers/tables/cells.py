"""One cell of a table as a coefficient, a Pauli string or a list of qubits.

A cell is text, or a value from a spreadsheet or from JSON. Each function returns None for a cell
that holds anything else.
"""

import re
from typing import Any

from qspcap.hamiltonian.readers.libraries import respelled
from qspcap.hamiltonian.readers.raw import Factors, PauliString
from qspcap.hamiltonian.readers.text.spelling import plain
from qspcap.hamiltonian.readers.text.tokens import as_coefficient, tokens_of_cell

_LABEL = re.compile("[IXYZ]+")
_FACTORS = re.compile(r"[IXYZ]\d{1,9}(?: [IXYZ]\d{1,9})*")
_SPACED_FACTORS = re.compile(r"(?:[IXYZ] +\d{1,9}\b[ ,]*)+")
_QUBITS = re.compile(r"[\[(]?(?:\d{1,9}\b[-, ;]*)*[\])]?")


def is_empty(cell: Any) -> bool:
    """Say whether a cell has nothing in it."""
    return cell is None or cell == ""


def is_number(cell: Any) -> bool:
    """Say whether a cell is a number that needs no parsing. True and False are not."""
    return isinstance(cell, int | float | complex) and not isinstance(cell, bool)


def shown(cell: Any) -> str:
    """Write a cell as its file does, where the file's whole numbers were parsed as floats."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else str(cell)


def coefficient_of(cell: Any) -> complex | None:
    """Convert 0.5, "0.5", [0.5, 0] or {"real": 0.5, "imag": 0}."""
    if isinstance(cell, str):
        return as_coefficient(cell)
    if is_number(cell):
        return complex(cell)
    if isinstance(cell, dict):
        real, imaginary = (
            [part for name, part in cell.items() if name.lower().startswith(start)]
            for start in ("re", "im")
        )
        cell = real + (imaginary or [0]) if len(real) == 1 else None
    if isinstance(cell, list) and len(cell) == 2 and all(map(is_number, cell)):
        return complex(*cell)
    return None


def pauli_string_of(cell: Any) -> PauliString | None:
    """Convert "XZ", "X0 Z1", [[0, "X"], [1, "Z"]] or {"0": "X"}. An empty cell is the identity."""
    if isinstance(cell, str):
        return _string_of_text(cell)
    if isinstance(cell, dict):
        cell = list(cell.items())
    if isinstance(cell, list):
        return _string_of_text(" ".join(map(_factor_as_text, cell)))
    return [] if cell is None else None


def _string_of_text(text: str) -> PauliString | None:
    if _LABEL.fullmatch(text):
        return text
    if _SPACED_FACTORS.fullmatch(text):
        text = " ".join(letter + qubit for letter, qubit in re.findall(r"([IXYZ]) +(\d+)", text))
    if _FACTORS.fullmatch(text):
        return [(int(factor[1:]), factor[0]) for factor in text.split()]
    tokens = [token for token in tokens_of_cell(respelled(plain(text))) if token.kind != "comma"]
    kinds = {token.kind for token in tokens}
    if kinds == {"label"}:
        return "".join(token.value for token in tokens)
    if kinds <= {"factor"} and (tokens or "#" not in text):
        return [factor for token in tokens for factor in token.value]
    return None


def _factor_as_text(factor: Any) -> str:
    """Spell [0, "X"], ["X", 0] or {"pauli": "X", "qubit": 0} as "X0"."""
    if isinstance(factor, str):
        return factor
    parts = list(factor.values()) if isinstance(factor, dict) else factor
    if not isinstance(parts, list | tuple):
        return "None"  # a word, which no Pauli string can hold
    return "".join(sorted(map(shown, parts), key=str.isdigit))  # the letter comes before the digits


def qubits_of(cell: Any) -> list[int] | None:
    """Convert 2, [0, 1], "0 1" or "(0, 1)". An empty cell has no qubits."""
    text = " ".join(map(shown, cell)) if isinstance(cell, list) else shown(cell)
    is_negative = re.search(r"(?<!\d)-", text)
    if is_negative or not _QUBITS.fullmatch(text):
        return None
    return [int(qubit) for qubit in re.findall(r"\d+", text)]


def placed(string: PauliString, qubits: list[int]) -> Factors | None:
    """Put the letters of "XZ" on the qubits [0, 1], if there is one qubit for each."""
    if not isinstance(string, str):  # the factors must agree with the qubits beside them
        return string if not qubits or {qubit for qubit, _ in string} == set(qubits) else None
    if not qubits and not string.strip("I"):
        return []
    return list(zip(qubits, string, strict=True)) if len(string) == len(qubits) else None


def is_string(cell: Any) -> bool:
    """Say whether a cell holds a Pauli string that is written out, as an empty identity is not."""
    return bool(pauli_string_of(cell))


def is_coefficient(cell: Any) -> bool:
    """Say whether a cell holds a number, in any spelling."""
    return coefficient_of(cell) is not None


def is_capital_string(cell: Any) -> bool:
    """Say whether a cell is a Pauli string in capitals, which a heading such as x or i is not."""
    return isinstance(cell, str) and cell[:1].isupper() and is_string(cell)
