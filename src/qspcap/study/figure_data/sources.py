"""The files that one part of a figure is drawn from. The planner lists them, and a plot reads."""

from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.algorithms.qsp.calibration import Calibration
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.records import Recordable, RecordForm, store_as
from qspcap.storage import load_record
from qspcap.study.devices import StudyDevice
from qspcap.study.points import PlannedPoint, simulation_files
from qspcap.study.results import Result, read_result
from qspcap.study.stages.fit import load_model


class FitName(NamedTuple):
    """Which fit of the calibration is meant. `channel` is a calibrated name, or "ideal"."""

    construction: str
    channel: str


store_as(FitName, write="/".join, read=lambda text: FitName(*text.split("/")))


@dataclass(frozen=True, kw_only=True)
class Sources(Recordable):
    """The simulations, fits, timings, traces, systems and devices of one part.

    Attributes:
        points: The simulated points.
        whole_points: The same points without their folds, if the plot asked for them.
        fits: The file of each fit that the plot asked for.
        timings: The files of the plot's timing jobs.
        traces: The files of its predictions of an observable, in the order that it asked for them.
        systems: The file of each Hamiltonian that the plot asked for, by name.
        devices: Each device that it asked for, by name.
    """

    points: list[PlannedPoint]
    whole_points: list[PlannedPoint] | None = None
    fits: dict[FitName, str]
    timings: list[str]
    traces: list[str] = field(default_factory=list)
    systems: dict[str, str] = field(default_factory=dict)
    devices: dict[str, StudyDevice] = field(default_factory=dict)
    _form = RecordForm(
        renamed={
            "points": "rows",
            "whole_points": "whole",
            "systems": "system_files",
            "devices": "device_records",
        },
        if_given=("whole_points", "traces", "systems", "devices"),
    )

    def files(self) -> list[str]:
        """All the files that must be made before the part can be drawn."""
        simulations = simulation_files(self.points + (self.whole_points or []))
        others = [*self.fits.values(), *self.timings, *self.traces, *self.systems.values()]
        return simulations + others

    def results(self) -> list[Result]:
        """Read the result of each of the `points`."""
        return [read_result(point) for point in self.points]

    def whole_results(self) -> list[Result]:
        """Read the result of each of the `whole_points`."""
        return [read_result(point) for point in self.whole_points or []]

    def calibrations(self) -> dict[str, Calibration]:
        """Read the fitted models, by construction and then by channel."""
        calibrations: dict[str, Calibration] = {}
        for fit, path in self.fits.items():
            calibrations.setdefault(fit.construction, {})[fit.channel] = load_model(path)
        return calibrations

    def hamiltonian(self, name: str) -> PauliSum:
        """Read one of the `systems`."""
        return PauliSum.from_record(load_record(self.systems[name], "hamiltonian"))
