"""What each column holds in a table of numbers alone, where only the header can tell them apart."""

import re
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.tables.columns import COEFFICIENT_NAME, IMAGINARY_NAME

# A name such as q0 or site_12.
_NUMBERED = re.compile(r"(\D+)(\d{1,9})")


class DigitColumns(NamedTuple):
    """The columns by their index from 0. Those of the qubits are in the order of the qubits."""

    real: int
    imaginary: list[int]
    qubits: list[int]
    width: int


def digit_columns(header: str, *, width: int) -> DigitColumns | None:
    """Read a header such as `q2,q1,q0,coeff`, or return None if the line is only a title."""
    header = header.lstrip("# ").lower()
    has_delimiter = bool(re.search("[,;\t]", header))
    names = re.split(r" *[,;\t] *", header.rstrip()) if has_delimiter else header.split()
    columns = [column for column, name in enumerate(names) if column or name not in ("", "index")]
    numbered = {
        column: found for column in columns if (found := _NUMBERED.fullmatch(names[column]))
    }
    prefixes = {found[1] for found in numbered.values()}
    if len(names) != width or not (has_delimiter or len(prefixes) < len(numbered)):
        return None
    if len(prefixes) > 1:
        raise InputError(
            "its columns are not one for each qubit, as with the X and Z bits of the symplectic "
            "form; save a label such as XZI beside each coefficient"
        )

    imaginary = [column for column in columns if IMAGINARY_NAME.search(names[column])]
    others = [column for column in columns if column not in (*numbered, *imaginary)]
    if not others or (numbered and len(others) > 1):
        raise InputError("it needs one column of coefficients beside those of the qubits")
    real = next((column for column in others if COEFFICIENT_NAME.search(names[column])), others[0])
    qubits = sorted(numbered, key=lambda column: int(numbered[column][2]))
    return DigitColumns(real, imaginary, qubits or [c for c in others if c != real], width)
