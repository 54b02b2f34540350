"""`kind: sweep`: simulated points against one of their settings, with curves laid over them.

Most plots of the paper's section 4 are of this kind.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.overlays import Curve, Series, overlay_curves
from qspcap.study.figure_data.plot import Plot, register
from qspcap.study.figure_data.rows import Row, series_name, simulated_row, telling_keys
from qspcap.study.figure_data.sources import Sources
from qspcap.study.results import Result
from qspcap.values import Value

# The values of these are names, which a plot lists as it does cases.
NAMED_AXES = ("case", "state", "lattice", "model", "system", "device", "channel", "construction")


@register
@dataclass(frozen=True, kw_only=True)
class SweepPlot(Plot):
    """Failure and infidelity at each point of a sweep.

    Attributes:
        x: The label along the horizontal axis. Against names, no overlays are drawn.
        series: The labels that tell one series from another. By default, any that are needed.
        show: The quantity of each panel.
        per: What the values are divided by: "rate", "gates" (in a query), or "rate_and_gates".
        overlays: The names of the curves to lay over the points (see `overlays.py`).
    """

    kind = "sweep"
    needs_sweep = True
    allows_any_noise = True

    x: str
    series: Sequence[str] | None = None
    show: Sequence[Quantity] = tuple(Quantity)
    per: str = ""
    overlays: Sequence[str] = ()

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each panel's points, and then its overlays."""
        groups = self._by_series(sources.results())
        calibrations = sources.calibrations()
        for quantity in self.show:
            all_series = [Series(name, group, quantity, self.x) for name, group in groups.items()]
            for series in all_series:
                yield from self._point_rows(series)
            if self.x not in NAMED_AXES:
                for curve in overlay_curves(self.overlays, all_series, calibrations):
                    yield from self._curve_rows(curve)

    def _by_series(self, results: list[Result]) -> dict[str, list[Result]]:
        """Group the results, each group in the order of x. Cases keep the config's order."""
        groups = defaultdict(list)
        keys = telling_keys(results, self.x) if self.series is None else self.series
        for result in results:
            groups[series_name(result, keys)].append(result)
        if self.x not in NAMED_AXES:
            for group in groups.values():
                group.sort(key=lambda result: result.label(self.x))
        return groups

    def _y_name(self, quantity: Quantity) -> str:
        return f"{quantity}_per_{self.per}" if self.per else quantity

    def _divisor(self, result: Result) -> float:
        if not self.per:
            return 1
        return math.prod(result.label(key) for key in self.per.split("_and_"))

    def _point_rows(self, series: Series) -> Iterator[Row]:
        for result in series.results:
            row = simulated_row(
                result,
                panel=series.quantity,
                series=series.name,
                x_name=self.x,
                y_name=self._y_name(series.quantity),
                y=result.value(series.quantity).scaled(1 / self._divisor(result)),
            )
            yield replace(row, x_name="case") if self.x in NAMED_AXES else row

    def _curve_rows(self, curve: Curve) -> Iterator[Row]:
        """A curve runs between the simulated points, so it takes the divisor of the nearest."""
        series = curve.series
        simulated_xs = series.xs
        for x, y in zip(curve.xs, curve.ys, strict=True):
            distances = [abs(simulated_x - x) for simulated_x in simulated_xs]
            nearest = series.results[distances.index(min(distances))]
            yield Row(
                panel=series.quantity,
                series=series.name,
                role=curve.role,
                x_name=self.x,
                x=x,
                y_name=self._y_name(series.quantity),
                y=Value(y / self._divisor(nearest)),
            )
