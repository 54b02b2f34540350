"""Numbers for qubits that have names, as Cirq's, PennyLane's and pytket's may."""

import re
from collections.abc import Collection, Iterable

from qspcap.errors import quote

# The usual ways to name qubit 3: q3, q_3, q[3], q(3) and plain "3".
_NUMBERED = re.compile(r"(?:q[_\[(]?)?(?:0|[1-9]\d{0,8})[\])]?")
# A minus sign belongs to a coordinate, as in q(-1, 2), but not to a word, as in spin-1.
_INTEGER = re.compile(r"((?:(?<!\w)-)?\d{1,18})")
# Chosen to keep a note short.
_MOST_NAMES_SHOWN = 6


def numbers_of(names: Iterable[str], numbered_qubits: int) -> dict[str, int]:
    """Number the names in sorted order, after the qubits that have numbers of their own.

    Digits sort as numbers, so a grid goes row by row, as it does in Cirq and pytket. Names such as
    q3 keep their number, if all are of one such form.

    >>> numbers_of(["q(1, 0)", "q(0, 10)", "q(0, 2)"], 0)
    {'q(0, 2)': 0, 'q(0, 10)': 1, 'q(1, 0)': 2}
    >>> numbers_of(["q[3]", "q[1]"], 0), numbers_of(["aux"], 2)
    ({'q[1]': 1, 'q[3]': 3}, {'aux': 2})
    """
    ordered = sorted(names, key=_natural_order)
    if keep_own_numbers(ordered, numbered_qubits):
        return {name: int(re.sub(r"\D", "", name)) for name in ordered}
    return {name: number for number, name in enumerate(ordered, numbered_qubits)}


def keep_own_numbers(names: Collection[str], numbered_qubits: int) -> bool:
    """Say whether the names are only a way to write numbers, and no two mean the same number."""
    forms = {re.sub(r"\d+", "", name) for name in names}
    return not numbered_qubits and len(forms) == 1 and all(map(_NUMBERED.fullmatch, names))


def _natural_order(name: str) -> tuple[list[str | int], str]:
    pieces = _INTEGER.split(name)  # words and integers in turn
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def note_on_numbers(numbers: dict[str, int]) -> str:
    """Say which number each name was given."""
    pairs = [f"{quote(name)} is {number}" for name, number in numbers.items()]
    if len(pairs) > _MOST_NAMES_SHOWN:
        pairs[_MOST_NAMES_SHOWN - 1 : -1] = ["…"]
    return f"qubits numbered by name: {', '.join(pairs)}"
