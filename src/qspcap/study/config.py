"""Checking a config before any job runs, with errors that name the key."""

from collections.abc import Callable, Iterable
from typing import Any

import jsonschema

from qspcap.errors import InputError, quote, suggestion
from qspcap.settings import as_number, read_settings
from qspcap.storage import PathLike

Config = dict[str, Any]
_TEXT_KEYS = ("caption", "title", "file", "key", "system", "device", "published")
_TRUTHS = {"true": True, "false": False, "null": None, "none": "none"}
_NULLS = ("null", "Null", "NULL", "~", "")


def with_nulls(node: Any) -> Any:
    """Values from `--config`, which arrive as text, with YAML's spellings of null read as such.

    >>> with_nulls({"title": "null", "cases": {"large": "~"}, "echo": "none"})
    {'title': None, 'cases': {'large': None}, 'echo': 'none'}
    """
    if isinstance(node, dict):
        return {name: with_nulls(value) for name, value in node.items()}
    return None if node in _NULLS else node


def _typed(node: Any, key: str = "") -> Any:
    """YAML reads 1e-6 as text, and values nested in `--config` all arrive as text."""
    if isinstance(node, dict):
        return {str(name): _typed(value, str(name)) for name, value in node.items()}
    if isinstance(node, list | tuple):
        return [_typed(item, key) for item in node]
    if not isinstance(node, str) or key in _TEXT_KEYS:
        return node
    return _TRUTHS.get(node.lower(), as_number(node))


def _pruned(node: Any, *, levels: int | None = None) -> Any:
    """Without the keys that are set to null, down to so many levels or else at all of them."""
    if not isinstance(node, dict) or levels == 0:
        return node
    below = None if levels is None else levels - 1
    return {key: _pruned(value, levels=below) for key, value in node.items() if value is not None}


def _pruned_figure(figure: Any) -> Any:
    figure = _pruned(figure, levels=1)
    if isinstance(figure, dict) and "parts" in figure:
        figure["parts"] = _pruned(figure["parts"], levels=2)
    return figure


# The sections whose entries the user names, and how an entry of each loses its null keys.
_ENTRY_PRUNERS: dict[str, Callable[[Any], Any]] = {
    "figures": _pruned_figure,
    "diagrams": _pruned,
    "systems": _pruned,
    "devices": lambda noise: noise,
}


def _switched_on(given: Config) -> Config:
    """Null removes a key. Within a sweep it is kept, to hide a value that the sweep inherits."""
    config = _pruned(given, levels=2)
    for section, prune in _ENTRY_PRUNERS.items():
        if section in given and given[section] is None:
            config[section] = {}
        if isinstance(config.get(section), dict):
            config[section] = {name: prune(one) for name, one in config[section].items() if one}
    return dict(config)


def _dotted(path: Iterable[Any]) -> str:
    return ".".join(map(str, path)) or "the config"


def _explain(error: Any) -> str:
    while error.context:
        # Of a value's allowed forms, blame the one that it came nearest.
        error = max(error.context, key=lambda e: (len(e.absolute_path), e.validator != "type"))
    path = list(error.absolute_path)
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        unknown = next(name for name in error.instance if name not in known)
        return f"unknown key {quote(_dotted([*path, unknown]), 200)}: {suggestion(unknown, known)}"
    problem = error.message[:200]
    if error.validator == "enum":
        problem = f"{quote(error.instance)} is unknown; "
        problem += suggestion(error.instance, map(str, error.validator_value))
    elif error.validator == "multipleOf":
        problem = f"{error.instance} is odd, and a depth must be even"
    elif error.validator == "pattern":
        problem = f"{quote(error.instance)} may hold only letters, digits, _ and -"
    return f"{_dotted(path)}: {problem}"


def check_config(given: Config, schema_path: PathLike) -> Config:
    """The config with numbers as numbers, and without the entries that were switched off."""
    config = _switched_on(_typed(given))
    validator = jsonschema.Draft202012Validator(read_settings(schema_path))
    errors = sorted(validator.iter_errors(_pruned(config)), key=lambda e: e.validator == "required")
    if errors:
        raise InputError(_explain(errors[0]))
    return config


def with_files_found(config: Config, find: Callable[[str], str]) -> Config:
    """A checked config, with each file that it names at the path that `find` gives for it."""
    systems = {
        name: find(given) if isinstance(given, str) else given | {"file": find(given["file"])}
        for name, given in config.get("systems", {}).items()
    }
    devices = {
        name: find(given) if isinstance(given, str) else given
        for name, given in config.get("devices", {}).items()
    }
    return config | {"published": find(config["published"]), "systems": systems, "devices": devices}


def parts_of(figure: Config) -> dict[str, Config]:
    """A figure is one kind of plot, or several under `parts`."""
    if "parts" in figure:
        return {name: part for name, part in figure["parts"].items() if part}
    return {"": {key: value for key, value in figure.items() if key != "caption"}}
