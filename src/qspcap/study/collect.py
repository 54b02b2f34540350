"""From a point's simulation files to its result."""

from collections import defaultdict
from functools import lru_cache, reduce
from operator import add
from statistics import fmean
from typing import Any, NamedTuple

from qspcap.capacity.calibration import (
    Measured,
    Model,
    calibrated_design,
    fit_ideal,
    fit_over_rotation,
    fit_stochastic,
    mean_by_class,
)
from qspcap.capacity.cost import chain_cost
from qspcap.capacity.fits import Value
from qspcap.simulate.estimate import Sample, ensemble_of
from qspcap.simulate.folding.average import average_folds
from qspcap.simulate.folding.crowding import Folding
from qspcap.storage import load_record

Row = dict[str, Any]
_SHOWN = ("case", "size", "channel", "rate", "construction", "echo", "members", "fold")


class Result(NamedTuple):
    """`labels` has the sweep's settings, with the tau, depth and epsilon really used."""

    labels: Row
    measured: Measured

    @property
    def role(self) -> str:
        """How a plot marks it."""
        return "folded" if "fold" in self.labels else "measured"

    @property
    def columns(self) -> Row:
        names = (*_SHOWN, "tau", "depth", "epsilon", "trials")
        return {name: self.labels[name] for name in names if name in self.labels}


@lru_cache(maxsize=256)
def _batch(path: str, channel: str | None) -> tuple[Row, dict[int, Sample]]:
    content = load_record(path, "simulation")
    members = content["channels"][channel] if "channels" in content else content["members"]
    return content["about"], {member: Sample.from_record(record) for member, record in members}


def collect(row: Row) -> Result:
    rounds, foldings = defaultdict(list), []
    for path in row["files"]:
        about, members = _batch(path, row["labels"].get("channel"))
        foldings += about.get("foldings", [])
        for member, sample in members.items():
            rounds[member].append(sample)
    samples = [reduce(add, own) for own in rounds.values()]
    if foldings:
        local_time = fmean(folding["local_time"] for folding in foldings)
        folding = Folding(**foldings[0])._replace(local_time=local_time)
        mean = average_folds(samples, folding, row["scale"])
    else:
        mean = ensemble_of(samples, row["scale"])
    measured = Measured(
        about["tau"],
        about["depth"],
        about["epsilon"],
        row["labels"].get("rate", 0.0),
        Value(mean.failure, mean.failure_stderr),
        Value(mean.infidelity, mean.infidelity_stderr),
        mean_by_class([sample.by_class() for sample in samples]),
    )
    return Result(row["labels"] | about | {"trials": mean.trials}, measured)


def load_model(path: str) -> Model:
    return Model.from_record(load_record(path, "fit"))


def fit_model(rows: list[Row], name: str, construction: str, ideal: Model | None) -> Model:
    results = [collect(row) for row in rows]
    points = [result.measured for result in results]
    if ideal is None:
        fits = fit_ideal(points)
    elif name == "over-rotation":
        whole, prepare, rest = (
            [result.measured for result in results if result.labels["case"] == case]
            for case in ("whole", "prepare", "rest")
        )
        fits = fit_over_rotation(whole, prepare, rest, ideal)
    else:
        fits = fit_stochastic(points, ideal)
    size = results[0].labels["size"]
    cost = chain_cost(size, calibrated_design(construction, name == "over-rotation"))
    return Model(size, cost, fits, mean_by_class([point.by_class for point in points]))
