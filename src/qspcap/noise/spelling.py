"""The words and numbers of a noise file, in whichever usual way they are written."""

from collections.abc import Iterable, Mapping
from typing import Any

from qspcap.errors import InputError, quote, suggestion
from qspcap.settings import as_number

# Just under the largest double, so that a huge integer is refused before it overflows one.
_LARGEST_NUMBER = 1e300


def standard_spelling(value: Any) -> str:
    """Spell a word in lower case, with hyphens and with "-izing"."""
    word = str(value).strip().lower()
    word = word.replace("_", "-").replace(" ", "-")
    return word.replace("ising", "izing")


def with_standard_keys(entry: Mapping[Any, Any], known: Iterable[str]) -> dict[str, Any]:
    """Spell each key as the known one, or its plural, that it stands for. Refuse any repeat."""
    spellings = {standard_spelling(key): key for key in known}
    settings = {}
    for key, value in entry.items():
        word = standard_spelling(key)
        word = spellings.get(word, spellings.get(f"{word}s", word))
        if word in settings:
            raise InputError("a key is given twice")
        settings[word] = value
    return settings


def require_known(what: str, word: Any, known: tuple[str, ...]) -> None:
    """Raise InputError unless the word is a known name, however each is spelled."""
    if standard_spelling(word) not in map(standard_spelling, known):
        raise InputError(
            f"unknown {what} {quote(word)}: {suggestion(standard_spelling(word), known)}"
        )


def parse_real(what: str, value: Any) -> float:
    """Take one number, which may be written as text."""
    number = as_number(value)
    is_number = isinstance(number, int | float) and not isinstance(number, bool)
    if not is_number or abs(number) > _LARGEST_NUMBER:
        raise InputError(f"{what} must be one number, such as 0.001 or 1e-3, not {quote(value)}")
    return float(number)
