"""Printing: a short table for a person, or one JSON object; and the progress bar."""

import json
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

FOLDED = (
    "every gate was run, with the system folded onto {fold} qubits; "
    "the errors cover the spread between folds and their bias"
)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _finite(inner) for name, inner in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cell(column: dict[str, Any], name: str) -> str:
    if name not in column:
        return ""
    value, stderr = column[name], column.get(f"{name}_stderr")
    if isinstance(value, float):
        if not math.isfinite(value):
            return "undefined: no trial succeeded"
        return f"{value:.4g} +/- {stderr:.2g}" if (stderr or 0) > 1e-12 * value else f"{value:.6g}"
    if isinstance(value, tuple | list):
        return (" to " if name.endswith("_range") else "; ").join(map(str, value)) or "none"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_json(fields: dict[str, Any]) -> None:
    click.echo(json.dumps(_finite(fields), allow_nan=False))


def print_table(*columns: dict[str, Any]) -> None:
    every = dict.fromkeys(name for column in columns for name in column)
    names = [name for name in every if not name.endswith("_stderr")]
    rows = [
        [name.replace("_", " "), *(_cell(column, name) for column in columns)] for name in names
    ]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def report(fields: dict[str, Any], as_json: bool) -> None:
    (print_json if as_json else print_table)(fields)


@contextmanager
def working(threads: int | None, total: int | None = None) -> Iterator[Callable[[], object]]:
    """Set the threads, and yield a call that advances a progress bar shown on terminals."""
    from tqdm import tqdm

    from qspcap.threads import available_cores, set_threads

    set_threads(threads or available_cores())
    with tqdm(
        total=total, desc="simulating", unit=" trials", disable=None, leave=False, delay=0.5
    ) as bar:
        yield bar.update
