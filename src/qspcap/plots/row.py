"""One plotted point, with its panel and its curve. Every figure is drawn from a table of these."""

from dataclasses import dataclass, field
from typing import Any

from qspcap.values import Value

# The roles in a panel of highest rates, and what its column `lead` says of the winner's row.
INSIDE = "calibrated model"
OUTSIDE = "outside the calibration's runs"
CLEAR_LEAD = "ahead by over two standard errors"
UNCLEAR_LEAD = "ahead, within the errors"
# The two panels of an observable, which are also their `y_name`, and the roles in each.
OBSERVABLE = "observable"
EXACT = "exact evolution"
NOISELESS = "noiseless circuit"
NOISY = "noisy circuit"
PREDICTED = "predicted"
EXPERIMENT = "experiment"
BIAS = "bias"
HARM = "bias without cancellation"
OWN_ERROR = "|noiseless − exact|"
SHIFT = "|noisy − noiseless|"
WORST_BIAS = "worst bias up to this time"
AT_LEAST = "answer: at least this long"
# The symbol of a setting, by its column, in a series' name and in a panel's heading.
SYMBOLS = {
    "tau": "τ",
    "depth": "m",
    "rate": "p",
    "size": "n",
    "epsilon": "ε",
    "fold": "W",
    "delta": "Δ",
}


@dataclass(frozen=True, kw_only=True)
class Row:
    """One plotted point, and one line of a figure's CSV.

    Attributes:
        panel: Rows with the same panel share a pair of axes. A part has one panel or two.
        series: Rows of the same series share a colour, and the legend shows this name.
        role: "measured" or "folded" for a simulation, which is drawn as a marker. So are the few
            in `style.MARKS` and `style.POINTS`. Any other role names a formula or a fit, which is
            drawn as a line.
        x_name: What the horizontal axis shows.
        x: A number or, if `x_name` is "case", the case's name.
        y_name: What the vertical axis shows.
        y: The value, with its standard error.
        details: Further columns of the CSV, by name. Two are drawn: a `title` stands above the
            part, unless the config gives it one, and a case's `note` stands beside its point.
            A panel of highest rates draws more, which `plots/rates.py` lists. The columns
            `observable` and `x_label` label the axis of that name, and `side` parts a line in two.
    """

    panel: str
    series: str
    role: str
    x_name: str
    x: float | str
    y_name: str
    y: Value
    details: dict[str, Any] = field(default_factory=dict)

    def columns(self) -> dict[str, Any]:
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
