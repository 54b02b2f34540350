"""A device's noise as it is written in a YAML or JSON file, or inside a config.

People write these by hand, so the usual variations are accepted: capitals, underscores or spaces
for hyphens, British spelling, a singular key, and one value in place of a list.
"""

from typing import Any

from qspcap.errors import InputError, quote, require_choice, under
from qspcap.noise.channels import CHANNELS, GATE_KINDS, RESTRICTIONS, Channel, Noise
from qspcap.noise.hardware import PAPERS_HARDWARE
from qspcap.noise.read_hardware import (
    HARDWARE_CHANNELS,
    hardware_channel,
    parse_gate_set,
    parse_hardware,
)
from qspcap.noise.spelling import parse_real, require_known, standard_spelling, with_standard_keys

# A round choice. Every channel is consulted for every gate of each distinct block.
MAX_CHANNELS = 100
_REQUIRED_KEYS = ("channel", "rate")
_KEYS = (*_REQUIRED_KEYS, *RESTRICTIONS, "reading", "bias")
_CHANNEL_NAMES = (*CHANNELS, "pauli", *HARDWARE_CHANNELS)
_FORM = "a channel is written as {channel: bit-flip, rate: 0.001}"


def parse_noise(data: Any) -> Noise:
    """Make a noise from parsed YAML or JSON: `{channels: [...]}`, a bare list, or one channel."""
    hardware = PAPERS_HARDWARE
    if isinstance(data, dict):
        data = dict(data)
        for key in [key for key in data if standard_spelling(key) == "gate-set"]:
            hardware = parse_gate_set(data.pop(key))
    entries = _channel_entries(data)
    if len(entries) > MAX_CHANNELS:
        raise InputError(f"{len(entries)} channels is over the limit of {MAX_CHANNELS}")
    channels = []
    for number, entry in enumerate(entries, 1):
        with under(f"channel {number}"):
            if name := hardware_channel(entry):
                hardware = hardware.joined(parse_hardware(name, entry))
            else:
                channels.append(_parse_channel(entry))
    return Noise(tuple(channels), hardware)


def _channel_entries(data: Any) -> list[Any]:
    """Find the list of channels, under the key `channels` if the data is not one channel."""
    if isinstance(data, dict):
        lists = [key for key, value in data.items() if _is_list_of_channels(key, value)]
        if lists and len(data) > 1:
            other = next(key for key in data if key != lists[0])
            raise InputError(f"{quote(other)} cannot stand beside the list of channels: {_FORM}")
        if lists:
            data = data[lists[0]]
        elif len(data) == 1 and isinstance(next(iter(data.values())), list):
            require_known("key", next(iter(data)), ("channels",))
    if not data:
        raise InputError("it lists no channels")
    return _as_list(data)


def _is_list_of_channels(key: Any, value: Any) -> bool:
    """Whether this is the key `channels`, or its singular over a list of whole channels."""
    word = standard_spelling(key)
    holds_channels = isinstance(value, list) and any(isinstance(item, dict) for item in value)
    return word == "channels" or (word == "channel" and holds_channels)


def _parse_channel(entry: Any) -> Channel:
    settings = _checked_settings(entry)
    if isinstance(settings["channel"], list | dict):
        raise InputError(f"'channel' takes one name, so give each channel an entry: {_FORM}")
    require_known("channel", settings["channel"], _CHANNEL_NAMES)
    restrictions: dict[str, Any] = {
        key: _parse_restriction(key, settings[key]) for key in RESTRICTIONS if key in settings
    }
    for gate in restrictions.get("gates", ()):
        require_known("gate", gate, GATE_KINDS)
    bias_weights = _bias_weights(settings.get("bias", []))
    return Channel(
        name=standard_spelling(settings["channel"]),
        rate=parse_real("the rate", settings["rate"]),
        reading=standard_spelling(settings.get("reading", "rotation")),
        bias=tuple(parse_real("a bias", weight) for weight in bias_weights),
        **restrictions,
    )


def _checked_settings(entry: Any) -> dict[str, Any]:
    """Respell the keys of one channel, and check that none is repeated, unknown or missing."""
    if not isinstance(entry, dict):
        raise InputError(f"expected 'channel' and 'rate', not {quote(entry)}: {_FORM}")
    settings = with_standard_keys(entry, _KEYS)
    for key, value in settings.items():
        _check_key(key, value)
    for key in _REQUIRED_KEYS:
        if key not in settings:
            raise InputError(f"{key!r} is missing: {_FORM}")
    return settings


def _check_key(key: str, value: Any) -> None:
    if ":" in key:
        raise InputError(f"{quote(key)} needs a space after the colon")
    if key in _CHANNEL_NAMES:
        raise InputError(f"{quote(key)} is a channel's name, and not a key: {_FORM}")
    if key not in _KEYS and value is None:  # as `cz` is in {gates: cx, cz}
        raise InputError(f"{quote(key)} has no value: if it is part of a list, put that in [ ]")
    require_known("key", key, _KEYS)
    if value is None:
        raise InputError(f"{key!r} has no value")


def _parse_restriction(key: str, value: Any) -> tuple[str, ...]:
    """Take a list of names, or one text in which commas separate them."""
    names = value if isinstance(value, list) else str(value).split(",")
    if not names:
        raise InputError(f"{key!r} is empty: leave it out to mean everywhere")
    return tuple(standard_spelling(name) for name in names)


def _bias_weights(bias: Any) -> list[Any]:
    """Take a list of weights for X, Y and Z, or a mapping in which a missing axis has none."""
    if isinstance(bias, list):
        return bias
    if not isinstance(bias, dict):
        raise InputError("a bias is three weights, written as [1, 1, 20] or {x: 1, y: 1, z: 20}")
    by_axis = with_standard_keys(bias, "xyz")
    for axis in by_axis:
        require_choice("bias axis", axis, "xyz")
    return [by_axis.get(axis, 0) for axis in "xyz"]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
