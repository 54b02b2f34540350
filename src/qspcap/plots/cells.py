"""Keeps the text in a figure's CSV from being run as a formula by a spreadsheet.

A cell that starts with one of = + - @ gets an apostrophe in front, and loses it when it is read
back. So does a cell that already looks like that, so that every text survives.
"""

import re
from typing import Any

_NEEDS_GUARD = re.compile(r"'*[-=+@\t\r]")


def guarded(cell: Any) -> Any:
    """Return a cell as it is written.

    >>> guarded("=1+1"), guarded("'=1+1"), guarded("n = 3"), guarded(-1.5)
    ("'=1+1", "''=1+1", 'n = 3', -1.5)
    """
    return f"'{cell}" if isinstance(cell, str) and _NEEDS_GUARD.match(cell) else cell


def unguarded(cell: Any) -> Any:
    """Return a cell as it was before `guarded`."""
    return cell.removeprefix("'") if isinstance(cell, str) and _NEEDS_GUARD.match(cell) else cell
