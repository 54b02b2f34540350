"""Reads a figure's CSV, and lays out the figure.

The CSV has a row for each plotted point. A figure is made of *parts*, each with its own title and
legend. A part is a line of *panels*, each a pair of axes. Within a panel, `series` picks a point's
colour, and `role` says whether it is a simulation or lies on a formula or a fit.
"""

import io
from typing import Any, NamedTuple

import matplotlib
import pandas as pd
from matplotlib.figure import Figure, SubFigure

from qspcap.plots import style
from qspcap.plots.legend import add_legend
from qspcap.plots.panels import draw_cases, draw_curves
from qspcap.plots.rates import draw_rates, shows_rates
from qspcap.plots.style import PartLooks
from qspcap.storage import PathLike, damaged, read_bytes

# The columns that every figure's CSV has: those that may be blank, those that may not, and numbers.
_LABEL_COLUMNS = ["part", "panel", "series"]
_REQUIRED_COLUMNS = ["role", "x_name", "x", "y_name"]
_NUMBER_COLUMNS = ["y", "stderr"]
# These hold a user's own words, which must stay text even if they look like numbers.
_TEXT_COLUMNS = [*_LABEL_COLUMNS, "x", "case", "title", "note"]
# A round limit, 1 GB, on a file that is read whole.
_MAX_CSV_BYTES = 2**30
# Two panels fill the width of a page.
_PANELS_ACROSS = 2


class _Part(NamedTuple):
    """One part of a figure: its rows of the CSV, its number of panels, and how it looks."""

    rows: pd.DataFrame
    panels: int
    looks: PartLooks


def _parse_csv(data: bytes) -> pd.DataFrame:
    """Raise ValueError or KeyError if the data is not a whole figure's CSV."""
    if not data.endswith((b"\n", b"\r")):
        raise ValueError("it was cut in the middle of a row")
    types = dict.fromkeys(_TEXT_COLUMNS, str)
    table = pd.read_csv(io.BytesIO(data), dtype=types, keep_default_na=False, na_values=[""])
    table[_LABEL_COLUMNS] = table[_LABEL_COLUMNS].fillna("")
    table[_NUMBER_COLUMNS].astype(float)  # only to check that they are numbers
    if table[_REQUIRED_COLUMNS].isna().any(axis=None):
        raise ValueError("a required cell is blank")
    return table


def read_figure_data(path: PathLike) -> pd.DataFrame:
    """Read a figure's CSV. Raises InputError if it is cut short or lacks what a plot needs."""
    data = read_bytes(path, limit=_MAX_CSV_BYTES)
    try:
        return _parse_csv(data)
    except (ValueError, KeyError):
        raise damaged(path, "figure's CSV") from None


def _arrange(parts: list[_Part]) -> list[list[_Part]]:
    """Put the parts into lines, in order. Two parts share a line if each has a single panel."""
    lines: list[list[_Part]] = []
    room = 0
    for part in parts:
        if part.panels > room:
            lines.append([])
            room = _PANELS_ACROSS
        lines[-1].append(part)
        room -= part.panels
    return lines


def _blank_figure(lines: list[list[_Part]]) -> Figure:
    """Return a figure large enough for these lines of parts, and for one panel at least."""
    panels_in_lines = [sum(part.panels for part in line) for line in lines]
    width = style.PANEL_WIDTH_INCHES * max(panels_in_lines, default=1)
    height = (style.PANEL_HEIGHT_INCHES + style.LEGEND_HEIGHT_INCHES) * max(1, len(lines))
    return Figure(figsize=(width, height), layout="constrained")


def _title(part: _Part) -> str | None:
    """The config's title for the part, or else the one in its rows, if any."""
    if part.looks.title is not None or "title" not in part.rows:
        return part.looks.title
    return next(iter(part.rows.title.dropna()), None)


def _draw_part(subfigure: SubFigure, part: _Part) -> None:
    panels = [rows for _, rows in part.rows.groupby("panel", sort=False)]
    styles = style.series_styles(part.rows.series.unique())
    only_cases = bool((part.rows.x_name == "case").all())
    (line_of_axes,) = subfigure.subplots(1, len(panels), squeeze=False, sharey=only_cases)
    for axes, panel in zip(line_of_axes, panels, strict=True):
        if panel.x_name.iloc[0] == "case":
            draw_cases(axes, panel, styles)
        elif shows_rates(panel):
            draw_rates(axes, panel, styles, part.looks)
        else:
            draw_curves(axes, panel, styles, part.looks)
    add_legend(subfigure, part.rows, styles)
    title = _title(part)
    if title is not None:
        subfigure.suptitle(style.as_text(title), fontsize=8.5)


def render(table: pd.DataFrame, looks: dict[str, dict[str, Any]], path: PathLike) -> None:
    """Draw a figure, and write it to a file.

    Args:
        table: The figure's CSV, as `read_figure_data` gives it.
        looks: For each part's name, the config's `title`, `xscale` and `yscale`, where it has them.
        path: The file to write. Its suffix picks the format: .pdf, .png or .svg.
    """
    parts = []
    for name, rows in table.groupby("part", sort=False):
        part_looks = PartLooks.from_config(looks.get(str(name), {}))
        parts.append(_Part(rows, rows.panel.nunique(), part_looks))
    lines = _arrange(parts)
    with matplotlib.rc_context(style.SETTINGS):
        figure = _blank_figure(lines)
        grid = figure.add_gridspec(max(1, len(lines)), _PANELS_ACROSS)
        for line_number, line in enumerate(lines):
            for column, part in enumerate(line):
                cell = grid[line_number, column] if len(line) > 1 else grid[line_number, :]
                _draw_part(figure.add_subfigure(cell), part)
        style.save(figure, path)
