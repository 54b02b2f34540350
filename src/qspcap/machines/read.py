"""Reading a machine from a file, a preset or an object. A format is known by its content."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from qspcap.errors import InputError, quote, under
from qspcap.machines.device import Device
from qspcap.machines.presets import find_preset
from qspcap.machines.readers import (
    braket,
    foreign,
    google,
    ibm_properties,
    ibm_table,
    own_form,
    qiskit_target,
    quantinuum,
)
from qspcap.machines.readers.files import parse_by_hand, parse_json, read_device_text
from qspcap.machines.readers.table import find_header, read_rows
from qspcap.machines.readers.values import plain_text
from qspcap.noise.coupling import ALL_TO_ALL
from qspcap.storage import PathLike

_UNNAMED = "the device"
# Words that only a maker's JSON has, and that survive if it is damaged.
_MAKERS_JSON = re.compile(
    r'"(gate_error|readout_error|last_update_date|Calibration|two_qubit_\w{1,50}_per_cycle)"'
    r'|_inferred_gate_error_pauli"|"nativeGateSet\\*"'
)
# One of `Device`'s errors or times as a key.
_OWN_KEY = re.compile(r"""(?im)(^|[{,])[-\s"']{0,40}(error[-_ ][12]q|t[12][-_ ]us)["']?\s*[:=]""")
_CHANNEL_KEY = re.compile(r"""(?im)(^|[{,])[-\s"']{0,40}channels?["']?\s*:""")
_COMMENT_LINE = re.compile(r"(?m)^[ \t]*#.*")
# A round choice. A file that is written by hand has such a key by then.
_CHARACTERS_EXAMINED = 2**16
# A round choice, above any published median. An error of 0.3 may be meant as 0.3%.
_DOUBTFUL_ERROR = 0.1
_DOUBT = "the two-qubit error is over 10%: a number is read as a percentage only if it has a % sign"
# The last is in what `aws braket get-device` prints.
_WRAPPERS = ("properties", "device", "calibration", "deviceCapabilities")
_SUFFIXES = re.compile(r"(\.(json|csv|tsv|txt|ya?ml|gz|bz2|xz))+$", re.IGNORECASE)


def read_device(source: Any, *, key: str | None = None) -> Device:
    """Read a real machine from its calibration, and reduce that to medians.

    Makers publish errors in different formats and by different measures. Here each becomes an
    average gate infidelity, and dead gates are left out. A file is recognized by its content,
    whatever its name. docs/devices.md describes the formats and lists the presets.

    Args:
        source: A preset's name, such as "ibm-heron". Or a file of at most 16 MiB: IBM's properties
            JSON or calibration CSV, Google's calibration JSON, Quantinuum's spec sheet, Amazon
            Braket's device properties, or YAML or JSON with the fields of `Device`. Or a mapping
            of those fields, a Qiskit backend, `Target` or `BackendProperties`, a
            `cirq_google.Calibration`, Braket's `AwsDevice` or its properties, or a `Device`.
        key: Which machine of a spec sheet: "H2-1" for its latest row, or "H2-1@2023-03-10".

    Returns:
        The machine. Its `notes` say what was left out or converted.

    Raises:
        InputError: If the source is damaged or is not a calibration, or if `key` picks no machine.

    Example:
        >>> import qspcap
        >>> qspcap.read_device("ibm-heron").qubits
        156
        >>> qspcap.read_device({"error_2q": "0.3%", "coupling": "grid"}).error_2q
        0.003
    """
    key = None if key is None else str(key)
    if not isinstance(source, str | os.PathLike):
        device = _only_machine(_from_object(source), key)
    elif os.path.isdir(source) or not os.path.exists(source):
        device = _only_machine(find_preset(source), key)
    else:
        device = _from_file(source, key)
    if device is not source and device.error_2q > _DOUBTFUL_ERROR and _DOUBT not in device.notes:
        device = replace(device, notes=(*device.notes, _DOUBT))
    return _with_named_coupling(device)


def _with_named_coupling(device: Device) -> Device:
    """Call a coupling all-to-all if it lists every pair, so that a larger machine is so too."""
    if isinstance(device.coupling, str) or device.one_way_pairs or device.pairs_without_zz:
        return device
    qubits = 1 + max(map(max, device.coupling))
    # The one pair of two qubits says nothing of how a larger machine would be joined.
    if 1 < len(device.coupling) == math.comb(qubits, 2):
        return replace(device, coupling=ALL_TO_ALL, qubits=qubits)
    return device


def looks_like_device(path: PathLike) -> bool:
    """Whether a file is meant for `read_device`, even if it is damaged. This never raises."""
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    try:
        text = read_device_text(path)
    except InputError:
        return False
    is_table = find_header(text, ibm_table.is_header) or find_header(text, quantinuum.is_header)
    return bool(is_table or _MAKERS_JSON.search(text) or _has_own_key(text))


def _has_own_key(text: str) -> bool:
    start = _COMMENT_LINE.sub("", text[:_CHARACTERS_EXAMINED])
    # A noise file's `idle` channel has the same keys for T1 and T2.
    return bool(_OWN_KEY.search(start)) and not _CHANNEL_KEY.search(start)


def _only_machine(device: Device, key: str | None) -> Device:
    if key is not None and key.casefold() != device.name.casefold():
        raise InputError(
            f"the key {quote(key)} picks a machine from a spec sheet, "
            f"but there is only {quote(device.name)} here"
        )
    return device


def _from_file(path: PathLike, key: str | None) -> Device:
    text = read_device_text(path)
    name = plain_text(_SUFFIXES.sub("", Path(path).name)) or _UNNAMED
    with under(quote(path, 200)):
        if header := find_header(text, quantinuum.is_header):
            return quantinuum.read(read_rows(text, header), key)
        if header := find_header(text, ibm_table.is_header):
            return _only_machine(ibm_table.read(read_rows(text, header), name), key)
        if device := _from_data(_parse(text), name):
            return _only_machine(device, key)
    raise InputError(f"{quote(path, 200)} {foreign.complaint(text)}")


def _parse(text: str) -> Any:
    """Parse only a text that has the words of some format, so that any other is refused at once."""
    if _has_own_key(text):
        return parse_by_hand(text)
    return parse_json(text) if _MAKERS_JSON.search(text) else None


def _from_data(data: Any, name: str) -> Device | None:
    """Read a mapping in any format, which may be wrapped in a list or under a key of its own."""
    if isinstance(data, list) and len(data) == 1:
        data = data[0]
    data = _decoded(data)
    if not isinstance(data, Mapping):
        return None
    name = plain_text(data.get("deviceName") or name)
    for mapping in (data, *(_decoded(data.get(key)) for key in _WRAPPERS)):
        for form in (ibm_properties, google, braket, own_form):
            if isinstance(mapping, Mapping) and form.recognizes(mapping):
                return form.read(mapping, name)
    return None


def _decoded(data: Any) -> Any:
    """Braket hands out its JSON as a text, which is often saved inside more JSON."""
    return parse_json(data) if isinstance(data, str) and data.lstrip().startswith("{") else data


def _from_object(source: Any) -> Device:
    if isinstance(source, Device):
        return source
    if isinstance(source, type):
        raise InputError(f"{source.__name__} is a class: give an instance, {source.__name__}()")
    if qiskit_target.recognizes(source):
        return qiskit_target.read(source, source.description or _UNNAMED)
    name = str(getattr(source, "name", None) or _UNNAMED)
    if qiskit_target.recognizes(getattr(source, "target", None)):
        return qiskit_target.read_backend(source, name)
    if hasattr(properties := getattr(source, "properties", source), "braketSchemaHeader"):
        data = properties.json()
    elif hasattr(source, "_json_dict_"):  # Cirq's protocol for JSON
        data = {"cirq_type": type(source).__name__, **source._json_dict_()}
    else:
        data = source.to_dict() if hasattr(source, "to_dict") else source
    if device := _from_data(data, name):
        return device
    if isinstance(source, dict):
        return own_form.read(source, _UNNAMED)  # which names the key that is wrong or missing
    raise InputError(
        "a device is a file, a preset's name, a mapping such as {'error_2q': 0.003}, "
        f"or a real machine's object from Qiskit, Cirq or Braket, not this {type(source).__name__}"
    )
