"""A legend under some parts of a figure: their series in colour, and then their roles in grey."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from qspcap.plots import rates, style, words
from qspcap.plots.panels import floor_of
from qspcap.plots.style import SeriesStyle

# So many letters fit on a line of the legend under one panel, if an entry's symbol counts as eight.
_LETTERS_A_PANEL = 70
_LETTERS_A_SYMBOL = 8


def _series_entry(name: str, rows: pd.DataFrame, series_style: SeriesStyle) -> Line2D:
    """Show a series by its marker if it has simulations, or else by its line."""
    options = series_style.options()
    if rows.role.isin(style.SIMULATED_ROLES).any():
        options["linestyle"] = ""
    else:
        options["marker"] = ""
        if rows.role.nunique() == 1:
            role = rows.role.iloc[0]
            options |= style.POINTS.get(role, {"linestyle": style.line_style(role)})
    return Line2D([], [], label=words.series_label(name, rows), **options)


def _role_entry(role: str, rows: pd.DataFrame) -> Line2D:
    options: dict[str, Any] = {"linestyle": style.line_style(role)}
    if role in style.MARKS:
        options = style.mark_options(role)
    elif role in style.POINTS:
        options = dict(style.POINTS[role])
    elif role in style.SIMULATED_ROLES:
        options = {"marker": "o", "linestyle": ""}
    if role == "folded":
        options |= style.FOLDED_MARKER
    options.setdefault("color", style.GREY)
    return Line2D([], [], label=words.role_label(role, rows), **options)


def _needs_roles(rows: pd.DataFrame) -> bool:
    """The series' own entries are enough if each has one role. Folded runs are always marked."""
    if (rows.role == "folded").any():
        return True
    if (rows.series == "").any():
        return bool(rows.role.nunique() > 1)
    return bool((rows.groupby("series").role.nunique() > 1).any())


def _columns(labels: list[str], panels: int) -> int:
    """Take as few lines as fit the width, and fill them evenly, column by column."""
    for lines in range(math.ceil(len(labels) / (2 * panels)), len(labels)):
        columns = np.array_split(list(map(len, labels)), math.ceil(len(labels) / lines))
        if sum(max(column) + _LETTERS_A_SYMBOL for column in columns) <= _LETTERS_A_PANEL * panels:
            return len(columns)
    return 1


def _entries(rows: pd.DataFrame, styles: dict[str, SeriesStyle]) -> list[Artist]:
    if rates.shows_rates(rows):
        return rates.legend_entries(rows, styles)
    entries: list[Artist] = [
        _series_entry(name, rows[rows.series == name], series_style)
        for name, series_style in styles.items()
        if name
    ]
    # A case's own label says what it is, unless it is a simulation.
    unexplained = rows[(rows.x_name != "case") | rows.role.isin(style.SIMULATED_ROLES)]
    if _needs_roles(unexplained):
        by_role = unexplained.groupby("role", sort=False)
        entries += [_role_entry(str(role), of_role) for role, of_role in by_role]
    if any(not floor_of(panel).empty for _, panel in rows.groupby(["part", "panel"])):
        entries.append(Patch(label="no depth reaches this", **style.UNREACHABLE))
    return entries


def add_legend(
    above: FigureBase, rows: pd.DataFrame, styles: dict[str, SeriesStyle], panels_across: int
) -> None:
    """Put a legend under a figure or a part, given its rows, unless there is nothing to explain."""
    entries = _entries(rows, styles)
    if not entries:
        return
    columns = _columns([str(entry.get_label()) for entry in entries], panels_across)
    above.legend(handles=entries, loc="outside lower center", ncols=columns)
