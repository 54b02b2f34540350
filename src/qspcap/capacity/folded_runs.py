"""The calibration's runs of long chains, and the weights that interpolate between them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from qspcap.capacity.calibration import Measured
from qspcap.capacity.fits import Value
from qspcap.storage import PathLike, load_record


class FoldedRun(NamedTuple):
    """The mean over random chains of one size. `fold` is None where they were run whole."""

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
        point = self.tau, self.depth, self.epsilon, self.rate
        return Measured(*point, self.failure, self.infidelity, {})

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "FoldedRun":
        run = cls(**record)
        return run._replace(failure=Value(*run.failure), infidelity=Value(*run.infidelity))


def load_folded_runs(path: PathLike) -> tuple[FoldedRun, ...]:
    """A calibration need not have any."""
    return tuple(map(FoldedRun.from_record, load_record(path, "calibration").get("folded", ())))


def _around(place: float, known: Iterable[float]) -> dict[float, float]:
    """The known values on either side, weighted by nearness in the logarithm; or else the end one.

    >>> _around(20, [10, 40, 90]), _around(200, [10, 40, 90])
    ({10: 0.5, 40: 0.5}, {90: 1.0})
    """
    values = sorted(known)
    below = max((value for value in values if value <= place), default=values[0])
    above = min((value for value in values if value >= place), default=values[-1])
    if below == above:
        return {below: 1.0}
    share = math.log(place / below) / math.log(above / below)
    return {below: 1 - share, above: share}


class Neighbours(NamedTuple):
    """The runs around a chain's size and time, with weights that add up to 1.

    The `_beyond` fields are the logarithms of the factors by which that lies outside all runs.
    """

    weights: dict[FoldedRun, float]
    size_beyond: float
    time_beyond: float

    def mean(self, values: Iterable[float]) -> float:
        """Of one value for each run."""
        return sum(w * value for w, value in zip(self.weights.values(), values, strict=True))


def _beyond(place: float, least: float, most: float) -> float:
    factor = max(place / most, least / place)
    return math.log(factor) if factor > 1 + 1e-9 else 0.0


def neighbours(runs: Sequence[FoldedRun], size: int, tau: float, rate: float) -> Neighbours:
    """Among one channel's runs. Where a size and time was run at several rates, the nearest."""
    weights, sizes = {}, {run.size for run in runs}
    shortest = longest = 1.0
    for near_size, size_weight in _around(size, sizes).items():
        own = [run for run in runs if run.size == near_size]
        times = {run.tau for run in own}
        # Interpolated like the rest, so that runs to n² at two sizes cover n² between them.
        shortest *= min(times) ** size_weight
        longest *= max(times) ** size_weight
        for near_tau, time_weight in _around(tau, times).items():
            here = (run for run in own if run.tau == near_tau)
            nearest = min(here, key=lambda run: abs(math.log(run.rate / rate)))
            weights[nearest] = size_weight * time_weight
    return Neighbours(
        weights, _beyond(size, min(sizes), max(sizes)), _beyond(tau, shortest, longest)
    )
