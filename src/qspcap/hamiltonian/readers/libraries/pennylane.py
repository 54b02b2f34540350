"""PennyLane: any operator that is a sum of Pauli words, on wires with numbers or with names.

0.5 * (X(0) @ Z('aux')) + -0.25 * Y(2)
0.5*(PauliX(wires=[0]) @ PauliZ(wires=['aux']))      before version 0.35
(0.5) [X0 Zaux]                                      the Hamiltonian class of that time
"""

import re
import sys
from numbers import Integral
from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.libraries.adapter import Adapter, Pairs, checked_letter
from qspcap.hamiltonian.readers.raw import Qubit

# The brackets of an old printout, if some wire in them has a name.
_NAMED_WIRES = r"(?<=\) )\[(?!Identity\])(?=[^\]\n]*\b[IXYZ][a-z])(?:[IXYZ]\w+ ?)+\]"


def _qubit(wire: Any) -> Qubit:
    return int(wire) if isinstance(wire, Integral) and int(wire) >= 0 else str(wire)


def _from_object(operator: Any) -> Pairs | None:
    sentence = getattr(operator, "pauli_rep", None)
    if type(operator).__name__ == "PauliSentence":
        sentence = operator
    elif sentence is None and type(operator).__module__.startswith("pennylane.op"):
        sentence = _old_sentence(operator)
    if sentence is None:
        return None
    pairs = [
        (coefficient, [(_qubit(wire), checked_letter(letter)) for wire, letter in word.items()])
        for word, coefficient in sentence.items()
    ]
    # This keeps wires that no term acts on.
    return [*pairs, (0, [(_qubit(wire), "I") for wire in getattr(operator, "wires", [])])]


def _old_sentence(operator: Any) -> Any:
    """Have PennyLane, which is loaded if it made the operator, list the Pauli words."""
    try:
        return sys.modules["pennylane"].pauli.pauli_sentence(operator)
    except (KeyError, ValueError, AttributeError):
        raise InputError(
            "the operator is not a sum of Pauli words; expand it with qml.pauli_decompose"
        ) from None


def _with_quoted_wires(found: re.Match[str]) -> str:
    return re.sub(r"\b([IXYZ])(?!\d+\b)(\w+)", r"\1('\2')", found[0])


def _identities(found: re.Match[str]) -> str:
    return " @ ".join(f"I({wire.strip()})" for wire in found[1].split(","))


PENNYLANE = Adapter(
    name="PennyLane",
    printout=rf"\(wires=|\b(?:qml|qp)\.|I\(\[|\) @ |[XYZ]\(['\"]|j\)\) \[|{_NAMED_WIRES}",
    respellings={
        r"\b(?:qml|qp)\.(?:ops\.)?|\bLinearCombination(?=\()|(?<=\()wires=": "",
        r"(?<=[XYZxyz])\(\[(\d+|'[^'\n]*')\]\)": r"(\1)",
        r"\bI(?:dentity)?\(\[([^\]\n]+)\]\)": _identities,
        r"(?<=[IXYZy])\(\"([^\"\n]*)\"\)": r"('\1')",
        r"\((\([^()]*j\))\)(?= \[)": r"\1",
        _NAMED_WIRES: _with_quoted_wires,
    },
    from_object=_from_object,
)
