"""The folded stage: the calibration's table of runs of long chains.

This goes beyond the paper, which extrapolates from n = 11 alone. Capacity answers interpolate
between these runs (see `qspcap.algorithms.qsp.folded_runs`).
"""

from dataclasses import dataclass

from qspcap.algorithms.qsp.folded_runs import FoldedRun
from qspcap.records import Recordable, RecordForm
from qspcap.study.points import PlannedPoint
from qspcap.study.results import read_result


@dataclass(frozen=True)
class FoldedSettings(Recordable):
    """The points of the config's `calibration.folded` sweep."""

    points: list[PlannedPoint]
    _form = RecordForm(renamed={"points": "rows"})


def folded_run(point: PlannedPoint) -> FoldedRun:
    """One point's result, as a line of the table."""
    result = read_result(point)
    measured = result.as_calibrated
    return FoldedRun(
        construction=point.labels.construction,
        channel=point.labels.calibrated_channel,
        size=result.circuit.size,
        fold=point.labels.fold,
        tau=measured.tau,
        depth=measured.depth,
        epsilon=measured.epsilon,
        rate=measured.rate,
        failure=measured.failure,
        infidelity=measured.infidelity,
    )
