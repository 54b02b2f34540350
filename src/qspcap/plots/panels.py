"""Draws one panel of a figure: markers with error bars for simulations, and lines for the rest.

A panel is given as its rows of the figure's CSV. Rows with the same `series` and `role` make one
curve. Every size and threshold here was chosen for looks.
"""

import math
import statistics
from typing import Any, Literal

import pandas as pd
from matplotlib.axes import Axes

from qspcap.plots import style, words
from qspcap.plots.row import BIAS, EXPERIMENT, OBSERVABLE, OWN_ERROR, SHIFT
from qspcap.plots.style import PartLooks, SeriesStyle

# The band around a curve spans this many standard errors on each side.
_BAND_ERRORS = 2
# The x axis is logarithmic if its largest value is over this many times its smallest.
_LOG_X_ABOVE_RATIO = 15
# An axis of cases that is narrower than this is widened, as for a single point.
_NARROWEST_CASE_RATIO = 2
# These have a linear x axis, however wide it is.
_COUNTS_OF_SITES = ("size", "largest_chain")


def draw_cases(axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle]) -> None:
    """Draw a panel whose `x` names cases. They are listed downward, and the values run across."""
    cases = list(panel.x.unique())
    is_all_zero = bool((panel.y == 0).all())
    for (series, role), rows in panel.groupby(["series", "role"], sort=False):
        positions = [cases.index(case) for case in rows.x]
        options = styles[str(series)].options()
        options |= style.FOLDED_MARKER if role == "folded" else {"markersize": 5}
        if role not in style.SIMULATED_ROLES:
            options |= style.COMPUTED_MARKER
        axes.errorbar(rows.y, positions, xerr=_bar_lengths(rows), linestyle="", **options)
    axes.set_yticks(range(len(cases)), [words.as_text(case) for case in cases])
    # The cases' names leave the axes narrow.
    label = words.axis_label(panel.y_name.iloc[0]).replace(", ", ",\n")
    axes.set(xlabel=label, ylim=(len(cases) - 0.5, -0.5))
    if is_all_zero:
        _show_only_zero(axes, "x")
        return
    axes.set_xscale("log")
    _name_zero_series(axes, panel)
    for case in _always_zero(panel, "x"):
        place = (0.02, cases.index(case))
        axes.annotate("0", place, xycoords=axes.get_yaxis_transform(), va="center", fontsize=7)
    least, most = axes.get_xlim()
    if most < _NARROWEST_CASE_RATIO * least:
        axes.set_xlim(least / _NARROWEST_CASE_RATIO, most * _NARROWEST_CASE_RATIO)
    if "note" in panel:
        _write_notes(axes, panel.dropna(subset="note"), cases)


def _always_zero(panel: pd.DataFrame, column: str) -> list[str]:
    """The labels in this column whose values are all 0, as a product formula's failure is."""
    groups = panel.groupby(column, sort=False)
    return [str(label) for label, rows in groups if (rows.y == 0).all()]


def _show_only_zero(axes: Axes, axis: Literal["x", "y"]) -> None:
    """Set a linear axis whose values are all 0, where Matplotlib would show negative ones too."""
    axes.set(**{f"{axis}lim": (-0.05, 1)})


def _name_zero_series(axes: Axes, panel: pd.DataFrame) -> None:
    """Say which series a logarithmic axis has no place for."""
    names = list(filter(None, _always_zero(panel, "series")))
    if not names:
        return
    zero = panel[panel.series.isin(names)]
    # If one label marks just these, as "trotter" may, that says it.
    every = list(panel.series.unique())
    if 1 < len(names) < len(every):
        for label in names[0].split(", "):
            if [name for name in every if label in name.split(", ")] == names:
                names = [label]
                break
    text = "; ".join(words.series_label(name, zero) for name in names) + ": always 0"
    # It stands above the panel's heading.
    lines_below = "\n" * (1 + words.settings_line(panel).count("\n"))
    axes.set_title(words.wrapped(text) + lines_below, loc="right", fontsize=7)


def _write_notes(axes: Axes, rows: pd.DataFrame, cases: list[str]) -> None:
    """Write each case's note beside its error bar, on the side that has more room."""
    middle = statistics.geometric_mean(axes.get_xlim())
    for case, value, stderr, note in zip(rows.x, rows.y, rows.stderr, rows.note, strict=True):
        side = 1 if value <= middle else -1
        axes.annotate(
            words.as_text(note),
            (value + side * stderr, cases.index(case)),
            (5 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize=7,
        )


def draw_curves(
    axes: Axes, panel: pd.DataFrame, styles: dict[str, SeriesStyle], looks: PartLooks
) -> None:
    """Draw a panel whose `x` is a number. On a logarithmic y axis, only positive values show."""
    x_name = panel.x_name.iloc[0]
    y_name = panel.y_name.iloc[0]
    labels = {"xlabel": words.axis_label(x_name, panel), "ylabel": words.axis_label(y_name, panel)}
    default_yscale = "linear" if y_name in style.LINEAR_Y_NAMES else "log"
    is_all_zero = bool((panel.y == 0).all())
    is_log_y = (looks.yscale or default_yscale) == "log" and not is_all_zero
    panel = panel.assign(x=panel.x.astype(float))
    if is_log_y:
        _name_zero_series(axes, panel)
        panel = panel[panel.y > 0]

    modelled = set(panel.series[panel.role.str.startswith(style.MODEL_ROLES)])
    for (series, role), rows in panel.groupby(["series", "role"], sort=False):
        series_style = styles[str(series)]
        if role in style.SIMULATED_ROLES:
            joined = series not in modelled
            _draw_simulated(axes, rows, series_style, folded=role == "folded", joined=joined)
        elif role in style.POINTS:
            _draw_points(axes, rows, series_style, str(role))
        elif role in style.MARKS:
            _draw_marks(axes, rows, series_style, str(role))
        else:
            _draw_line(axes, rows, series_style, str(role))
    if y_name in style.AGREEMENT:
        axes.axhline(style.AGREEMENT[y_name], color="black", linewidth=0.5)

    axes.set(**labels)
    usual_xscale = "linear" if y_name in style.OBSERVED_Y_NAMES else None
    _scale_x_axis(axes, panel.x, x_name, looks.xscale or usual_xscale)
    if is_log_y and not panel.empty:
        _make_y_axis_logarithmic(axes, panel)
    if is_all_zero:
        _show_only_zero(axes, "y")
    _shade_below(axes, floor_of(panel))


def floor_of(panel: pd.DataFrame) -> pd.DataFrame:
    """The rows of the curve under which no depth brings failure, if the panel has just one.

    The best depth is that of least failure, so another depth may well have less infidelity.
    """
    boundary = panel[(panel.role == style.BOUNDARY_ROLE) & panel.y_name.str.startswith("failure")]
    return boundary if boundary.series.nunique() == 1 else boundary.iloc[:0]


def _shade_below(axes: Axes, curve: pd.DataFrame) -> None:
    if not curve.empty:
        bottom, _ = axes.set_ylim(axes.get_ylim())  # which the shading must not move
        axes.fill_between(curve.x, bottom, curve.y, **style.UNREACHABLE)


def _draw_simulated(
    axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, *, folded: bool, joined: bool
) -> None:
    options = series_style.options()
    if folded:
        options |= style.FOLDED_MARKER
    axes.errorbar(
        rows.x,
        rows.y,
        _bar_lengths(rows),
        linestyle=series_style.line if joined else "",
        linewidth=0.6,
        elinewidth=0.8,
        zorder=3,
        **options,
    )


def _room_above(rows: pd.DataFrame) -> pd.Series:
    """How far each value could rise, before it was a probability of 1."""
    quantity, _, divisor = rows.y_name.iloc[0].partition("_per_")
    ceiling = math.inf
    if quantity in style.PROBABILITIES and not divisor:
        ceiling = 1
    elif quantity in style.PROBABILITIES and divisor == "rate" and "rate" in rows:
        ceiling = (1 / rows.rate).fillna(math.inf)
    return (ceiling - rows.y).clip(lower=0)


def _bar_lengths(rows: pd.DataFrame) -> list[pd.Series]:
    """One standard error downward, and as much upward as there is room for."""
    return [rows.stderr, rows.stderr.clip(upper=_room_above(rows))]


def _span(rows: pd.DataFrame, standard_errors: float) -> tuple[pd.Series, pd.Series]:
    """The lower and upper ends of a band or of error bars."""
    half_width = standard_errors * rows.stderr
    # A band that reached zero would fill a logarithmic axis to its bottom.
    floor = {OBSERVABLE: -math.inf, BIAS: 0}.get(rows.y_name.iloc[0], rows.y / 3)
    low = (rows.y - half_width).clip(lower=floor)
    high = rows.y + half_width.clip(upper=_room_above(rows))
    return low, high


def _draw_points(axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, role: str) -> None:
    options: dict[str, Any] = {"color": series_style.colour, **style.POINTS[role]}
    has_band = len(rows) >= style.LEAST_POINTS_OF_A_BAND.get(role, math.inf)
    bars = None if has_band or not rows.stderr.any() else rows.stderr
    # Caps tell a measurement's bar from that of the prediction which lies over it.
    caps = 2.5 if role == EXPERIMENT else 0
    axes.errorbar(rows.x, rows.y, bars, elinewidth=0.8, capsize=caps, zorder=3, **options)
    if has_band:
        _draw_band(axes, rows, options["color"])


def _draw_marks(axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, role: str) -> None:
    colour = series_style.colour
    axes.plot(rows.x, rows.y, color=colour, zorder=4, **style.mark_options(role))
    if rows.stderr.any():
        axes.vlines(rows.x, *_span(rows, 1), color=colour, linewidth=0.8)


def _draw_line(axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, role: str) -> None:
    """Draw a count, a formula or a fit, with a band if it has an uncertainty."""
    colour = style.GREY if role.startswith(style.LIMIT_ROLE) else series_style.colour
    opacity = 0.55 if series_style.hollow else 1
    # A limit on bias has a line on each side of the exact value.
    for _, line in rows.groupby("side", dropna=False) if "side" in rows else [(None, rows)]:
        axes.plot(line.x, line.y, linestyle=style.line_style(role), color=colour, alpha=opacity)
    if role not in (OWN_ERROR, SHIFT):  # whose sum has the band
        _draw_band(axes, rows, colour)


def _draw_band(axes: Axes, rows: pd.DataFrame, colour: str) -> None:
    if rows.stderr.any():
        low, high = _span(rows, _BAND_ERRORS)
        axes.fill_between(rows.x, low, high, color=colour, alpha=0.15, linewidth=0)


def _scale_x_axis(axes: Axes, x: pd.Series, x_name: str, chosen_scale: str | None) -> None:
    is_wide = not x.empty and 0 < x.min() * _LOG_X_ABOVE_RATIO < x.max()
    default_scale = "log" if is_wide and x_name not in _COUNTS_OF_SITES else "linear"
    scale = chosen_scale or default_scale
    axes.set(xscale=scale)
    if scale == "linear" and x_name in (*_COUNTS_OF_SITES, "fold", "depth"):
        axes.locator_params(axis="x", integer=True)
    if x_name == "trotter_order":
        axes.set_xticks(x.unique())


def _make_y_axis_logarithmic(axes: Axes, panel: pd.DataFrame) -> None:
    """The axis ends a little below the lowest value of interest, wherever a bound may go."""
    axes.set_yscale("log")
    of_interest = panel[~panel.role.isin(style.CLIPPED_ROLES)]
    bottom = None
    if not of_interest.empty:
        automatic_bottom = axes.get_ylim()[0]
        bottom = max(automatic_bottom, of_interest.y.min() / 4)
    axes.set_ylim(bottom=bottom)
    highest = style.HIGHEST.get(panel.y_name.iloc[0], math.inf)
    if panel.y.min() < highest < axes.get_ylim()[1]:
        axes.set_ylim(top=highest)
