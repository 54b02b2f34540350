"""A kind of plot: the mean number of attempts until one passes post-selection, beside a budget.

Copy this to `src/qspcap/study/figure_data/kinds/`, and import it in that folder's `__init__.py`.
Its rows go to the figure's CSV and are drawn, so you write no rule and no plotting code:

    figures:
      retries:
        kind: attempts
        sweep: {size: 3, channel: [depolarizing, bit-flip], rate: [1e-5, 1e-4], tau: 2, depth: 16}
        x: rate
        series: channel
        budget: 1.2

- The fields are the entry's keys, and one with no default is required. A key that the config's
  schema has for figures keeps that meaning. Describe any other in `new_keys`, as JSON Schema. The
  names `rows`, `whole`, `fits`, `timings`, `traces`, `system_files` and `device_records` are taken.
- The entry's `sweep` is planned for you. Every point must have a channel and a rate above zero,
  unless the class sets `allows_any_noise`. A kind that only evaluates formulas leaves out
  `needs_sweep`, as `bounds.py` does.
- Override `plan` to refuse options before any job runs, or to ask for more, as `holdout.py` does.
  `Planner` lists the requests.
- A row's `series` decides its colour, and its `role` how it is drawn: `simulated_row` gives markers
  with error bars, and a role of your own a dashed line. Yield each `x` of a curve once, in rising
  order. It must be a number, unless `x_name` is `case`. A plot may have one or two panels, and
  `plots/words.py` has the labels of their axes.
- The vertical axis is logarithmic, and leaves out values that are not above zero. The horizontal
  one is logarithmic if it spans more than a factor of 15. `yscale` and `xscale` override these.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.plot import Plot, register
from qspcap.study.figure_data.rows import Row, series_name, simulated_row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import Value


@register
@dataclass(frozen=True, kw_only=True)
class AttemptsPlot(Plot):
    """Attempts against the label `x`, for each of the `series`, and a line at the `budget`."""

    kind = "attempts"
    needs_sweep = True
    new_keys: ClassVar = {
        "budget": {"description": "The attempts allowed.", "type": "number", "minimum": 1},
    }

    x: str
    series: Sequence[str] = ()
    budget: float = 2

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each simulated point, and then the two ends of the budget's line."""
        results = sorted(sources.results(), key=lambda result: result.label(self.x))
        for result in results:
            failure = result.value(Quantity.FAILURE)
            success = Value(1 - failure.value, failure.stderr)
            yield simulated_row(
                result,
                panel="attempts",
                series=series_name(result, self.series),
                x_name=self.x,
                y_name="attempts",
                y=Value(1).over(success),
            )
        for end in (results[0], results[-1]):
            yield Row(
                panel="attempts",
                series="budget",
                role="limit",
                x_name=self.x,
                x=end.label(self.x),
                y_name="attempts",
                y=Value(self.budget),
            )
