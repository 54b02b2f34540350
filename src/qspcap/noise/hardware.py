"""The errors of a real machine: its own gates, readout, waiting, and moving qubits together.

The paper's device has none of these. Each is a fault that follows some gate on some qubit, so the
engines run them as they run any other. `machines/scheduling.py` finds where they fall.
"""

from dataclasses import dataclass, replace
from typing import Any

from qspcap.circuit.options import GATE_SETS
from qspcap.errors import InputError, require_choice, require_range
from qspcap.noise.coupling import Coupling, as_coupling
from qspcap.noise.idling import Idling
from qspcap.noise.native_gates import NativeGates


@dataclass(frozen=True, kw_only=True)
class Routing:
    """The SWAPs that bring the qubits of each two-qubit gate side by side.

    Attributes:
        rate: The depolarizing rate on each qubit of each CNOT of a SWAP. With native gates it is
            not used, since a SWAP then has the errors of those.
        coupling: The pairs of qubits that can share a gate, or the name of a lattice.
        qubits: The size of that lattice, if it is known.
    """

    rate: float
    coupling: Coupling
    qubits: int | None = None

    def __post_init__(self) -> None:
        require_range("the routing rate", self.rate, 0, 1)
        object.__setattr__(self, "coupling", as_coupling(self.coupling))


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """The errors of a machine that are not those of the circuit's own gates. By default, none.

    Attributes:
        readout: The probability that a post-selected qubit is misread, whatever its state.
        transport: The depolarizing rate on each qubit as it is carried to a two-qubit gate.
        idling: The relaxation of waiting qubits.
        routing: The SWAPs that the machine's connections call for.
        gate_set: "cnot" if Toffolis are written out, as they must be for idling and routing.
            "clifford-t" is that of an error-corrected machine, whose rotations are synthesized too.
        native: The machine's own gates. Without them, a circuit's gates are run as they are.
        is_logical: Whether rotations by multiples of π/4 are written out, so that the noise of the
            others can stand for that of their synthesis.
    """

    readout: float = 0.0
    transport: float = 0.0
    idling: Idling | None = None
    routing: Routing | None = None
    gate_set: str = "toffoli"
    native: NativeGates | None = None
    is_logical: bool = False

    def __post_init__(self) -> None:
        require_range("the readout rate", self.readout, 0, 1)
        require_range("the transport rate", self.transport, 0, 1)
        require_choice("gate set", self.gate_set, GATE_SETS)
        if self.transport or self.needs_compiling:
            if self.gate_set == "clifford-t":
                raise InputError(
                    "clifford-t is the gate set of an error-corrected machine, whose logical "
                    "errors are channels: it takes no device, idling, routing or transport"
                )
            object.__setattr__(self, "gate_set", "cnot")

    @property
    def needs_compiling(self) -> bool:
        """Whether its errors depend on how a circuit is routed, written and scheduled."""
        return bool(self.idling or self.routing or self.native)

    @property
    def has_faults(self) -> bool:
        """Whether any of these errors can occur."""
        swaps_err = self.routing is not None and self.routing.rate > 0
        is_carried = self.transport or (self.native and self.native.transport)
        return bool(self.readout or is_carried or self.idling or swaps_err)

    def scaled(self, factor: float) -> "Hardware":
        """The same machine with every error multiplied by one factor."""
        routing = self.routing and replace(self.routing, rate=self.routing.rate * factor)
        return replace(
            self,
            readout=self.readout * factor,
            transport=self.transport * factor,
            idling=self.idling.scaled(factor) if self.idling and factor else None,
            routing=routing,
            native=self.native and replace(self.native, transport=self.native.transport * factor),
        )

    def joined(self, other: "Hardware") -> "Hardware":
        """The errors of both, which must not be of the same kind."""
        parts: dict[str, Any] = {"is_logical": self.is_logical or other.is_logical}
        for name in ("readout", "transport", "idling", "routing", "native"):
            if getattr(self, name) and getattr(other, name):
                raise InputError(f"{name} is given twice")
            parts[name] = getattr(self, name) or getattr(other, name)
        if parts["native"] and parts["routing"] and parts["routing"].rate:
            raise InputError("a machine's SWAPs have its own gates' errors: give it the coupling")
        return Hardware(**parts, gate_set=max(self.gate_set, other.gate_set, key=GATE_SETS.index))


# The paper's device, on which any qubits can share a gate, and only gates err.
PAPERS_HARDWARE = Hardware()
