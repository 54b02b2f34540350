"""Checking that a file's measurements are the ones that a simulation makes.

A run is scored as if every qubit outside `tgt` were measured at the end, and had to be 0. A file
may measure a qubit sooner, so long as no gate acts on that qubit afterwards.

A product formula has only `tgt`, and needs no measurement. Any measurements of `tgt` are how the
user would read the result, and the state just before them is scored.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from qspcap.circuit.gates import Gates
from qspcap.circuit.model import Layout
from qspcap.circuit.qasm_reader.registers import qubit_name
from qspcap.circuit.qasm_reader.source import LineError, Passage, Stretch
from qspcap.errors import InputError


class Action(NamedTuple):
    """What a statement does.

    Attributes:
        kind: "gate", "measure", "reset", or "swapped" for the mark of that name.
        gates: Its gates, in our own set.
        qubits: Those that it acts on.
    """

    kind: str = "gate"
    gates: Gates = ()
    qubits: frozenset[int] = frozenset()


def check_measurements(
    passages: Iterable[Passage], actions: Mapping[str, Action], layout: Layout
) -> list[str]:
    """Raise InputError unless the file can be scored by measuring at the end.

    Returns:
        The name of each qubit outside `tgt` that a gate acts on, but the file does not measure.
    """

    @cache
    def qubits_of_gates(stretch: Stretch) -> frozenset[int] | None:
        """The qubits that a stretch acts on, or None if it holds more than gates."""
        distinct = [actions[text] for text in set(stretch.statements)]
        if any(action.kind != "gate" for action in distinct):
            return None
        return frozenset().union(*(action.qubits for action in distinct))

    history = _History(layout)
    for stretch, _, line in passages:
        qubits = qubits_of_gates(stretch)
        if qubits is not None and history.measured.isdisjoint(qubits):
            history.add(Action(qubits=qubits))
            continue
        for index, text in enumerate(stretch.statements):
            try:
                history.add(actions[text])
            except InputError as error:
                raise LineError(line + stretch.lines_before(index), error) from None
    return history.unmeasured()


class _History:
    """The qubits that gates have acted on so far, and those that have been measured."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.used: set[int] = set()
        self.measured: set[int] = set()
        self._has_late_gates = False  # whether any gate comes after a measurement

    def add(self, action: Action) -> None:
        if action.kind == "gate":
            if not self.measured.isdisjoint(action.qubits):
                name = self._first(action.qubits & self.measured)
                raise InputError(f"a gate follows a measurement of {name}: measure it last")
            self.used |= action.qubits
            if self.measured and action.qubits:
                self._has_late_gates = True
        elif action.kind == "measure":
            self.measured |= action.qubits
        elif action.kind == "reset":
            self._reset(action)

    def _reset(self, action: Action) -> None:
        if any(qubit < self._layout.targets for qubit in action.qubits):
            raise InputError("tgt must not be reset: it holds the input, which --state chooses")
        if not self.used.isdisjoint(action.qubits):
            name = self._first(action.qubits & self.used)
            raise InputError(f"a reset of {name} cannot be simulated once a gate has acted on it")

    def unmeasured(self) -> list[str]:
        """Name the qubits that are left unmeasured, unless the file seems to be cut short."""
        if not self._layout.is_post_selected:
            return []
        if max(self.measured, default=0) < self._layout.targets:
            raise InputError(
                "it has no measurements of ctl, phs or anc, so it may have been cut short. "
                "If it is whole, measure ctl, phs and anc at its end"
            )
        # A qubit that no gate acts on stays 0, whether or not it is measured.
        left_out = {qubit for qubit in self.used - self.measured if qubit >= self._layout.targets}
        # A file whose measurements all follow its gates has got to the end of those gates.
        if left_out and self._has_late_gates:
            raise InputError(
                f"{self._first(left_out)} is never measured, so it may have been cut short. A run "
                "succeeds only if all of ctl, phs and anc are 0, so measure them all"
            )
        return [qubit_name(self._layout, qubit) for qubit in sorted(left_out)]

    def _first(self, qubits: Iterable[int]) -> str:
        return qubit_name(self._layout, min(qubits))
