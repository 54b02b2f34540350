"""Failure and infidelity of a chain, from the calibration's folded runs. It goes beyond the paper.

Each channel's term H in the model of `extrapolate` is corrected by the runs around the question.
With r_i the logarithm of run i's hazard over the model's, and w_i that run's weight,

    corrected H = H · exp(Σ w_i·r_i).

The ratio is interpolated, and not the result, because it varies slowly: the model already follows
the gate count, the time and the channel's restrictions. Outside the runs the ratio stays as it is
at their edge, and its error bar grows. `_corrected` says by how much.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from qspcap.algorithms import accuracy
from qspcap.algorithms.components import Component, calibrated_components, calibrated_noise
from qspcap.algorithms.qsp.calibration import excess
from qspcap.algorithms.qsp.extrapolate import Extrapolation, chain_model
from qspcap.algorithms.qsp.folded_runs import FoldedRun, Neighbours, neighbours
from qspcap.algorithms.run import Run
from qspcap.noise.channels import Noise
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value

# Phase damping is a phase flip at half the rate, so the two have the same ratio to the model.
_SHARES_RUNS_WITH = {"phase-damping": "phase-flip"}
# A rate of over-rotation counts as outside the runs beyond a factor of 3, which is a round choice.
_RATES_COVERED = math.log(3)


@dataclass(frozen=True, kw_only=True)
class Interpolation(Extrapolation):
    """The model for a chain, corrected by folded runs. A channel with no runs is not corrected.

    Attributes:
        size: The number of sites in the chain.
        runs: All of the calibration's runs, of any construction and channel.
    """

    size: int
    runs: tuple[FoldedRun, ...] = field(repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        # A search asks for each of these many times.
        for method in (self._runs_of, self._log_ratio, self._spread_of_all_runs):
            object.__setattr__(self, method.__name__, cache(method))

    def at(self, noise: Noise, tau: float, depth: int | None = None) -> Run:
        """The corrected run, which also says how its runs were folded and what they lack."""
        found = super().at(noise, tau, depth)
        outside = set()
        widths = []
        for component in calibrated_components(noise):
            near = self._neighbours(component, abs(tau), found.depth)
            if near is None:
                outside.add("channel")
                continue
            widths += [run.fold for run in near.weights if run.fold]
            if near.size_beyond:
                outside.add("size")
            if near.time_beyond:
                outside.add("time")
            if component.is_coherent and near.rate_distance(component.rate) > _RATES_COVERED:
                outside.add("rate")
        return replace(
            found,
            fold=min(widths, default=None),
            outside=tuple(sorted(outside)) if outside else None,
        )

    def _corrected(
        self, term: Value, component: Component, quantity: Quantity, tau: float, depth: int
    ) -> Value:
        """The term times its interpolated ratio, with the errors of that ratio in quadrature."""
        near = self._neighbours(component, tau, depth)
        if near is None:
            return self._with_size_error(term, component, quantity)

        log_ratios = [self._log_ratio(run, quantity) for run in near.weights]
        mean = near.mean(ratio.value for ratio in log_ratios)
        # The runs share their bias, so their errors do not average away.
        runs_error = near.mean(ratio.stderr for ratio in log_ratios)
        spread = math.sqrt(near.mean((ratio.value - mean) ** 2 for ratio in log_ratios))
        relative_errors = [
            runs_error,
            spread,
            accuracy.CHAIN_SCATTER.of(quantity) / math.sqrt(self.size),
        ]

        if component.is_coherent:
            relative_errors.append(
                accuracy.RATE_ERROR.of(quantity) * near.rate_distance(component.rate)
            )
            if any((run.tau, run.depth) != (tau, depth) for run in near.weights):
                relative_errors.append(_depth_scatter(quantity, self.effective_time(tau, depth)))

        # A factor of e² in time counts as a factor of e in size, since times go as n².
        distance_outside = math.hypot(near.size_beyond, near.time_beyond / 2)
        # Among the runs the fits cancel from the answer, and so does their error.
        fit_error = 0.0
        if distance_outside:
            # The ratio may drift by its whole spread over the runs for each unit of distance.
            drift = max(self._spread_of_all_runs(component.name, quantity), runs_error)
            relative_errors.append(distance_outside * drift)
            fit_error = term.stderr

        stderr = math.hypot(term.value * math.hypot(*relative_errors), fit_error)
        return Value(term.value, stderr).scaled(math.exp(mean))

    def _with_size_error(self, term: Value, component: Component, quantity: Quantity) -> Value:
        """An uncorrected term, with an error that grows away from the calibrated size."""
        distance = abs(math.log(self.size / self.calibration[component.name].size))
        error = (
            accuracy.COHERENT_SIZE_ERROR
            if component.is_coherent
            else accuracy.STOCHASTIC_SIZE_ERROR
        )
        return term.widened(error.of(quantity) * distance)

    def _runs_of(self, channel: str) -> dict[FoldedRun, float]:
        """The runs of this construction that can correct this channel, with their times."""
        channels = (channel, _SHARES_RUNS_WITH.get(channel))
        return {
            run: self.effective_time(run.tau, run.depth)
            for run in self.runs
            if run.construction == self.design.construction and run.channel in channels
        }

    def _neighbours(self, component: Component, tau: float, depth: int) -> Neighbours | None:
        """The runs around the question, or None if the channel has none."""
        runs = self._runs_of(component.name)
        if not runs:
            return None
        return neighbours(runs, self.size, self.effective_time(tau, depth), abs(component.rate))

    def _log_ratio(self, run: FoldedRun, quantity: Quantity) -> Value:
        """The logarithm of the hazard that noise adds in this run, over that in the model."""
        model = chain_model(self.calibration, run.construction, run.channel, run.size, self.scaling)
        (component,) = calibrated_components(calibrated_noise(run.channel, run.rate))
        modelled = model.hazard_of(component, quantity, run.tau, run.depth).value / run.rate
        measured = excess(run.measured, self.calibration["ideal"]).of(quantity)
        if min(measured.value, modelled) <= 0:
            # A run that is lost in the series' own error says nothing.
            return Value(0.0, 1.0)
        return Value(math.log(measured.value / modelled), measured.stderr / measured.value)

    def _spread_of_all_runs(self, channel: str, quantity: Quantity) -> float:
        """The standard deviation of the logarithmic ratio over all of the channel's runs."""
        log_ratios = [self._log_ratio(run, quantity).value for run in self._runs_of(channel)]
        return float(np.std(log_ratios))


def _depth_scatter(quantity: Quantity, time: float) -> float:
    """The relative scatter of over-rotation's effect between neighbouring depths, at this time."""
    if time < accuracy.DEPTH_SCATTER_TAU:
        return accuracy.SHALLOW_SCATTER.of(quantity)
    return accuracy.DEPTH_SCATTER.of(quantity) * (accuracy.DEPTH_SCATTER_TAU / time) ** 0.25
