"""A user's mistake is told in a sentence, where Snakemake would show a traceback."""

import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from snakemake.exceptions import (
    InputFunctionException,
    MissingRuleException,
    ProtectedOutputException,
)
from snakemake_interface_logger_plugins.common import LogEvent

from qspcap.errors import InputError, quote, suggestion

_MOST_CHOICES = 40


@contextmanager
def stopping_at_a_bad_config() -> Iterator[None]:
    """For a module too, where the terminal is not ours to reword."""
    try:
        yield
    except InputError as error:
        print(f"Error in the config: {error}", file=sys.stderr)
        sys.exit(1)


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """The error, and those that led to it."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def hint(word: str, known: Iterable[str]) -> str:
    """A near match, or else the choices if they are few."""
    names = list(known)
    advice = suggestion(word, names)
    if advice.startswith("did you mean") or 0 < len(names) <= _MOST_CHOICES:
        return advice
    return "`snakemake --summary` lists what can be made"


class PlainErrors(logging.Formatter):
    """Rewords the errors that it knows. `targets` are the files that may be asked for."""

    def __init__(self, usual: logging.Formatter, targets: list[str]) -> None:
        super().__init__()
        self.usual, self.targets = usual, targets

    def _explain(self, error: BaseException) -> str | None:
        if isinstance(error, InputError):
            return str(error)
        # Snakemake keeps only the text of the next three.
        if isinstance(error, InputFunctionException):
            ours = re.search(r"InputError: (.*)\nWildcards:", str(error))
            return ours[1] if ours else None
        if isinstance(error, MissingRuleException):
            asked = re.sub(r"^No rule to produce | \(if you use .*$", "", str(error))
            alike = [path for path in self.targets if asked in (Path(path).name, Path(path).stem)]
            advice = hint(alike[0] if alike else asked, self.targets)
            return f"nothing makes {quote(asked, 300)}: {advice}"
        if isinstance(error, ProtectedOutputException):
            files = str(error).partition("affected files:")[2].strip().splitlines()
            named = ", ".join(quote(file.strip(), 300) for file in files)
            return f"{named} must be rebuilt, but is read-only. Move it, or make it writable."
        if isinstance(error, OSError) and error.filename:
            return f"cannot use {quote(error.filename, 300)}: {error.strerror}"
        return None

    def format(self, record: logging.LogRecord) -> str:
        if getattr(record, "event", None) == LogEvent.ERROR:
            for error in causes(sys.exception()):
                if explanation := self._explain(error):
                    return f"Error: {explanation}"
        return self.usual.format(record)
