"""The row that every kind of plot yields: one plotted point, with its panel and its curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qspcap.capacity.fits import Value
from qspcap.study.results import Result

# The labels that a simulated point's row carries, if it has them, in the order of their columns.
_RESULT_COLUMNS = (
    "case",
    "size",
    "channel",
    "rate",
    "construction",
    "echo",
    "members",
    "fold",
    "tau",
    "depth",
    "epsilon",
    "trials",
)
_SYMBOLS = {"tau": "τ", "depth": "m", "rate": "p", "size": "n", "epsilon": "ε", "fold": "W"}


@dataclass(frozen=True, kw_only=True)
class Row:
    """One plotted point, and one line of a figure's CSV.

    Attributes:
        panel: Rows with the same panel share a pair of axes. A part has one panel or two.
        series: Rows of the same series share a colour, and the legend shows this name.
        role: "measured" or "folded" for a simulation, which is drawn as a marker. Any other role
            names a formula or a fit, which is drawn as a line.
        x_name: What the horizontal axis shows.
        x: A number or, if `x_name` is "case", the case's name.
        y_name: What the vertical axis shows.
        y: The value, with its standard error.
        details: Further columns of the CSV, by name.
    """

    panel: str
    series: str
    role: str
    x_name: str
    x: float | str
    y_name: str
    y: Value
    details: dict[str, Any] = field(default_factory=dict)

    def to_record(self) -> dict[str, Any]:
        """The row's values, by column."""
        return {
            "panel": str(self.panel),
            "series": self.series,
            "role": self.role,
            "x_name": self.x_name,
            "x": self.x,
            "y_name": str(self.y_name),
            "y": self.y.value,
            "stderr": self.y.stderr,
            **self.details,
        }


def role_of(result: Result) -> str:
    """The role of a simulated point: "folded" if it was run on a fold, and else "measured"."""
    return "measured" if result.labels.fold is None else "folded"


def simulated_row(
    result: Result, *, panel: str, series: str, x_name: str, y_name: str, y: Value
) -> Row:
    """The row of a simulated point, at its label `x_name`, with its settings as further columns."""
    labels = {key: result.label(key) for key in _RESULT_COLUMNS}
    return Row(
        panel=panel,
        series=series,
        role=role_of(result),
        x_name=x_name,
        x=result.label(x_name),
        y_name=y_name,
        y=y,
        details={key: value for key, value in labels.items() if value is not None},
    )


def _legend_text(key: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if key == "fold" and value is None:
        return "whole"
    return f"{_SYMBOLS.get(key, key)} = {value}".removesuffix(".0")


def series_name(result: Result, keys: Sequence[str]) -> str:
    """Name a point's series by its values of these keys, as in "τ = 8, p = 1e-06"."""
    return ", ".join(_legend_text(key, result.label(key)) for key in keys)
