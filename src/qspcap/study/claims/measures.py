"""Our value for each kind of claim, from a study's fits and its figures' data.

A claim in config/published.yaml names one of these functions under `measure: {is: NAME}`, and its
other keys there are the function's keyword arguments. So the names of both have to stay. A function
raises LookupError if the study did not produce what it needs. Sections are those of the paper.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from qspcap.capacity.cost import chain_cost
from qspcap.capacity.fits import Value, fit
from qspcap.capacity.highest_rate import solve_rate
from qspcap.capacity.largest_chain import largest_chain
from qspcap.capacity.limit import Limit
from qspcap.circuit.design import Design
from qspcap.phases.bounds import least_depth
from qspcap.simulate.quantities import Quantity
from qspcap.study.claims.findings import Findings
from qspcap.study.counts import chain_counts, gate_model, savings

# The failure probability at which section 5 states its limits on rate and size.
_LIMIT = Limit(0.1)
# The sizes over which section 4.2 fits its gate model.
_GATE_MODEL_SIZES = range(4, 51)

MEASURES: dict[str, Callable[..., Value]] = {}


def _measure(function: Callable[..., Value]) -> Callable[..., Value]:
    """Enter a function in MEASURES under its own name."""
    MEASURES[function.__name__] = function
    return function


# ---- Claims that need no simulation ----


@_measure
def count(_findings: Findings, size: int, kind: str) -> Value:
    """Return the gates of one kind per query, or the qubits, of a chain's circuit (section 4.2)."""
    return Value(chain_counts(size, Design())[kind])


@_measure
def gate_model_term(_findings: Findings, index: int) -> Value:
    """Return the gate model's coefficient of n, d or 2^d, for index 0, 1 or 2 (section 4.2)."""
    return Value(gate_model(_GATE_MODEL_SIZES)[index])


@_measure
def saving(_findings: Findings, size: int, of: str) -> Value:
    """Return the percentage of gates that one optimizing pass saves, or "all" do (section 3.2).

    The total includes the saving in depth from the numerical error bound, which needs about 2τ
    queries where the asymptotic bound needs eτ.
    """
    share = savings(size)[of]
    if of == "all":
        share = 1 - (1 - share) * 2 / math.e
    return Value(100 * share)


@_measure
def depth(_findings: Findings, tau: float, epsilon: float) -> Value:
    """Return the fewest queries that give a series error of at most epsilon (section 2.3.2)."""
    return Value(least_depth(tau, epsilon))


# ---- Claims about fitted models ----


@_measure
def constant(findings: Findings, model: str, name: str, index: int = 0, size: int = 0) -> Value:
    """Return parameter `index` of the fit `name` of one channel's model, such as χ or ζ.

    With `size`, it is scaled to that chain by the gates per query (section 4.4.1).
    """
    fitted = findings.calibrations["paper"][model]
    gate_ratio = chain_cost(size, Design()).gates / fitted.cost.gates if size else 1
    return fitted.fits[name].parameter(index).scaled(gate_ratio)


@_measure
def fit_at(findings: Findings, model: str, name: str, tau: float) -> Value:
    """Return the value at tau of the fit `name` of one channel's model."""
    return findings.calibrations["paper"][model].fits[name].at(tau)


# ---- Claims about the points of a figure ----


def _power_law_exponent(x: pd.Series, rows: pd.DataFrame) -> Value:
    """Fit log y = a log x + b to the rows, and return a. The error of log y is stderr / y."""
    if len(set(x)) < 2:
        raise LookupError
    logs = [Value(math.log(y), stderr / y) for y, stderr in zip(rows.y, rows.stderr, strict=True)]
    return fit("linear", np.log(x), logs).parameter()


@_measure
def worst_over_epsilon(findings: Findings, panel: str, power: int) -> Value:
    """Return the largest ratio of failure or infidelity to ε^power, with no noise (section 4.3)."""
    rows = findings.points("th_m", panel=panel)
    return Value(float((rows.y / rows.epsilon**power).max()))


@_measure
def rate_exponent(findings: Findings, tau: float) -> Value:
    """Return the power of the rate with which failure grows, at the best depths (section 4.4)."""
    rows = findings.points("depol_m", panel=Quantity.FAILURE, tau=tau)
    best_at_each_rate = rows.loc[rows.groupby("rate").y.idxmin()]
    return _power_law_exponent(best_at_each_rate.rate, best_at_each_rate)


@_measure
def growth(findings: Findings, figure: str, against: str, **columns: Any) -> Value:
    """Return the exponent of a power law in the column `against`, through one series of points."""
    rows = findings.points(figure, **columns)
    return _power_law_exponent(rows[against], rows)


@_measure
def ratio(
    findings: Findings, figure: str, of: dict[str, Any], to: dict[str, Any], **both: Any
) -> Value:
    """Return the ratio of two points of a figure, each picked by the values of its columns."""
    numerator = findings.point(figure, **of, **both)
    denominator = findings.point(figure, **to, **both)
    return numerator.over(denominator)


@_measure
def best_epsilon_over_rate(findings: Findings) -> Value:
    """Return the median of ε / p at the best depth, under over-rotation (section 4.5)."""
    rows = findings.points("coherent_cap", panel=Quantity.FAILURE)
    return Value(float((rows.epsilon / rows.rate).median()))


# ---- Claims extrapolated to long chains at tau = n² (section 5) ----


@_measure
def highest_rate(findings: Findings, channel: str, size: int, construction: str = "paper") -> Value:
    """Return the error rate at which a chain of this size fails one run in ten."""
    answer = solve_rate(lambda rate: findings.answer(channel, rate, size, construction), _LIMIT)
    return Value(answer.max_rate or 0.0, answer.max_rate_stderr or 0.0)


@_measure
def infidelity_at_limit(findings: Findings, channel: str, size: int) -> Value:
    """Return the infidelity at that highest rate."""
    rate = highest_rate(findings, channel, size).value
    answer = findings.answer(channel, rate, size)
    return Value(answer.infidelity, answer.infidelity_stderr)


@_measure
def coherent_advantage(findings: Findings, channel: str, size: int) -> Value:
    """Return how many times higher the rate of over-rotation may be than that of this channel."""
    coherent = highest_rate(findings, "over-rotation", size)
    stochastic = highest_rate(findings, channel, size)
    return coherent.over(stochastic)


@_measure
def largest_size(findings: Findings, channel: str, rate: float) -> Value:
    """Return the longest chain that fails at most one run in ten at this error rate."""
    answer = largest_chain(lambda size: findings.answer(channel, rate, size), _LIMIT)
    low, high = answer.max_size_range or (0, 0)
    # The range spans two standard errors on each side.
    return Value(answer.max_size or 0, (high - low) / 4)
