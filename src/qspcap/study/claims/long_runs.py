"""The best evidence on a chain that runs for tau = n², as the paper's section 5 has it.

That is a run of the very circuit, whole or folded, if figures/limits.csv has one. Otherwise it is
the paper's own extrapolation, with our constants.
"""

from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.question import Sought
from qspcap.algorithms.run import predicted
from qspcap.capacity.axes import AXES, FIRST_SIZE
from qspcap.capacity.frontier import Frontier
from qspcap.simulate.quantities import Quantity
from qspcap.study.claims.findings import Findings, NotRunError, Ours
from qspcap.values import Value, hazard, probability

_FIGURE = "limits"
# The failure probability at which section 5 states its limits on rate and size.
_LIMIT = Limit(0.1)
# A search starts from this rate, at which nothing has saturated.
_LOW_RATE = 1e-9


class _Run(NamedTuple):
    """One quantity of one run. Its hazard is taken to be in proportion to the rate."""

    hazard_per_rate: Value
    depth: int
    evidence: str


def _runs(
    findings: Findings, channel: str, quantity: Quantity, construction: str = "paper"
) -> pd.DataFrame:
    columns = {"channel": channel, "y_name": quantity, "construction": construction}
    if channel == "over-rotation":
        columns["reading"] = findings.reading
    rows = findings.points(_FIGURE, ("measured", "folded"), **columns)
    return rows[rows.tau == rows["size"] ** 2]


def _kind_of(rows: pd.DataFrame) -> str:
    return "folded" if (rows.role == "folded").any() else "exact"


def _run(
    findings: Findings, channel: str, size: int, quantity: Quantity, construction: str = "paper"
) -> _Run:
    rows = _runs(findings, channel, quantity, construction)
    rows = rows[rows["size"] == size][:1]
    if rows.empty:
        raise NotRunError
    run = rows.iloc[0]
    per_rate = hazard(Value(run.y, run.stderr)).scaled(1 / run.rate)
    return _Run(per_rate, int(run.depth), f"{_kind_of(rows)} runs at p = {run.rate:g}")


def extrapolated(findings: Findings) -> str:
    """The evidence for a value that comes of the paper's extrapolation."""
    return f"extrapolated from n = {findings.size}"


def hazard_per_query(findings: Findings, channel: str, size: int, quantity: Quantity) -> Ours:
    """χ or ζ, from a run. Raises NotRunError if there is none."""
    run = _run(findings, channel, size, quantity)
    return Ours(run.hazard_per_rate.scaled(1 / run.depth), run.evidence)


def highest_rate(findings: Findings, channel: str, size: int, construction: str = "paper") -> Ours:
    """The error rate at which a chain of this size fails one run in ten."""
    with suppress(NotRunError):
        run = _run(findings, channel, size, Quantity.FAILURE, construction)
        return Ours(Value(_LIMIT.harm).over(run.hazard_per_rate), run.evidence)
    rates = Frontier(
        lambda rate: findings.answer(channel, rate, size, construction), AXES[Sought.RATE]
    )
    return Ours(rates.crossing(_LIMIT, _LOW_RATE).at, extrapolated(findings))


def infidelity(findings: Findings, channel: str, size: int, rate: float) -> Ours:
    """The infidelity of a chain of this size, at this rate."""
    with suppress(NotRunError):
        run = _run(findings, channel, size, Quantity.INFIDELITY)
        return Ours(probability(run.hazard_per_rate.scaled(rate)), run.evidence)
    answer = findings.answer(channel, rate, size)
    return Ours(predicted(answer, Quantity.INFIDELITY), extrapolated(findings))


def largest_size(findings: Findings, channel: str, rate: float) -> Ours:
    """The longest chain that fails at most one run in ten, at this error rate.

    Runs settle it only if they include the next longer chain. The standard error is a quarter of
    the range that comes of moving every failure by two standard errors each way.
    """
    with suppress(NotRunError):
        rows = _runs(findings, channel, Quantity.FAILURE)
        rows = rows[rows.rate == rate]
        least, size, most = (
            max(rows["size"][rows.y + errors * rows.stderr <= _LIMIT.most], default=0)
            for errors in (2, 0, -2)
        )
        pair = rows[rows["size"].isin([size, size + 1])]
        if pair["size"].nunique() == 2:
            evidence = f"{_kind_of(pair)} runs of n = {size:g} and {size + 1:g}"
            return Ours(Value(size, (most - least) / 4), evidence)
    sizes = Frontier(lambda size: findings.answer(channel, rate, int(size)), AXES[Sought.SIZE])
    size = int(sizes.crossing(_LIMIT, FIRST_SIZE).at.value)
    least, most = sizes.range(_LIMIT, FIRST_SIZE)
    return Ours(Value(size, (most - least) / 4), extrapolated(findings))
