"""Draws a panel of the highest rates that several constructions tolerate, and says which is ahead.

Besides the usual columns, its rows have these:

    panel_title     stands above the panel
    lead            on the winner's row, colours a strip along the top
    trotter_order   is written above a product formula's point
    repeats         is written under QSP's points, where it is large

Every size and threshold here was chosen for looks.
"""

from itertools import groupby

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Transform, offset_copy

from qspcap.plots import style, words
from qspcap.plots.row import CLEAR_LEAD, INSIDE, OUTSIDE, UNCLEAR_LEAD
from qspcap.plots.style import PartLooks, SeriesStyle

_NOTE_SIZE = 6.5
_SHIFT_POINTS = 1.2
_OPACITY = {CLEAR_LEAD: 1.0, UNCLEAR_LEAD: 0.3}
# These are shares of the axes: the strip's height, and the room around the points.
_STRIP = 0.07
_Y_MARGIN = 0.26
_X_MARGIN = 0.07
# These are shares of its width: that of a letter, and the least between two notes of repeats.
_LETTER = 0.0155
_NOTE_SPACING = 0.16
_MANY_REPEATS = 2


def shows_rates(rows: pd.DataFrame) -> bool:
    """Whether these rows of a figure's CSV are of highest rates."""
    return bool(rows.y_name.str.startswith("max_rate").all())


def draw_rates(
    axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle], looks: PartLooks
) -> None:
    """Draw each construction's points with their error bars, and then all that explains them."""
    x_name = panel.x_name.iloc[0]
    panel = panel.assign(x=panel.x.astype(float))
    axes.set(
        xlabel=words.axis_label(x_name),
        ylabel=words.axis_label(panel.y_name.iloc[0]),
        xscale=looks.xscale or "log",
        yscale=looks.yscale or "log",
    )
    _fit_axes_to_points(axes, panel)
    for index, (series, series_style) in enumerate(styles.items()):
        # Series stand a little apart, or their error bars would hide one another.
        shift = _SHIFT_POINTS * (index - (len(styles) - 1) / 2)
        shifted = offset_copy(axes.transData, axes.get_figure(root=True), x=shift, units="points")
        _draw_series(axes, panel[panel.series == series], series_style, shifted)

    # Each point's place across the axes, from 0 to 1.
    to_axes = axes.transScale + axes.transLimits
    panel = panel.assign(across=to_axes.transform(panel[["x", "y"]].to_numpy())[:, 0])
    _draw_strip(axes, panel, styles)
    _write_orders(axes, panel, styles)
    _write_repeats(axes, panel, styles)


def _bar_ends(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """A model's error is one of the logarithm, so a bar reaches the same factor each way."""
    factor = np.exp(rows.stderr / rows.y)
    return rows.y / factor, rows.y * factor


def _fit_axes_to_points(axes: Axes, panel: pd.DataFrame) -> None:
    """Hold every error bar, and leave room for the notes."""
    for ends in _bar_ends(panel):
        axes.update_datalim(np.column_stack([panel.x, ends]))
    axes.margins(x=_X_MARGIN, y=_Y_MARGIN)
    axes.autoscale_view()
    axes.set_autoscale_on(False)


def _draw_series(axes: Axes, rows: pd.DataFrame, look: SeriesStyle, place: Transform) -> None:
    axes.plot(rows.x, rows.y, color=look.colour, linewidth=0.8, transform=place)
    for role, points in rows.groupby("role"):
        options = look.options()
        options["mfc"] = "white" if role == OUTSIDE else look.colour
        axes.plot(points.x, points.y, linestyle="", mew=0.8, zorder=3, transform=place, **options)
    ends = _bar_ends(rows)
    axes.vlines(rows.x, *ends, color=look.colour, linewidth=0.6, alpha=0.6, transform=place)


def _draw_strip(axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle]) -> None:
    """Give each point's stretch of the strip the winner's colour, and name it where it fits."""
    places = np.sort(panel.across.unique())
    edges = np.concatenate([[0], (places[:-1] + places[1:]) / 2, [1]])
    leaders = panel.dropna(subset="lead")
    winner_at = {row.across: (row.series, row.lead) for row in leaders.itertuples()}
    for winner, run in groupby(range(len(places)), lambda index: winner_at.get(places[index])):
        if winner is None:
            continue
        series, lead = map(str, winner)
        indices = list(run)
        left, right = edges[indices[0]], edges[indices[-1] + 1]
        for colour, opacity in (("white", 1.0), (styles[series].colour, _OPACITY[lead])):
            stretch = axes.fill_between([left, right], 1 - _STRIP, 1, transform=axes.transAxes)
            stretch.set(facecolor=colour, alpha=opacity, linewidth=0, zorder=2.4)
        if right - left > _LETTER * len(series):
            axes.annotate(
                words.as_text(series),
                ((left + right) / 2, 1 - _STRIP / 2),
                xycoords="axes fraction",
                ha="center",
                va="center_baseline",
                color="white" if lead == CLEAR_LEAD else "black",
                fontsize=_NOTE_SIZE,
            )


def _write_note(axes: Axes, text: str, x: float, y: float, rise: float, colour: str) -> None:
    """Write beside a point, `rise` printer's points above it, over any error bar there."""
    axes.annotate(
        text,
        (x, y),
        (0, rise),
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        fontsize=_NOTE_SIZE,
        bbox={"facecolor": "white", "linewidth": 0, "pad": 0.3, "alpha": 0.85},
    )


def _write_orders(axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle]) -> None:
    highest = panel.groupby("x").y.max()
    rows = panel.dropna(subset="trotter_order")
    for row in rows.to_dict("records"):
        text = "B" if row.get("trotter_scheme") == "blanes-moan" else f"{row['trotter_order']:g}"
        _write_note(axes, text, row["x"], highest[row["x"]], 7.5, styles[row["series"]].colour)


def _write_repeats(axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle]) -> None:
    """Write the greatest repeats first, and then any others for which there is room."""
    many = panel[panel.repeats >= _MANY_REPEATS].sort_values("repeats", ascending=False)
    written: list[float] = []
    for across in many.across:
        if any(abs(across - other) < _NOTE_SPACING for other in written):
            continue
        written.append(across)
        here = panel[panel.across == across]
        qsp = here[here.trotter_order.isna()]
        for line, (series, repeats) in enumerate(zip(qsp.series, qsp.repeats, strict=True)):
            text = f"×{float(f'{repeats:.2g}'):g}"
            rise = -11 - 7.5 * line
            _write_note(axes, text, here.x.iloc[0], here.y.min(), rise, styles[series].colour)


def legend_entries(part: pd.DataFrame, styles: dict[str, SeriesStyle]) -> list[Artist]:
    """Explain the series, and whichever of the open markers, notes and strip the part has."""
    entries: list[Artist] = [
        Line2D([], [], label=words.as_text(name), linewidth=0.8, **series_style.options())
        for name, series_style in styles.items()
    ]

    def add_symbol(label: str, marker: str, size: float, fill: str = style.GREY) -> None:
        is_text = marker.startswith("$")
        symbol = Line2D([], [], label=label, linestyle="", color=style.GREY, marker=marker)
        symbol.set(markersize=size, markerfacecolor=fill, markeredgewidth=0 if is_text else 0.8)
        entries.append(symbol)

    if (part.role != INSIDE).any():
        add_symbol(OUTSIDE, "o", 3.6, fill="white")
    if part.trotter_order.notna().any():
        add_symbol("the formula's best order (B: Blanes–Moan)", r"$\mathrm{4}$", 5)
    if (part.repeats >= _MANY_REPEATS).any():
        add_symbol("QSP's runs for one success", r"$\times\!\mathrm{3}$", 10)
    for lead, opacity in _OPACITY.items():
        if (part.lead == lead).any():
            entries.append(Patch(label=lead, facecolor=style.GREY, alpha=opacity))
    return entries
