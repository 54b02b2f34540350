"""The curves that `overlays` lays over a sweep: bounds, models and fits of the paper's section 4.

Throughout, ε is the bound on the error of the series that a circuit's phases implement.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qspcap.algorithms.components import calibrated_noise
from qspcap.algorithms.qsp.calibration import Calibration
from qspcap.algorithms.qsp.depth import RESCALING_LOSS
from qspcap.algorithms.qsp.extrapolate import chain_model
from qspcap.algorithms.qsp.fits import fit
from qspcap.algorithms.run import predicted
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.study.figure_data.sources import FitName
from qspcap.study.points import Labels
from qspcap.study.results import Result

# Without noise, failure is proportional to ε and infidelity to ε² (section 4.3).
_POWER_OF_EPSILON = ByQuantity(failure=1, infidelity=2)
# Noise is taken to rule a point whose failure is this many times the error-free circuit's. It is a
# round choice, by which the series' own error is under 5% of any point that is fitted.
_NOISE_DOMINATES = 20
# The other overlays rest on the error of the series, or on the fits to QSP.
_FOR_PRODUCT_FORMULAS = ("optimum", "growth_fits")
# The numbers of points along a curve. They are round choices, enough for it to look smooth.
_FIT_POINTS = 40
_BOUNDARY_POINTS = 60


class Series(NamedTuple):
    """The simulated points of one series in one panel, in the order of their label `x_name`."""

    name: str
    results: list[Result]
    quantity: Quantity
    x_name: str

    @property
    def xs(self) -> list[float]:
        """The points' places along the horizontal axis."""
        return [result.label(self.x_name) for result in self.results]

    @property
    def epsilon_powers(self) -> list[float]:
        """At each point, ε for failure or ε² for infidelity."""
        power = _POWER_OF_EPSILON.of(self.quantity)
        return [result.measured.epsilon**power for result in self.results]


class Curve(NamedTuple):
    """A line to be drawn over a series. The legend shows its `role`."""

    series: Series
    role: str
    xs: list[float]
    ys: list[float]


def _bounds(series: Series, calibrations: dict[str, Calibration]) -> Iterator[Curve]:
    """The limits without noise: failure ≤ 4ε and infidelity ≤ (2ε)² (section 2.3.1)."""
    ys = [min(1.0, 4 * power) for power in series.epsilon_powers]
    yield Curve(series, "bound", series.xs, ys)


def _ideal_model(series: Series, calibrations: dict[str, Calibration]) -> Iterator[Curve]:
    """The error-free circuit: 1 − exp(−h), where h is a fitted multiple of ε or of ε²."""
    construction = series.results[0].labels.construction
    hazard = calibrations[construction]["ideal"].fits[series.quantity]
    ys = [-math.expm1(-hazard.at(power).value) for power in series.epsilon_powers]
    yield Curve(series, "ideal model", series.xs, ys)


def _optimum(series: Series, calibrations: dict[str, Calibration]) -> Iterator[Curve]:
    """The point of least failure, which is how section 4.1 defines the best depth.

    A product formula never fails, so it goes by infidelity.
    """
    can_fail = any(CONSTRUCTIONS[one.labels.construction].post_selected for one in series.results)
    harm = Quantity.FAILURE if can_fail else Quantity.INFIDELITY
    best = min(series.results, key=lambda result: result.value(harm).value)
    x = best.label(series.x_name)
    yield Curve(series, "optimum", [x], [best.value(series.quantity).value])


def _is_ruled_by_noise(result: Result) -> bool:
    threshold = _NOISE_DOMINATES * RESCALING_LOSS * result.measured.epsilon
    return result.measured.failure.value > threshold


def _linear_fit(series: Series, calibrations: dict[str, Calibration]) -> Iterator[Curve]:
    """A line through the origin, fitted where noise decides the result (section 4.4)."""
    noisy = [result for result in series.results if _is_ruled_by_noise(result)]
    if not noisy:
        return
    xs = [result.label(series.x_name) for result in noisy]
    values = [result.value(series.quantity) for result in noisy]
    line = fit("proportional", xs, values)
    yield Curve(series, "linear fit", series.xs, [line.at(x).value for x in series.xs])


def _growth_fits(series: Series, calibrations: dict[str, Calibration]) -> Iterator[Curve]:
    """The two laws that section 4.5 fits to over-rotation: a·x^c + b, and a·x + b."""
    values = [result.value(series.quantity) for result in series.results]
    if not any(value.value for value in values):
        return  # as for a product formula's failure
    grid = np.geomspace(min(series.xs), max(series.xs), _FIT_POINTS).tolist()
    for shape in ("power", "linear"):
        law = fit(shape, series.xs, values)
        yield Curve(series, f"{shape} fit", grid, [law.at(x).value for x in grid])


# The overlays that are drawn for each series on its own. The other one is "model".
_OF_ONE_SERIES: dict[str, Callable[[Series, dict[str, Calibration]], Iterator[Curve]]] = {
    "bounds": _bounds,
    "ideal_model": _ideal_model,
    "optimum": _optimum,
    "linear_fit": _linear_fit,
    "growth_fits": _growth_fits,
}


def _capacity_boundary(series: Series, calibrations: dict[str, Calibration]) -> Curve:
    """The calibrated model at the best depth for each τ (sections 4.4 and 4.5)."""
    first = series.results[0]
    channel = first.labels.calibrated_channel
    construction = first.labels.construction
    model = chain_model(calibrations[construction], construction, channel, first.circuit.size)
    noise = calibrated_noise(channel, first.as_calibrated.rate)
    taus = np.linspace(min(series.xs), max(series.xs), _BOUNDARY_POINTS).tolist()
    ys = [predicted(model.at(noise, tau), series.quantity).value for tau in taus]
    return Curve(series, "best-depth model", taus, ys)


def _joined_by_boundary(all_series: list[Series]) -> Iterator[Series]:
    """Join series that share a boundary, as those that differ only in depth do, under no name."""
    groups = defaultdict(list)
    for series in all_series:
        first = series.results[0]
        labels = first.labels
        noise = (labels.channel, labels.rate, labels.reading_in_use)
        groups[first.circuit.size, labels.construction, noise].append(series)
    for group in groups.values():
        name = group[0].name if len(group) == 1 else ""
        results = [result for series in group for result in series.results]
        yield group[0]._replace(name=name, results=results)


def overlay_curves(
    overlays: Sequence[str], all_series: list[Series], calibrations: dict[str, Calibration]
) -> Iterator[Curve]:
    """Yield the curves of the named overlays, for all the series of one panel."""
    for series in all_series:
        for name in overlays:
            if name != "model":
                yield from _OF_ONE_SERIES[name](series, calibrations)
    if "model" in overlays:
        for series in _joined_by_boundary(all_series):
            yield _capacity_boundary(series, calibrations)


def fits_for_overlays(overlays: Sequence[str], labels: Labels, x_name: str | None) -> list[FitName]:
    """The fitted models that these overlays need at one point. Raises `InputError` if none fits."""
    if labels.is_product_formula:
        for name in overlays:
            if name not in _FOR_PRODUCT_FORMULAS:
                raise InputError(f"the {name} overlay is of QSP, and cannot be laid over trotter")
    ideal = FitName(labels.construction, "ideal")
    if "model" in overlays:
        if labels.channel is None or labels.system is not None or x_name != "tau":
            raise InputError("the model overlay is for a chain and a channel, against tau")
        return [ideal, FitName(labels.construction, labels.calibrated_channel)]
    return [ideal] if "ideal_model" in overlays else []
