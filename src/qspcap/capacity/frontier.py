"""The one search for a limit: the greatest size, rate, time or scale at which a run meets it.

Harm is roughly a power of each, so the search works in the logarithms. There a run's *excess* is
log(harm / limit), and it passes if that is not above 0. The search has three parts.

1. It climbs until a run is so far over the limit that no dip could bring a later one back.
2. It comes down until a run passes. If harm may dip, each step is too short to skip such a run.
3. It closes in between that run and the last that did not pass.

It ends on a run that passes, so that a question about that very run finds it feasible.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from qspcap.algorithms.limit import CLEAR_GAP, Limit
from qspcap.algorithms.predictor import Care
from qspcap.algorithms.run import Run
from qspcap.capacity.axes import Axis
from qspcap.values import Value

# All of the numbers in this file are round choices.
# The least step down, where harm may dip.
_LEAST_STEP = 0.001
# Where a step down changes the excess by less than this share, it is on a plateau. The next is then
# twice as long, up to the figure that follows.
_PLATEAU = 0.05
_LONGEST_PLATEAU_STEP = 0.3
# A flatter stretch than this says little of where the limit lies.
_FLATTEST_RISE = 0.1


class Crossing(NamedTuple):
    """Where a search ended.

    Attributes:
        at: The greatest value that meets the limit, or 0 if none does. Its standard error takes
            harm to be in proportion to the value.
        run: The run there, or else at the least value.
    """

    at: Value
    run: Run


class Frontier:
    """The runs along one axis. They are kept, and each search makes use of those before it."""

    def __init__(
        self, run_at: Callable[[float], Run], axis: Axis, care: Care | None = None
    ) -> None:
        self.axis = axis
        self.care = care or Care()
        self.runs: dict[float, Run] = {}
        self._new_run = run_at

    def run_at(self, value: float) -> Run:
        """The run at this value."""
        if value not in self.runs:
            self.runs[value] = self._new_run(value)
        return self.runs[value]

    def crossing(self, limit: Limit, start: float) -> Crossing:
        """Search from this value."""
        at = self._last_passing(limit.excess, self.care, start)
        run = self.run_at(at or self.axis.least)
        excess = limit.excess(run)
        return Crossing(Value(at).widened(excess.stderr, math.expm1(min(0, excess.value))), run)

    def range(self, limit: Limit, start: float) -> tuple[float, float]:
        """The crossings if every harm were two standard errors higher, and then two lower."""

        def crossing(standard_errors: float) -> float:
            def excess(run: Run) -> Value:
                value, stderr = limit.excess(run)
                return Value(value + standard_errors * stderr)

            if not self.care.is_quick:
                return self._interpolated(excess)
            # The runs of the search for the limit itself have shown where any dips are.
            return self._last_passing(excess, self.care._replace(dip=1), start)

        return crossing(CLEAR_GAP), crossing(-CLEAR_GAP)

    def _interpolated(self, excess: Callable[[Run], Value]) -> float:
        """A crossing between the runs already made, or beyond them by the axis's usual power."""
        axis = self.axis
        known = {value: excess(self.runs[value]).value for value in sorted(self.runs)}
        low = max((value for value in known if known[value] <= 0), default=min(known))
        power = axis.power
        if known[low] <= 0 and (later := [value for value in known if value > low]):
            power = (known[later[0]] - known[low]) / math.log(later[0] / low)
        at = min(axis.most, low * math.exp(min(axis.stride, -known[low] / power)))
        return at if at >= axis.least else 0

    def _last_passing(self, excess: Callable[[Run], Value], care: Care, start: float) -> float:
        axis = self.axis
        if care.prefers_even:
            evens = axis._replace(spacing=2, most=axis.most // 2 * 2)
            even = _Search(self, excess, evens, care).last_passing(start // 2 * 2)
            odd = max(axis.least, even) + 1
            return odd if odd <= axis.most and excess(self.run_at(odd)).value <= 0 else even
        return _Search(self, excess, axis, care).last_passing(start)


class _Search:
    """One search along a frontier."""

    def __init__(
        self, frontier: Frontier, excess: Callable[[Run], Value], axis: Axis, care: Care
    ) -> None:
        self._axis = axis
        self._care = care
        self._excess_at = lambda value: excess(frontier.run_at(value))
        known = [value for value in frontier.runs if not axis.spacing or not value % axis.spacing]
        self._tried = {value: self._excess_at(value) for value in known}
        self._tries = 0

    def last_passing(self, start: float) -> float:
        """The three parts in this module's docstring. The result is 0 if no run passes."""
        axis = self._axis
        if axis.most < axis.least:
            return 0
        ceiling = math.log(self._care.dip)
        passing = [value for value in self._tried if self._excess(value) <= 0]
        value = max(passing, default=max(axis.least, min(axis.most, start)))
        while self._excess(value) <= ceiling and value < axis.most:
            if not ceiling and self._will_do(value):
                return value
            higher = self._toward(value, 1.25 * ceiling)
            value = min([higher, *(tried for tried in self._tried if tried > value)])

        failing = None
        while (excess := self._excess(value)) > 0:
            if value == axis.least:
                return 0
            step = max(_LEAST_STEP, excess / axis.steepest)
            if failing and abs(self._excess(failing) - excess) < _PLATEAU * excess:
                step = max(step, min(_LONGEST_PLATEAU_STEP, 2 * math.log(failing / value)))
            lower = axis.moved(value, -step) if ceiling else self._toward(value, 0)
            failing = value
            value = max([lower, *(tried for tried in self._tried if tried < failing)])
        return value if failing is None else self._closed_in(value, failing)

    def _closed_in(self, passing: float, failing: float) -> float:
        """Secant steps, with a bisection whenever two of them have not halved the gap."""
        axis = self._axis
        gaps = [math.inf, math.inf]
        value = min(passing, failing, key=lambda end: abs(self._excess(end)))
        while failing - passing > axis.spacing and not self._will_do(passing):
            gaps.append(math.log(failing / passing))
            if gaps[-1] <= max(axis.tolerance, self._care.tolerance):
                break
            value = self._toward(value, 0, least_step=axis.tolerance / 2)
            if not passing < value < failing or gaps[-1] > gaps[-3] / 2:
                value = axis.moved(passing, gaps[-1] / 2)
            if value == failing:
                break
            if self._excess(value) <= 0:
                passing = value
            else:
                failing = value
        return passing

    def _excess(self, value: float) -> float:
        if value not in self._tried:
            self._tried[value] = self._excess_at(value)
            self._tries += 1
        return self._tried[value].value

    def _power(self, value: float) -> float:
        """The power with which harm rises here, by the secant through the nearest other try."""
        others = self._tried.keys() - {value}
        if not others:
            return self._axis.power
        other = min(others, key=lambda other: abs(math.log(other / value)))
        return (self._excess(other) - self._excess(value)) / math.log(other / value)

    def _slack(self, value: float) -> float:
        """How far under the limit a run may be. On a plateau, a near one may still be far off."""
        tolerated = self._care.tolerance * min(1, self._power(value))
        return max(tolerated, min(self._care.scatter, 2 * self._tried[value].stderr))

    def _will_do(self, value: float) -> bool:
        """Whether this run passes, and a nearer one is not worth the tries."""
        excess = self._excess(value)
        return excess <= 0 and (excess > -self._slack(value) or self._tries >= self._care.tries)

    def _toward(self, value: float, target: float, least_step: float | None = None) -> float:
        """The value at which the excess would be this.

        Unless it is given, the least step doubles with each try, so that a plateau is soon crossed.
        """
        miss = target - self._slack(value) / 2 - self._excess(value)
        if least_step is None:
            least_step = self._axis.tolerance * 2**self._tries
        power = max(_FLATTEST_RISE * self._axis.power, self._power(value))
        step = max(least_step, abs(miss) / power)
        return self._axis.moved(value, math.copysign(step, miss))
