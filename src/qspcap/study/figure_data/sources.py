"""The files that one part of a figure is drawn from. The planner lists them, and a plot reads."""

from typing import Any, NamedTuple

from qspcap.algorithms.qsp.calibration import Calibration
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.storage import load_record
from qspcap.study.devices import StudyDevice
from qspcap.study.points import PlannedPoint, simulation_files
from qspcap.study.results import Result, read_result
from qspcap.study.stages.fit import load_model


class FitName(NamedTuple):
    """Which fit of the calibration is meant. `channel` is a calibrated name, or "ideal"."""

    construction: str
    channel: str


class Sources(NamedTuple):
    """The simulations, fits, timings, systems and devices of one part.

    Attributes:
        points: The simulated points.
        whole_points: The same points without their folds, if the plot asked for them.
        fits: The file of each fit that the plot asked for.
        timings: The files of the plot's timing jobs.
        systems: The file of each Hamiltonian that the plot asked for, by name.
        devices: Each device that it asked for, by name.
    """

    points: list[PlannedPoint]
    whole_points: list[PlannedPoint] | None
    fits: dict[FitName, str]
    timings: list[str]
    systems: dict[str, str]
    devices: dict[str, StudyDevice]

    def files(self) -> list[str]:
        """All the files that must be made before the part can be drawn."""
        simulations = simulation_files(self.points + (self.whole_points or []))
        return [*simulations, *self.fits.values(), *self.timings, *self.systems.values()]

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

    def to_record(self) -> dict[str, Any]:
        """The keys that stand beside a part's options, among its job's settings."""
        record: dict[str, Any] = {"rows": [point.to_record() for point in self.points]}
        if self.whole_points is not None:
            record["whole"] = [point.to_record() for point in self.whole_points]
        record["fits"] = {"/".join(fit): path for fit, path in self.fits.items()}
        record["timings"] = self.timings
        if self.systems:
            record["system_files"] = self.systems
        if self.devices:
            # As a list, since a digest of the settings would not see the order of a mapping.
            record["device_records"] = [
                [name, device.to_record()] for name, device in self.devices.items()
            ]
        return record

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Sources":
        """The inverse of `to_record`. Other keys are ignored."""
        points = [PlannedPoint.from_record(row) for row in record["rows"]]
        whole_points = None
        if "whole" in record:
            whole_points = [PlannedPoint.from_record(row) for row in record["whole"]]
        fits = {FitName(*name.split("/")): path for name, path in record["fits"].items()}
        systems = record.get("system_files", {})
        devices = {
            name: StudyDevice.from_record(device)
            for name, device in record.get("device_records", [])
        }
        return cls(points, whole_points, fits, record["timings"], systems, devices)
