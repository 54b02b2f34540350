"""`kind: limit`: the answer to one capacity question, as `qspcap capacity --plot` draws it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import CHANNELS, Noise
from qspcap.phases.bounds import check_tau
from qspcap.plots.answer_rows import answer_rows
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
    """

    kind = "limit"
    new_keys: ClassVar = LIMIT_KEYS | {
        "system": {"description": "A name under `systems`.", "type": "string"},
        "size": {"description": "A chain's size.", "type": "integer", "minimum": 2, "maximum": 300},
        "device": {"description": "A name under `devices`, or a preset's.", "type": "string"},
        "channel": {"description": "One noise channel.", "enum": list(CHANNELS)},
        "longest": {"description": "Find the longest time within the limit.", "type": "boolean"},
    }

    system: str | None = None
    size: int | None = None
    device: str | None = None
    channel: str | None = None
    rate: float | None = None
    tau: float | None = None
    longest: bool = False

    def plan(self, planner: Planner) -> None:
        """Check that the keys make one question, and ask for its system and its device."""
        super().plan(planner)
        self._check_noise()
        self._check_system_and_time()
        if self.system is not None:
            planner.add_system(self.system)
        if self.device is not None:
            planner.add_device(self.device)

    def _check_noise(self) -> None:
        if (self.device is None) == (self.channel is None):
            raise InputError("a limit plot needs either 'device' or 'channel'")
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
        if self.tau is not None:
            if self.longest:
                raise InputError("give 'tau' or 'longest', not both")
            check_tau(self.tau)
        elif self.system is not None and not self.longest:
            raise InputError("a 'system' needs 'tau', or 'longest: true'")

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each construction's curves and answer, and the limit."""
        system: PauliSum | int | None = None
        if self.system is not None:
            system = sources.hamiltonian(self.system)
        elif self.size is not None:
            system = int(self.size)
        question = self._errors(sources) | {"tau": self.tau, "longest": self.longest}
        answers = [self.ask(system, name, curve=True, **question) for name in self.constructions]
        return answer_rows(
            [replace(answer, device=self.device) for answer in answers],
            size=system.qubits if isinstance(system, PauliSum) else system,
            channel=self.channel,
            rate=self.rate,
        )

    def _errors(self, sources: Sources) -> dict[str, Any]:
        """The arguments of `find_capacity` that describe the errors."""
        if self.device is None:
            return {"channel": self.channel, "rate": self.rate}
        device = sources.devices[self.device]
        return {"device": device.machine} if device.machine else {"noise": device.noise}
