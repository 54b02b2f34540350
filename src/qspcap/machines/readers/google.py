"""Google's calibrations, as Cirq's `to_json` writes a `cirq_google.Calibration`.

Gate errors are Pauli errors, that is process infidelities. On d levels a Pauli error p is an
average infidelity of p d / (d + 1). The two-qubit error comes from cross-entropy benchmarking
(XEB), and is that of a cycle: the gate, and a pulse on each of its qubits. Newer calibrations give
an "inferred" error, from which the pulses' errors have been subtracted.
"""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import (
    DEAD,
    PULSES,
    GateFigures,
    MakersFigures,
    QubitFigures,
    readout_error,
)

# One metric: its value for each qubit or pair, which are named by their places, such as "4_5".
_Metric = dict[tuple[str, ...], Any]

_PULSE_METRICS = (
    "sq_rb_pauli_error",
    "single_qubit_rb_pauli_error_per_gate",
    "single_qubit_rb_average_error_per_gate",
)
_PAIR_METRICS = (
    re.compile(r"(?P<gate>\w{1,30})_inferred_gate_error_pauli"),
    re.compile(
        r"two_qubit_(parallel_)?((?P<gate>\w{1,30})_gate_)?(xeb|rb)_"
        r"(pauli|average)_error_per_(cycle|gate)"
    ),
)
# The chances of reading 0 as 1, and 1 as 0. The first pair that a qubit has is used.
_FLIP_METRICS = (
    ("zero_error", "one_error"),
    ("single_qubit_p00_error", "single_qubit_p11_error"),
    ("parallel_p00_error", "parallel_p11_error"),
)
_INCOHERENT_METRIC = "single_qubit_rb_incoherent_error_per_gate"
# The length of a pulse on Sycamore and Willow, which is in Cirq but not in a calibration.
_PULSE_US = 0.025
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
    used = (pair_metric[0], pulse_metric, *(flips[0] for flips in _FLIP_METRICS))
    places = {place for metric in used for key in metrics.get(metric, {}) for place in key}
    number_of = {place: number for number, place in enumerate(sorted(places, key=_row_and_column))}
    # Any other gate goes by a name that cannot be taken for a pulse's.
    entangler = pair_metric["gate"] if pair_metric["gate"] not in (None, *PULSES) else "unnamed"
    notes = [f"the two-qubit error is from {pair_metric[0]}"]
    if "pauli" in pair_metric[0] + pulse_metric:
        notes.append("Pauli errors are converted to average infidelities")
    qubits = {number: _qubit(metrics, place) for place, number in number_of.items()}
    if any(qubit.t2_us for qubit in qubits.values()):
        notes.append("T2 is derived from the incoherent error of a pulse of 25 ns, as in Cirq")
    return MakersFigures(
        name=re.sub(r"_calibration$", "", name),
        source="Google calibration",
        date=_date(snapshot.get("timestampMs")) or values.day(name),
        qubits=qubits,
        gates=[
            *_gates("r", pulse_metric, metrics, number_of),
            *_gates(entangler, pair_metric[0], metrics, number_of),
        ],
        entanglers=(entangler,),
        is_per_cycle=pair_metric[0].endswith("cycle"),
        notes=notes,
    ).to_device()


def _metrics(snapshot: Mapping[str, Any]) -> dict[str, _Metric]:
    metrics: dict[str, _Metric] = {}
    for entry in values.records("'metrics'", snapshot.get("metrics")):
        name = str(entry.get("name"))
        targets = values.list_of(f"the targets of {quote(name)}", entry.get("targets", []))
        listed = values.records(f"the values of {quote(name)}", entry.get("values", []))
        if targets and listed:
            places = tuple(str(target).removeprefix("q") for target in targets)
            # A value's one key is its type, such as doubleVal.
            value = next(iter(listed[0].values()), None)
            # A measurement that failed is NaN.
            metrics.setdefault(name, {})[places] = None if str(value).lower() == "nan" else value
    return metrics


def _row_and_column(place: str) -> list[tuple[int, str]]:
    """Order places as Cirq orders its qubits: 9_5 comes before 10_4."""
    return [(len(part), part) for part in place.split("_")]


def _best_pair_metric(metrics: dict[str, _Metric]) -> re.Match[str]:
    """Prefer CZ, then gates that ran side by side, as they do in a circuit, and then √iSWAP."""
    found = [match for form in _PAIR_METRICS for match in map(form.fullmatch, metrics) if match]
    if not found:
        raise InputError(
            "it has no two-qubit metric, such as cz_inferred_gate_error_pauli "
            "or one that ends in xeb_pauli_error_per_cycle"
        )
    wanted = ("cz_", "inferred", "parallel", "sqrt_iswap", "pauli")
    return max(found, key=lambda match: ([word in match[0] for word in wanted], match[0]))


def _qubit(metrics: dict[str, _Metric], place: str) -> QubitFigures:
    def value(name: str) -> Any:
        return metrics.get(name, {}).get((place,))

    def error(name: str) -> float | None:
        return values.probability(f"{name} of qubit {quote(place)}", value(name))

    readout = None
    for zero_as_one, one_as_zero in reversed(_FLIP_METRICS):
        readout = readout_error(error(zero_as_one), error(one_as_zero), readout)
    t1 = value("single_qubit_idle_t1_micros")
    t1_us = values.duration(f"T1 of qubit {quote(place)}", t1, "us", to="us")
    incoherent = error(_INCOHERENT_METRIC)
    if t1_us is None or incoherent is None:
        return QubitFigures(t1_us, None, readout)
    # A pulse of length t has an incoherent error of (t / T1 + t / Tφ) / 3.
    dephasing_rate = max(0, 3 * incoherent / _PULSE_US - 1 / t1_us)
    return QubitFigures(t1_us, 1 / (1 / (2 * t1_us) + dephasing_rate), readout)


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
