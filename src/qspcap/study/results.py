"""Reading a point's result from its simulation files.

The result is the mean failure and infidelity over an ensemble of Hamiltonians, as throughout
section 4 of the paper. A point's members and trials may be spread over many files.
"""

from collections import defaultdict
from functools import lru_cache, reduce
from operator import add
from statistics import fmean
from typing import Any, NamedTuple

from qspcap.algorithms.components import calibrated_rate
from qspcap.algorithms.qsp.calibration import Measured, mean_by_class
from qspcap.simulate.device_error import with_device_error
from qspcap.simulate.estimate import Sample, ensemble_mean
from qspcap.simulate.folding.average import average_folds
from qspcap.simulate.folding.crowding import Folding
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.storage import load_record
from qspcap.study.points import Labels, PlannedPoint
from qspcap.study.stages.summaries import CircuitSummary
from qspcap.values import Value

# Points that differ only in rate read the same files. A round number, which bounds the memory held.
_CACHED_FILES = 256


class Result(NamedTuple):
    """What the simulations of one point found.

    Attributes:
        labels: The settings that the sweep asked for.
        circuit: The size, time, depth and series error of the circuits that were really run.
        trials: The number of trials behind the mean.
        measured: The mean failure and infidelity, in the form that fits take.
        one_norm: The factor from its time to its tau.
    """

    labels: Labels
    circuit: CircuitSummary
    trials: int
    measured: Measured
    one_norm: float | None = None

    def value(self, quantity: Quantity) -> Value:
        """The mean failure or infidelity, with its standard error."""
        return ByQuantity(self.measured.failure, self.measured.infidelity).of(quantity)

    @property
    def as_calibrated(self) -> Measured:
        """The same as `measured`, at the rate of the point's calibrated channel."""
        return self.measured._replace(rate=calibrated_rate(self.measured.rate, self.labels.reading))

    def label(self, key: str) -> Any:
        """The value of a key that a config names, as under `x` or `series`. None if it has none.

        What was really run takes the place of what was asked for. So "depth" is a number even if
        the sweep said "best", "trotter_order" is the order that a search found, and "gates" is the
        number of gates in a query or a step.
        """
        values = self.labels.given() | vars(self.circuit) | {"trials": self.trials}
        values.setdefault("state", "random")
        if self.one_norm:
            values.setdefault("time", self.circuit.tau / self.one_norm)
        return self.labels.reading_in_use if key == "reading" else values.get(key)


class _Batch(NamedTuple):
    """What one simulation file holds for one channel. `samples` is by member."""

    circuit: CircuitSummary
    foldings: list[Folding]
    samples: dict[int, Sample]


@lru_cache(maxsize=_CACHED_FILES)
def _read_batch(path: str, channel: str | None) -> _Batch:
    content = load_record(path, "simulation")
    # A job that ran all the Pauli channels together stores each under its name.
    members = content["channels"][channel] if "channels" in content else content["members"]
    return _Batch(
        circuit=CircuitSummary.from_record(content["about"]),
        foldings=[Folding(**record) for record in content["about"].get("foldings", [])],
        samples={member: Sample.from_record(record) for member, record in members},
    )


def _join_rounds(batches: list[_Batch]) -> list[Sample]:
    """One sample for each member, which holds its trials from all the batches."""
    rounds_of_member = defaultdict(list)
    for batch in batches:
        for member, sample in batch.samples.items():
            rounds_of_member[member].append(sample)
    return [reduce(add, rounds) for rounds in rounds_of_member.values()]


def read_result(point: PlannedPoint) -> Result:
    """Average a point's simulations over its members, with the trials weighted for its rate."""
    batches = [_read_batch(path, point.labels.channel) for path in point.files]
    samples = _join_rounds(batches)
    foldings = [folding for batch in batches for folding in batch.foldings]
    if foldings:
        local_time = fmean(folding.local_time for folding in foldings)
        typical_folding = foldings[0]._replace(local_time=local_time)
        mean = average_folds(samples, typical_folding, point.rate_ratio)
    else:
        mean = ensemble_mean(samples, point.rate_ratio)
    circuit = batches[-1].circuit
    if point.on_machine:
        mean = with_device_error(mean, circuit.size, is_post_selected=circuit.epsilon is not None)
    measured = Measured(
        tau=circuit.tau,
        depth=circuit.depth,
        epsilon=circuit.epsilon or 0.0,
        rate=0.0 if point.labels.rate is None else point.labels.rate,
        failure=Value(mean.failure, mean.failure_stderr),
        infidelity=Value(mean.infidelity, mean.infidelity_stderr),
        by_class=mean_by_class([sample.by_class() for sample in samples]),
    )
    return Result(point.labels, circuit, mean.trials, measured, point.one_norm)
