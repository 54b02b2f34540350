"""The numbers, units and names in a calibration, checked one at a time."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.noise.coupling import MAX_QUBITS
from qspcap.settings import as_number

_NANOSECONDS_IN = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3}
# Round choices. The first refuses a huge integer before it overflows a double.
_LARGEST_NUMBER = 1e30
_LONGEST_NAME = 80


def real(what: str, value: Any) -> float:
    """Take a finite number that is not negative, or a text that spells one."""
    number = as_number(value)
    if isinstance(number, bool) or not isinstance(number, numbers.Real):
        raise InputError(f"{what} must be a number, not {quote(value)}")
    if number < 0 or not number < _LARGEST_NUMBER:
        raise InputError(f"{what} must be finite and not negative, not {quote(value)}")
    return float(number)


def probability(what: str, value: Any) -> float | None:
    """Take an error from 0 to 1, or None. It is a percentage only if it has the sign.

    >>> probability("the error", "1e-3"), probability("the error", "0,5 %")
    (0.001, 0.005)
    """
    if value is None:
        return None
    if isinstance(value, str) and value.strip().endswith("%"):
        number = real(what, value.strip().removesuffix("%")) / 100
    else:
        number = real(what, value)
    if number > 1:
        raise InputError(f"{what} is {quote(value)}, over 1: write a fraction, not a percentage")
    return number


def duration(what: str, value: Any, unit: Any, *, to: str) -> float | None:
    """Convert a time to another unit. A time of 0 was not measured, and gives None.

    >>> duration("T1", 0.25, "ms", to="us")
    250.0
    """
    if value is None:
        return None
    # Both of Unicode's micro signs fold to the Greek letter.
    spelled = str(unit).strip().casefold().replace("\N{GREEK SMALL LETTER MU}", "u")
    if spelled not in _NANOSECONDS_IN:
        raise InputError(f"the unit of {what} must be s, ms, us or ns, not {quote(unit)}")
    return real(what, value) * (_NANOSECONDS_IN[spelled] / _NANOSECONDS_IN[to]) or None


def whole_number(what: str, value: Any) -> int:
    """Take a qubit's number, or a count of qubits."""
    number = real(what, value)
    if not number.is_integer() or number > MAX_QUBITS:
        raise InputError(f"{what} must be a whole number up to {MAX_QUBITS:,}, not {quote(value)}")
    return int(number)


def is_yes(what: str, value: Any) -> bool:
    """Take true or false, yes or no, or 1 or 0."""
    word = str(value).strip().lower().removesuffix(".0")
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{what} must be true or false, not {quote(value)}")
    return word in ("true", "yes", "1")


def list_of(what: str, value: Any) -> list[Any]:
    """Take a list."""
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, not {quote(value)}")
    return list(value)


def records(what: str, value: Any) -> list[Mapping[str, Any]]:
    """Take a list of JSON objects."""
    entries = list_of(what, value)
    for entry in entries:
        if not isinstance(entry, Mapping):
            raise InputError(f"each entry of {what} must have named fields, unlike {quote(entry)}")
    return entries


def plain_text(value: Any, limit: int = _LONGEST_NAME) -> str:
    """Make a user's text safe to print: one line of at most `limit` printable characters."""
    words = " ".join(str(value).split())
    text = "".join(filter(str.isprintable, words[: 2 * limit]))
    return text if len(text) <= limit else text[: limit - 1] + "…"


def day(value: Any) -> str | None:
    """Find a date that is written with its year first.

    >>> day("2023_1_20"), day("2021-12-09T13:31:31-05:00"), day("last week")
    ('2023-01-20', '2021-12-09', None)
    """
    found = re.search(r"(?<!\d)(\d{4})[-_/.](\d\d?)[-_/.](\d\d?)(?!\d)", str(value), re.ASCII)
    if not found:
        return None
    year, month, day_of_month = map(int, found.groups())
    return f"{year}-{month:02}-{day_of_month:02}"
