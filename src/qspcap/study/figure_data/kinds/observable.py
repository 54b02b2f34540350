"""`kind: observable`: what an experiment would measure against time, and its bias."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from qspcap.capacity.answer import Answer
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import check_steps
from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.observables import checked_observable, is_observable_file
from qspcap.phases.bounds import check_depth
from qspcap.plots.observable_rows import observable_rows
from qspcap.records import from_record, to_record
from qspcap.simulate.states import state_name
from qspcap.storage import load_record
from qspcap.study.figure_data.kinds.limit import LimitPlot
from qspcap.study.figure_data.plot import Planner, register
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.study.stages.settings import TraceSettings


@register
@dataclass(frozen=True, kw_only=True)
class ObservablePlot(LimitPlot):
    """The question of a `limit` plot, with an observable. Each construction has a job of its own.

    The further fields are the arguments of `find_capacity` with the same names.
    """

    kind = "observable"
    new_keys: ClassVar = LimitPlot.new_keys | {
        "observable": {"description": "A named mean, a Pauli string or a file.", "type": "string"},
        "trotter_order": {"description": "The product formula's order.", "type": "integer"},
        "trotter_scheme": {"description": "suzuki or blanes-moan.", "type": "string"},
    }
    has_observable: ClassVar = True
    is_one_circuit: ClassVar = False

    observable: str
    constructions: Sequence[str] = (TROTTER,)
    depth: int | None = None
    trotter_order: int | None = None
    trotter_scheme: str | None = None

    def plan(self, planner: Planner) -> None:
        """Check the question, and ask for each construction's trace."""
        require_choice("x", self.x or "time", ("time",))
        self.plan_traces(planner)

    def plan_traces(self, planner: Planner) -> None:
        """The settings are spelt in one way, so that equal work has equal paths."""
        if self.system is None and self.size is None:
            raise InputError("an observable needs a 'system', a 'model' or a chain's 'size'")
        super().plan(planner)
        hamiltonian = self._hamiltonian(planner)
        assert hamiltonian is not None
        name = checked_observable(self.observable, hamiltonian).name
        is_file = is_observable_file(self.observable)
        files = [self.observable] * is_file + [self.state] * (not state_name(self.state))
        asked = self.limits | {
            "observable": self.observable if is_file else name,
            "state": state_name(self.state) or self.state,
            "channel": self.channel,
            "rate": self.rate,
            "reading": self.reading if self.channel == "over-rotation" else None,
            "tau": None if self.tau is None else float(self.tau),
            "time": None if self.time is None else float(self.time),
            "longest": self.longest or None,
            "gate_set": self.gate_set,
            "precision": self.precision,
        }
        errors = {}
        if self.device is not None:
            device = planner.add_device(self.device)
            key, described = (
                ("machine", device.machine) if device.machine else ("noise", device.noise)
            )
            errors[key] = to_record(described)
        for circuit in self._circuits():
            question = {key: value for key, value in (asked | circuit).items() if value is not None}
            settings = TraceSettings(
                size=None if self.size is None else int(self.size),
                seed=self.seed,
                question=dict(sorted(question.items())),
                is_one_circuit=self.is_one_circuit,
                **errors,
            )
            shipped = [] if self.is_one_circuit else self.shipped_for(circuit["construction"])
            planner.add_trace(self.system, settings, [*map(Path, files), *shipped])

    def _circuits(self) -> Iterator[dict[str, Any]]:
        """Each construction, with its depth and the options that it takes."""
        order = None if self.trotter_order is None else int(self.trotter_order)
        formula: dict[str, Any] = {"trotter_order": order, "trotter_scheme": self.trotter_scheme}
        depth = None if self.depth is None else int(self.depth)
        has_formula = any(CONSTRUCTIONS[name].orders for name in self.constructions)
        for name in dict.fromkeys(self.constructions):
            is_formula = bool(CONSTRUCTIONS[name].orders)
            # Beside a formula, QSP ignores these. Alone, it refuses them.
            options = formula if is_formula or not has_formula else {}
            Design(construction=name, **options)
            if depth is not None:
                (check_steps if is_formula else check_depth)(depth)
            yield {"construction": name, "depth": depth} | options

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each construction's values and bias, with the exact value and the limit."""
        answers = [from_record(load_record(path, "trace"), Answer) for path in sources.traces]
        named = [replace(answer, device=self.device) for answer in answers]
        return observable_rows(named, **self._heading(sources))
