"""A real machine: the medians of its calibration, and the noise that they describe.

A gate on d levels with average infidelity r has a Pauli error, the probability that some Pauli
fault follows it, of

    e = r (d + 1) / d.

All of its d² − 1 faults are equally likely, as in Qiskit Aer's `depolarizing_error`.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from qspcap.circuit.native.gates import ENTANGLERS, ONE_QUBIT_GATES
from qspcap.errors import InputError, require_choice, require_range
from qspcap.noise.channels import ON_PAIRS, ON_PULSES, Noise
from qspcap.noise.coupling import ALL_TO_ALL, MAX_QUBITS, Coupling, as_coupling, connected_qubits
from qspcap.noise.hardware import Hardware, Routing
from qspcap.noise.idling import Idling
from qspcap.noise.native_gates import NativeGates

TWO_QUBIT_GATES = (*ENTANGLERS, "other")
# The average infidelity of a gate that leaves its d levels wholly random is (d − 1) / d.
_MOST_ERROR = {
    "error_1q": 1 / 2,
    "error_2q": 3 / 4,
    "error_zz": 3 / 4,
    "readout": 1 / 2,
    "transport": 1 / 2,
}
_TIMES = ("t1_us", "t2_us", "time_1q_ns", "time_2q_ns")
# Round bounds on those times, in their own units, which only catch nonsense.
_LEAST_TIME = 1e-6
_MOST_TIME = 1e15
# What stands in for missing figures. The times are those that Google publishes for Willow, whose
# calibration files give none. The ratio is a round one that most machines are near.
_ASSUMED_TIME_1Q_NS = 25.0
_ASSUMED_TIME_2Q_NS = 42.0
_ASSUMED_ERROR_RATIO = 0.1


@dataclass(frozen=True, kw_only=True)
class Device:
    """A real machine: its size, its connections, and the medians of its errors and times.

    `read_device` makes one from a calibration file, a preset or a Qiskit backend, and
    `find_capacity` and `simulate_circuit` take one as `device`. Every gate error is an average gate
    infidelity, whatever measure the maker uses. A figure that is not known is None, and
    `assumptions` says what stands in for it. docs/devices.md describes the noise that follows.

    Attributes:
        name: What to call the machine.
        error_2q: The error of a two-qubit gate.
        error_1q: The error of a one-qubit pulse. Rotations about Z are free.
        readout: The probability of misreading a qubit, as the mean for 0 and for 1.
        t1_us: The relaxation time T1, in microseconds.
        t2_us: The coherence time T2, in microseconds.
        time_1q_ns: The length of a one-qubit pulse, in nanoseconds.
        time_2q_ns: The length of a two-qubit gate, in nanoseconds.
        transport: For trapped ions, the error that each qubit gathers in one layer of two-qubit
            gates, whether or not it has a gate in that layer.
        qubits: The number of qubits.
        coupling: The pairs of qubits that have a working gate, or "all-to-all", "line",
            "heavy-hex" or "grid".
        one_way_pairs: The pairs whose CX or ECR works in only one direction, control first.
        two_qubit_gate: The machine's own two-qubit gate: "cx", "cz", "ecr", "iswap", "sqrt-iswap"
            or "sycamore", or "zz" or "xx" for a rotation by any angle. "other" counts as "cz".
        one_qubit_gate: "rx" if a pulse turns by any angle, or "sx" if only by π/2 or π.
        error_zz: The error of a ZZ rotation by 0 to π/2, if the machine has that beside its
            `two_qubit_gate`, as IBM's Heron does.
        pairs_without_zz: The pairs on which that rotation does not work.
        zero_angle_share: The share of a ZZ or XX rotation's error that is left as its angle goes
            to 0. The rest grows in proportion to the angle, up to π/2.
        layered_errors: Pairs of a number of qubits and the error of a two-qubit gate when a chain
            of so many runs its gates side by side. A circuit so wide has it, if it is the higher.
        error_2q_is_per_cycle: Whether the two-qubit errors include a pulse on each of the two
            qubits, as IBM's and Google's benchmarks do.
        source: The format that was read, or where a preset's figures were published.
        date: When the machine was calibrated.
        notes: What the reader left out, converted or took from elsewhere.

    Raises:
        InputError: If a figure is out of range.

    Example:
        >>> import qspcap
        >>> device = qspcap.Device(name="lab", error_2q=1e-3, readout=0.01, qubits=20)
        >>> device.usable_qubits
        20
    """

    name: str = "the device"
    error_2q: float
    error_1q: float | None = None
    readout: float | None = None
    t1_us: float | None = None
    t2_us: float | None = None
    time_1q_ns: float | None = None
    time_2q_ns: float | None = None
    transport: float | None = None
    qubits: int | None = None
    coupling: Coupling = ALL_TO_ALL
    one_way_pairs: tuple[tuple[int, int], ...] = ()
    two_qubit_gate: str = "cx"
    one_qubit_gate: str = "rx"
    error_zz: float | None = None
    pairs_without_zz: tuple[tuple[int, int], ...] = ()
    zero_angle_share: float = 1.0
    layered_errors: tuple[tuple[int, float], ...] = ()
    error_2q_is_per_cycle: bool = False
    source: str | None = None
    date: str | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.error_2q is None:
            raise InputError("a device needs the error of its two-qubit gates")
        for name, most in _MOST_ERROR.items():
            if getattr(self, name) is not None:
                require_range(name, getattr(self, name), 0, most)
        for name in _TIMES:
            if getattr(self, name) is not None:
                require_range(name, getattr(self, name), _LEAST_TIME, _MOST_TIME)
        if self.qubits is not None:
            require_range("the number of qubits", self.qubits, 1, MAX_QUBITS)
        require_choice("two-qubit gate", self.two_qubit_gate, TWO_QUBIT_GATES)
        require_choice("one-qubit gate", self.one_qubit_gate, ONE_QUBIT_GATES)
        require_range("zero_angle_share", self.zero_angle_share, 0, 1)
        for width, error in self.layered_errors:
            require_range("the qubits of a layered error", width, 2, MAX_QUBITS)
            require_range("a layered error", error, 0, _MOST_ERROR["error_2q"])
        # Lists are stored as tuples, so that a device can be hashed and compared.
        object.__setattr__(self, "coupling", as_coupling(self.coupling))
        for name in ("one_way_pairs", "pairs_without_zz"):
            pairs = getattr(self, name)
            if pairs and not set(as_coupling(pairs)) <= set(self.coupling):
                raise InputError(f"{name} must be among the pairs that the coupling lists")
            object.__setattr__(self, name, tuple(sorted(map(tuple, pairs))))
        object.__setattr__(self, "layered_errors", tuple(sorted(map(tuple, self.layered_errors))))
        object.__setattr__(self, "notes", tuple(self.notes))

    @property
    def usable_qubits(self) -> int | None:
        """The most qubits that working gates join into one circuit, or None if it is not known."""
        if isinstance(self.coupling, str):
            return self.qubits
        return connected_qubits(self.coupling)

    def has_room_for(self, qubits: int) -> bool:
        """Say whether a circuit fits.

        Args:
            qubits: The circuit's number of qubits.

        Returns:
            True if that is at most `usable_qubits`, or if those are not known.
        """
        return self.usable_qubits is None or qubits <= self.usable_qubits

    @property
    def noise(self) -> Noise:
        """The noise that these figures describe, which is what a simulation runs under."""
        return _convert(self).noise

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What `noise` assumes in place of each figure that is missing."""
        return _convert(self).assumptions


def remarks_on(device: Device) -> tuple[str, ...]:
    """What was left out, converted or assumed in reading a machine, as a line for each."""
    return tuple(f"{device.name}: {text}" for text in (*device.notes, *device.assumptions))


class _Conversion(NamedTuple):
    """A machine's noise, and a sentence for each thing that had to be assumed."""

    noise: Noise
    assumptions: tuple[str, ...]


def pauli_error(infidelity: float, qubits: int) -> float:
    """The Pauli error of a gate on so many qubits that has this average infidelity.

    >>> pauli_error(0.002, 1), pauli_error(0.002, 2)
    (0.003, 0.0025)
    """
    levels: int = 2**qubits
    return infidelity * (levels + 1) / levels


def _convert(device: Device) -> _Conversion:
    """Turn a machine's figures into noise, with a stand-in for each that is missing."""
    assumptions = []
    error_1q = device.error_1q
    if error_1q is None:
        error_1q = _ASSUMED_ERROR_RATIO * device.error_2q
        assumptions.append("no one-qubit error is given: assumed a tenth of the two-qubit error")
    if device.readout is None:
        assumptions.append("no readout error is given: assumed none")
    if device.usable_qubits is None:
        assumptions.append("no number of qubits is given: assumed enough")

    if device.two_qubit_gate == "other":
        assumptions.append("the two-qubit gate is not named: assumed a CZ")

    def weight(error: float) -> float:
        return error / device.error_2q if device.error_2q else 1.0

    native = NativeGates(
        two_qubit=device.two_qubit_gate.replace("other", "cz"),
        one_qubit=device.one_qubit_gate,
        transport=pauli_error(device.transport or 0.0, 1),
        zz_weight=None if device.error_zz is None else weight(device.error_zz),
        zero_angle_share=device.zero_angle_share,
        layered_weights=tuple((width, weight(error)) for width, error in device.layered_errors),
        includes_pulses=device.error_2q_is_per_cycle,
        one_way_pairs=device.one_way_pairs,
        pairs_without_zz=device.pairs_without_zz,
    )
    routing = Routing(rate=0.0, coupling=device.coupling, qubits=device.qubits)
    hardware = Hardware(
        readout=device.readout or 0.0,
        idling=_idling(device, assumptions),
        routing=None if device.coupling == ALL_TO_ALL else routing,
        native=native,
    )
    channels = (
        replace(ON_PAIRS, rate=pauli_error(device.error_2q, 2)),
        replace(ON_PULSES, rate=pauli_error(error_1q, 1)),
    )
    return _Conversion(Noise(channels, hardware), tuple(assumptions))


def _idling(device: Device, assumptions: list[str]) -> Idling | None:
    """The relaxation of waiting qubits, if it is known. What is assumed joins `assumptions`."""
    t1_us, t2_us = device.t1_us, device.t2_us
    if t1_us is None and t2_us is None:
        but = ", beyond the transport error of each layer" if device.transport else ""
        assumptions.append(f"no T1 or T2 is given: assumed that waiting does no harm{but}")
        return None
    if t1_us is None:
        assumptions.append("no T1 is given: assumed that waiting qubits only dephase")
    elif t2_us is None:
        t2_us = t1_us
        assumptions.append("no T2 is given: assumed equal to T1")
    elif t2_us > 2 * t1_us:
        assumptions.append("T2 is over twice T1, which is impossible: assumed 2 T1")

    time_1q_ns = device.time_1q_ns or _ASSUMED_TIME_1Q_NS
    time_2q_ns = device.time_2q_ns or _ASSUMED_TIME_2Q_NS
    if device.time_1q_ns is None:
        assumptions.append(f"no length of a one-qubit gate is given: assumed {time_1q_ns:g} ns")
    if device.time_2q_ns is None:
        assumptions.append(f"no length of a two-qubit gate is given: assumed {time_2q_ns:g} ns")
    return Idling(t1_us=t1_us, t2_us=t2_us, time_1q_ns=time_1q_ns, time_2q_ns=time_2q_ns)
