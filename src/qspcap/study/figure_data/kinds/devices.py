"""`kind: devices`: real machines on the map of error rate against the largest chain.

If all of a machine's errors fall by one factor, longer chains come within its reach. A chain of n
sites does so at the two-qubit error e / r(n), where e is the machine's own and r(n) is the
`error_reduction` that `find_capacity` gives for that chain. This goes beyond the paper.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar

from qspcap.capacity.answer import Answer
from qspcap.capacity.ask import algorithm_of, most_sites
from qspcap.capacity.sentence import written
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError, quote
from qspcap.machines.device import Device
from qspcap.machines.presets import PRESETS
from qspcap.study.figure_data.plot import Planner, register
from qspcap.study.figure_data.questions import LIMIT_KEYS, QuestionPlot
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import UP, Value

# "today" is the longest time for each chain, with the errors as they are.
_PANELS = ("map", "distance", "today")
_TODAY = "as it is today"


@register
@dataclass(frozen=True, kw_only=True)
class DevicesPlot(QuestionPlot):
    """The error at which each machine reaches each chain, and how far it is from the longest.

    Attributes:
        sizes: The chains at which the curves are found. Distances are to the longest of them.
        devices: Names of machines under the config's `devices`, or of presets.
        panels: Which of `_PANELS` to draw. The map has the first construction of each algorithm.
    """

    kind = "devices"
    new_keys: ClassVar = LIMIT_KEYS | {
        "devices": {
            "description": "The machines of a devices plot. By default, every preset.",
            "type": "array",
            "minItems": 1,
            "uniqueItems": True,
            "items": {"type": "string"},
        },
        "panels": {
            "description": "The panels of a devices plot. By default, the map and the distance.",
            "type": "array",
            "minItems": 1,
            "maxItems": 2,
            "uniqueItems": True,
            "items": {"enum": list(_PANELS)},
        },
    }

    sizes: Sequence[int]
    devices: Sequence[str] = tuple(PRESETS)
    panels: Sequence[str] = _PANELS[:2]

    def plan(self, planner: Planner) -> None:
        """Ask for the machines, and refuse a device that is only a noise."""
        super().plan(planner)
        for name in self.devices:
            if planner.add_device(name).machine is None:
                raise InputError(
                    f"the device {quote(name)} is only a noise, and a devices plot needs a "
                    "machine with a two-qubit error: a preset, a calibration file, or error_2q"
                )

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each machine's rows in each panel."""
        limits = {
            algorithm_of(name).title: self.limit.applied_to(name) for name in self.constructions
        }
        title = "Keeping " + ", or ".join(
            f"{name} within {limit.text}" for name, limit in limits.items()
        )
        rows_of = {
            "map": self._map_rows,
            "distance": self._distance_rows,
            "today": self._today_rows,
        }
        for panel, device in product(self.panels, sources.devices.values()):
            machine = device.machine
            assert machine is not None
            about = {"title": title, "source": machine.source, "date": machine.date}
            for row in rows_of[panel](machine):
                yield replace(row, details=row.details | about)

    def _today_rows(self, machine: Device) -> Iterator[Row]:
        for construction in self.constructions:
            most = most_sites(machine.usable_qubits, construction)
            for size in sorted(size for size in map(int, self.sizes) if size <= most):
                answer = self.ask(size, construction, device=machine, longest=True)
                if not answer.max_tau:
                    continue
                shortest, longest = answer.max_tau_range or (None, None)
                point = Row(
                    panel="today",
                    series=machine.name,
                    role=_TODAY,
                    x_name="size",
                    x=size,
                    y_name="longest_tau",
                    y=Value(answer.max_tau),
                    details={"construction": construction, "least": shortest, "most": longest},
                )
                yield from (point, replace(point, role=_model_role(construction)))

    def _map_rows(self, machine: Device) -> Iterator[Row]:
        firsts = {algorithm_of(name).name: name for name in reversed(self.constructions)}
        for construction in reversed(firsts.values()):
            yield from self._curve_rows(machine, construction)

    def _curve_rows(self, machine: Device, construction: str) -> Iterator[Row]:
        def point(role: str, size: int, error: Value) -> Row:
            return Row(
                panel="map",
                series=machine.name,
                role=role,
                x_name="largest_chain",
                x=size,
                y_name="error_2q",
                y=error,
                details={"construction": construction},
            )

        today = self.ask(None, construction, device=machine).max_size or 0
        yield point(_TODAY, today, Value(machine.error_2q))

        # The curve starts at the next chain, and changes its style at the last that fits.
        most = most_sites(machine.usable_qubits, construction)
        landmarks = [size for size in (today + 1, most) if min(self.sizes) < size < max(self.sizes)]
        errors = {}
        for size in sorted(map(int, {*self.sizes, *landmarks})):
            # A chain that is within the limit already has no reduction, and no point.
            if reduction := _reduction(self.ask(size, construction, device=machine)):
                errors[size] = Value(machine.error_2q).over(reduction)

        for size, error in errors.items():
            if size <= most:
                yield point(_model_role(construction), size, error)
        if most < max(self.sizes):
            if most in errors:
                yield point("its qubits run out", most, errors[most])
            for size, error in errors.items():
                if size >= most:
                    yield point("with more qubits than it has", size, error)

    def _distance_rows(self, machine: Device) -> Iterator[Row]:
        size = int(max(self.sizes))
        for construction in self.constructions:
            answer = self.ask(size, construction, device=machine)
            is_met = self.limit.applied_to(construction).is_met(answer)
            reduction = Value(1.0) if is_met else _reduction(answer)
            if reduction is None:  # no factor would do
                continue
            yield Row(
                panel="distance",
                series=machine.name,
                role="error reduction",
                x_name="case",
                x=f"{machine.name}, {construction}",
                y_name=f"factor by which errors must fall, for n = {size}",
                y=reduction,
                details={
                    "construction": construction,
                    "note": f"× {written(reduction.value, 2, UP)}",
                },
            )


def _model_role(construction: str) -> str:
    return f"calibrated model, {CONSTRUCTIONS[construction].title}"


def _reduction(answer: Answer) -> Value | None:
    if answer.error_reduction is None:
        return None
    return Value(answer.error_reduction, answer.error_reduction_stderr or 0.0)
