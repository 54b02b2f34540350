"""`kind: experiment`: measured values of an observable, beside their circuits' predictions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError, under
from qspcap.plots import row as roles
from qspcap.plots.answer_rows import shared_settings
from qspcap.plots.row import OBSERVABLE
from qspcap.storage import load_record
from qspcap.study.figure_data.kinds.observable import ObservablePlot
from qspcap.study.figure_data.plot import Planner, register
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import Value

_POINT = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "measured": {"description": "The observable's measured mean.", "type": "number"},
        "stderr": {"description": "Its standard error.", "type": "number", "minimum": 0},
        "time": {"description": "In place of the plot's.", "type": "number"},
        "depth": {"description": "In place of the plot's.", "type": "integer"},
        "set": {
            "description": "Laid over the plot's.",
            "type": "object",
            "additionalProperties": {"type": "number"},
        },
        "x": {"description": "Its place on the axis that `x_label` names.", "type": "number"},
    },
}


@register
@dataclass(frozen=True, kw_only=True)
class ExperimentPlot(ObservablePlot):
    """Two panels: measured, predicted and noiseless values, and the same less the noiseless ones.

    Each point is one circuit, and has a job of its own.

    Attributes:
        points: Each may have a `measured` value and its `stderr`. Its `time`, `depth` and `set` are
            laid over the plot's.
        source: Whose measurements they are, which the legend says.
        x_label: The name of the horizontal axis, if that is not the time. Each point then has `x`.
        set: The model's parameters.
    """

    kind = "experiment"
    new_keys: ClassVar = ObservablePlot.new_keys | {
        "points": {"description": "The measurements.", "type": "array", "minItems": 1}
        | {"items": _POINT},
        "source": {"description": "Whose they are.", "type": "string"},
        "x_label": {"description": "What the points' `x` is.", "type": "string", "minLength": 1},
    }
    is_one_circuit: ClassVar = True

    points: list[dict[str, Any]]
    source: str | None = None
    x_label: str | None = None
    set: dict[str, float] = field(default_factory=dict)

    def plan(self, planner: Planner) -> None:
        """Refuse what only a capacity question has, and ask for each point's prediction."""
        for key in [*self.limits, *(key for key in ("longest", "tau", "x") if getattr(self, key))]:
            raise InputError(f"an experiment plot takes no {key!r}")
        if self.state == "random":
            raise InputError("an experiment needs the 'state' that it started from")
        if len(self.constructions) > 1:
            raise InputError("an experiment ran one circuit: give one of the 'constructions'")
        if self.channel is not None and self.rate is None:
            raise InputError("'channel' needs its 'rate'")
        self._hamiltonian(planner)  # for the heading, even if each point has a system of its own
        for number, point in enumerate(self.points, 1):
            circuit = self._circuit_of(point)
            with under(f"point {number}"):
                if circuit.time is None or circuit.depth is None:
                    raise InputError(
                        "give a 'time' and a 'depth', in the point or at the plot's level"
                    )
                if ("x" in point) != (self.x_label is not None):
                    raise InputError("a point's 'x' and the plot's 'x_label' go together")
                if not all(math.isfinite(point.get(key, 0)) for key in ("measured", "stderr", "x")):
                    raise InputError("its numbers must be finite")
                if "set" in point:
                    model = {"model": self.model, "lattice": self.lattice, "set": circuit.set}
                    circuit = replace(circuit, system=planner.add_model(model))
            circuit.plan_traces(planner)
            circuit._require_room(planner)

    def _circuit_of(self, point: dict[str, Any]) -> "ExperimentPlot":
        own = {key: point[key] for key in ("time", "depth") if key in point}
        return replace(self, set=self.set | point.get("set", {}), **own)

    def _require_room(self, planner: Planner) -> None:
        machine = None if self.device is None else planner.add_device(self.device).machine
        hamiltonian = self._hamiltonian(planner)
        assert hamiltonian is not None
        qubits = CONSTRUCTIONS[self.constructions[0]].layout(hamiltonian).qubits
        if machine and not machine.has_room_for(qubits):
            raise InputError(f"the circuit has {qubits} qubits, and the device {machine.qubits}")

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the three values of each point. One that is not known is left out."""
        shared = shared_settings([], **self._heading(sources))
        shared |= {"title": self.device, "state": self.state, "x_label": self.x_label}
        measured = "measured" + (f": {self.source}" if self.source else "")
        for point, path in zip(self.points, sources.traces, strict=True):
            seen, circuit = load_record(path, "trace")["observable"], self._circuit_of(point)
            values = {
                roles.EXPERIMENT: Value(point.get("measured", math.nan), point.get("stderr", 0.0)),
                roles.PREDICTED: Value(seen["noisy"], seen["noisy_stderr"]),
                roles.NOISELESS: Value(seen["noiseless"], seen["noiseless_stderr"]),
            }
            own: dict[str, Any] = {"time": circuit.time, "depth": circuit.depth} | circuit.set
            # Noise often moves a value by little beside its range, which the second panel enlarges.
            for panel, origin in ((OBSERVABLE, 0), ("less noiseless", seen["noiseless"])):
                label = seen["name"] + " − noiseless" * (panel != OBSERVABLE)
                for role, (value, stderr) in values.items():
                    if not math.isnan(value - origin):
                        yield Row(
                            panel=panel,
                            series=measured if role == roles.EXPERIMENT else role,
                            role=role,
                            x_name="time" if self.x_label is None else "x_label",
                            x=point.get("x", own["time"]),
                            y_name=OBSERVABLE,
                            y=Value(value - origin, stderr),
                            details=shared | own | {OBSERVABLE: label},
                        )
