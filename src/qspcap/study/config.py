"""Checking a config before any job runs, with errors that name the key."""

from collections.abc import Iterable
from typing import Any

import jsonschema

from qspcap.errors import InputError, quote, suggestion
from qspcap.settings import as_number, read_settings
from qspcap.storage import PathLike

Config = dict[str, Any]
_TEXT_KEYS = ("caption", "title", "file", "key", "system", "device", "published")
_TRUTHS = {"true": True, "false": False, "null": None, "none": "none"}


def _typed(node: Any, key: str = "") -> Any:
    """YAML reads 1e-6 as text, and values nested in `--config` all arrive as text."""
    if isinstance(node, dict):
        return {str(name): _typed(value, str(name)) for name, value in node.items()}
    if isinstance(node, list | tuple):
        return [_typed(item, key) for item in node]
    if not isinstance(node, str) or key in _TEXT_KEYS:
        return node
    return _TRUTHS.get(node.lower(), as_number(node))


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
    config = _typed(given)
    for section in ("figures", "diagrams", "systems", "devices"):
        if isinstance(config.get(section), dict):
            config[section] = {name: entry for name, entry in config[section].items() if entry}
    validator = jsonschema.Draft202012Validator(read_settings(schema_path))
    errors = sorted(validator.iter_errors(config), key=lambda e: e.validator == "required")
    if errors:
        raise InputError(_explain(errors[0]))
    return dict(config)


def parts_of(figure: Config) -> dict[str, Config]:
    """A figure is one kind of plot, or several under `parts`."""
    if "parts" in figure:
        return {name: part for name, part in figure["parts"].items() if part}
    return {"": {key: value for key, value in figure.items() if key != "caption"}}
