"""Noise files, and the same form inside a config."""

from typing import Any

from qspcap.errors import InputError, quote, require_choice
from qspcap.noise.channels import Channel, Noise
from qspcap.settings import as_number, read_settings
from qspcap.storage import PathLike

MAX_CHANNELS = 100
_RESTRICTIONS = ("subcircuits", "gates", "registers")
_KEYS = ("channel", "rate", *_RESTRICTIONS, "reading", "bias")


def _word(value: Any) -> str:
    return str(value).strip().lower().replace("_", "-").replace(" ", "-").replace("ising", "izing")


def _real(what: str, value: Any) -> float:
    number = as_number(value)
    if isinstance(number, bool) or not isinstance(number, int | float) or abs(number) > 1e300:
        raise InputError(f"{what} must be a number, not {quote(value)}")
    return float(number)


def _channel(given: Any) -> Channel:
    if not isinstance(given, dict):
        raise InputError(f"expected 'channel' and 'rate', not {quote(given)}")
    entry = {_word(key) + "s" * (_word(key) + "s" in _KEYS): value for key, value in given.items()}
    if len(entry) < len(given):
        raise InputError("a key is given twice")
    for key in entry:
        require_choice("key", key, _KEYS)
    for key in ("channel", "rate"):
        if key not in entry:
            raise InputError(f"{key!r} is missing")
    restrictions: dict[str, Any] = {}
    for key in set(_RESTRICTIONS) & set(entry):
        values = entry[key] if isinstance(entry[key], list) else str(entry[key]).split(",")
        if not values:
            raise InputError(f"{key!r} is empty: leave it out to mean everywhere")
        restrictions[key] = tuple(map(_word, values))
    bias = entry.get("bias", [])
    if isinstance(bias, dict):
        weights = {_word(axis): weight for axis, weight in bias.items()}
        for axis in weights:
            require_choice("bias axis", axis, "xyz")
        bias = [weights.get(axis, 0) for axis in "xyz"]
    return Channel(
        _word(entry["channel"]),
        _real("the rate", entry["rate"]),
        reading=_word(entry.get("reading", "rotation")),
        bias=tuple(_real("a bias", item) for item in (bias if isinstance(bias, list) else [bias])),
        **restrictions,
    )


def parse_noise(data: Any) -> Noise:
    """`{channels: [...]}`, a bare list of channels, or one channel."""
    if isinstance(data, dict) and "channel" not in map(_word, data):
        for key in data:
            require_choice("key", _word(key), ("channels",))
        data = next(iter(data.values()), None)
    if not data:
        raise InputError("it lists no channels")
    entries = data if isinstance(data, list) else [data]
    if len(entries) > MAX_CHANNELS:
        raise InputError(f"{len(entries)} channels is over the limit of {MAX_CHANNELS}")
    channels = []
    for number, entry in enumerate(entries, 1):
        try:
            channels.append(_channel(entry))
        except InputError as error:
            raise InputError(f"channel {number}: {error}") from None
    return Noise(tuple(channels))


def read_noise(path: PathLike) -> Noise:
    """Read a YAML or JSON description of a device; docs/noise.md gives the form."""
    data = read_settings(path)
    try:
        return parse_noise(data)
    except InputError as error:
        raise InputError(f"{quote(path, 200)}: {error}") from None
