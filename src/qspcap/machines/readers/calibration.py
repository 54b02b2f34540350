"""The figures of each qubit and gate of a machine, and the medians that make them a `Device`."""

import statistics
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.lattices import Edges
from qspcap.machines.device import TWO_QUBIT_GATES, Device
from qspcap.noise.coupling import ALL_TO_ALL, as_coupling
from qspcap.noise.spelling import standard_spelling

# IBM gives this error to a gate that it could not calibrate.
DEAD = 1.0
# Any one of these makes a CNOT, with one-qubit gates. A machine may have more than one kind.
CNOT_LIKE = ("cx", "cz", "ecr")
# The names of a one-qubit pulse, of which the first that has errors is used. u2 is sx's old form.
PULSES = ("sx", "u2", "x", "rx", "r")
# The rotation that IBM's Heron has beside its CZ.
FRACTIONAL = "rzz"
# XY(π) is an iSWAP, and ms is the Mølmer–Sørensen gate.
_GATE_NAMES = {"cnot": "cx", "rzz": "zz", "rxx": "xx", "ms": "xx", "xy": "iswap"}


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


def gate_name(written: object) -> str:
    """Spell a two-qubit gate as `Device` does.

    >>> gate_name("CNOT"), gate_name("sqrt_iswap")
    ('cx', 'sqrt-iswap')
    """
    name = standard_spelling(written)
    return _GATE_NAMES.get(name, name)


def readout_error(
    zero_as_one: float | None, one_as_zero: float | None, stated: float | None = None
) -> float | None:
    """The mean of the chances of the two flips, or the stated error if either is missing."""
    if zero_as_one is None or one_as_zero is None:
        return stated
    return (zero_as_one + one_as_zero) / 2


@dataclass(frozen=True, kw_only=True)
class MakersFigures:
    """A machine qubit by qubit. Of its `gates`, only pulses, `entanglers` and RZZ are used."""

    name: str
    source: str
    qubits: dict[int, QubitFigures]
    gates: list[GateFigures]
    entanglers: tuple[str, ...] = CNOT_LIKE
    is_per_cycle: bool = False
    layered_errors: tuple[tuple[int, float], ...] = ()
    date: str | None = None
    notes: list[str] = field(default_factory=list)

    def to_device(self) -> Device:
        """Take medians over every entry that works, counting both directions of a pair."""
        measured = {gate.name for gate in self.gates if gate.error is not None}
        pulse = next((name for name in PULSES if name in measured), PULSES[0])
        pulses, pair_gates = self._named([pulse], 1), self._named(self.entanglers, 2)
        if not any(gate.error for gate in pair_gates):
            raise InputError("it gives no error for any two-qubit gate, such as cx, cz or ecr")
        good_qubits = [qubit for qubit in self.qubits.values() if qubit.operational]
        good_pulses = self._working(pulses) if pulse in measured else pulses
        if pulses and not good_pulses:
            raise InputError("every one-qubit gate is marked as dead, or is on a dead qubit")
        # A qubit that cannot be turned makes neither a CNOT nor a SWAP, whatever its pairs' errors.
        stuck = {qubit for gate in {*pulses} - {*good_pulses} for qubit in gate.qubits}
        good_pair_gates = self._working(pair_gates)
        usable = [gate for gate in good_pair_gates if stuck.isdisjoint(gate.qubits)]
        error_2q = _median(gate.error for gate in good_pair_gates)
        if error_2q is None or not usable:
            raise InputError("every two-qubit gate is marked as dead, or is on a dead qubit")
        kind = gate_name(Counter(gate.name for gate in usable).most_common(1)[0][0])
        rotations = [] if kind == "zz" else self._working(self._named([FRACTIONAL], 2))
        error_zz = _median(gate.error for gate in rotations)
        pairs = _pairs(usable)
        notes = [
            *_left_out("qubits that are not operational", good_qubits, self.qubits),
            *_left_out("pairs with no working gate", pairs, _pairs(pair_gates)),
            *_left_out("one-qubit gates that do not work", good_pulses, pulses),
        ]
        if kind not in TWO_QUBIT_GATES:
            notes.append(f"the gate {quote(kind)} is not known, and counts as one CZ")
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
            coupling=ALL_TO_ALL if () in pairs else as_coupling(list(pairs)),
            one_way_pairs=() if () in pairs else _one_way_pairs(usable),
            two_qubit_gate=kind if kind in TWO_QUBIT_GATES else "other",
            # IBM lists an rx error for every chip, but offers the gate only together with rzz.
            one_qubit_gate="rx" if pulse in ("rx", "r") or rotations or not pulses else "sx",
            error_zz=error_zz,
            pairs_without_zz=_lacking(pairs, _pairs(rotations)),
            layered_errors=self.layered_errors,
            error_2q_is_per_cycle=self.is_per_cycle,
            source=self.source,
            date=self.date,
            notes=(*notes, *self.notes),
        )

    def _named(self, names: Collection[str], size: int) -> list[GateFigures]:
        gates = [gate for gate in self.gates if gate.name in names]
        for gate in gates:
            if len(gate.qubits) not in (0, size):
                raise InputError(f"{quote(gate.name)} cannot act on {len(gate.qubits)} qubits")
            for qubit in gate.qubits:
                if qubit not in self.qubits:
                    raise InputError(
                        f"a gate acts on qubit {qubit}, which is not listed: is the file cut short?"
                    )
        return gates

    def _working(self, gates: list[GateFigures]) -> list[GateFigures]:
        """Some makers mark a dead gate by its error, and some by giving it none."""
        return [
            gate
            for gate in gates
            if gate.error not in (None, DEAD)
            and all(self.qubits[qubit].operational for qubit in gate.qubits)
        ]


def _pairs(gates: list[GateFigures]) -> set[tuple[int, ...]]:
    return {tuple(sorted(gate.qubits)) for gate in gates}


def _lacking(pairs: set[tuple[int, ...]], having: set[tuple[int, ...]]) -> Edges:
    """The pairs without a gate that some have. With no qubits, a gate is on every pair."""
    missing = pairs - having if having and () not in pairs | having else set()
    return tuple((first, second) for first, second in missing)


def _one_way_pairs(gates: list[GateFigures]) -> tuple[tuple[int, int], ...]:
    ways = {(gate.qubits[0], gate.qubits[1]) for gate in gates}
    ways |= {(gate.qubits[1], gate.qubits[0]) for gate in gates if gate.name not in ("cx", "ecr")}
    return tuple(way for way in ways if way[::-1] not in ways)


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None


def _left_out(what: str, kept: Collection[object], listed: Collection[object]) -> list[str]:
    count = len(listed) - len(kept)
    return [f"{what} are left out: {count} of {len(listed)}"] if count else []
