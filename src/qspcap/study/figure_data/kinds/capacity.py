"""`kind: capacity`: the calibrated models at the best depth, beside simulated points.

These are the two plots of the paper's section 5: failure and infidelity per unit error rate,
against τ for a few sizes of chain, or against the size n at τ = n².
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qspcap.algorithms.components import calibrated_name
from qspcap.algorithms.qsp.calibration import Calibration
from qspcap.algorithms.qsp.extrapolate import chain_model
from qspcap.algorithms.run import predicted
from qspcap.errors import InputError, require_choice
from qspcap.noise.channels import DEFAULT_READING, Noise
from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.plot import Planner, Plot, register, require_reading
from qspcap.study.figure_data.rows import Row, simulated_row
from qspcap.study.figure_data.sources import FitName, Sources
from qspcap.study.points import calibrated_readings
from qspcap.study.results import Result

# For a plot that gives no rate and has no points: the least rate of the paper's section 4.
_DEFAULT_RATE = 1e-8
# The number of points along a curve against τ. It is a round choice, enough to look smooth.
_CURVE_POINTS = 40


@register
@dataclass(frozen=True, kw_only=True)
class CapacityPlot(Plot):
    """A curve for each channel and construction, with the points of `sweep` and of `folded`.

    Against τ, a plot with no `sweep` shows the points that the models were fitted to.

    Attributes:
        channels: The channels whose models are drawn.
        x: "tau" or "size".
        sizes: Against τ, each has a curve. Against size, the least and greatest are its ends.
        constructions: The constructions whose models are drawn.
        scaling: How χ and ζ are extrapolated to other sizes: by "gates" or by "slots".
        taus: The ends of a curve against τ.
        reading: The reading of over-rotation in the curves.
        rate: The error rate of the curves. By default it is the least among the points.
        show: The quantity of each panel.
    """

    kind = "capacity"
    needs_qsp = True

    channels: Sequence[str]
    x: str
    sizes: Sequence[int]
    constructions: Sequence[str]
    scaling: str
    taus: Sequence[float] = ()
    reading: str = DEFAULT_READING
    rate: float | None = None
    show: Sequence[Quantity] = tuple(Quantity)

    @classmethod
    def defaults(cls, config: dict[str, Any]) -> dict[str, Any]:
        """The paper's construction, and the calibration's scaling and first reading."""
        return {
            "constructions": ["paper"],
            "scaling": config["calibration"].get("scaling", "gates"),
            "reading": calibrated_readings(config)[0],
        }

    def plan(self, planner: Planner) -> None:
        """Ask for the fits behind the curves, and for the points to show beside them."""
        require_choice("x", self.x, ("tau", "size"))
        if self.x == "tau" and not self.taus:
            raise InputError("a capacity plot against tau needs 'taus'")
        shows_fitted_points = self.x == "tau" and not planner.points
        for construction in sorted(set(self.constructions)):
            planner.add_fit(FitName(construction, "ideal"))
            for channel in sorted(set(self.channels)):
                fit = FitName(construction, calibrated_name(channel, self.reading))
                planner.add_fit(fit)
                if shows_fitted_points:
                    planner.add_points_of_fit(fit)
        planner.add_sweep("folded")
        require_reading(planner.points, self.reading)

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the models' curves, and then the simulated points."""
        results = sorted(sources.results(), key=lambda result: result.label(self.x))
        least_rate = min((result.measured.rate for result in results), default=_DEFAULT_RATE)
        rate = self.rate or least_rate
        calibrations = sources.calibrations()
        for construction in self.constructions:
            for channel in self.channels:
                yield from self._model_rows(calibrations[construction], construction, channel, rate)
        for result in results:
            yield from self._point_rows(result)

    def _series_name(self, construction: str, channel: str) -> str:
        return f"{channel}, {construction}" if len(self.constructions) > 1 else channel

    def _sizes_and_taus(self) -> list[tuple[int, float]]:
        """Where the models are evaluated."""
        if self.x == "tau":
            taus = np.geomspace(min(self.taus), max(self.taus), _CURVE_POINTS).tolist()
            return [(size, tau) for size in self.sizes for tau in taus]
        sizes = range(min(self.sizes), max(self.sizes) + 1)
        return [(size, float(size**2)) for size in sizes]

    def _role(self, size: int, calibrated_size: int) -> str:
        if self.x == "size":
            return "extrapolation"
        if size == calibrated_size:
            return f"fit, n = {size}"
        return f"extrapolation, n = {size}"

    def _model_rows(
        self, calibration: Calibration, construction: str, channel: str, rate: float
    ) -> Iterator[Row]:
        reading = self.reading if channel == "over-rotation" else DEFAULT_READING
        noise = Noise.of(channel, rate, reading=reading)
        name = calibrated_name(channel, self.reading)
        for size, tau in self._sizes_and_taus():
            model = chain_model(calibration, construction, name, size, self.scaling)
            answer = model.at(noise, tau)
            details = {
                "size": size,
                "channel": channel,
                "rate": rate,
                "construction": construction,
                "tau": tau,
                "depth": answer.depth,
                "reading": answer.reading,
            }
            for quantity in self.show:
                yield Row(
                    panel=quantity,
                    series=self._series_name(construction, channel),
                    role=self._role(size, calibration[name].size),
                    x_name=self.x,
                    x=tau if self.x == "tau" else size,
                    y_name=f"{quantity}_per_rate",
                    y=predicted(answer, quantity).scaled(1 / rate),
                    details=details,
                )

    def _point_rows(self, result: Result) -> Iterator[Row]:
        labels = result.labels
        for quantity in self.show:
            yield simulated_row(
                result,
                panel=quantity,
                series=self._series_name(labels.construction, labels.required_channel),
                x_name=self.x,
                y_name=f"{quantity}_per_rate",
                y=result.value(quantity).scaled(1 / result.measured.rate),
            )
