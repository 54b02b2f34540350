"""Google's calibrations, as Cirq's `to_json` writes a `cirq_google.Calibration`.

Gate errors are Pauli errors, that is process infidelities. On d levels a Pauli error p is an
average infidelity of p d / (d + 1). The two-qubit error comes from cross-entropy benchmarking
(XEB), and is that of a cycle: the gate, and a pulse on each of its qubits.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import (
    DEAD,
    GateFigures,
    MakersFigures,
    QubitFigures,
    readout_error,
)

# One metric: its value for each qubit or pair, which are named by their places, such as "4_5".
_Metric = dict[tuple[str, ...], Any]

_PULSE_METRICS = (
    "single_qubit_rb_pauli_error_per_gate",
    "single_qubit_rb_average_error_per_gate",
)
_PAIR_METRIC = re.compile(
    r"two_qubit_(?P<parallel>parallel_)?((?P<gate>\w{1,30})_gate_)?(xeb|rb)_"
    r"(pauli|average)_error_per_(?P<per>cycle|gate)"
)
# The last moment that `datetime` can hold, roughly.
_LATEST_MILLISECOND = 2.5e14


def recognizes(data: Mapping[Any, Any]) -> bool:
    """Whether this is a calibration, or the snapshot of metrics inside one."""
    if "cirq_type" in data:
        return data["cirq_type"] == "Calibration"
    return "metrics" in data and "timestampMs" in data


def read(data: Mapping[Any, Any], name: str) -> Device:
    """Read a calibration, which does not name its machine."""
    snapshot = data["metrics"] if isinstance(data.get("metrics"), Mapping) else data
    metrics = _metrics(snapshot)
    pair_metric = _best_pair_metric(metrics)
    pulse_metric = next((metric for metric in _PULSE_METRICS if metric in metrics), "")
    places = sorted({place for metric in metrics.values() for key in metric for place in key})
    number_of = {place: number for number, place in enumerate(sorted(places, key=_row_and_column))}
    # Any other gate goes by a name that cannot be taken for a pulse's.
    entangler = "cz" if pair_metric["gate"] == "cz" else "two-qubit"
    notes = [f"the two-qubit error is from {pair_metric[0]}"]
    if "pauli" in pair_metric[0] + pulse_metric:
        notes.append("Pauli errors are converted to average infidelities")
    device = MakersFigures(
        name=re.sub(r"_calibration$", "", name),
        source="Google calibration",
        date=_date(snapshot.get("timestampMs")) or values.day(name),
        qubits={number: _qubit(metrics, place) for place, number in number_of.items()},
        gates=[
            *_gates("sx", pulse_metric, metrics, number_of),
            *_gates(entangler, pair_metric[0], metrics, number_of),
        ],
        entanglers=(entangler,),
        notes=notes,
    ).to_device()
    return replace(device, error_2q_is_per_cycle=pair_metric["per"] == "cycle")


def _metrics(snapshot: Mapping[str, Any]) -> dict[str, _Metric]:
    metrics: dict[str, _Metric] = {}
    for entry in values.records("'metrics'", snapshot.get("metrics")):
        name = str(entry.get("name"))
        targets = values.list_of(f"the targets of {quote(name)}", entry.get("targets", []))
        listed = values.records(f"the values of {quote(name)}", entry.get("values", []))
        if targets and listed:
            places = tuple(str(target).removeprefix("q") for target in targets)
            # A value's one key is its type, such as doubleVal.
            metrics.setdefault(name, {})[places] = next(iter(listed[0].values()), None)
    return metrics


def _row_and_column(place: str) -> list[tuple[int, str]]:
    """Order places as Cirq orders its qubits: 9_5 comes before 10_4."""
    return [(len(part), part) for part in place.split("_")]


def _best_pair_metric(metrics: dict[str, _Metric]) -> re.Match[str]:
    """Prefer CZ, and then gates that ran side by side, as they do in a circuit."""
    found = [match for match in map(_PAIR_METRIC.fullmatch, sorted(metrics)) if match]
    if not found:
        raise InputError("it has no two-qubit metric that ends in xeb_pauli_error_per_cycle")
    return max(
        found,
        key=lambda match: (match["gate"] == "cz", bool(match["parallel"]), "pauli" in match[0]),
    )


def _qubit(metrics: dict[str, _Metric], place: str) -> QubitFigures:
    def value(name: str) -> Any:
        return metrics.get(name, {}).get((place,))

    def flip(name: str) -> float | None:
        return values.probability(f"{name} of qubit {quote(place)}", value(name))

    t1 = value("single_qubit_idle_t1_micros")
    in_parallel = readout_error(flip("parallel_p00_error"), flip("parallel_p11_error"))
    return QubitFigures(
        t1_us=values.duration(f"T1 of qubit {quote(place)}", t1, "us", to="us"),
        readout=readout_error(
            flip("single_qubit_p00_error"), flip("single_qubit_p11_error"), in_parallel
        ),
    )


def _gates(
    kind: str, name: str, metrics: dict[str, _Metric], number_of: dict[str, int]
) -> list[GateFigures]:
    levels = 2 if name in _PULSE_METRICS else 4
    gates = []
    for places, value in metrics.get(name, {}).items():
        error = values.probability(f"{name} of {quote(' and '.join(places))}", value)
        if "pauli" in name and error is not None and error != DEAD:
            error *= levels / (levels + 1)
        gates.append(GateFigures(kind, tuple(number_of[place] for place in places), error))
    return gates


def _date(timestamp_ms: Any) -> str | None:
    milliseconds = values.real("timestampMs", timestamp_ms or 0)
    if not 0 < milliseconds < _LATEST_MILLISECOND:
        return None
    return datetime.fromtimestamp(milliseconds / 1000, UTC).date().isoformat()
