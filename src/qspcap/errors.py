"""The one exception that means "fix your input", and the checks shared by every stage."""

import difflib
import math
from collections.abc import Iterable


class InputError(ValueError):
    """Something the user gave is wrong. The message names the cause and needs no traceback."""


def quote(text: object, limit: int = 60) -> str:
    """Show a user's text safely: escaped, and cut short."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[:limit] + "…")


def suggestion(word: object, known: Iterable[str]) -> str:
    names = list(known)
    near = difflib.get_close_matches(str(word), names, n=1)
    return f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(names)}"


def require_choice(what: str, value: object, known: Iterable[str]) -> None:
    names = list(known)
    if value not in names:
        raise InputError(f"unknown {what} {quote(value)}: {suggestion(value, names)}")


def require_range(what: str, value: float, low: float, high: float) -> None:
    if (isinstance(value, float) and not math.isfinite(value)) or not low <= value <= high:
        raise InputError(f"{what} must be between {low:,} and {high:,}, not {value}")
