"""pytket: QubitPauliOperator, as printed, as its `to_list`, or as an object.

{(Xq[0], Zq[1]): 0.500000000000000, (Yq[2]): -0.25 + 1.0e-17*I}
[{"string": [[["q", [0]], "X"], [["q", [1]], "Z"]], "coefficient": [0.5, 0.0]}]
"""

import re
from typing import Any

from qspcap.hamiltonian.readers.libraries.adapter import Adapter, Pairs, checked_letter
from qspcap.hamiltonian.readers.raw import Factors


def _from_object(operator: Any) -> Pairs | None:
    if hasattr(operator, "all_qubits") and hasattr(operator, "from_list"):
        return map(_term, operator.to_list())
    if hasattr(operator, "map") and hasattr(operator, "commutes_with"):  # QubitPauliString
        return [(1, _factors(operator.to_list()))]
    if hasattr(operator, "string") and hasattr(operator, "coeff"):  # QubitPauliTensor
        return [(operator.coeff, _factors(operator.string.to_list()))]
    return None


def _from_json(value: Any) -> Pairs | None:
    # Two terms are tried, since one of them may be the identity, which names no qubit.
    for term in value[:2] if isinstance(value, list) else []:
        match term:
            case {"string": [[[str(), list()], str()], *_], "coefficient": _}:
                return map(_term, value)
    return None


def _term(record: dict[str, Any]) -> tuple[Any, Factors]:
    coefficient = record["coefficient"]
    if isinstance(coefficient, list):  # if not, it is the text of a formula
        coefficient = complex(*coefficient)
    return coefficient, _factors(record["string"])


def _factors(pairs: list[Any]) -> Factors:
    return [
        (f"{register}{[int(index) for index in indices]}", checked_letter(letter))
        for (register, indices), letter in pairs
    ]


def _python_number(found: re.Match[str]) -> str:
    """Respell SymPy's `0.5 + 0.1*I`, in which I is not the identity."""
    return re.sub(r"\bI\b", "1j", found[0].replace("*I", "j"))


PYTKET = Adapter(
    name="pytket",
    printout=r"\([IXYZ][a-z]\w*\[\d",
    respellings={
        r"(?<=\): )[^,(){}\n]+": _python_number,
        r"\b([IXYZ])([a-z]\w*\[[\d, ]+\]),?": r"\1('\2')",
    },
    from_json=_from_json,
    from_object=_from_object,
)
