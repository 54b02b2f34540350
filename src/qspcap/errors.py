"""The one exception that means "fix your input", and the checks that every stage shares."""

import difflib
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

# On difflib's scale, one wrong letter in four.
_LIKENESS_OF_A_SLIP = 0.75
# A round choice, of the mistakes that fit on a screen.
_MOST_LISTED = 20


class InputError(ValueError):
    """The error raised when an argument, a setting or a file is wrong.

    Its message names the cause, and the command line prints it without a traceback. It is also
    raised for a request that is over one of qspcap's limits. It is a `ValueError`, so code that
    catches those catches this too.

    Example:
        >>> import qspcap
        >>> try:
        ...     qspcap.solve_phases(10, depth=27)
        ... except qspcap.InputError as error:
        ...     print(error)
        depth must be an even number, 2 or more, not 27
    """


class ListedAlready(InputError):
    """A mistake that only follows from one that has been noted."""


class Mistakes(InputError):
    """Any number of mistakes, which are noted one by one and then raised together.

    Attributes:
        found: The message of each.
    """

    def __init__(self, found: Iterable[str] = ()) -> None:
        self.found = list(found)

    def __str__(self) -> str:
        found = list(dict.fromkeys(self.found))
        if len(found) == 1:
            return found[0]
        shown = found if len(found) <= _MOST_LISTED else [*found[:_MOST_LISTED], "and more"]
        return "\n  ".join([f"{len(found):,} mistakes:", *shown])

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note any InputError of this block, and go on after it."""
        try:
            yield
        except Mistakes as several:
            self.found += several.found
        except ListedAlready:
            pass
        except InputError as error:
            self.found.append(str(error))

    def raise_any(self) -> None:
        """Raise those that have been noted, if there are any."""
        if self.found:
            raise self


def quote(text: object, limit: int = 60) -> str:
    """Make a user's text safe to show in a message: quoted, escaped, and cut at `limit` letters."""
    shown = str(text)
    if len(shown) > limit:
        shown = shown[:limit] + "…"
    return repr(shown)


@contextmanager
def under(place: str) -> Iterator[None]:
    """Put a config key, a file's name or a line's number before any `InputError`'s message."""
    try:
        yield
    except ListedAlready:
        raise
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggestion(word: object, known: Iterable[str]) -> str:
    """Offer the known name that a word is a slip for, or list them all if there is none.

    Names that are merely alike mean other things: dephasing is not depolarizing, nor sx x.
    """
    names = list(known)
    written = str(word)
    candidates = [name for name in names if _could_be_slip(written, name)]
    nearest = difflib.get_close_matches(written, candidates, n=1, cutoff=_LIKENESS_OF_A_SLIP)
    if nearest:
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(names)}"


def _could_be_slip(word: str, name: str) -> bool:
    # In a name as short as sdg or ccx one letter makes another gate, and bit-phase-flip has a whole
    # word more than phase-flip. A path may lack its folder.
    return (len(name) > 3 and abs(len(word) - len(name)) < 3) or name.endswith("/" + word)


def require_choice(what: str, value: object, known: Iterable[str]) -> None:
    """Raise InputError unless the value is a known name. `what` names it in the message."""
    names = list(known)
    if value not in names:
        raise InputError(f"unknown {what} {quote(value)}: {suggestion(value, names)}")


def require_range(what: str, value: float, low: float, high: float) -> None:
    """Raise InputError unless the value is finite and from `low` to `high` inclusive."""
    # Only floats are tested, since `isfinite` overflows on a huge integer.
    is_not_finite = isinstance(value, float) and not math.isfinite(value)
    if is_not_finite or not low <= value <= high:
        raise InputError(f"{what} must be between {low:,} and {high:,}, not {value}")
