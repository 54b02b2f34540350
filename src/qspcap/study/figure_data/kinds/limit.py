"""`kind: limit`: the answer to one capacity question, as `qspcap capacity --plot` draws it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from qspcap.circuit.design import Design
from qspcap.circuit.options import GATE_SETS
from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.models import MODELS, model_title
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import CHANNELS, Noise
from qspcap.phases.bounds import check_tau
from qspcap.plots.answer_rows import answer_rows
from qspcap.simulate.states import NAMED_STATES, checked_state, state_name
from qspcap.study.figure_data.plot import Planner, register
from qspcap.study.figure_data.questions import LIMIT_KEYS, QuestionPlot
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources


@register
@dataclass(frozen=True, kw_only=True)
class LimitPlot(QuestionPlot):
    """Failure and infidelity against time at the best depth, with the limit and the answer marked.

    As in `find_capacity`, what is left out is the question: with no system or size it is the
    largest chain, and with a channel but no rate it is the highest rate.

    Attributes:
        system: A name under the config's `systems`.
        size: The size of a chain, in its place.
        device: A name under the config's `devices`, or a preset's.
        channel: One channel, in place of a device.
        rate: That channel's rate.
        tau: The time. For a chain it is n² by default.
        longest: Whether to find the longest time, in place of `tau`.
        time: The time t, in place of `tau`.
        x: The horizontal axis, "tau" or "time". By default it is the one that was given.
        model: A model on its `lattice`, of which the planner makes the `system`.

    The other fields are the arguments of `find_capacity` with the same names.
    """

    kind = "limit"
    new_keys: ClassVar = LIMIT_KEYS | {
        "system": {"description": "A name under `systems`.", "type": "string"},
        "size": {"description": "A chain's size.", "type": "integer", "minimum": 2, "maximum": 300},
        "device": {"description": "A name under `devices`, or a preset's.", "type": "string"},
        "channel": {"description": "One noise channel.", "enum": list(CHANNELS)},
        "longest": {"description": "Find the longest time within the limit.", "type": "boolean"},
        "model": {"description": "A model, in place of a system.", "enum": list(MODELS)},
        "lattice": {
            "description": "Its lattice.",
            "type": ["string", "array"],
            "format": "lattice",
        },
        "set": {"description": "Its parameters.", "type": "object"},
        "time": {"description": "The time t, in place of tau.", "type": "number"},
        "state": {"description": "The input, as in a sweep.", "type": "string", "format": "state"},
        "gate_set": {"description": "clifford-t asks for logical rates.", "enum": list(GATE_SETS)},
        "precision": {"description": "Of each clifford-t rotation.", "type": "number"},
    }

    system: str | None = None
    size: int | None = None
    device: str | None = None
    channel: str | None = None
    rate: float | None = None
    tau: float | None = None
    longest: bool = False
    time: float | None = None
    x: str | None = None
    model: str | None = None
    lattice: Any = None
    state: str = "random"
    gate_set: str | None = None
    precision: float | None = None

    def plan(self, planner: Planner) -> None:
        """Check that the keys make one question, and ask for its system and its device."""
        super().plan(planner)
        self._check_noise()
        self._check_system_and_time()
        require_choice("x", self.x or "tau", ("tau", "time"))
        hamiltonian = self._hamiltonian(planner)
        if hamiltonian is None:
            require_choice("state for a chain of any size", self.state, NAMED_STATES)
        else:
            checked_state(self.state, hamiltonian)
            check_tau((self.time or 0) * hamiltonian.one_norm)
        if not state_name(self.state):
            planner.add_digest("state_sha256", Path(self.state))
        if self.device is not None:
            planner.add_device(self.device)

    def _hamiltonian(self, planner: Planner) -> PauliSum | None:
        if self.system is not None:
            return planner.add_system(self.system)
        return None if self.size is None else spin_chain(int(self.size))

    def _check_noise(self) -> None:
        if (self.device is None) == (self.channel is None):
            raise InputError(f"{self.called()} needs either 'device' or 'channel'")
        if self.precision is not None:
            Design(precision=self.precision)  # refuses one that is out of range
        if self.rate is not None:
            if self.channel is None:
                raise InputError("'rate' goes with 'channel', and not with 'device'")
            Noise.of(self.channel, self.rate)  # refuses a rate that this channel cannot have

    def _check_system_and_time(self) -> None:
        if self.system is not None and self.size is not None:
            raise InputError("give 'system' or 'size', not both")
        seeks_size = self.system is None and self.size is None
        seeks_rate = self.channel is not None and self.rate is None
        if seeks_size and (seeks_rate or self.longest):
            sought = "longest time" if self.longest else "highest rate"
            raise InputError(f"the {sought} needs 'system' or 'size'")
        if self.longest and seeks_rate:
            raise InputError("the longest time needs the channel's 'rate'")
        given = [key for key in ("tau", "time") if getattr(self, key) is not None]
        given += ["longest"] * self.longest
        if len(given) > 1:
            raise InputError(f"give {given[0]!r} or {given[1]!r}, not both")
        if self.system is not None and not given:
            raise InputError("a 'system' needs 'tau', or 'time', or 'longest: true'")
        check_tau(self.tau or 0)

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each construction's curves and answer, and the limit."""
        system = self._system(sources)
        names = ("tau", "time", "longest", "state", "gate_set", "precision")
        question = self._errors(sources) | {name: getattr(self, name) for name in names}
        answers = [self.ask(system, name, curve=True, **question) for name in self.constructions]
        return answer_rows(
            [replace(answer, device=self.device) for answer in answers],
            x_name=self.x or ("tau" if self.time is None else "time"),
            **self._heading(sources),
        )

    def _system(self, sources: Sources) -> PauliSum | int | None:
        if self.system is not None:
            return sources.hamiltonian(self.system)
        return None if self.size is None else int(self.size)

    def _heading(self, sources: Sources) -> dict[str, Any]:
        """The settings that head the panels, since an answer does not keep them."""
        system = self._system(sources)
        return {
            "size": system.qubits if isinstance(system, PauliSum) else system,
            "channel": self.channel,
            "rate": self.rate,
            "system": model_title(self.model, self.lattice) if self.model else self.system,
        }

    def _errors(self, sources: Sources) -> dict[str, Any]:
        """The arguments of `find_capacity` that describe the errors."""
        if self.device is None:
            return {"channel": self.channel, "rate": self.rate}
        device = sources.devices[self.device]
        return {"device": device.machine} if device.machine else {"noise": device.noise}
