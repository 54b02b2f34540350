"""A user's mistake is told in a sentence, where Snakemake would show a traceback."""

import logging
import re
import sys
from collections.abc import Iterable, Iterator

from snakemake.exceptions import MissingRuleException, ProtectedOutputException
from snakemake_interface_logger_plugins.common import LogEvent

from qspcap.errors import InputError, quote, suggestion

_MOST_CHOICES = 40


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
        if isinstance(error, MissingRuleException):
            asked = re.sub(r"^No rule to produce | \(if you use .*$", "", str(error))
            return f"nothing makes {quote(asked, 300)}: {hint(asked, self.targets)}"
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
