"""What a reader returns, which is the terms as a file spells them, and what all readers share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import MAX_TERMS

# A qubit's number, or its name, such as "a" or "q(0, 1)".
Qubit = int | str
Factors = list[tuple[Qubit, str]]
# A Pauli string as it was written: a *label* such as "XIZ", with a letter for every qubit, or a
# list of *factors*, which are (qubit, letter) pairs and may include identities.
PauliString = str | Factors

# These three are round choices that bound the time and memory spent on a file. It may hold more
# entries than a Hamiltonian has terms, since repeated strings are summed.
MAX_ENTRIES = 5 * MAX_TERMS
MAX_NESTING = 32
# The lines of a table, or the items of a text, where an entry is two brackets, a number and a
# string.
MAX_ITEMS = 4 * MAX_ENTRIES

SECOND_OPERATOR = "a second operator starts here"
TOO_MANY_TERMS = f"over the limit of {MAX_TERMS:,} terms"


class RawTerm(NamedTuple):
    """One term, not yet checked. `where` places it for messages, as in "line 7"."""

    coefficient: complex
    string: PauliString
    where: str


@dataclass
class RawOperator:
    """An operator as a reader found it, with nothing yet summed or checked.

    Attributes:
        terms: The terms, in the file's order. They are gone through once, and no further than the
            limit on their number, so a generator spares the work on a file that is too long.
        format: The format's name, which is shown to the user.
        qubit_order: The end of a label that the format takes as qubit 0: "left" or "right".
        qubits: The number of qubits if the file states one, and otherwise 0.
        notes: A remark for the user on each thing that the reader skipped or supplied.
        order_doubt: Why the qubit order cannot be told, if it cannot. The user must then give it.
        is_open_ended: Whether nothing marks the operator's end, as with one term on each line, so
            that a second operator could follow unnoticed.
        was_chosen: Whether a key chose it.
    """

    terms: Iterable[RawTerm]
    format: str
    qubit_order: str = "left"
    qubits: int = 0
    notes: list[str] = field(default_factory=list)
    order_doubt: str = ""
    is_open_ended: bool = False
    was_chosen: bool = False


def on_line(line: int, problem: str) -> InputError:
    """Make the error for a problem on one line of the file, counting from 1."""
    return InputError(f"line {line}: {problem}")
