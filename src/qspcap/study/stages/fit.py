"""The fit stage: one channel's constants, from the points of its calibration sweep.

The models are those of the paper's sections 4.3 (no noise), 4.4 (stochastic channels) and 4.5
(over-rotation). `qspcap.algorithms.qsp.calibration` does the fitting.
"""

from dataclasses import dataclass

from qspcap.algorithms.components import OVER_ROTATIONS
from qspcap.algorithms.cost import chain_cost
from qspcap.algorithms.qsp.calibration import (
    ChannelFits,
    Measured,
    calibrated_design,
    fit_ideal,
    fit_over_rotation,
    fit_stochastic,
    mean_by_class,
)
from qspcap.records import Recordable, RecordForm
from qspcap.storage import load_record
from qspcap.study.points import PlannedPoint
from qspcap.study.results import Result, read_result


@dataclass(frozen=True)
class FitSettings(Recordable):
    """The points to fit, and what they are of. `channel` is a calibrated name, or "ideal"."""

    points: list[PlannedPoint]
    channel: str
    construction: str
    _form = RecordForm(renamed={"points": "rows", "channel": "name"})


def _of_case(results: list[Result], case: str) -> list[Measured]:
    return [result.as_calibrated for result in results if result.labels.case == case]


def fit_channel(settings: FitSettings, ideal: ChannelFits | None) -> ChannelFits:
    """Fit what a channel adds to the error-free model, or that model itself if `ideal` is None."""
    results = [read_result(point) for point in settings.points]
    measured = [result.measured for result in results]
    over_rotated = settings.channel in OVER_ROTATIONS
    if ideal is None:
        fits = fit_ideal(measured)
    elif over_rotated:
        whole = _of_case(results, "whole")
        prepare = _of_case(results, "prepare")
        rest = _of_case(results, "rest")
        fits = fit_over_rotation(whole, prepare, rest, ideal)
    else:
        fits = fit_stochastic(measured, ideal)
    size = results[0].circuit.size
    cost = chain_cost(size, calibrated_design(settings.construction, over_rotated))
    return ChannelFits(size, cost, fits, mean_by_class([point.by_class for point in measured]))


def load_model(path: str) -> ChannelFits:
    """Read the model that a fit job has stored."""
    return ChannelFits.from_record(load_record(path, "fit"))
