"""Draws a figure from its CSV: markers with error bars for simulations, lines for the rest."""

import io
import math
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from qspcap.plots import style
from qspcap.storage import PathLike, damaged, read_bytes

_COLUMNS = ["part", "panel", "series", "role", "x_name", "x", "y_name", "y", "stderr"]
_BAND_ERRORS = 2
_MAX_CSV_BYTES = 2**30
_SIMULATED = ("measured", "folded")
Look = dict[str, Any]


def read_figure_data(path: PathLike) -> pd.DataFrame:
    data = read_bytes(path, limit=_MAX_CSV_BYTES)
    try:
        if not data.endswith((b"\n", b"\r")):
            raise ValueError  # it was cut in the middle of a row
        texts = dict.fromkeys(("part", "panel", "series", "x", "case"), str)
        table = pd.read_csv(io.BytesIO(data), dtype=texts, keep_default_na=False, na_values=[""])
        table[_COLUMNS[:3]] = table[_COLUMNS[:3]].fillna("")
        table[_COLUMNS[-2:]].astype(float)
        if table[_COLUMNS[3:7]].isna().any(axis=None):
            raise ValueError
    except (ValueError, KeyError):
        raise damaged(path, "figure's CSV") from None
    return table


def _looks(names: list[str]) -> dict[str, Look]:
    """Series of one channel share its colour, and differ in their markers' fill."""
    looks: dict[str, Look] = {}
    for index, name in enumerate(names):
        channel = next((c for c in style.CHANNEL_COLOURS if c in name.split(", ")), None)
        colour = style.CHANNEL_COLOURS[channel] if channel else style.PALETTE[index % 8]
        again = any(look["color"] == colour for look in looks.values())
        looks[name] = {
            "color": colour,
            "marker": style.MARKERS[index % 8],
            "mfc": "white" if again else colour,
        }
    return looks


def _draw_cases(axes: Axes, panel: pd.DataFrame, looks: dict[str, Look]) -> None:
    cases = list(panel.x.unique())
    for (series, role), rows in panel.groupby(["series", "role"], sort=False):
        places = [cases.index(case) for case in rows.x]
        look = looks[str(series)] | (style.FOLDED if role == "folded" else {"markersize": 5})
        axes.errorbar(rows.y, places, xerr=rows.stderr, linestyle="", **look)
    axes.set_yticks(range(len(cases)), [style.as_text(case) for case in cases])
    axes.set(
        xscale="log", xlabel=style.axis_label(panel.y_name.iloc[0]), ylim=(len(cases) - 0.5, -0.5)
    )


def _draw_curves(axes: Axes, panel: pd.DataFrame, looks: dict[str, Look], given: Look) -> None:
    x_name, y_name = panel.x_name.iloc[0], panel.y_name.iloc[0]
    logarithmic = given.get("yscale", "linear" if y_name in style.LINEAR else "log") == "log"
    panel = panel.assign(x=panel.x.astype(float))
    panel = panel[panel.y > 0] if logarithmic else panel
    modelled = panel.role.str.match("fit|extrapolation|by ").any()
    for (series, role), rows in panel.groupby(["series", "role"], sort=False):
        look = looks[str(series)]
        if role in _SIMULATED:
            line = "" if modelled else "-"
            axes.errorbar(
                rows.x,
                rows.y,
                rows.stderr,
                linestyle=line,
                linewidth=0.6,
                elinewidth=0.8,
                zorder=3,
                **look | (style.FOLDED if role == "folded" else {}),
            )
        elif role == "optimum":
            axes.plot(
                rows.x,
                rows.y,
                "*",
                color=look["color"],
                markersize=10,
                mec="black",
                mew=0.4,
                zorder=4,
            )
        else:
            pale = 0.55 if look["mfc"] == "white" else 1
            axes.plot(
                rows.x,
                rows.y,
                linestyle=style.line_style(str(role)),
                color=look["color"],
                alpha=pale,
            )
            if rows.stderr.any():
                half = _BAND_ERRORS * rows.stderr
                low = (rows.y - half).clip(lower=rows.y / 3)
                axes.fill_between(
                    rows.x, low, rows.y + half, color=look["color"], alpha=0.15, linewidth=0
                )
    if y_name in style.AGREEMENT:
        axes.axhline(style.AGREEMENT[y_name], color="black", linewidth=0.5)
    wide = len(panel) and x_name != "size" and 0 < panel.x.min() * 15 < panel.x.max()
    axes.set(xlabel=style.axis_label(x_name), ylabel=style.axis_label(y_name))
    axes.set(xscale=given.get("xscale", "log" if wide else "linear"))
    if (
        axes.get_xscale() == "log"
        and x_name in ("tau", "depth")
        and panel.x.max() < 200 * panel.x.min()
    ):
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    if x_name in ("size", "fold") and axes.get_xscale() == "linear":
        axes.locator_params(axis="x", integer=True)
    if logarithmic and len(panel):
        axes.set_yscale("log")
        # A bound or an ideal model may fall far below everything of interest.
        shown = panel[~panel.role.isin(["bound", "ideal model"])]
        axes.set_ylim(bottom=max(axes.get_ylim()[0], shown.y.min() / 4) if len(shown) else None)


def _folded_label(part: pd.DataFrame) -> str:
    sizes = part["size"][part.role == "folded"].dropna().unique() if "size" in part else []
    return f"folded, n = {sizes[0]:g}" if len(sizes) == 1 else "folded"


def _legend(part: pd.DataFrame, looks: dict[str, Look]) -> list[Line2D]:
    marked = set(part.series[part.role.isin(_SIMULATED)])
    handles = []
    for name in filter(None, looks):
        look: Look = looks[name] | ({"linestyle": ""} if name in marked else {"marker": ""})
        handles.append(Line2D([], [], label=style.as_text(name), **look))
    roles = list(part.role.unique())
    for role in roles if len(roles) > 1 or "folded" in roles else ():
        marker = {"measured": "o", "folded": "o", "optimum": "*"}.get(role, "")
        line = "" if marker else style.line_style(role)
        label = "simulated" if role == "measured" else role
        look = {"color": "#555555", "marker": marker, "linestyle": line, "label": label}
        if role == "folded":
            look |= style.FOLDED | {"label": _folded_label(part)}
        handles.append(Line2D([], [], **look))
    return handles


def _draw_part(frame: SubFigure, part: pd.DataFrame, given: Look) -> None:
    panels = [panel for _, panel in part.groupby("panel", sort=False)]
    looks, by_case = _looks(list(part.series.unique())), part.x_name.iloc[0] == "case"
    row = frame.subplots(1, len(panels), squeeze=False, sharey=by_case)[0]
    for axes, panel in zip(row, panels, strict=True):
        if by_case:
            _draw_cases(axes, panel, looks)
        else:
            _draw_curves(axes, panel, looks, given)
    if handles := _legend(part, looks):
        most = 4 if len(panels) > 1 else 2
        columns = math.ceil(len(handles) / math.ceil(len(handles) / most))
        frame.legend(handles=handles, loc="outside lower center", ncols=columns)
    if "title" in given:
        frame.suptitle(style.as_text(given["title"]), fontsize=8.5)


def render(table: pd.DataFrame, looks: dict[str, Look], path: PathLike) -> None:
    """A part takes a row, or half of one if it has a single panel."""
    rows: list[list[tuple[str, pd.DataFrame]]] = []
    room = 0
    for name, part in table.groupby("part", sort=False):
        if part.panel.nunique() > room:
            rows.append([])
            room = 2
        rows[-1].append((str(name), part))
        room -= part.panel.nunique()
    across = max((sum(part.panel.nunique() for _, part in row) for row in rows), default=1)
    with matplotlib.rc_context(style.SETTINGS):
        width, height = style.PANEL_INCHES
        figure = Figure(
            figsize=(width * across, (height + 0.5) * max(1, len(rows))), layout="constrained"
        )
        grid = figure.add_gridspec(max(1, len(rows)), 2)
        for index, row in enumerate(rows):
            for column, (name, part) in enumerate(row):
                cell = grid[index, column] if len(row) > 1 else grid[index, :]
                _draw_part(figure.add_subfigure(cell), part, looks.get(name, {}))
        style.save(figure, path)
