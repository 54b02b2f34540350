"""The best evidence on a chain that runs for tau = n², as the paper's section 5 has it.

That is a run of the very circuit, whole or folded, if figures/limits.csv has one. Otherwise it is
the paper's own extrapolation, with our constants.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from qspcap.capacity.calibration import hazard
from qspcap.capacity.fits import Value
from qspcap.capacity.highest_rate import solve_rate
from qspcap.capacity.largest_chain import largest_chain
from qspcap.capacity.limit import Limit, predicted
from qspcap.simulate.quantities import Quantity
from qspcap.study.claims.findings import Findings, NotRunError, Ours

_FIGURE = "limits"
# The failure probability at which section 5 states its limits on rate and size.
_LIMIT = Limit(0.1)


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
        return Ours(Value(_LIMIT.hazard).over(run.hazard_per_rate), run.evidence)
    answer = solve_rate(lambda rate: findings.answer(channel, rate, size, construction), _LIMIT)
    rate = Value(answer.max_rate or 0.0, answer.max_rate_stderr or 0.0)
    return Ours(rate, extrapolated(findings))


def infidelity(findings: Findings, channel: str, size: int, rate: float) -> Ours:
    """The infidelity of a chain of this size, at this rate."""
    with suppress(NotRunError):
        run = _run(findings, channel, size, Quantity.INFIDELITY)
        at_rate, stderr = run.hazard_per_rate.scaled(rate)
        return Ours(Value(-math.expm1(-at_rate), stderr * math.exp(-at_rate)), run.evidence)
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
    answer = largest_chain(lambda size: findings.answer(channel, rate, size), _LIMIT)
    least, most = answer.max_size_range or (0, 0)
    return Ours(Value(answer.max_size or 0, (most - least) / 4), extrapolated(findings))
