"""The legend under one part of a figure: its series in colour, and then its roles in grey."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from qspcap.plots import rates, style
from qspcap.plots.style import SeriesStyle

# So many letters fit on a line of the legend under one panel, if an entry's symbol counts as eight.
_LETTERS_A_PANEL = 70
_LETTERS_A_SYMBOL = 8


def _series_entries(part: pd.DataFrame, styles: dict[str, SeriesStyle]) -> list[Line2D]:
    """Show each named series by its marker if it has simulations, or else by a line."""
    simulated = set(part.series[part.role.isin(style.SIMULATED_ROLES)])
    entries = []
    for name, series_style in styles.items():
        if not name:
            continue
        options = series_style.options()
        if name in simulated:
            options["linestyle"] = ""
        else:
            options["marker"] = ""
        entries.append(Line2D([], [], label=style.as_text(name), **options))
    return entries


def _folded_label(part: pd.DataFrame) -> str:
    """Name the size of the folded chains too, if they all have one size."""
    if "size" not in part:
        return "folded"
    sizes = part["size"][part.role == "folded"].dropna().unique()
    return f"folded, n = {sizes[0]:g}" if len(sizes) == 1 else "folded"


def _role_entry(part: pd.DataFrame, role: str) -> Line2D:
    if role in style.MARKS:
        return Line2D([], [], label=role, color=style.GREY, **style.mark_options(role))
    marker = "o" if role in style.SIMULATED_ROLES else ""
    linestyle = "" if marker else style.line_style(role)
    options: dict[str, Any] = {"color": style.GREY, "marker": marker, "linestyle": linestyle}
    label = role
    if role == "measured":
        label = "simulated"
    elif role == "folded":
        label = _folded_label(part)
        options |= style.FOLDED_MARKER
    return Line2D([], [], label=label, **options)


def _columns(labels: list[str], panels: int) -> int:
    """Take as few lines as fit the part's width, and fill them evenly, column by column."""
    for lines in range(math.ceil(len(labels) / (2 * panels)), len(labels)):
        columns = np.array_split(list(map(len, labels)), math.ceil(len(labels) / lines))
        if sum(max(column) + _LETTERS_A_SYMBOL for column in columns) <= _LETTERS_A_PANEL * panels:
            return len(columns)
    return 1


def _entries(part: pd.DataFrame, styles: dict[str, SeriesStyle]) -> list[Artist]:
    if rates.shows_rates(part):
        return rates.legend_entries(part, styles)
    entries: list[Artist] = [*_series_entries(part, styles)]
    # A case's own label says what it is, unless it is a simulation.
    needs_entry = (part.x_name != "case") | part.role.isin(style.SIMULATED_ROLES)
    roles = list(part.role[needs_entry].unique())
    # A lone role needs no entry, but folded runs must always be marked as such.
    if len(roles) > 1 or "folded" in roles:
        entries += [_role_entry(part, role) for role in roles]
    return entries


def add_legend(subfigure: SubFigure, part: pd.DataFrame, styles: dict[str, SeriesStyle]) -> None:
    """Put a legend under a part, given its rows of the CSV, unless there is nothing to explain."""
    entries = _entries(part, styles)
    if not entries:
        return
    columns = _columns([str(entry.get_label()) for entry in entries], part.panel.nunique())
    subfigure.legend(handles=entries, loc="outside lower center", ncols=columns)
