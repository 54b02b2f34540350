"""The entries of a noise file that describe readout, idling, routing and transport."""

from typing import Any

from qspcap.circuit.options import GATE_SETS
from qspcap.errors import InputError, quote
from qspcap.noise.hardware import Hardware, Routing
from qspcap.noise.idling import Idling
from qspcap.noise.spelling import parse_real, require_known, standard_spelling, with_standard_keys

# The keys of each entry, beside `channel`. Idling may leave out one of T1 and T2.
_KEYS = {
    "readout": ("rate",),
    "idle": ("t1_us", "t2_us", "time_1q_ns", "time_2q_ns"),
    "routing": ("rate", "coupling"),
    "transport": ("rate",),
}
_OPTIONAL_KEYS = ("t1_us", "t2_us")
_OTHER_NAMES = {"idling": "idle"}
HARDWARE_CHANNELS = tuple(_KEYS)


def hardware_channel(entry: Any) -> str | None:
    """The name of this entry's channel if it is one of `HARDWARE_CHANNELS`, and else None."""
    if not isinstance(entry, dict):
        return None
    for key, value in entry.items():
        name = standard_spelling(value) if standard_spelling(key) == "channel" else ""
        name = _OTHER_NAMES.get(name, name)
        if name in _KEYS:
            return name
    return None


def parse_hardware(name: str, entry: dict[Any, Any]) -> Hardware:
    """Make the hardware that has only the error of this entry."""
    settings = _settings(name, entry)
    coupling = settings.pop("coupling", None)
    numbers = {key: parse_real(key, value) for key, value in settings.items()}
    if name == "idle":
        return Hardware(idling=Idling(**numbers))
    if name == "routing":
        if isinstance(coupling, str):
            coupling = standard_spelling(coupling)
        return Hardware(routing=Routing(rate=numbers["rate"], coupling=coupling))
    if name == "readout":
        return Hardware(readout=numbers["rate"])
    return Hardware(transport=numbers["rate"])


def parse_gate_set(value: Any) -> Hardware:
    """Make the hardware that has only this gate set."""
    require_known("gate set", value, GATE_SETS)
    return Hardware(gate_set=standard_spelling(value))


def _settings(name: str, entry: dict[Any, Any]) -> dict[str, Any]:
    """Respell an entry's keys, and check that none is repeated, unknown or missing."""
    known = _KEYS[name]
    settings = with_standard_keys(entry, known)
    del settings["channel"]
    for key in settings:
        if key not in known:
            raise InputError(f"{name} takes {', '.join(known)}, and not {quote(key)}")
    for key in known:
        if key not in settings and key not in _OPTIONAL_KEYS:
            raise InputError(f"{key!r} is missing: {name} takes {', '.join(known)}")
    return settings
