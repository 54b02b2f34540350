"""A machine written by hand under the names of `Device`'s fields, or by `qspcap device --json`."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from qspcap.errors import InputError, quote, require_choice, under
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import gate_name
from qspcap.noise.coupling import as_coupling
from qspcap.noise.spelling import standard_spelling, with_standard_keys

_FIELDS = tuple(field.name for field in fields(Device))
_ERRORS = ("error_2q", "error_1q", "error_zz", "readout", "transport")
_TIMES = ("t1_us", "t2_us", "time_1q_ns", "time_2q_ns")
# These follow from the fields, so they are written for the reader's sake and not read back.
_DERIVED = ("edges", "usable_qubits", "assumptions")
# Round choices. No error of a working machine is nearer to 1 than to 0, as a fidelity is.
_LEAST_FIDELITY = 0.75
_LONGEST_NOTE = 300
_MOST_NOTES = 20


def recognizes(data: Mapping[Any, Any]) -> bool:
    """Whether any key is the name of an error or a time."""
    return any(standard_spelling(key) in map(standard_spelling, _ERRORS + _TIMES) for key in data)


def as_fields(device: Device) -> dict[str, Any]:
    """Write a device in the form that `read` takes. `edges` counts the listed pairs."""
    return asdict(device) | {
        "edges": None if isinstance(device.coupling, str) else len(device.coupling),
        "usable_qubits": device.usable_qubits,
        "assumptions": device.assumptions,
    }


def read(data: Mapping[Any, Any], name: str) -> Device:
    """Read the fields. `name` serves if they have none."""
    given = with_standard_keys(data, (*_FIELDS, *_DERIVED))
    settings: dict[str, Any] = {"name": name}
    for key, value in given.items():
        if key not in _DERIVED:
            require_choice("key", key, _FIELDS)
            if value is not None:
                settings[key] = _parse(key, value)
    if "error_2q" not in settings:
        raise InputError("'error_2q' is missing: give the error of a two-qubit gate, such as 0.003")
    if isinstance(given.get("edges"), list):
        raise InputError("'edges' is only a count: give the pairs as 'coupling'")
    device = Device(**settings)
    _check_size(device)
    return device


def _parse(key: str, value: Any) -> Any:
    if key in _ERRORS:
        return _error(key, value)
    if key in _TIMES:
        return values.real(key, value)
    if key == "qubits":
        return values.whole_number(key, value)
    if key == "coupling":
        return standard_spelling(value) if isinstance(value, str) else value
    if key == "two_qubit_gate":
        return gate_name(value)
    if key == "one_qubit_gate":
        return standard_spelling(value)
    if key == "zero_angle_share":
        return values.probability(key, value)
    if key in ("one_way_pairs", "pairs_without_zz"):
        return _pairs(key, value)
    if key == "layered_errors":
        return _layered_errors(value)
    if key == "error_2q_is_per_cycle":
        return values.is_yes(key, value)
    if key == "notes":
        notes = value if isinstance(value, list | tuple) else [value]
        return [values.plain_text(note, _LONGEST_NOTE) for note in notes[:_MOST_NOTES]]
    if isinstance(value, list | Mapping):
        raise InputError(f"{key} must be a text, not {quote(value)}")
    return values.plain_text(value, _LONGEST_NOTE) if key == "source" else values.plain_text(value)


def _error(what: str, value: Any) -> float | None:
    error = values.probability(what, value)
    if error and error > _LEAST_FIDELITY:
        raise InputError(f"{what} is {quote(value)}: give the error, not the fidelity")
    return error


def _pairs(key: str, value: Any) -> list[Any]:
    pairs = values.list_of(key, value)
    with under(key):
        if pairs and len(as_coupling(pairs)) < len(pairs):
            raise InputError("a pair is listed twice, or in both directions")
    return pairs


def _layered_errors(value: Any) -> list[tuple[int, float | None]]:
    """Take pairs of a width and an error, or a mapping from widths to errors."""
    entries = list(value.items()) if isinstance(value, Mapping) else value
    errors = {}
    for entry in entries if isinstance(entries, list | tuple) else [entries]:
        if not isinstance(entry, list | tuple) or len(entry) != 2 or entry[1] is None:
            raise InputError(
                "layered_errors must pair numbers of qubits with errors, as in "
                f"[[50, 0.002], [100, 0.003]], not {quote(entry)}"
            )
        width = values.whole_number("the qubits of a layered error", entry[0])
        if width in errors:
            raise InputError(f"layered_errors has two errors for {width} qubits")
        errors[width] = _error(f"the layered error of {width} qubits", entry[1])
    return list(errors.items())


def _check_size(device: Device) -> None:
    if device.qubits and not isinstance(device.coupling, str):
        coupled = len({qubit for pair in device.coupling for qubit in pair})
        if coupled > device.qubits:
            raise InputError(f"the coupling joins {coupled} qubits, but qubits is {device.qubits}")
