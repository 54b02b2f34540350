"""Draws one panel of a figure: markers with error bars for simulations, and lines for the rest.

A panel is given as its rows of the figure's CSV. Rows with the same `series` and `role` make one
curve. Every size and threshold here was chosen for looks.
"""

import statistics
import textwrap
from typing import Literal

import pandas as pd
from matplotlib.axes import Axes

from qspcap.plots import style
from qspcap.plots.style import PartLooks, SeriesStyle

# The band around a curve spans this many standard errors on each side.
_BAND_ERRORS = 2
# The x axis is logarithmic if its largest value is over this many times its smallest.
_LOG_X_ABOVE_RATIO = 15
# Under this ratio, a logarithmic axis of time or depth has too few powers of ten to label alone.
_FINE_TICKS_BELOW_RATIO = 200
# The same for the values of cases, whose axis is shorter and whose labels are longer.
_FINE_CASE_TICKS_BELOW_RATIO = 50
# An axis of cases that is narrower than this is widened, as for a single point.
_NARROWEST_CASE_RATIO = 2
# So many small letters fit above a panel.
_LETTERS_A_TITLE = 60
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
        axes.errorbar(rows.y, positions, xerr=rows.stderr, linestyle="", **options)
    axes.set_yticks(range(len(cases)), [style.as_text(case) for case in cases])
    axes.set(xlabel=style.axis_label(panel.y_name.iloc[0]), ylim=(len(cases) - 0.5, -0.5))
    if is_all_zero:
        _show_only_zero(axes, "x")
        return
    axes.set_xscale("log")
    _name_zero_series(axes, _always_zero(panel, "series"))
    for case in _always_zero(panel, "x"):
        place = (0.02, cases.index(case))
        axes.annotate("0", place, xycoords=axes.get_yaxis_transform(), va="center", fontsize=7)
    least, most = axes.get_xlim()
    if most < _NARROWEST_CASE_RATIO * least:
        axes.set_xlim(least / _NARROWEST_CASE_RATIO, most * _NARROWEST_CASE_RATIO)
    if most < _FINE_CASE_TICKS_BELOW_RATIO * least:
        style.use_fine_ticks(axes)
    if "note" in panel:
        _write_notes(axes, panel.dropna(subset="note"), cases)


def _always_zero(panel: pd.DataFrame, column: str) -> list[str]:
    """The labels in this column whose values are all 0, as a product formula's failure is."""
    groups = panel.groupby(column, sort=False)
    return [str(label) for label, rows in groups if (rows.y == 0).all()]


def _show_only_zero(axes: Axes, axis: Literal["x", "y"]) -> None:
    """Set a linear axis whose values are all 0, where Matplotlib would show negative ones too."""
    axes.set(**{f"{axis}lim": (-0.05, 1)})


def _name_zero_series(axes: Axes, names: list[str]) -> None:
    """Say which series a logarithmic axis has no place for."""
    if any(names):
        text = style.as_text("always 0: " + "; ".join(filter(None, names)))
        axes.set_title(textwrap.shorten(text, _LETTERS_A_TITLE), loc="right", fontsize=7)


def _write_notes(axes: Axes, rows: pd.DataFrame, cases: list[str]) -> None:
    """Write each case's note beside its error bar, on the side that has more room."""
    middle = statistics.geometric_mean(axes.get_xlim())
    for case, value, stderr, note in zip(rows.x, rows.y, rows.stderr, rows.note, strict=True):
        side = 1 if value <= middle else -1
        axes.annotate(
            style.as_text(note),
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
    default_yscale = "linear" if y_name in style.LINEAR_Y_NAMES else "log"
    is_all_zero = bool((panel.y == 0).all())
    is_log_y = (looks.yscale or default_yscale) == "log" and not is_all_zero
    panel = panel.assign(x=panel.x.astype(float))
    if is_log_y:
        _name_zero_series(axes, _always_zero(panel, "series"))
        panel = panel[panel.y > 0]

    has_model = any(role.startswith(style.MODEL_ROLES) for role in panel.role)
    for (series, role), rows in panel.groupby(["series", "role"], sort=False):
        series_style = styles[str(series)]
        if role in style.SIMULATED_ROLES:
            _draw_simulated(axes, rows, series_style, folded=role == "folded", joined=not has_model)
        elif role in style.MARKS:
            _draw_marks(axes, rows, series_style, str(role))
        else:
            _draw_line(axes, rows, series_style, str(role))
    if y_name in style.AGREEMENT:
        axes.axhline(style.AGREEMENT[y_name], color="black", linewidth=0.5)

    axes.set(xlabel=style.axis_label(x_name), ylabel=style.axis_label(y_name))
    _scale_x_axis(axes, panel.x, x_name, looks.xscale)
    if is_log_y and not panel.empty:
        _make_y_axis_logarithmic(axes, panel)
    if is_all_zero:
        _show_only_zero(axes, "y")


def _draw_simulated(
    axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, *, folded: bool, joined: bool
) -> None:
    options = series_style.options()
    if folded:
        options |= style.FOLDED_MARKER
    axes.errorbar(
        rows.x,
        rows.y,
        rows.stderr,
        linestyle="-" if joined else "",
        linewidth=0.6,
        elinewidth=0.8,
        zorder=3,
        **options,
    )


def _span(rows: pd.DataFrame, standard_errors: float) -> tuple[pd.Series, pd.Series]:
    """The lower and upper ends of a band or of error bars."""
    half_width = standard_errors * rows.stderr
    # A band that reached zero would fill a logarithmic axis to its bottom.
    low = (rows.y - half_width).clip(lower=rows.y / 3)
    high = rows.y + half_width
    if rows.y_name.iloc[0] in style.PROBABILITIES:
        high = high.clip(upper=1)
    return low, high


def _draw_marks(axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, role: str) -> None:
    colour = series_style.colour
    axes.plot(rows.x, rows.y, color=colour, zorder=4, **style.mark_options(role))
    if rows.stderr.any():
        axes.vlines(rows.x, *_span(rows, 1), color=colour, linewidth=0.8)


def _draw_line(axes: Axes, rows: pd.DataFrame, series_style: SeriesStyle, role: str) -> None:
    """Draw a count, a formula or a fit, with a band if it has an uncertainty."""
    colour = style.GREY if role.startswith(style.LIMIT_ROLE) else series_style.colour
    opacity = 0.55 if series_style.hollow else 1
    axes.plot(rows.x, rows.y, linestyle=style.line_style(role), color=colour, alpha=opacity)
    if rows.stderr.any():
        low, high = _span(rows, _BAND_ERRORS)
        axes.fill_between(rows.x, low, high, color=colour, alpha=0.15, linewidth=0)


def _scale_x_axis(axes: Axes, x: pd.Series, x_name: str, chosen_scale: str | None) -> None:
    is_wide = not x.empty and 0 < x.min() * _LOG_X_ABOVE_RATIO < x.max()
    default_scale = "log" if is_wide and x_name not in _COUNTS_OF_SITES else "linear"
    scale = chosen_scale or default_scale
    axes.set(xscale=scale)
    is_narrow = x.max() < _FINE_TICKS_BELOW_RATIO * x.min()
    if scale == "log" and x_name in ("tau", "depth") and is_narrow:
        style.use_fine_ticks(axes)
    if scale == "linear" and x_name in (*_COUNTS_OF_SITES, "fold"):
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
