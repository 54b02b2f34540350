"""What a real machine adds to its gates' errors: readout, waiting, and moving qubits together.

The paper's device has none of these. Each is a fault that follows some gate on some qubit, so the
engines run them as they run any other. `scheduling` finds what follows each slot.
"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from qspcap.errors import InputError, require_choice, require_range
from qspcap.noise.coupling import Coupling, as_coupling

# A machine can be said to have whole Toffolis, or only one- and two-qubit gates.
MACHINE_GATE_SETS = ("toffoli", "cnot")
# Round bounds on a time in its own units, which only catch nonsense.
LEAST_TIME = 1e-6
MOST_TIME = 1e30
NS_PER_US = 1000


class Relaxation(NamedTuple):
    """A rate or a probability for each of the three processes that make up `Idling`."""

    reset: float
    damping: float
    dephasing: float


@dataclass(frozen=True, kw_only=True)
class Idling:
    """The relaxation of a qubit while it waits for its next gate.

    In a time t, the population of 1 falls by exp(−t/T1) and coherences by exp(−t/T2). That is
    exactly the effect of three processes together: resets to 0 at the rate r, amplitude damping
    at the rate a, and dephasing at the rate φ, where

        r + a = 1/T1,    r + a/2 + φ = 1/T2.

    Resets are much the easier to sample, so a is as small as it can be. It is 0 unless T2 > T1.

    Attributes:
        t1_us: T1 in microseconds, or None if qubits never decay.
        t2_us: T2 in microseconds. It counts as 2 T1 if it is more than that, or None.
        time_1q_ns: The length of a one-qubit gate. Rotations about Z take no time.
        time_2q_ns: The length of a two-qubit gate.
    """

    t1_us: float | None = None
    t2_us: float | None = None
    time_1q_ns: float
    time_2q_ns: float

    def __post_init__(self) -> None:
        if self.t1_us is None and self.t2_us is None:
            raise InputError("idling needs t1_us, t2_us or both")
        for name, time in asdict(self).items():
            if time is not None:
                require_range(name, time, 0 if name == "time_1q_ns" else LEAST_TIME, MOST_TIME)

    @property
    def per_ns(self) -> Relaxation:
        """The rates r, a and φ, in inverse nanoseconds."""
        decay = 0.0 if self.t1_us is None else 1 / (NS_PER_US * self.t1_us)
        decoherence = 0.0 if self.t2_us is None else 1 / (NS_PER_US * self.t2_us)
        if decoherence >= decay:
            return Relaxation(reset=decay, damping=0.0, dephasing=decoherence - decay)
        damping = min(decay, 2 * (decay - decoherence))
        return Relaxation(reset=decay - damping, damping=damping, dephasing=0.0)

    def after(self, wait_ns: float) -> Relaxation:
        """The probability of each process in one wait. Dephasing is a Z fault half of the time."""
        return Relaxation(*(-math.expm1(-wait_ns * rate) for rate in self.per_ns))

    def scaled(self, factor: float) -> "Idling":
        """The same gates, on qubits that relax `factor` times as fast."""
        t1_us = None if self.t1_us is None else self.t1_us / factor
        t2_us = None if self.t2_us is None else self.t2_us / factor
        return replace(self, t1_us=t1_us, t2_us=t2_us)


@dataclass(frozen=True, kw_only=True)
class Routing:
    """The SWAPs that bring the qubits of each two-qubit gate side by side.

    Attributes:
        rate: The depolarizing rate on each qubit of each CNOT of a SWAP.
        coupling: The pairs of qubits that can share a gate, or the name of a lattice.
    """

    rate: float
    coupling: Coupling

    def __post_init__(self) -> None:
        require_range("the routing rate", self.rate, 0, 1)
        object.__setattr__(self, "coupling", as_coupling(self.coupling))

    def rate_after(self, gates: int) -> float:
        """The depolarizing rate of so many CNOTs. Each shrinks the Bloch vector by 1 − 4p/3."""
        if self.rate >= 0.75:
            return 0.75 * (1 - (1 - self.rate / 0.75) ** gates)
        return -0.75 * math.expm1(gates * math.log1p(-self.rate / 0.75))


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """The errors of a machine that are not those of the circuit's own gates. By default, none.

    Attributes:
        readout: The probability that a post-selected qubit is misread, whatever its state.
        transport: The depolarizing rate on each qubit as it is carried to a two-qubit gate.
        idling: The relaxation of waiting qubits.
        routing: The SWAPs that the machine's connections call for.
        gate_set: "cnot" if Toffolis are written out, as they must be for idling and routing.
    """

    readout: float = 0.0
    transport: float = 0.0
    idling: Idling | None = None
    routing: Routing | None = None
    gate_set: str = "toffoli"

    def __post_init__(self) -> None:
        require_range("the readout rate", self.readout, 0, 1)
        require_range("the transport rate", self.transport, 0, 1)
        require_choice("gate set", self.gate_set, MACHINE_GATE_SETS)
        if self.transport or self.idling or self.routing:
            object.__setattr__(self, "gate_set", "cnot")

    @property
    def has_faults(self) -> bool:
        """Whether any of these errors can occur."""
        swaps_err = self.routing is not None and self.routing.rate > 0
        return bool(self.readout or self.transport or self.idling or swaps_err)

    @property
    def is_damped(self) -> bool:
        """Whether waiting qubits have amplitude damping, beyond what resets account for."""
        return self.idling is not None and self.idling.per_ns.damping > 0

    def scaled(self, factor: float) -> "Hardware":
        """The same machine with every error multiplied by one factor."""
        routing = self.routing and replace(self.routing, rate=self.routing.rate * factor)
        return replace(
            self,
            readout=self.readout * factor,
            transport=self.transport * factor,
            idling=self.idling.scaled(factor) if self.idling and factor else None,
            routing=routing,
        )

    def joined(self, other: "Hardware") -> "Hardware":
        """The errors of both, which must not be of the same kind."""
        parts: dict[str, Any] = {}
        for name in ("readout", "transport", "idling", "routing"):
            if getattr(self, name) and getattr(other, name):
                raise InputError(f"{name} is given twice")
            parts[name] = getattr(self, name) or getattr(other, name)
        is_lowered = "cnot" in (self.gate_set, other.gate_set)
        return Hardware(**parts, gate_set="cnot" if is_lowered else "toffoli")

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Hardware":
        """Rebuild what `dataclasses.asdict` stored, perhaps after a trip through JSON."""
        idling = record["idling"] and Idling(**record["idling"])
        routing = record["routing"] and Routing(**record["routing"])
        return cls(**(record | {"idling": idling, "routing": routing}))


# The paper's device, on which any qubits can share a gate, and only gates err.
PAPERS_HARDWARE = Hardware()
