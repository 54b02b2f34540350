"""Joining the rows of a figure's parts into the table that its CSV holds."""

from typing import Any, NamedTuple

import pandas as pd

from qspcap.plots.cells import guarded
from qspcap.study.figure_data.kinds import KINDS
from qspcap.study.figure_data.plot import Plot
from qspcap.study.figure_data.sources import Sources

# Every table starts with these, and a table with no rows has no others.
COLUMNS = ["part", "panel", "series", "role", "x_name", "x", "y_name", "y", "stderr"]


class Part(NamedTuple):
    """One plot of a figure, and its files. `name` is "" if the figure has no `parts`."""

    name: str
    plot: Plot
    sources: Sources


def read_parts(records: dict[str, dict[str, Any]]) -> list[Part]:
    """Read a figure job's settings, which hold each part's options and sources under its name."""
    parts = []
    for name, record in records.items():
        plot = KINDS[record["kind"]].of(record)
        parts.append(Part(name, plot, Sources.from_record(record)))
    return parts


def figure_table(parts: list[Part]) -> pd.DataFrame:
    """The rows of all the parts. Further columns stand in the order in which they first appear."""
    records = []
    for part in parts:
        for row in part.plot.rows(part.sources):
            record = {"part": part.name} | row.columns()
            records.append({column: guarded(cell) for column, cell in record.items()})
    if not records:
        return pd.DataFrame([], columns=COLUMNS)
    return pd.DataFrame(records)
