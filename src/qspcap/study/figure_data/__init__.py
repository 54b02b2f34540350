"""A figure's data: a table with one row for each plotted point, from finished simulations and fits.

    kinds/        One file for each kind of plot.
    plot.py       What a kind of plot must provide, and what it may ask of the planner.
    sources.py    The simulations, fits and timings that a part is drawn from.
    rows.py       The row of a simulated point.
    questions.py  What the kinds share that ask capacity questions.
    overlays.py   The bounds, models and fits that can be laid over a sweep.
    table.py      Joins the rows of a figure's parts.
    published_models.py
                  The paper's own models, which `kind: published` draws for comparison.

The planner imports the kinds, in order to ask each what it needs. Nothing here imports the planner,
and only `table.py` imports pandas.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def figure_data(parts: dict[str, dict[str, Any]]) -> "pd.DataFrame":
    """A figure's table, from its job's settings. Workflows import this by its path."""
    from qspcap.study.figure_data import table  # pandas is slow to import

    return table.figure_table(table.read_parts(parts))
