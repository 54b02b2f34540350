"""A real machine, described by the medians of its calibration."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from qspcap.errors import InputError, require_choice, require_range
from qspcap.noise.coupling import ALL_TO_ALL, MAX_QUBITS, Coupling, as_coupling, connected_qubits

if TYPE_CHECKING:
    from qspcap.noise.channels import Noise

TWO_QUBIT_GATES = ("cx", "cz", "ecr", "zz", "other")
# The average infidelity of a gate that leaves its d levels wholly random is (d − 1) / d.
_MOST_ERROR = {"error_1q": 1 / 2, "error_2q": 3 / 4, "readout": 1 / 2, "transport": 1 / 2}
_TIMES = ("t1_us", "t2_us", "time_1q_ns", "time_2q_ns")
# Round bounds on those times, in their own units, which only catch nonsense.
_LEAST_TIME = 1e-6
_MOST_TIME = 1e15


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
        transport: For trapped ions, the error that a qubit gathers on its way to a two-qubit gate.
        qubits: The number of qubits.
        coupling: The pairs of qubits that have a working gate, or "all-to-all", "line",
            "heavy-hex" or "grid".
        two_qubit_gate: The machine's own two-qubit gate: "cx", "cz", "ecr", "zz" or "other".
        error_2q_is_per_cycle: Whether `error_2q` includes a pulse on each of the two qubits, as
            Google's cross-entropy benchmark does.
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
    two_qubit_gate: str = "cx"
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
        # Lists are stored as tuples, so that a device can be hashed and compared.
        object.__setattr__(self, "coupling", as_coupling(self.coupling))
        object.__setattr__(self, "notes", tuple(self.notes))

    @property
    def usable_qubits(self) -> int | None:
        """The most qubits that working gates join into one circuit, or None if it is not known."""
        if isinstance(self.coupling, str):
            return self.qubits
        return connected_qubits(self.coupling)

    @property
    def noise(self) -> "Noise":
        """The noise that these figures describe, which is what a simulation runs under."""
        from qspcap.noise.devices.conversion import convert

        return convert(self).noise

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What `noise` assumes in place of each figure that is missing."""
        from qspcap.noise.devices.conversion import convert

        return convert(self).assumptions


def remarks_on(device: Device) -> tuple[str, ...]:
    """What was left out, converted or assumed in reading a machine, as a line for each."""
    return tuple(f"{device.name}: {text}" for text in (*device.notes, *device.assumptions))
