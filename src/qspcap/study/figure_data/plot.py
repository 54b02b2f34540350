"""What a kind of plot must provide, and what it may ask of the planner.

A kind is a subclass of `Plot`, in a file of `kinds/`. It is used twice. While the config is being
planned, `plan` checks its options and asks for the jobs that it needs. Once those have run, `rows`
turns their files into plotted points.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, Protocol, Self, TypeVar

from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.simulate.effort import Effort
from qspcap.simulate.quantities import Quantity
from qspcap.study.devices import StudyDevice
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import FitName, Sources
from qspcap.study.points import PlannedPoint
from qspcap.study.stages.settings import TimingSettings, TraceSettings

Kind = TypeVar("Kind", bound="Plot")


class Planner(Protocol):
    """The requests that a plot can make. Each adds to the `Sources` that its `rows` will be given.

    Attributes:
        seed: The study's seed.
        points: The part's points so far. They begin as those of its `sweep`, if it has one.
    """

    seed: int
    points: list[PlannedPoint]

    def add_sweep(self, key: str) -> None:
        """Add the points of the sweep that the part has under this key, if it has one."""

    def add_whole_points(self) -> None:
        """Also run each point of the part's `sweep` unfolded, on the same members and faults."""

    def add_fit(self, fit: FitName) -> None:
        """Add one of the calibration's fitted models."""

    def add_points_of_fit(self, fit: FitName) -> None:
        """Add the points that this model was fitted to, if they have noise on the whole circuit."""

    def add_timing(self, name: str, settings: TimingSettings, effort: Effort) -> None:
        """Add a job that times an engine. `name` tells it from the part's other timings."""

    def add_trace(self, system: str | None, settings: TraceSettings, files: list[Path]) -> None:
        """Add a job that predicts an observable, and that reruns if one of these files changes."""

    def add_model(self, keys: dict[str, Any]) -> str:
        """Make a system of a `model`, its `lattice` and its `set`, and return its name."""

    def add_system(self, name: str) -> PauliSum:
        """Add one of the config's `systems`, and return it."""

    def add_device(self, name: str) -> StudyDevice:
        """Add one of the config's `devices`, or a preset, and return it."""

    def add_digest(self, key: str, path: Path) -> None:
        """Store a file's digest among the part's settings, so that a new one reruns the figure."""


@dataclass(frozen=True, kw_only=True)
class Plot(ABC):
    """One plot, with its options. Each subclass is a kind of plot.

    A subclass's fields are the keys that it reads from its entry in the config. The entry must give
    those that have no default.

    Attributes:
        kind: What a config writes after `kind:`.
        new_keys: The JSON Schema of each field that the config's schema file does not describe.
        needs_sweep: Whether the entry must give a `sweep`. That is not a field: the planner turns
            it into points.
        allows_any_noise: Whether a point may have a device or no noise, in place of a channel at a
            rate above zero.
        needs_qsp: Whether to refuse the points of a product formula.
    """

    kind: ClassVar[str]
    new_keys: ClassVar[dict[str, Any]] = {}
    needs_sweep: ClassVar[bool] = False
    allows_any_noise: ClassVar[bool] = False
    needs_qsp: ClassVar[bool] = False

    @classmethod
    def called(cls) -> str:
        """How a message names it, as in "a limit plot"."""
        return f"{'an' if cls.kind.startswith(tuple('aeiou')) else 'a'} {cls.kind} plot"

    @classmethod
    def required_keys(cls) -> list[str]:
        """The keys that an entry of this kind must give."""
        keys = ["sweep"] if cls.needs_sweep else []
        for field in fields(cls):
            if field.default is MISSING and field.default_factory is MISSING:
                keys.append(field.name)
        return keys

    @classmethod
    def defaults(cls, config: dict[str, Any]) -> dict[str, Any]:
        """Defaults to be stored among the job's settings, as those taken from the config must."""
        return {}

    @classmethod
    def of(cls, entry: dict[str, Any]) -> Self:
        """Take this kind's options from a config's entry, or from a job's settings."""
        names = [field.name for field in fields(cls)]
        options = {name: entry[name] for name in names if name in entry}
        if "show" in options:
            options["show"] = [Quantity(name) for name in options["show"]]
        if isinstance(options.get("series"), str):
            options["series"] = [options["series"]]
        return cls(**options)

    def plan(self, planner: Planner) -> None:
        """Check the options, raising `InputError`, and ask for any work beyond the `sweep`."""
        return

    @abstractmethod
    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the plotted points."""


KINDS: dict[str, type[Plot]] = {}


def register(plot: type[Kind]) -> type[Kind]:
    """Offer a kind of plot to configs, under its name. This decorates the class."""
    KINDS[plot.kind] = plot
    return plot


def require_reading(points: Iterable[PlannedPoint], reading: str) -> None:
    """Refuse to set curves for one reading of over-rotation beside points of another."""
    for point in points:
        if point.labels.reading_in_use not in (None, reading):
            raise InputError(
                f"the plot's reading is {reading}, but a point's is {point.labels.reading_in_use}: "
                "give 'reading' once, beside 'kind'"
            )


def require_folds(points: Iterable[PlannedPoint]) -> None:
    """Refuse a plot against the width of the fold, unless all its points are folded."""
    if any(point.labels.fold is None for point in points):
        raise InputError("every point of this plot needs a fold of fewer qubits than it has")
