"""What qspcap must know of a library in order to read its operators."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.raw import PauliString, RawTerm

# Pairs of a coefficient, as a number of any type, and a Pauli string.
Pairs = Iterable[tuple[Any, PauliString]]
# Returns None if the value is not one of the library's operators.
Converter = Callable[[Any], Pairs | None]
# A long text is known by this much of each end, which is a round choice.
_CHARACTERS_EXAMINED = 50_000


@dataclass(frozen=True, kw_only=True)
class Adapter:
    """One library's ways of holding and writing an operator. Only its name is required.

    Attributes:
        name: The library's name, which is shown to the user.
        qubit_order: The end of its labels that is qubit 0: "left" or "right".
        printout: A pattern that is found in its printouts, and in no other text.
        respellings: Patterns, each with its replacement as for `re.sub`. Applied in turn, they make
            a printout into plain terms such as `0.5 X0 Z1`. They must keep every newline. A qubit
            with a name is written X('a'), and `START` marks where an operator begins.
        warnings: Patterns, each with a note for a printout in whose first line it is found.
        from_json: Converts one value of a parsed JSON document, in which all numbers are floats.
        from_object: Converts a Python object, which it must recognize by its attributes alone,
            since the library may not be installed.
    """

    name: str
    qubit_order: str = "left"
    printout: str | None = None
    respellings: Mapping[str, str | Callable[[re.Match[str]], str]] = field(default_factory=dict)
    warnings: Mapping[str, str] = field(default_factory=dict)
    from_json: Converter | None = None
    from_object: Converter | None = None

    def printed(self, text: str) -> bool:
        """Say whether a text holds one of the library's printouts."""
        if len(text) > 2 * _CHARACTERS_EXAMINED:
            text = text[:_CHARACTERS_EXAMINED] + text[-_CHARACTERS_EXAMINED:]
        return self.printout is not None and bool(re.search(self.printout, text))

    def notes_on(self, first_line: str) -> list[str]:
        """Return the warnings that apply to a printout."""
        return [note for mark, note in self.warnings.items() if re.search(mark, first_line)]


def terms_of(pairs: Pairs) -> Iterable[RawTerm]:
    """Number a converter's pairs, and make a complex number of each coefficient."""
    number = 1
    try:
        for coefficient, string in pairs:
            yield RawTerm(_as_complex(coefficient), string, f"term {number}")
            number += 1
    except InputError as error:
        raise InputError(f"term {number}: {error}") from None
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        raise InputError(f"term {number} is not a Pauli string with its coefficient") from None


def _as_complex(coefficient: Any) -> complex:
    try:
        return complex(coefficient)
    except (TypeError, ValueError, RuntimeError):
        raise InputError("the coefficients must be numbers; bind any parameters first") from None


def checked_letter(letter: Any) -> str:
    """Return I, X, Y or Z as it is, and raise ValueError for anything else."""
    if letter not in ("I", "X", "Y", "Z"):
        raise ValueError(letter)
    return str(letter)
