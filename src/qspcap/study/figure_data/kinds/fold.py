"""`kind: fold`: folded runs over exact runs of the same circuits, against the fold's width.

This goes beyond the paper. It tests folding (docs/method.md) on systems that can also run whole.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from qspcap.simulate.quantities import Quantity
from qspcap.study.figure_data.plot import Planner, Plot, register, require_folds
from qspcap.study.figure_data.rows import Row, series_name, simulated_row
from qspcap.study.figure_data.sources import Sources
from qspcap.study.results import read_result
from qspcap.values import Value


@register
@dataclass(frozen=True, kw_only=True)
class FoldPlot(Plot):
    """The ratio of each folded point to the same point run whole.

    Attributes:
        series: The labels that tell one series from another.
        show: The quantity of each panel.
    """

    kind = "fold"
    needs_sweep = True
    allows_any_noise = True

    series: Sequence[str] = ()
    show: Sequence[Quantity] = tuple(Quantity)

    def plan(self, planner: Planner) -> None:
        """Ask for the exact runs."""
        planner.add_whole_points()
        require_folds(planner.points)

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the ratios. Both runs have the same faults, so the error bar is the fold's own."""
        # The error of a machine's medians is the same in both runs, and cancels.
        folded_results = [read_result(replace(point, on_machine=False)) for point in sources.points]
        pairs = list(zip(folded_results, sources.whole_results(), strict=True))
        pairs.sort(key=lambda pair: pair[0].label("fold"))
        for folded, whole in pairs:
            for quantity in self.show:
                exact = whole.value(quantity).value
                # A ratio to zero is left blank.
                denominator = Value(exact or math.nan)
                yield simulated_row(
                    folded,
                    panel=quantity,
                    series=series_name(folded, self.series),
                    x_name="fold",
                    y_name=f"{quantity}_over_exact",
                    y=folded.value(quantity).over(denominator),
                )
