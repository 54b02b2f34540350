"""Our value for each kind of claim, from a study's fits and its figures' data.

A claim in config/published.yaml names one of these functions under `measure: {is: NAME}`, and its
other keys there are the function's keyword arguments. So the names of both have to stay. A function
raises NotRunError if the study did not produce what it needs. Sections are those of the paper.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

import qspcap.study.claims.long_runs as long_runs
from qspcap.algorithms.components import calibrated_rate
from qspcap.algorithms.cost import chain_cost
from qspcap.algorithms.qsp.fits import Fit, fit
from qspcap.circuit.design import Design
from qspcap.errors import require_choice
from qspcap.phases.bounds import least_depth
from qspcap.simulate.quantities import Quantity
from qspcap.study.claims.findings import Findings, NotRunError, Ours, readings_in
from qspcap.study.counts import chain_counts, gate_model, savings
from qspcap.values import Value

# The sizes over which section 4.2 fits its gate model.
_GATE_MODEL_SIZES = range(4, 51)
_COUNTED = "counted"
# The place of a power law's exponent among its parameters.
_EXPONENT = 2

MEASURES: dict[str, Callable[..., Ours]] = {}


def _measure(function: Callable[..., Ours]) -> Callable[..., Ours]:
    """Enter a function in MEASURES under its own name."""
    MEASURES[function.__name__] = function
    return function


# ---- Claims that need no simulation ----


@_measure
def count(_findings: Findings, size: int, kind: str) -> Ours:
    """Return the gates of one kind per query, or the qubits, of a chain's circuit (section 4.2)."""
    counts = chain_counts(size, Design())
    require_choice("kind", kind, counts)
    return Ours(Value(counts[kind]), _COUNTED)


@_measure
def gate_model_term(_findings: Findings, index: int) -> Ours:
    """Return the gate model's coefficient of n, d or 2^d, for index 0, 1 or 2 (section 4.2)."""
    return Ours(Value(gate_model(_GATE_MODEL_SIZES)[index]), _COUNTED)


@_measure
def saving(_findings: Findings, size: int, of: str) -> Ours:
    """Return the percentage of gates that one optimizing pass saves, or "all" do (section 3.2).

    The total includes the saving in depth from the numerical error bound, which needs about 2τ
    queries where the asymptotic bound needs eτ.
    """
    shares = savings(size)
    require_choice("saving", of, shares)
    share = 1 - (1 - shares[of]) * 2 / math.e if of == "all" else shares[of]
    return Ours(Value(100 * share), _COUNTED)


@_measure
def depth(_findings: Findings, tau: float, epsilon: float) -> Ours:
    """Return the fewest queries that give a series error of at most epsilon (section 2.3.2)."""
    return Ours(Value(least_depth(tau, epsilon)), "computed")


# ---- Claims about fitted models ----


def _fit(findings: Findings, model: str, name: str) -> Fit:
    fits = findings.model(model).fits
    require_choice("fit", name, fits)
    return fits[name]


def _per_rate(findings: Findings, model: str, fitted: Value) -> Ours:
    """A fitted value, for each unit of the rate in the report's own reading."""
    factor = calibrated_rate(1.0, findings.reading if model == "over-rotation" else None)
    return Ours(fitted.scaled(factor), f"fit at n = {findings.size}")


@_measure
def constant(findings: Findings, model: str, name: str, index: int = 0, size: int = 0) -> Ours:
    """Return parameter `index` of the fit `name` of one channel's model, such as χ or ζ.

    With `size` it is for that chain: from a run, or else by the gates per query (section 4.4.1).
    """
    curve = _fit(findings, model, name)
    if index >= len(curve.parameters):
        raise NotRunError  # too few times were run to fix it
    fitted = curve.parameter(index)
    if not size:
        ours = _per_rate(findings, model, fitted)
        return ours._replace(value=fitted) if index == _EXPONENT else ours
    if curve.shape == "proportional":
        with suppress(NotRunError):
            return long_runs.hazard_per_query(findings, model, size, Quantity(name))
    gate_ratio = chain_cost(size, Design()).gates / findings.model(model).cost.gates
    scaled = _per_rate(findings, model, fitted.scaled(gate_ratio))
    return scaled._replace(evidence=long_runs.extrapolated(findings))


@_measure
def fit_at(findings: Findings, model: str, name: str, tau: float) -> Ours:
    """Return the value at tau of the fit `name` of one channel's model."""
    return _per_rate(findings, model, _fit(findings, model, name).at(tau))


# ---- Claims about the points of a figure ----


def _from_figure(findings: Findings, figure: str, rows: pd.DataFrame, value: Value) -> Ours:
    """Name the figure, and its reading of over-rotation if that is not the report's."""
    others = [f"read as {name}" for name in readings_in(rows) if name != findings.reading]
    return Ours(value, ", ".join([f"figure {figure}", *others]))


def _power_law_exponent(x: pd.Series, rows: pd.DataFrame) -> Value:
    """Fit log y = a log x + b to the rows, and return a. The error of log y is stderr / y."""
    if len(set(x)) < 2:
        raise NotRunError
    logs = [Value(math.log(y), stderr / y) for y, stderr in zip(rows.y, rows.stderr, strict=True)]
    return fit("linear", np.log(x), logs).parameter()


@_measure
def worst_over_epsilon(findings: Findings, panel: str, power: int) -> Ours:
    """Return the largest ratio of failure or infidelity to ε^power, with no noise (section 4.3)."""
    rows = findings.points("th_m", panel=panel)
    return _from_figure(findings, "th_m", rows, Value(float((rows.y / rows.epsilon**power).max())))


@_measure
def rate_exponent(findings: Findings, tau: float) -> Ours:
    """Return the power of the rate with which failure grows, at the best depths (section 4.4)."""
    rows = findings.points("depol_m", panel=Quantity.FAILURE, tau=tau)
    best = rows.loc[rows.groupby("rate").y.idxmin()]
    return _from_figure(findings, "depol_m", best, _power_law_exponent(best.rate, best))


@_measure
def growth(findings: Findings, figure: str, against: str, **columns: Any) -> Ours:
    """Return the exponent of a power law in the column `against`, through one series of points."""
    rows = findings.points(figure, **columns)
    return _from_figure(findings, figure, rows, _power_law_exponent(rows.get(against, []), rows))


@_measure
def ratio(
    findings: Findings, figure: str, of: dict[str, Any], to: dict[str, Any], **both: Any
) -> Ours:
    """Return the ratio of two points of a figure, each picked by the values of its columns."""
    rows = pd.concat([findings.points(figure, **own, **both)[:1] for own in (of, to)])
    numerator, denominator = map(Value, rows.y, rows.stderr)
    return _from_figure(findings, figure, rows, numerator.over(denominator))


@_measure
def best_epsilon_over_rate(findings: Findings) -> Ours:
    """Return the median of ε / p at the best depth, under over-rotation (section 4.5)."""
    rows = findings.points("coherent_cap", panel=Quantity.FAILURE)
    median = Value(float((rows.epsilon / rows.rate).median()))
    return _from_figure(findings, "coherent_cap", rows, median)


# ---- Claims about long chains at tau = n² (section 5) ----

highest_rate = _measure(long_runs.highest_rate)
largest_size = _measure(long_runs.largest_size)
infidelity = _measure(long_runs.infidelity)


@_measure
def infidelity_at_limit(findings: Findings, channel: str, size: int) -> Ours:
    """Return the infidelity at our own highest rate."""
    return infidelity(findings, channel, size, highest_rate(findings, channel, size).value.value)


@_measure
def coherent_advantage(findings: Findings, channel: str, size: int) -> Ours:
    """Return how many times higher the rate of over-rotation may be than that of this channel."""
    coherent = highest_rate(findings, "over-rotation", size)
    stochastic = highest_rate(findings, channel, size)
    evidence = " and ".join(dict.fromkeys([coherent.evidence, stochastic.evidence]))
    return Ours(coherent.value.over(stochastic.value), evidence)
