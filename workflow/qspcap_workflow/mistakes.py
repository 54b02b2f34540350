"""Tells of a user's mistake in one sentence, where Snakemake would show a traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from snakemake.logging import logger

from qspcap.errors import InputError


@contextmanager
def stopping(prefix: str = "Error") -> Iterator[None]:
    """Print an InputError, or what went wrong with a file, and exit.

    If an input function merely raised it, Snakemake would take the job's old output for a source
    file, and build on that.
    """
    try:
        yield
    except (InputError, OSError) as error:
        print(f"{prefix}: {error}", file=sys.stderr)
        sys.exit(1)


@contextmanager
def advising() -> Iterator[None]:
    """Give our logger an InputError's message, to show if no other rule makes the file either."""
    try:
        yield
    except InputError as error:
        logger.info("", extra={"advice": str(error)})
        raise
