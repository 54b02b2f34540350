"""A machine's properties on Amazon Braket, which serves IQM, Rigetti, IonQ, AQT and OQC.

Its figures are fidelities, mostly from randomized benchmarking, and are taken as average ones.
Chips have them for each qubit and pair, and trapped ions mostly for the whole machine.
"""

import re
from collections.abc import Mapping
from enum import Enum
from typing import Any

from qspcap.errors import InputError, quote, under
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import (
    CNOT_LIKE,
    DEAD,
    GateFigures,
    MakersFigures,
    QubitFigures,
    gate_name,
)

# Where a machine has several, the first is preferred.
_ENTANGLERS = ("zz", "xx", "cz", "ecr", "cx", "iswap")
# Rigetti's rx turns only by multiples of π/2, as IonQ's GPI and GPI2 do.
_TURN_BY_ANY_ANGLE = {"prx", "r"}
# Rigetti gives a fidelity of 0.5 to a pair that it could not calibrate.
_DEAD_PAIR = 0.5
_AFTER_THE_NAME = re.compile(r"(_device)?_(properties|capabilities).*")


def recognizes(data: Mapping[Any, Any]) -> bool:
    """Whether these are the properties of a machine that has qubits and gates."""
    return all(_at(data, "paradigm", key) is not None for key in ("qubitCount", "nativeGateSet"))


def read(data: Mapping[Any, Any], name: str) -> Device:
    """Read the properties, and keep the machine's own labels for its qubits."""
    native = set(map(gate_name, values.list_of("nativeGateSet", data["paradigm"]["nativeGateSet"])))
    if native.isdisjoint(_ENTANGLERS):
        raise InputError(f"its nativeGateSet has none of the gates {', '.join(_ENTANGLERS)}")
    kinds = [kind for kind in _ENTANGLERS if kind in native]
    qubits = _by_label(data, "standardized", "oneQubitProperties")
    if _at(data, "standardized", "twoQubitProperties"):
        pair_gates = max((_pair_gates(data, kind) for kind in kinds), key=_worth)
        qubits = {qubit: None for gate in pair_gates for qubit in gate.qubits} | qubits
    elif _at(data, "paradigm", "connectivity", "fullyConnected") is True:
        pair_gates = [_any_pair(data, kinds[0])]
        count = values.whole_number("qubitCount", data["paradigm"]["qubitCount"])
        qubits = {label: qubits.get(label) for label in range(count)}
    else:
        raise InputError(
            "it has no figures for pairs under 'standardized', which Braket's oldest files lack: "
            "copy its medians into a YAML file, as in `error_2q: 0.003`"
        )
    pulse, time_ns = "r" if native & _TURN_BY_ANY_ANGLE else "sx", _gate_time(data, "single", "1Q")
    return MakersFigures(
        name=values.plain_text(
            _at(data, "provider", "specs", "name") or _AFTER_THE_NAME.sub("", name)
        ),
        source="Amazon Braket device properties",
        date=values.day(_at(data, "service", "updatedAt")),
        qubits={label: _qubit(data, label, own) for label, own in qubits.items()},
        gates=pair_gates
        + [
            GateFigures(pulse, (label,), _pulse_error(data, label, own), time_ns)
            for label, own in qubits.items()
        ],
        entanglers=tuple(kinds),
    ).to_device()


def _at(data: Any, *keys: str) -> Any:
    """Go down through mappings. Braket leaves a missing figure out, or writes null."""
    for key in keys:
        data = data.get(key) if isinstance(data, Mapping) else None
    return data.value if isinstance(data, Enum) else data


def _entries(data: Any, *keys: str) -> Mapping[Any, Any]:
    entries = _at(data, *keys) or {}
    if not isinstance(entries, Mapping):
        raise InputError(f"{keys[-1]} must have named fields, unlike {quote(entries)}")
    return entries


def _by_label(data: Any, *keys: str) -> dict[int, Any]:
    return {_label(label): entry for label, entry in _entries(data, *keys).items()}


def _label(written: Any) -> int:
    return values.whole_number("a qubit's label", written)


def _fidelities(owner: Any, key: str) -> list[Mapping[str, Any]]:
    return values.records(key, _at(owner, key) or [])


def _error(*fidelities: Any) -> float | None:
    """The error that the first known fidelity stands for."""
    known = next((fidelity for fidelity in fidelities if fidelity is not None), None)
    fidelity = values.probability("a fidelity", known)
    return None if fidelity is None else 1 - fidelity


def _own(qubit: Any, *methods: str) -> list[Any]:
    """A qubit's fidelities by these methods, in their order."""
    listed = _fidelities(qubit, "oneQubitFidelity")
    by_method = {str(_at(entry, "fidelityType", "name")): entry.get("fidelity") for entry in listed}
    return [by_method.get(method) for method in methods]


def _whole(data: Any, key: str, ionq_key: str) -> list[Any]:
    """The whole machine's fidelities. IonQ has some only among its own properties."""
    listed = [entry.get("fidelity") for entry in _fidelities(data.get("standardized"), key)]
    return [*listed, _at(data, "provider", "fidelity", ionq_key, "mean")]


def _time(data: Any, stated: Any, ionq_key: str, to: str) -> float | None:
    if stated is None:
        return values.duration(ionq_key, _at(data, "provider", "timing", ionq_key), "s", to=to)
    return values.duration(ionq_key, _at(stated, "value"), _at(stated, "unit"), to=to)


def _gate_time(data: Any, size: str, ionq_key: str) -> float | None:
    aqt_key = f"{size}_qubit_gate_duration_micros"
    stated = _at(data, "standardized", f"{size}QubitGateDuration")
    return _time(data, stated, ionq_key, "ns") or values.duration(
        aqt_key, _at(data, "provider", "properties", aqt_key), "us", to="ns"
    )


def _qubit(data: Any, label: int, own: Any) -> QubitFigures:
    with under(f"qubit {label}"):
        t1_us, t2_us = (
            _time(data, _at(own, key) or _at(data, "standardized", key), key, "us")
            for key in ("T1", "T2")
        )
        readout = _error(*_own(own, "READOUT"), *_whole(data, "readoutFidelity", "spam"))
    return QubitFigures(t1_us, t2_us, readout)


def _pulse_error(data: Any, label: int, own: Any) -> float | None:
    """Prefer pulses that ran side by side, as they do in a circuit."""
    with under(f"qubit {label}"):
        by_qubit = _own(own, "SIMULTANEOUS_RANDOMIZED_BENCHMARKING", "RANDOMIZED_BENCHMARKING")
        return _error(*by_qubit, *_whole(data, "singleQubitFidelity", "1Q"))


def _any_pair(data: Any, kind: str) -> GateFigures:
    with under("its two-qubit gate"):
        error = _error(*_whole(data, "twoQubitGateFidelity", "2Q"))
    return GateFigures(kind, (), error, _gate_time(data, "two", "2Q"))


def _pair_gates(data: Any, kind: str) -> list[GateFigures]:
    """One kind of gate, on every pair that the machine offers, even if it has no figures there."""
    graph = _by_label(data, "paradigm", "connectivity", "connectivityGraph")
    offered = {
        tuple(sorted((first, _label(second))))
        for first, others in graph.items()
        for second in values.list_of(f"the neighbours of qubit {first}", others)
    }
    gates = [GateFigures(kind, pair, None) for pair in offered]
    for written, figures in _entries(data, "standardized", "twoQubitProperties").items():
        with under(f"the pair {quote(written)}"):
            pair = tuple(sorted(map(_label, str(written).split("-"))))
            for entry in _fidelities(figures, "twoQubitGateFidelity"):
                if (pair in offered or not graph) and gate_name(entry.get("gateName")) == kind:
                    error = _error(entry.get("fidelity"))
                    error = DEAD if error is None or error >= _DEAD_PAIR else error
                    control = _at(entry, "direction", "control")
                    ways = [way for way in (pair, pair[::-1]) if control in (None, way[0])]
                    gates += [GateFigures(kind, way, error) for way in ways]
    return gates


def _worth(gates: list[GateFigures]) -> int:
    """Count the pairs that work. A CNOT takes two of any gate that is not like it."""
    working = {
        frozenset(gate.qubits): gate.name for gate in gates if gate.error not in (None, DEAD)
    }
    return sum(2 if kind in CNOT_LIKE else 1 for kind in working.values())
