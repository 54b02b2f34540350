"""`kind: holdout`: a test of extrapolation in size, which goes beyond the paper.

Let χ be the hazard of failure that noise adds, per query and per unit rate. Section 4.4.1 of the
paper takes it to grow as the gate count. Here each of several such scalings s(n) gives a model

    χ(n) = c · s(n),

whose one constant c is fitted on the small chains. The larger chains are held out, and the second
panel shows each model's relative error there: c · s(n) / χ(n) − 1.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from qspcap.algorithms.components import calibrated_noise
from qspcap.algorithms.cost import Cost, chain_cost
from qspcap.algorithms.qsp.calibration import Calibration, calibrated_design, excess, mean_by_class
from qspcap.algorithms.qsp.extrapolate import chain_model, class_hazard
from qspcap.algorithms.qsp.fits import mean
from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.plot import Planner, Plot, register
from qspcap.study.figure_data.rows import Row, role_of, simulated_row
from qspcap.study.figure_data.sources import FitName, Sources
from qspcap.study.results import Result
from qspcap.values import Value, hazard


def _measured_chi(result: Result, calibrations: dict[str, Calibration]) -> Value:
    ideal = calibrations[result.labels.construction]["ideal"]
    return excess(result.measured, ideal).failure.scaled(1 / result.circuit.depth)


def _query_cost(result: Result) -> Cost:
    labels = result.labels
    design = calibrated_design(labels.construction, labels.channel == "over-rotation")
    return chain_cost(result.circuit.size, design)


def _chi_by_subcircuit(result: Result, calibrations: dict[str, Calibration]) -> float:
    """χ in the capacity model of over-rotation, where PREPARE and the rest each have a scaling."""
    construction = result.labels.construction
    size = result.circuit.size
    name = result.labels.calibrated_channel
    model = chain_model(calibrations[construction], construction, name, size)
    noise = calibrated_noise(name, result.as_calibrated.rate)
    answer = model.at(noise, result.circuit.tau, result.circuit.depth)
    return hazard(Value(answer.failure)).value / result.measured.rate / answer.depth


@register
@dataclass(frozen=True, kw_only=True)
class HoldoutPlot(Plot):
    """Scalings fitted on the chains of up to `fit_up_to` sites, and tested on the larger ones."""

    kind = "holdout"
    needs_sweep = True

    fit_up_to: int

    def plan(self, planner: Planner) -> None:
        """Ask for the error-free model, which is subtracted, and for that of over-rotation."""
        for point in planner.points:
            planner.add_fit(FitName(point.labels.construction, "ideal"))
            if point.labels.channel == "over-rotation":
                planner.add_fit(FitName(point.labels.construction, point.labels.calibrated_channel))

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield, for each channel, the measured χ and then each scaling's model and error."""
        calibrations = sources.calibrations()
        by_channel = defaultdict(list)
        for result in sources.results():
            by_channel[result.labels.required_channel].append(result)
        for channel, results in by_channel.items():
            chis = [_measured_chi(result, calibrations) for result in results]
            for result, chi in zip(results, chis, strict=True):
                yield simulated_row(
                    result, panel="cost", series=channel, x_name="size", y_name="chi", y=chi
                )
            for name, scales in self._scalings(channel, results, calibrations).items():
                yield from self._scaling_rows(name, results, chis, scales)

    def _is_fitted(self, result: Result) -> bool:
        return result.circuit.size <= self.fit_up_to

    def _scalings(
        self, channel: str, results: list[Result], calibrations: dict[str, Calibration]
    ) -> dict[str, list[float]]:
        """s(n) at each result, for each scaling that applies. None does if nothing is fitted."""
        fitted = [result for result in results if self._is_fitted(result)]
        if not fitted:
            return {}
        costs = [_query_cost(result) for result in results]
        scalings = {"by gate count": [cost.gates for cost in costs]}
        # The effect of one fault in each class of slot, which only stochastic channels measure.
        by_class = mean_by_class([result.measured.by_class for result in fitted])
        if by_class:
            hazards = [class_hazard(by_class, cost.slots, Quantity.FAILURE) for cost in costs]
            scalings["by slot class"] = hazards
        if channel == "over-rotation":
            modelled = [_chi_by_subcircuit(result, calibrations) for result in results]
            scalings["by subcircuit"] = modelled
        return scalings

    def _scaling_rows(
        self, name: str, results: list[Result], chis: list[Value], scales: list[float]
    ) -> Iterator[Row]:
        """Fit one scaling's constant, and yield its model and its error at each result."""
        ratios = [chi.scaled(1 / scale) for chi, scale in zip(chis, scales, strict=True)]
        pairs = zip(results, ratios, strict=True)
        constant = mean([ratio for result, ratio in pairs if self._is_fitted(result)])
        for result, scale, ratio in zip(results, scales, ratios, strict=True):
            channel = result.labels.required_channel
            size = result.circuit.size
            yield Row(
                panel="cost",
                series=channel,
                role=name,
                x_name="size",
                x=size,
                y_name="chi",
                y=constant.scaled(scale),
            )
            details = {
                "size": size,
                "channel": channel,
                "case": name,
                "held_out": not self._is_fitted(result),
                "tau": result.circuit.tau,
                "depth": result.circuit.depth,
                "rate": result.measured.rate,
                "reading": result.labels.reading_in_use,
            }
            yield Row(
                panel="miss",
                series=f"{channel}, {name}",
                role=role_of(result),
                x_name="size",
                x=size,
                y_name="miss",
                y=constant.over(ratio).plus(Value(-1)),
                details=details,
            )
