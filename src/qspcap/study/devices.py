"""A config's devices. Each is a real machine, or only a noise such as a noise file describes."""

import os
from dataclasses import fields, replace
from typing import Any, NamedTuple

from qspcap.errors import InputError, require_choice
from qspcap.machines.device import Device, remarks_on
from qspcap.machines.read import looks_like_device, read_device
from qspcap.machines.read_noise import read_noise
from qspcap.noise.channels import Noise
from qspcap.noise.read import parse_noise
from qspcap.noise.spelling import standard_spelling
from qspcap.records import from_record, store_as, to_record

_FIELDS_OF_A_MACHINE = {standard_spelling(field.name) for field in fields(Device)}


class StudyDevice(NamedTuple):
    """What a device's name stands for in a study.

    Attributes:
        noise: The noise that is simulated.
        machine: The real machine whose noise that is, or None if only a noise was given.
    """

    noise: Noise
    machine: Device | None = None

    @classmethod
    def of(cls, machine: Device) -> "StudyDevice":
        """A real machine, with its noise."""
        return cls(machine.noise, machine)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What was left out, converted or assumed in reading the machine, a line for each."""
        return remarks_on(self.machine) if self.machine else ()


def _write_device(device: StudyDevice) -> dict[str, Any]:
    key, described = ("machine", device.machine) if device.machine else ("noise", device.noise)
    return {key: to_record(described)}


def _read_device(record: dict[str, Any]) -> StudyDevice:
    if "machine" in record:
        return StudyDevice.of(from_record(record["machine"], Device))
    return StudyDevice(Noise.from_record(record["noise"]))


# As a list, since a digest of a job's settings would not see the order of a mapping.
store_as(
    dict[str, StudyDevice],
    write=lambda devices: [[name, _write_device(device)] for name, device in devices.items()],
    read=lambda pairs: {name: _read_device(record) for name, record in pairs},
)


def read_entry(name: str, entry: Any) -> StudyDevice:
    """Read one entry of the config's `devices`. A machine takes the entry's name for its own."""
    if isinstance(entry, str):
        found = _from_file(entry)
    elif isinstance(entry, dict) and not {"file", "key"}.isdisjoint(entry):
        found = _from_file_and_key(entry)
    elif _is_machine(entry):
        found = read_device(entry)
    else:
        found = parse_noise(entry)
    if isinstance(found, Noise):
        return StudyDevice(found)
    return StudyDevice.of(replace(found, name=name))


def _is_machine(entry: Any) -> bool:
    """Whether it has a machine's fields and no channel, since the `idle` channel has some too."""
    keys = set(map(standard_spelling, entry)) if isinstance(entry, dict) else set()
    return bool(keys & _FIELDS_OF_A_MACHINE) and keys.isdisjoint(("channel", "channels"))


def _from_file_and_key(entry: dict[str, Any]) -> Noise | Device:
    for key in entry:
        require_choice("key", key, ("file", "key"))
    if not isinstance(entry.get("file"), str):
        raise InputError("'file' must name the calibration file")
    if entry.get("key") is None:
        return _from_file(entry["file"])
    return read_device(entry["file"], key=entry["key"])


def _from_file(path: str) -> Noise | Device:
    """Read a noise file or a calibration file. A name that is no file's may be a preset's."""
    if os.path.isdir(path) or not os.path.exists(path) or looks_like_device(path):
        return read_device(path)
    return read_noise(path)
