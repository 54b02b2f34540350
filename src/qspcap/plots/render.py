"""Reads a figure's CSV, and lays out the figure.

The CSV has a row for each plotted point. A figure is made of *parts*, each with its own title. A
part is a line of *panels*, each a pair of axes. Within a panel, `series` picks a point's colour,
and `role` says whether it is a simulation or lies on a formula or a fit. Parts that show the same
series share a legend.
"""

import io
import string
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple

import matplotlib
import pandas as pd
from matplotlib.figure import Figure, SubFigure

from qspcap.plots import style, words
from qspcap.plots.cells import unguarded
from qspcap.plots.legend import add_legend
from qspcap.plots.panels import draw_cases, draw_curves
from qspcap.plots.rates import draw_rates, shows_rates
from qspcap.plots.style import PartLooks, SeriesStyle
from qspcap.plots.ticks import label_logarithmic_axes
from qspcap.storage import PathLike, damaged, read_bytes

# The columns that every figure's CSV has: those that may be blank, those that may not, and numbers.
_LABEL_COLUMNS = ["part", "panel", "series"]
_REQUIRED_COLUMNS = ["role", "x_name", "x", "y_name"]
_NUMBER_COLUMNS = ["y", "stderr"]
# These hold a user's own words, which must stay text even if they look like numbers.
_TEXT_COLUMNS = [
    *_LABEL_COLUMNS,
    *("x", "case", "system", "lattice", "state", "device", "title", "note"),
    *("observable", "x_label"),
]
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
    for column in table.columns.intersection(_TEXT_COLUMNS):
        table[column] = table[column].map(unguarded).astype(table[column].dtype)
    table[_LABEL_COLUMNS] = table[_LABEL_COLUMNS].fillna("")
    table[_NUMBER_COLUMNS] = table[_NUMBER_COLUMNS].astype(float)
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


def _panels_across(lines: list[list[_Part]]) -> int:
    return max((sum(part.panels for part in line) for line in lines), default=1)


def _blank_figure(lines: list[list[_Part]], legends: int) -> Figure:
    """Return a figure large enough for these lines of parts, and for one panel at least."""
    width = style.PANEL_WIDTH_INCHES * _panels_across(lines)
    height = style.PANEL_HEIGHT_INCHES * max(1, len(lines)) + style.LEGEND_HEIGHT_INCHES * legends
    return Figure(figsize=(width, height), layout="constrained")


def _share_a_legend(parts: list[_Part]) -> bool:
    """Whether one legend will do: some part has every named series, and all are drawn alike."""
    names = [set(part.rows.series) - {""} for part in parts]
    are_drawn_alike = len({shows_rates(part.rows) for part in parts}) == 1
    return are_drawn_alike and set().union(*names) in names


def _title(part: _Part) -> str | None:
    """The config's title for the part, or else the one in its rows, if any."""
    if part.looks.title is not None or "title" not in part.rows:
        return part.looks.title
    return next(iter(part.rows.title.dropna()), None)


def _letters(panels: int) -> Iterator[str]:
    """Yield "(a)", "(b)" and so on, by which a caption names panels. A lone panel needs none."""
    if panels > 1:
        yield from (f"({letter})" for letter in string.ascii_lowercase)
    yield from repeat("")


def _draw_part(
    subfigure: SubFigure, part: _Part, styles: dict[str, SeriesStyle], letters: Iterator[str]
) -> None:
    panels = [rows for _, rows in part.rows.groupby("panel", sort=False)]
    only_cases = bool((part.rows.x_name == "case").all())
    (line_of_axes,) = subfigure.subplots(1, len(panels), squeeze=False, sharey=only_cases)
    for axes, panel in zip(line_of_axes, panels, strict=True):
        if panel.x_name.iloc[0] == "case":
            draw_cases(axes, panel, styles)
        elif shows_rates(panel):
            draw_rates(axes, panel, styles, part.looks)
        else:
            draw_curves(axes, panel, styles, part.looks)
        label_logarithmic_axes(axes)
        axes.set_title(f"{next(letters)}  {words.settings_line(panel)}".strip(), loc="left")
    title = _title(part)
    if title is not None:
        subfigure.suptitle(words.as_text(words.wrapped(title, part.panels)), fontsize=8.5)


def _styles(rows: pd.DataFrame) -> dict[str, SeriesStyle]:
    return style.series_styles(list(rows.series.unique()))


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
    has_one_legend = _share_a_legend(parts)
    shared_styles = _styles(table)
    letters = _letters(sum(part.panels for part in parts))
    with matplotlib.rc_context(style.SETTINGS):
        figure = _blank_figure(lines, legends=1 if has_one_legend else len(lines))
        grid = figure.add_gridspec(max(1, len(lines)), _PANELS_ACROSS)
        for line_number, line in enumerate(lines):
            for column, part in enumerate(line):
                cell = grid[line_number, column] if len(line) > 1 else grid[line_number, :]
                subfigure = figure.add_subfigure(cell)
                styles = shared_styles if has_one_legend else _styles(part.rows)
                _draw_part(subfigure, part, styles, letters)
                if not has_one_legend:
                    add_legend(subfigure, part.rows, styles, part.panels)
        if has_one_legend:
            add_legend(figure, table, shared_styles, _panels_across(lines))
        style.save(figure, path)
