"""Cirq: PauliSum, PauliString and DensePauliString, as printed, in `to_json`, or as objects.

0.500*X(q(0, 0))*Z(q(0, 1))-0.250*Y(q(0, 2))
cirq.PauliSum(cirq.LinearDict({frozenset({(cirq.LineQubit(0), cirq.X)}): (0.5+0j)}))
"""

import re
from typing import Any

from qspcap.hamiltonian.readers.libraries.adapter import Adapter, Pairs, checked_letter
from qspcap.hamiltonian.readers.raw import Factors, Qubit
from qspcap.hamiltonian.readers.text.tokens import START

_LETTERS = "IXYZ"  # as they are numbered in a DensePauliString
_AXES = ("row", "col", "lay", "x", "y", "z")
_STRING_TYPES = ("PauliString", "DensePauliString", "SingleQubitPauliStringGateOperation")


def _qubit(name: str) -> Qubit:
    """Return a LineQubit's number from its printed name, and any other qubit's name itself."""
    number = re.fullmatch(r"(\d{1,9})|q\((\d{1,9})\)", name)
    return int(number[1] or number[2]) if number else name


def _factor(found: re.Match[str]) -> str:
    return f"{found['letter']}({_qubit(found['qubit'])!r})"


def _from_object(operator: Any) -> Pairs | None:
    if hasattr(operator, "from_pauli_strings"):  # PauliSum
        return (pair for string in operator for pair in _from_object(string) or [])
    if hasattr(operator, "coefficient") and hasattr(operator, "items"):  # PauliString
        factors = [(_qubit(str(qubit)), str(pauli)) for qubit, pauli in operator.items()]
        return [(operator.coefficient, factors)]
    if hasattr(operator, "coefficient") and hasattr(operator, "pauli_mask"):
        return [(operator.coefficient, "".join(_LETTERS[code] for code in operator.pauli_mask))]
    return None


def _type_of(value: Any) -> Any:
    return value.get("cirq_type") if isinstance(value, dict) else None


def _from_json(value: Any) -> Pairs | None:
    if _type_of(value) == "PauliSum":
        return ((_number(number), _factors(pairs)) for pairs, number in value.get("items", []))
    strings = value if isinstance(value, list) else [value]
    if strings and all(_type_of(string) in _STRING_TYPES for string in strings):
        return map(_string_from_json, strings)
    return None


def _string_from_json(string: dict[str, Any]) -> tuple[Any, str | Factors]:
    coefficient = _number(string.get("coefficient", 1))
    if "pauli_mask" in string:
        return coefficient, "".join(_LETTERS[int(code)] for code in string["pauli_mask"])
    if "qubit" in string:
        return coefficient, _factors([(string["qubit"], string["pauli"])])
    return coefficient, _factors(string["qubit_pauli_map"])


def _number(value: Any) -> Any:
    return complex(value["real"], value["imag"]) if _type_of(value) == "complex" else value


def _factors(pairs: list[Any]) -> Factors:
    factors: Factors = []
    for qubit, pauli in pairs:
        coordinates = [str(int(qubit[axis])) for axis in _AXES if axis in qubit]
        name = f"q({', '.join(coordinates)})" if coordinates else qubit["name"]
        factors.append((_qubit(name), checked_letter(pauli["cirq_type"].removeprefix("_Pauli"))))
    return factors


# A qubit as it is printed: q(0), q(0, 1), or (0, 1) before version 0.15, or else its name.
_QUBIT = r"(?P<qubit>q?\([-\d, ]+\)|(?!q\d+\)|wires\b)[A-Za-z_]\w*)"

CIRQ = Adapter(
    name="Cirq",
    printout=rf"cirq\.[A-Z]|[XYZ]\({_QUBIT}\)",
    respellings={
        r"cirq\.(?:LineQubit|GridQubit)(?=\()": "q",
        r"cirq\.NamedQubit\('(\w+)'\)": r"\1",
        r"\((q\([-\d, ]+\)|\w+), cirq\.([XYZ])\),?": r"\2(\1)",
        r"cirq\.DensePauliString\('([IXYZ]+)', coefficient=(\([^()]*\)|[^()]*)\)": r"\2 * \1",
        r"cirq\.PauliString\(\)": "I",
        r"cirq\.PauliSum(?=\()": START,
        r"cirq\.(?:LinearDict)?|frozenset": "",
        rf"(?<![A-Za-z_])(?P<letter>[IXYZ])\({_QUBIT}\)": _factor,
        r"([IXYZ])\((q\d+)\)": r"\1('\2')",
    },
    warnings={
        r"^\s*-?\d+\.\d{3}\*": (
            "Cirq prints three decimals and leaves out smaller terms; cirq.to_json keeps them all"
        )
    },
    from_json=_from_json,
    from_object=_from_object,
)
