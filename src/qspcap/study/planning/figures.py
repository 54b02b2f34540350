"""Planning a figure: the job that makes its CSV, and all the work that its parts ask for.

What is particular to a kind of plot is in its own file of `figure_data/kinds/`. Here are only the
steps that every kind shares.
"""

from collections.abc import Container
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.errors import InputError, Mistakes, require_choice, under
from qspcap.hamiltonian.models import PARAMETERS
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.simulate.effort import Effort
from qspcap.study.config import Config
from qspcap.study.devices import StudyDevice
from qspcap.study.figure_data.kinds import KINDS
from qspcap.study.figure_data.kinds.sweep import NAMED_AXES
from qspcap.study.figure_data.overlays import fits_for_overlays
from qspcap.study.figure_data.plot import Plot, require_folds
from qspcap.study.figure_data.sources import FitName, Sources
from qspcap.study.fingerprint import file_digest
from qspcap.study.planning.calibration import points_of_fit, require_fit
from qspcap.study.planning.paths import fit_path, result_path, system_path
from qspcap.study.planning.plan import MODEL_KEYS, Job, Plan
from qspcap.study.planning.simulations import plan_sweep
from qspcap.study.planning.sweep import is_axis, listed
from qspcap.study.planning.trace_jobs import plan_trace
from qspcap.study.points import Labels, PlannedPoint
from qspcap.study.stages.settings import TimingSettings, TraceSettings

# These keys change how a figure looks, and not its data. So they are no part of its job's settings.
_LOOKS = ("title", "xscale", "yscale")
_USUAL_AXES = (
    *("time", "tau", *PARAMETERS, "size", "lattice size", "depth", "rate", "scale"),
    *NAMED_AXES,
)
# A series may go by any of these, even at a point whose sweep does not give it.
_ALWAYS_KNOWN = (
    "case",
    "size",
    "tau",
    "time",
    "state",
    "depth",
    "epsilon",
    "fold",
    "trotter_order",
    "trotter_scheme",
    "reading",
)


def _parts_of(figure: Config) -> dict[str, Config]:
    """The entries under a figure's `parts`, or else the figure itself as one part, named ""."""
    if "parts" in figure:
        return {name: part for name, part in figure["parts"].items() if part}
    return {"": {key: value for key, value in figure.items() if key != "caption"}}


def looks(figure: Config) -> Config:
    """The keys of each of a figure's parts that matter only when it is drawn."""
    by_part = {}
    for name, part in _parts_of(figure).items():
        by_part[name] = {key: part[key] for key in _LOOKS if key in part}
    return by_part


def plan_figure(plan: Plan, name: str, figure: Config) -> None:
    """Add the job of a figure's CSV, whose settings hold each part's options and sources."""
    settings = {}
    files = set()
    remarks: list[str] = []
    reads: dict[str, str] = {}
    mistakes = Mistakes()
    if "parts" in figure:
        with mistakes.noting(), under(f"figures.{name}"):
            _refuse_keys_of_other_kinds(figure, "a figure with parts", own=())
    for part_name, entry in _parts_of(figure).items():
        key = f"figures.{name}.parts.{part_name}" if part_name else f"figures.{name}"
        folder = f"{name}/{part_name}" if part_name else name
        with mistakes.noting(), under(key):
            planner = _plan_part(plan, folder, entry)
            sources = planner.sources()
            settings[part_name] = planner.options | sources.to_record()
            files.update(sources.files())
            remarks += [remark for device in sources.devices.values() for remark in device.remarks]
            reads |= planner.reads
    mistakes.raise_any()
    job = Job({"results": sorted(files)}, settings, remarks=tuple(remarks), reads=reads)
    plan.jobs[f"figures/{name}.csv"] = job


def _refuse_keys_of_other_kinds(entry: Config, what: str, own: Container[str]) -> None:
    """The schema allows every kind's keys, so a `device` meant for a sweep would be ignored."""
    for key in entry:
        if key not in own and any(key in kind.new_keys for kind in KINDS.values()):
            advice = ": put it in the sweep" if "sweep" in entry and key in Labels._fields else ""
            raise InputError(f"{what} takes no {key!r}{advice}")


class _PartPlanner:
    """Meets one plot's requests. `figure_data.plot.Planner` says what each of them means.

    `options` is the part's entry, less its looks and the sweeps that have become points. `reads`
    are the files whose digests it holds.
    """

    def __init__(self, plan: Plan, folder: str, entry: Config) -> None:
        self.seed = plan.seed
        self.options = {key: value for key, value in entry.items() if key not in _LOOKS}
        self.points: list[PlannedPoint] = []
        self.reads: dict[str, str] = {}
        self._plan = plan
        self._folder = folder
        self._entry = entry
        if "sweep" in entry:
            self.points = self._planned(self.options.pop("sweep"))
        self._whole_points: list[PlannedPoint] | None = None
        self._fits: set[FitName] = set()
        self._timings: list[str] = []
        self._traces: list[str] = []
        self._systems: dict[str, str] = {}
        self._devices: dict[str, StudyDevice] = {}

    def _planned(self, sweep: Config, *, whole: bool = False) -> list[PlannedPoint]:
        """Plan a sweep, which takes the plot's reading of over-rotation unless it has its own."""
        if "reading" in self._entry:
            sweep = {"reading": self._entry["reading"]} | sweep
        return plan_sweep(self._plan, sweep, whole=whole)

    def add_sweep(self, key: str) -> None:
        sweep = self.options.pop(key, None)
        if sweep:
            self.points += self._planned(sweep)

    def add_whole_points(self) -> None:
        self._whole_points = self._planned(self._entry["sweep"], whole=True)

    def add_fit(self, fit: FitName) -> None:
        if fit.construction == TROTTER:
            raise InputError("this plot draws on fits to QSP, and so cannot show trotter")
        require_fit(self._plan, fit.construction, fit.channel)
        self._fits.add(fit)

    def add_points_of_fit(self, fit: FitName) -> None:
        self.points += points_of_fit(self._plan, fit.construction, fit.channel)

    def add_timing(self, name: str, settings: TimingSettings, effort: Effort) -> None:
        path = result_path(f"timings/{self._folder}/{name}")
        self._plan.jobs[path] = Job({}, settings.to_record(), effort)
        self._timings.append(path)

    def add_trace(self, system: str | None, settings: TraceSettings, files: list[Path]) -> None:
        remarks = tuple(remark for device in self._devices.values() for remark in device.remarks)
        self._traces.append(plan_trace(self._plan, system, settings, files, remarks))

    def add_model(self, keys: Config) -> str:
        return self._plan.add_model(keys)

    def add_system(self, name: str) -> PauliSum:
        self._systems[name] = system_path(name)
        return self._plan.hamiltonian_of(name)

    def add_device(self, name: str) -> StudyDevice:
        self._devices[name] = self._plan.device(name)
        return self._devices[name]

    def add_digest(self, key: str, path: Path) -> None:
        self.options[key] = self.reads[str(path)] = file_digest(path)

    def sources(self) -> Sources:
        """All that has been asked for."""
        fits = {fit: fit_path(fit.construction, fit.channel) for fit in sorted(self._fits)}
        return Sources(
            points=self.points,
            whole_points=self._whole_points,
            fits=fits,
            timings=self._timings,
            traces=self._traces,
            systems=self._systems,
            devices=self._devices,
        )


class _SharedOptions(NamedTuple):
    """The keys that refer to a part's points. They are checked whatever the kind of plot."""

    x: str | None
    series: list[str]
    per: str
    overlays: list[str]

    @classmethod
    def from_config(cls, entry: Config) -> "_SharedOptions":
        return cls(
            x=entry.get("x"),
            series=listed(entry.get("series", [])),
            per=entry.get("per", ""),
            overlays=entry.get("overlays", []),
        )


def _inferred(entry: Config) -> Config:
    """What a plot of a sweep may leave unsaid. `x` is the first usual axis that is a list."""
    sweep = entry["sweep"]
    keys = sweep | (sweep.get("set") or {}) | {"lattice size": sweep.get("lattice")}
    axes = [key.removeprefix("lattice ") for key in _USUAL_AXES if is_axis(key, keys.get(key))]
    inferred: Config = {"kind": "sweep"} | ({"x": axes[0]} if axes else {})
    if "kind" not in entry and sweep.get("construction") == TROTTER:
        inferred["show"] = ["infidelity"]  # since it never fails
    return inferred


def _plan_part(plan: Plan, folder: str, entry: Config) -> _PartPlanner:
    """Check one part, and plan its work. `folder` is where any timings of its own go."""
    if "sweep" in entry and entry.get("kind", "sweep") == "sweep":
        entry = _inferred(entry) | entry
    if "kind" not in entry:
        raise InputError("give a sweep, a kind, or parts")
    kind = KINDS[entry["kind"]]
    own = [*(field.name for field in fields(kind)), *kind.new_keys]
    _refuse_keys_of_other_kinds(entry, kind.called(), own)
    if not entry.keys().isdisjoint(MODEL_KEYS):
        entry = entry | {"system": plan.add_model(entry)}
    entry = kind.defaults(plan.config) | entry
    for key in kind.required_keys():
        if key not in entry:
            raise InputError(f"{kind.called()} needs {key!r}")
    plot = kind.of(entry)
    shared = _SharedOptions.from_config(entry)

    planner = _PartPlanner(plan, folder, entry)
    if shared.x == "fold":
        require_folds(planner.points)
    plot.plan(planner)
    for point in planner.points:
        _check_construction(point.labels, plot, shared)
        _check_point(point.labels, plot, shared)
        for fit in fits_for_overlays(shared.overlays, point.labels, shared.x):
            planner.add_fit(fit)
    return planner


def _check_construction(labels: Labels, plot: Plot, shared: _SharedOptions) -> None:
    """Refuse a point whose algorithm lacks what the plot shows."""
    if not labels.is_product_formula:
        if shared.x == "trotter_order":
            raise InputError("every point of this plot needs construction: trotter")
    elif plot.needs_qsp:
        raise InputError(f"{plot.called()} is of QSP, and cannot show trotter")
    elif shared.x == "epsilon":
        raise InputError("the trotter construction has no epsilon to plot against")


def _check_point(labels: Labels, plot: Plot, shared: _SharedOptions) -> None:
    """Refuse a point that lacks a label by which the plot would place it, name it or divide it."""
    keys = list(shared.series)
    if shared.x in ("rate", "scale", *PARAMETERS, *NAMED_AXES):
        keys.append(shared.x)
    for key in keys:
        require_choice("series or x", key, sorted({*labels.given(), *_ALWAYS_KNOWN}))
    needs_rate = "rate" in shared.per or not plot.allows_any_noise
    if needs_rate and not labels.rate:
        raise InputError("every point of this plot needs a channel and a rate above zero")
