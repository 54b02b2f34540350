"""OpenFermion: QubitOperator, as printed, in a plain-text .data file, or as an object.

QubitOperator:
(0.5+0j) [X0 Z1] +
-0.25 [Y2]
"""

import re
from numbers import Integral
from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.causes import FERMIONS, cause_of_names
from qspcap.hamiltonian.readers.libraries.adapter import Adapter, Pairs, checked_letter
from qspcap.hamiltonian.readers.raw import Factors
from qspcap.hamiltonian.readers.text.tokens import START


def _from_object(operator: Any) -> Pairs | None:
    terms = getattr(operator, "terms", None)
    if not isinstance(terms, dict) or cause_of_names(type(operator).__name__):
        return None
    return ((coefficient, _factors(factors)) for factors, coefficient in terms.items())


def _factors(factors: Any) -> Factors:
    if any(isinstance(action, Integral) for _, action in factors):  # 1 raises, and 0 lowers
        raise InputError(FERMIONS)
    return [(int(qubit), checked_letter(letter)) for qubit, letter in factors]


def _with_starts(found: re.Match[str]) -> str:
    """Mark each term that no plus leads to. One follows every term but an operator's last."""
    if "] +\n" not in found[0]:
        return found[0]
    return re.sub(r"(\][^\S\n]*\n\s*+)(?=\(|-?\d)", rf"\1{START}", found[0])


OPENFERMION = Adapter(
    name="OpenFermion",
    printout=r"QubitOperator|\] \+\n",
    respellings={
        r"(?m)^[^\S\n]*QubitOperator:": START,
        r"\b(?:of\.|openfermion\.)?QubitOperator\b:?": "",
        r"(?s)\A.*": _with_starts,
    },
    from_object=_from_object,
)
