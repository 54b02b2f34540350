"""How well the paper's extrapolation held, against folded runs of the circuits that it predicts.

Section 5 of the paper extrapolates from short chains to long ones, which it could not simulate. A
folded run simulates the real circuit of a long chain on a smaller target, and so can test that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.study.claims.findings import Findings
from qspcap.values import Value

# The figures that set folded runs beside the extrapolation.
_FIGURES = ("rslt", "rslt_n")
# The columns of a figure's CSV that tell one run from another.
_RUN_COLUMNS = ["channel", "size", "tau", "rate", "depth", "construction"]


class Prediction(NamedTuple):
    """The extrapolation's value divided by a folded run's, at that run's own rate and depth.

    A ratio is None if the figure has no positive value for that quantity. Its standard error is
    that of the folded run alone.
    """

    channel: str
    size: int
    tau: float
    rate: float
    ratios: ByQuantity[Value | None]


def _prediction(findings: Findings, rows: pd.DataFrame) -> Prediction:
    """Compare one run, which has a row in the panel of each quantity."""
    run = rows.iloc[0]
    size = int(run["size"])
    answer = findings.answer(run.channel, run.rate, size, run.construction, run.tau, int(run.depth))
    extrapolated = ByQuantity(failure=answer.failure, infidelity=answer.infidelity)
    ratios: dict[Quantity, Value] = {}
    for row in rows.itertuples():
        if row.y > 0:
            quantity = Quantity(row.panel)
            per_rate = Value(extrapolated.of(quantity) / run.rate)
            ratios[quantity] = per_rate.over(Value(row.y, row.stderr))
    by_quantity = ByQuantity(ratios.get(Quantity.FAILURE), ratios.get(Quantity.INFIDELITY))
    return Prediction(run.channel, size, run.tau, run.rate, by_quantity)


def predictions(findings: Findings) -> Iterator[Prediction]:
    """Yield a comparison for each folded run in the main figures. A run in both comes twice."""
    for name in _FIGURES:
        if name not in findings.figures:
            continue
        table = findings.figures[name]
        folded = table.query("role == 'folded' and y_name.str.endswith('_per_rate')")
        if "reading" in folded:
            folded = folded[folded.reading.fillna(findings.reading) == findings.reading]
        if folded.empty:
            continue
        for _, rows in folded.groupby(_RUN_COLUMNS):
            yield _prediction(findings, rows)
