"""The calibration's runs of long chains, and the weights that interpolate between them.

This goes beyond the paper, which could not simulate such chains. The weights are linear in the
logarithms of size and time. The runs need not form a grid: each size may have its own times.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from qspcap.algorithms.accuracy import LINEAR_RATE_SHARE
from qspcap.algorithms.qsp.calibration import Measured
from qspcap.records import from_record, store_by_name
from qspcap.storage import PathLike, load_record
from qspcap.values import Value

# A question this near the edge of the runs counts as inside. It is chosen to cover only rounding.
_EDGE_TOLERANCE = 1e-9


class FoldedRun(NamedTuple):
    """The mean result over random chains of `size` sites, under one channel.

    `channel` and `rate` are those of the calibrated channel, as `components` defines it.
    `fold` is the width in qubits that they were folded onto, or None if they were run whole. The
    fields after it are as in `Measured`.
    """

    construction: str
    channel: str
    size: int
    fold: int | None
    tau: float
    depth: int
    epsilon: float
    rate: float
    failure: Value
    infidelity: Value

    @property
    def measured(self) -> Measured:
        """This run as a point of a calibration."""
        return Measured(
            tau=self.tau,
            depth=self.depth,
            epsilon=self.epsilon,
            rate=self.rate,
            failure=self.failure,
            infidelity=self.infidelity,
            by_class={},
        )


store_by_name(FoldedRun)


def load_folded_runs(path: PathLike) -> tuple[FoldedRun, ...]:
    """The runs in a calibration file, which need not have any."""
    records = load_record(path, "calibration").get("folded", ())
    return from_record(records, tuple[FoldedRun, ...])


def _log_weights(x: float, known: Iterable[float]) -> dict[float, float]:
    """The known values on either side of x, with weights that interpolate in the logarithm.

    Beyond the known values, the nearest has all the weight.

    >>> _log_weights(20, [10, 40, 90]), _log_weights(200, [10, 40, 90])
    ({10: 0.5, 40: 0.5}, {90: 1.0})
    """
    values = sorted(known)
    below = max((value for value in values if value <= x), default=values[0])
    above = min((value for value in values if value >= x), default=values[-1])
    if below == above:
        return {below: 1.0}
    fraction = math.log(x / below) / math.log(above / below)
    return {below: 1 - fraction, above: fraction}


def _log_distance_outside(x: float, least: float, most: float) -> float:
    """The logarithm of the factor by which x lies outside a range, or 0 if it is inside."""
    factor = max(x / most, least / x)
    return math.log(factor) if factor > 1 + _EDGE_TOLERANCE else 0.0


class Neighbours(NamedTuple):
    """The runs around a chain's size and time.

    Attributes:
        weights: The runs, with weights that add up to 1.
        size_beyond: The logarithm of the factor by which the size lies outside all runs, or 0.
        time_beyond: The same for the time.
    """

    weights: dict[FoldedRun, float]
    size_beyond: float
    time_beyond: float

    def mean(self, values: Iterable[float]) -> float:
        """The weighted mean of one value for each run, given in the order of `weights`."""
        pairs = zip(self.weights.values(), values, strict=True)
        return sum(weight * value for weight, value in pairs)

    def rate_distance(self, rate: float) -> float:
        """The logarithm of the factor between this rate and the runs', while harm is not linear."""
        log_share = self.mean(math.log(rate / run.rate) for run in self.weights)
        return abs(max(log_share, math.log(LINEAR_RATE_SHARE)))


def neighbours(runs: Mapping[FoldedRun, float], size: int, tau: float, rate: float) -> Neighbours:
    """The runs between which to interpolate, from among those of one channel, each with its time.

    Where a size and time were run at several rates, the runs at the nearest share the weight.
    """
    sizes = {run.size for run in runs}
    weights: dict[FoldedRun, float] = {}
    shortest = longest = 1.0
    for near_size, size_weight in _log_weights(size, sizes).items():
        of_size = [run for run in runs if run.size == near_size]
        times = {runs[run] for run in of_size}
        # The range of times is interpolated too, so that runs up to n² at two sizes cover n² at
        # every size between them.
        shortest *= min(times) ** size_weight
        longest *= max(times) ** size_weight
        for near_tau, time_weight in _log_weights(tau, times).items():
            candidates = [run for run in of_size if runs[run] == near_tau]
            nearest = min(candidates, key=lambda run: abs(math.log(run.rate / rate)))
            alike = [run for run in candidates if run.rate == nearest.rate]
            weights |= dict.fromkeys(alike, size_weight * time_weight / len(alike))
    return Neighbours(
        weights,
        size_beyond=_log_distance_outside(size, min(sizes), max(sizes)),
        time_beyond=_log_distance_outside(tau, shortest, longest),
    )
