"""IBM's `BackendProperties`, as JSON or as its `to_dict()`.

Its errors are average infidelities. A two-qubit gate is benchmarked between layers of one-qubit
gates, and its error includes theirs (Qiskit/documentation, docs/guides/qpu-information.mdx).
"""

import re
from collections.abc import Mapping
from typing import Any

from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import (
    CNOT_LIKE,
    DEAD,
    FRACTIONAL,
    PULSES,
    GateFigures,
    MakersFigures,
    QubitFigures,
    readout_error,
)

_LAYER_FIDELITY = re.compile(r"lf_(\d{1,4})")
# A round choice. IBM lists every width up to 100, and the error changes slowly with it.
_WIDTH_STEP = 20


def recognizes(data: Mapping[Any, Any]) -> bool:
    """Whether this lists qubits and gates. A backend's configuration lists only gates."""
    return (
        "gates" in data
        and "qubits" in data
        and ("backend_name" in data or isinstance(data["qubits"], list))
    )


def read(data: Mapping[Any, Any], name: str) -> Device:
    """Read the properties. `name` serves if they have none."""
    listed_qubits = values.list_of("'qubits'", data["qubits"])
    gates = []
    for entry in values.records("'gates'", data["gates"]):
        kind = str(entry.get("gate")).lower()
        if kind in (*CNOT_LIKE, *PULSES, FRACTIONAL):
            gates.append(_gate(kind, entry))
    return MakersFigures(
        name=values.plain_text(data.get("backend_name") or name),
        source="IBM backend properties",
        date=values.day(data.get("last_update_date")),
        qubits={number: _qubit(number, entry) for number, entry in enumerate(listed_qubits)},
        gates=gates,
        is_per_cycle=True,
        layered_errors=_layered_errors(data),
    ).to_device()


def _layered_errors(data: Mapping[Any, Any]) -> tuple[tuple[int, float], ...]:
    """The error per layered gate at a few widths, as an average infidelity.

    `lf_N` is the process fidelity of a layer of N − 1 gates, on the best chain of N qubits.
    """
    errors = {}
    for entry in values.records("'general'", data.get("general") or []):
        if found := _LAYER_FIDELITY.fullmatch(str(entry.get("name"))):
            width, fidelity = int(found[1]), values.probability(found[0], entry.get("value"))
            if fidelity and width > 1:
                errors[width] = 4 / 5 * (1 - fidelity ** (1 / (width - 1)))
    return tuple(
        (width, error)
        for width, error in errors.items()
        if width % _WIDTH_STEP == 0 or width == max(errors)
    )


class _Measurements:
    """The measurements of one qubit or gate, each of which has a name, a unit and a value."""

    def __init__(self, owner: str, entries: Any) -> None:
        self._owner = owner
        listed = values.records(f"the properties of {owner}", entries)
        self._named = {str(entry.get("name")): entry for entry in listed}

    def probability(self, name: str) -> float | None:
        entry = self._named.get(name, {})
        value = entry.get("value")
        if entry.get("unit") == "%" and value is not None:
            value = f"{value}%"
        return values.probability(f"{name} of {self._owner}", value)

    def duration(self, name: str, to: str) -> float | None:
        entry = self._named.get(name, {})
        what = f"{name} of {self._owner}"
        return values.duration(what, entry.get("value"), entry.get("unit"), to=to)

    def is_operational(self) -> bool:
        value = self._named.get("operational", {}).get("value", True)
        return values.is_yes(f"'operational' of {self._owner}", value)


def _qubit(number: int, entries: Any) -> QubitFigures:
    measured = _Measurements(f"qubit {number}", entries)
    return QubitFigures(
        t1_us=measured.duration("T1", to="us"),
        t2_us=measured.duration("T2", to="us"),
        readout=readout_error(
            measured.probability("prob_meas1_prep0"),
            measured.probability("prob_meas0_prep1"),
            measured.probability("readout_error"),
        ),
        operational=measured.is_operational(),
    )


def _gate(kind: str, entry: Mapping[str, Any]) -> GateFigures:
    listed = values.list_of(f"the qubits of a {kind} gate", entry.get("qubits") or None)
    qubits = tuple(values.whole_number(f"a qubit of a {kind} gate", qubit) for qubit in listed)
    measured = _Measurements(f"{kind} on {list(qubits[:2])}", entry.get("parameters"))
    error = measured.probability("gate_error") if measured.is_operational() else DEAD
    return GateFigures(kind, qubits, error, measured.duration("gate_length", to="ns"))
