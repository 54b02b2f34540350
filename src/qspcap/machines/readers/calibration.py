"""The figures of each qubit and gate of a machine, and the medians that make them a `Device`."""

import math
import statistics
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.machines.device import Device
from qspcap.noise.coupling import ALL_TO_ALL, Coupling, as_coupling

# IBM gives this error to a gate that it could not calibrate.
DEAD = 1.0
# Any one of these makes a CNOT, with one-qubit gates. A machine may have more than one kind.
CNOT_LIKE = ("cx", "cz", "ecr")
# The names of a one-qubit pulse, of which the first that has errors is used. u2 is sx's old form.
PULSES = ("sx", "u2", "x", "rx", "r")


class QubitFigures(NamedTuple):
    """What was measured of one qubit."""

    t1_us: float | None = None
    t2_us: float | None = None
    readout: float | None = None
    operational: bool = True


class GateFigures(NamedTuple):
    """What was measured of one gate. With no `qubits`, the figures hold for any."""

    name: str
    qubits: tuple[int, ...]
    error: float | None
    time_ns: float | None = None


def readout_error(
    zero_as_one: float | None, one_as_zero: float | None, stated: float | None = None
) -> float | None:
    """The mean of the chances of the two flips, or the stated error if either is missing."""
    if zero_as_one is None or one_as_zero is None:
        return stated
    return (zero_as_one + one_as_zero) / 2


@dataclass(frozen=True, kw_only=True)
class MakersFigures:
    """A machine qubit by qubit. `gates` may hold any, and only pulses and `entanglers` are used."""

    name: str
    source: str
    qubits: dict[int, QubitFigures]
    gates: list[GateFigures]
    entanglers: tuple[str, ...] = CNOT_LIKE
    date: str | None = None
    notes: list[str] = field(default_factory=list)

    def to_device(self) -> Device:
        """Take medians over every entry that works, counting both directions of a pair."""
        pulses = self._pulses()
        pair_gates = [gate for gate in self.gates if gate.name in self.entanglers]
        self._check(pulses, pair_gates)
        good_qubits = [qubit for qubit in self.qubits.values() if qubit.operational]
        good_pulses = list(filter(self._works, pulses))
        good_pair_gates = list(filter(self._works, pair_gates))
        error_2q = _median(gate.error for gate in good_pair_gates)
        if error_2q is None:
            raise InputError("every two-qubit gate is marked as dead, or is on a dead qubit")
        kind = Counter(gate.name for gate in good_pair_gates).most_common(1)[0][0]
        left_out = [
            *_left_out("qubits that are not operational", good_qubits, self.qubits),
            *_left_out("pairs with no working gate", _pairs(good_pair_gates), _pairs(pair_gates)),
            *_left_out("one-qubit gates that do not work", good_pulses, pulses),
        ]
        return Device(
            name=self.name,
            error_2q=error_2q,
            error_1q=_median(gate.error for gate in good_pulses),
            readout=_median(qubit.readout for qubit in good_qubits),
            t1_us=_median(qubit.t1_us for qubit in good_qubits),
            t2_us=_median(qubit.t2_us for qubit in good_qubits),
            time_1q_ns=_median(gate.time_ns for gate in good_pulses),
            time_2q_ns=_median(gate.time_ns for gate in good_pair_gates),
            qubits=len(self.qubits) or None,
            coupling=self._coupling(good_pair_gates),
            two_qubit_gate=kind if kind in CNOT_LIKE else {"rzz": "zz"}.get(kind, "other"),
            source=self.source,
            date=self.date,
            notes=(*left_out, *self.notes),
        )

    def _pulses(self) -> list[GateFigures]:
        measured = {gate.name for gate in self.gates if gate.error is not None}
        pulse = next((name for name in PULSES if name in measured), PULSES[0])
        return [gate for gate in self.gates if gate.name == pulse]

    def _check(self, pulses: list[GateFigures], pair_gates: list[GateFigures]) -> None:
        if not any(gate.error for gate in pair_gates):
            raise InputError("it gives no error for any two-qubit gate (cx, cz or ecr)")
        for gate in pulses + pair_gates:
            size = 2 if gate.name in self.entanglers else 1
            if len(gate.qubits) not in (0, size):
                raise InputError(f"a {gate.name} gate cannot act on {len(gate.qubits)} qubits")
            for qubit in gate.qubits:
                if qubit not in self.qubits:
                    raise InputError(
                        f"a gate acts on qubit {qubit}, which is not listed: is the file cut short?"
                    )
        if pulses and not any(map(self._works, pulses)):
            raise InputError("every one-qubit gate is marked as dead, or is on a dead qubit")

    def _works(self, gate: GateFigures) -> bool:
        return gate.error != DEAD and all(self.qubits[qubit].operational for qubit in gate.qubits)

    def _coupling(self, pair_gates: list[GateFigures]) -> Coupling:
        pairs = _pairs(pair_gates)
        if () in pairs:
            return ALL_TO_ALL
        edges = as_coupling(list(pairs))
        # The one pair of two qubits says nothing of how a larger machine would be joined.
        return ALL_TO_ALL if 1 < len(edges) == math.comb(len(self.qubits), 2) else edges


def _pairs(gates: list[GateFigures]) -> set[tuple[int, ...]]:
    return {tuple(sorted(gate.qubits)) for gate in gates}


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None


def _left_out(what: str, kept: Collection[object], listed: Collection[object]) -> list[str]:
    count = len(listed) - len(kept)
    return [f"{what} are left out: {count} of {len(listed)}"] if count else []
