"""Printing: a short table for a person, or one JSON object."""

import json
import math
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.circuit.model import Circuit

# A result as it is printed: the keys of the JSON object, which are also the rows of the table.
Fields = dict[str, Any]

# A smaller relative error is not shown. It is a round choice, to hide what is only rounding.
_LEAST_SHOWN_ERROR = 1e-12


def _null_if_not_finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null, in nested objects too."""
    if isinstance(value, dict):
        return {name: _null_if_not_finite(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(_null_if_not_finite, value))
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _format_float(value: float, stderr: float | None) -> str:
    if not math.isfinite(value):
        return "undefined: no trial succeeded"
    if (stderr or 0) > _LEAST_SHOWN_ERROR * abs(value):
        return f"{value:.4g} +/- {stderr:.2g}"
    return f"{value:.6g}"


def _cell(column: Fields, name: str) -> str:
    if name not in column:
        return ""
    value = column[name]
    if isinstance(value, float):
        return _format_float(value, column.get(f"{name}_stderr"))
    if isinstance(value, tuple | list):
        separator = " to " if name.endswith("_range") else "; "
        items = [f"{item:.4g}" if isinstance(item, float) else str(item) for item in value]
        return separator.join(items) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return str(value)


def with_observable_rows(fields: Fields) -> Fields:
    """For a table, turn any observable into rows. Values that were not found have none."""
    if not (seen := fields.get("observable")):
        return {name: value for name, value in fields.items() if name != "observable"}
    is_missing = {"infidelity": not fields.get("failure")} | dict.fromkeys(seen, True)
    rows = fields | {"observable": seen["name"]}
    rows |= {name: seen[name] for name in seen if name not in ("name", "method", "noise_share")}
    return {
        name: value
        for name, value in rows.items()
        if not (is_missing.get(name) and (value is None or value != value))
    }


def print_json(fields: Fields) -> None:
    """Print one JSON object, on one line."""
    click.echo(json.dumps(_null_if_not_finite(fields), allow_nan=False))


def print_table(*columns: Fields) -> None:
    """Print results side by side, with a row for each field and its standard error beside it."""
    names = dict.fromkeys(name for column in columns for name in column)
    rows = []
    for name in names:
        if not name.endswith("_stderr"):
            cells = [_cell(column, name) for column in columns]
            rows.append([name.replace("_", " "), *cells])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        padded = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        click.echo("  ".join(padded).rstrip())


def report(fields: Fields, as_json: bool) -> None:
    """Print one result, as JSON or as a table."""
    if as_json:
        print_json(fields)
    else:
        print_table(with_observable_rows(fields))


def describe(circuit: "Circuit", design: "Design", depth_asked: int) -> Fields:
    """A circuit's time and depth, and what its construction adds. Say if it came out shallower."""
    from qspcap.circuit.trotter.groups import commuting_groups

    if circuit.depth < depth_asked:
        if circuit.depth and len(commuting_groups(circuit.hamiltonian)) == 1:
            reason = "the terms all commute, so one step is exact"
        else:
            reason = "the time is too short to need the steps asked for"
        click.echo(f"the depth is {circuit.depth:,}: {reason}", err=True)
    fields = {"tau": circuit.tau, "depth": circuit.depth}
    return fields | design.definition.describe(circuit.tau, depth_asked, design)
