"""`kind: published`: our simulations over the paper's own models, or divided by them.

The curves are those of the first plot in the paper's section 5. None of our fits enters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from qspcap.algorithms.components import calibrated_name
from qspcap.errors import InputError
from qspcap.noise.channels import DEFAULT_READING
from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.plot import Planner, Plot, register
from qspcap.study.figure_data.published_models import PublishedModels, read_models
from qspcap.study.figure_data.rows import Row, simulated_row
from qspcap.study.figure_data.sources import FitName, Sources
from qspcap.study.points import calibrated_readings
from qspcap.study.results import Result
from qspcap.values import Value

# The number of points along a curve. It is a round choice, enough to look smooth.
_CURVE_POINTS = 40


@register
@dataclass(frozen=True, kw_only=True)
class PublishedPlot(Plot):
    """The points of `sweep`, or else of the calibration, and those of `folded`, against τ.

    Attributes:
        channels: The channels shown.
        taus: The ends of the curves. There is one for each channel and size among the points.
        models: The section `models` of the config's `published` file. With none, nothing is drawn
            but the points.
        reading: The reading of over-rotation, if the points are the calibration's.
        ratio: Whether to divide each point by the model at its own size, time and rate.
        show: The quantity of each panel.
    """

    kind = "published"
    needs_qsp = True
    new_keys: ClassVar = {
        "ratio": {
            "description": "Divide the points of a published plot by the paper's models.",
            "type": "boolean",
        },
    }

    channels: Sequence[str]
    taus: Sequence[float]
    models: dict[str, Any] | None = None
    reading: str = DEFAULT_READING
    ratio: bool = False
    show: Sequence[Quantity] = tuple(Quantity)

    @classmethod
    def defaults(cls, config: dict[str, Any]) -> dict[str, Any]:
        """The models are among the settings, so that a change to them reruns the figure."""
        if "published" not in config:
            raise InputError("a published plot needs the config's 'published' file")
        return {
            "models": read_models(config["published"]),
            "reading": calibrated_readings(config)[0],
        }

    def plan(self, planner: Planner) -> None:
        """Ask for the points, and refuse those that the paper's models are not about."""
        if not planner.points:
            for channel in sorted(set(self.channels)):
                planner.add_points_of_fit(FitName("paper", calibrated_name(channel, self.reading)))
        planner.add_sweep("folded")
        if any(point.labels.system for point in planner.points):
            raise InputError("the paper's models are of its chain, and not of a `system`")
        if self.models:
            models = PublishedModels.of(self.models)
            for channel in self.channels:
                if not models.covers(channel):
                    raise InputError(f"the paper has no model of {channel}")

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the curves and then the points, or else the ratios."""
        results = [
            result
            for channel in self.channels
            for result in sorted(sources.results(), key=lambda result: result.circuit.tau)
            if result.labels.channel == channel
        ]
        if self.models is None:
            title = "The file of claims has no models to draw"
            rows = [] if self.ratio else self._point_rows(results)
        elif self.ratio:
            title = "The same simulations, divided by those models"
            rows = self._ratio_rows(results, PublishedModels.of(self.models))
        else:
            models = PublishedModels.of(self.models)
            title = f"Our simulations beside the models of {models.source}"
            rows = self._curve_rows(results, models) + self._point_rows(results)
        for row in rows:
            yield replace(row, details=row.details | {"title": title})

    def _row(self, result: Result, quantity: Quantity, suffix: str, divisor: float) -> Row:
        return simulated_row(
            result,
            panel=quantity,
            series=result.labels.required_channel,
            x_name="tau",
            y_name=f"{quantity}_{suffix}",
            y=result.value(quantity).scaled(1 / divisor),
        )

    def _point_rows(self, results: list[Result]) -> list[Row]:
        return [
            self._row(result, quantity, "per_rate", result.measured.rate)
            for result in results
            for quantity in self.show
        ]

    def _ratio_rows(self, results: list[Result], models: PublishedModels) -> list[Row]:
        rows = []
        for result in results:
            channel = result.labels.required_channel
            circuit = result.circuit
            published = models.at(channel, result.measured.rate, circuit.size, circuit.tau)
            for quantity in self.show:
                rows.append(self._row(result, quantity, "over_published", published.of(quantity)))
        return rows

    def _curve_rows(self, results: list[Result], models: PublishedModels) -> list[Row]:
        """Divided by the rate, a curve hardly depends on it. Each has that of its last point."""
        rates = {
            (result.labels.required_channel, result.circuit.size): result.measured.rate
            for result in results
        }
        taus = np.geomspace(min(self.taus), max(self.taus), _CURVE_POINTS).tolist()
        rows = []
        for (channel, size), rate in rates.items():
            method = "fit" if size == models.size else "extrapolation"
            for tau in taus:
                published = models.at(channel, rate, size, tau)
                rows += [
                    Row(
                        panel=quantity,
                        series=channel,
                        role=f"paper's {method}, n = {size}",
                        x_name="tau",
                        x=tau,
                        y_name=f"{quantity}_per_rate",
                        y=Value(published.of(quantity) / rate),
                        details={"size": size, "channel": channel, "rate": rate},
                    )
                    for quantity in self.show
                ]
        return rows
