"""One capacity question, checked, and put to one construction."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.run import Run
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.observables import Observable
from qspcap.hamiltonian.pauli_sum import PauliSum, tau_of
from qspcap.machines.device import Device
from qspcap.noise.channels import Noise
from qspcap.simulate.states import State, is_random
from qspcap.storage import PathLike


class Sought(StrEnum):
    """What a question leaves open. SCALE is a factor on every error."""

    SIZE = "size"
    RATE = "rate"
    TIME = "time"
    SCALE = "scale"


@dataclass(frozen=True, kw_only=True)
class Question:
    """What was asked.

    Attributes:
        sought: What is left open, or None if the question is how one run does.
        system: A chain's number of sites, or a Hamiltonian. It is None if the size is sought.
        noise: All the errors, those of the `device` first. If a rate is sought, it has one channel.
        limit: The limit. A predictor gets it as it applies to the `construction`.
        state: The input, as `checked_state` gives it. With no system it is one of the named ones.
        state_title: What an answer calls that input.
        observable: What is measured at the end, if anything.
        idle_qubits: How many qubits have been left out of the system, since no term acts on them.
        patience: How long its predictors may simulate.

    The other fields are the arguments of `find_capacity` with the same names.
    """

    sought: Sought | None
    construction: str
    system: int | PauliSum | None
    tau: float | None
    noise: Noise
    limit: Limit
    depth: int | None
    trotter_order: int | None
    trotter_scheme: str | None
    device: Device | None
    method: str
    fold: int | None
    relative_error: float
    seed: int
    calibration: PathLike
    progress: Callable[[], object] | None
    curve: bool
    time: float | None = None
    precision: float | None = None
    state: State = "random"
    state_title: str = "random"
    observable: Observable | None = None
    idle_qubits: int = 0
    patience: Patience = field(default_factory=Patience)

    @property
    def sites(self) -> int | None:
        """The length of the chain, or None if the system is not a chain."""
        return self.system if isinstance(self.system, int) else None

    @cached_property
    def hamiltonian(self) -> PauliSum:
        """The system's Hamiltonian, which for a chain is the one that the seed draws."""
        assert self.system is not None
        if isinstance(self.system, int):
            return spin_chain(self.system, seed=self.seed)
        return self.system

    @property
    def usual_tau(self) -> float:
        """The tau that was asked for, or else the paper's n²."""
        return float(self.hamiltonian.qubits**2) if self.tau is None else self.tau

    @property
    def wants_state(self) -> bool:
        """Whether to simulate a given input. A search among sizes never does."""
        can_simulate = self.method != "estimate" and self.sought != Sought.SIZE
        return can_simulate and not is_random(self.state)

    @property
    def needs_bias(self) -> bool:
        """Whether the limit is on the observable."""
        return self.limit.merit.needs_observable

    @property
    def machine_qubits(self) -> int | None:
        """The most qubits that a circuit can have, or None if there is no such limit."""
        return self.device.usable_qubits if self.device else None

    def has_room_for(self, run: Run) -> bool:
        """Whether the machine, if there is one, has enough qubits for this run."""
        return self.device is None or self.device.has_room_for(run.qubits or 0)

    def at(self, value: float) -> "Question":
        """The question of how the run does, with this value for what is sought."""
        if self.sought == Sought.SIZE:
            sized = replace(self, sought=None, system=int(value))
            if self.time is None:
                return sized
            return replace(sized, tau=tau_of(sized.hamiltonian, None, self.time))
        if self.sought == Sought.TIME:
            return replace(self, sought=None, tau=value)
        if self.sought == Sought.RATE:
            (channel,) = self.noise.channels
            noise = replace(self.noise, channels=(replace(channel, rate=value),))
            return replace(self, sought=None, noise=noise)
        return replace(self, sought=None, noise=self.noise.scaled(value))
