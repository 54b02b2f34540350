"""One point of a sweep, as the plan hands it to the jobs that make fits and figures.

Snakemake passes a job's settings as JSON, so each record here has a stored form.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from qspcap.algorithms.components import calibrated_name
from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.noise.channels import DEFAULT_READING
from qspcap.records import Recordable, RecordForm, store_as


class Labels(NamedTuple):
    """The value that each key of a sweep has at one point. A key that is not given is None.

    The config's schema describes the keys. These are the values asked for, so `tau` may be
    "squared" and `depth` may be "best". A `Result` has the numbers that were really used.

    Attributes:
        case: The name of the sweep's case, or "" if it has no cases.
        others: The keys that have no field here, such as the remaining options of a `Design`
            and a model's parameters.
    """

    case: str
    size: int
    construction: str
    echo: str
    gate_set: str
    solver: str
    members: int
    trials: int
    batch_members: int
    batch_trials: int
    others: dict[str, Any]
    system: str | None = None
    tau: float | str | None = None
    depth: int | str | None = None
    epsilon: float | None = None
    channel: str | None = None
    rate: float | None = None
    subcircuits: str | list[str] | None = None
    gates: str | list[str] | None = None
    registers: str | list[str] | None = None
    reading: str | None = None
    device: str | None = None
    scale: float | None = None
    order: int | None = None
    fold: int | None = None
    share_channels: bool | None = None
    trotter_order: int | None = None
    trotter_scheme: str | None = None
    batch_seconds: float | None = None
    model: str | None = None
    lattice: str | None = None
    time: float | None = None
    state: str | None = None

    @property
    def is_product_formula(self) -> bool:
        """Whether the point's circuit is a product formula, and not one of QSP."""
        return self.construction == TROTTER

    @property
    def required_channel(self) -> str:
        """The channel, for code that the planner only ever gives points that have one."""
        assert self.channel is not None
        return self.channel

    @property
    def reading_in_use(self) -> str | None:
        """The reading of the point's over-rotation, given or not. It is None if there is none."""
        return self.reading or (DEFAULT_READING if self.channel == "over-rotation" else None)

    @property
    def calibrated_channel(self) -> str:
        """The name under which a calibration holds the point's channel."""
        return calibrated_name(self.required_channel, self.reading)

    def given(self) -> dict[str, Any]:
        """The keys that are given, with their values."""
        record = {key: value for key, value in self._asdict().items() if value is not None}
        del record["others"]
        return record | self.others

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Labels":
        """The inverse of `given`."""
        others = dict(values)
        named = {key: others.pop(key) for key in cls._fields if key in others}
        return cls(**named, others=others)


store_as(Labels, write=Labels.given, read=Labels.of)


@dataclass(frozen=True)
class PlannedPoint(Recordable):
    """A point whose simulations have been planned.

    Attributes:
        labels: The point's settings.
        rate_ratio: The point's error rate over the rate at which its trials are drawn. It is below
            1 where the point reweights the trials of another.
        files: The outputs of its simulation jobs, one for each batch of members and of trials.
        on_machine: Whether its noise is that of a real machine's medians, which adds to its error.
        one_norm: The 1-norm that turns its tau into a time. For chains it is their mean.
    """

    labels: Labels
    rate_ratio: float
    files: list[str]
    on_machine: bool = False
    one_norm: float | None = None
    _form = RecordForm(renamed={"rate_ratio": "scale"}, if_given=("on_machine", "one_norm"))


def calibrated_readings(config: dict[str, Any]) -> list[str]:
    """The readings under which a checked config fits over-rotation."""
    sweep = config["defaults"] | config["calibration"].get("over-rotation", {})
    readings = sweep.get("reading") or DEFAULT_READING
    return readings if isinstance(readings, list) else [readings]


def simulation_files(points: Iterable[PlannedPoint]) -> list[str]:
    """The files of all these points, sorted and without repeats."""
    return sorted({path for point in points for path in point.files})
