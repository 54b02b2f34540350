"""Checking a config before any job runs, with errors that name the key.

A config is the plain mapping that Snakemake merges from YAML files and from `--config`. Here its
text is read as numbers, the entries that are switched off are dropped, and the rest is checked
against the schema. config/README.md describes it for users.
"""

from collections.abc import Callable, Iterable
from copy import deepcopy
from datetime import date
from typing import Any

import jsonschema

from qspcap.errors import Mistakes, quote, suggestion
from qspcap.hamiltonian.models import PARAMETERS
from qspcap.settings import as_number, check_size
from qspcap.storage import PathLike
from qspcap.study.schema import FORMATS, read_schema

# A config, or one of the mappings within it, as YAML gives it.
Config = dict[str, Any]

# The values of these keys stay text, even if they spell a number.
_TEXT_KEYS = (
    *("caption", "title", "file", "key", "published"),
    *("system", "device", "devices", "lattice", "state"),
    *("observable", "source", "x_label"),
)
# What a config has, if it does not say.
_SECTIONS: Config = {"name": "study", "seed": 0, "calibration": {}, "figures": {}, "diagrams": {}}
_SWEEP_DEFAULTS = {
    "solver": "double",
    "members": 4,
    "trials": 250,
    "batch_members": 4,
    "batch_trials": 250,
}
# A config with all of these is a whole study, and is never laid over another.
WHOLE_STUDY = (*_SECTIONS, "published", "defaults", "tables")
# Words that are read in any letter case. "none" is the name of an echo, and not a null.
_WORDS = {"true": True, "false": False, "null": None, "none": "none"}
# YAML's spellings of null.
_NULLS = ("null", "Null", "NULL", "~", "")
# A round limit on what a message quotes, since the validator would print a whole section.
_MAX_QUOTED = 200


def with_nulls(node: Any) -> Any:
    """Read YAML's spellings of null as None, in values from `--config`, which arrive as text.

    >>> with_nulls({"title": "null", "cases": {"large": "~"}, "echo": "none"})
    {'title': None, 'cases': {'large': None}, 'echo': 'none'}
    """
    if isinstance(node, dict):
        return {name: with_nulls(value) for name, value in node.items()}
    return None if node in _NULLS else node


def _typed(node: Any, key: str = "") -> Any:
    """Convert text that spells a number or a truth value.

    YAML reads 1e-6 as text, and values nested in `--config` all arrive as text.
    """
    if isinstance(node, dict):
        return {str(name): _typed(value, str(name)) for name, value in node.items()}
    if isinstance(node, list | tuple):
        # A list within a list is an edge, and never text.
        return [_typed(item, "" if isinstance(item, list) else key) for item in node]
    if isinstance(node, date):  # such as a calibration's, which JSON could not hold
        return node.isoformat()
    if not isinstance(node, str) or key in _TEXT_KEYS:
        return node
    return _WORDS.get(node.lower(), as_number(node))


def _pruned(node: Any, *, levels: int | None = None) -> Any:
    """Drop the keys that are set to null, down to so many levels or else at all of them."""
    if not isinstance(node, dict) or levels == 0:
        return node
    below = None if levels is None else levels - 1
    return {key: _pruned(value, levels=below) for key, value in node.items() if value is not None}


def _pruned_figure(figure: Any) -> Any:
    """Drop the null keys of a figure and of its parts, but not those of their sweeps."""
    figure = _pruned(figure, levels=1)
    if isinstance(figure, dict) and "parts" in figure:
        figure["parts"] = _pruned(figure["parts"], levels=2)
    return figure


# The sections whose entries the user names, and how an entry of each loses its null keys.
_ENTRY_PRUNERS: dict[str, Callable[[Any], Any]] = {
    "figures": _pruned_figure,
    "diagrams": _pruned,
    "systems": _pruned,
    "devices": lambda device: device,
}


def _switched_on(typed: Config) -> Config:
    """Drop what is set to null. Within a sweep a null is kept, to hide an inherited value."""
    config = _pruned(typed, levels=2)
    for section, prune in _ENTRY_PRUNERS.items():
        if section in typed and typed[section] is None:
            config[section] = {}
        entries = config.get(section)
        if isinstance(entries, dict):
            config[section] = {name: prune(entry) for name, entry in entries.items() if entry}
    return dict(config)


def _dotted(path: Iterable[Any]) -> str:
    return ".".join(map(str, path)) or "the config"


def _nearness(error: Any) -> tuple[int, bool]:
    """How near a value came to one allowed form: by the error's depth, then by having its type."""
    return len(error.absolute_path), error.validator != "type"


def _problem(error: Any) -> str:
    """What is wrong with a value, in our words where the validator's would puzzle a user."""
    if error.validator == "enum":
        advice = suggestion(error.instance, map(str, error.validator_value))
        return f"{quote(error.instance)} is unknown; {advice}"
    if error.validator == "multipleOf":
        return f"{error.instance} is odd, and a depth must be even"
    if error.validator == "pattern":
        return f"{quote(error.instance)} may hold only letters, digits, _ and -, up to 60 of them"
    if error.validator == "format":
        return str(error.cause)
    if "state" in list(error.absolute_path)[2:] and isinstance(error.instance, int):
        return 'put a state\'s bits in quotes, as in "0110", or YAML reads them as a number'
    return error.message[:_MAX_QUOTED]


def _advice(key: str, known: Iterable[str]) -> str:
    if key in PARAMETERS:
        return f"a model's {key} goes under 'set'" + ", and the time is 'time'" * (key == "t")
    return suggestion(key, known)


def _explain(error: Any) -> list[str]:
    """The validator's error, as messages that name the key."""
    while error.context:
        # The value has several allowed forms, and fits none. Report the one that it came nearest.
        error = max(error.context, key=_nearness)
    path = list(error.absolute_path)
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        return [
            f"unknown key {quote(_dotted([*path, name]), _MAX_QUOTED)}: {_advice(name, known)}"
            for name in error.instance
            if name not in known
        ]
    return [f"{_dotted(path)}: {_problem(error)}"]


def _completed(config: Config) -> Config:
    """Add what the config leaves out, after its own keys."""

    def filled(given: Config, usual: Config) -> Config:
        return given | {key: value for key, value in usual.items() if key not in given}

    defaults = filled(config.get("defaults", {}), _SWEEP_DEFAULTS)
    return filled(config, deepcopy(_SECTIONS)) | {"defaults": defaults}


def check_config(
    given: Config, schema_path: PathLike, plan: Callable[[Config], object] | None = None
) -> Config:
    """Return the config with numbers as numbers, and without the entries that are switched off.

    If only some figures are at fault, `plan` is tried on the rest, to list their mistakes too.

    Raises:
        InputError: If the config does not meet the schema. The message names each key at fault.
    """
    check_size(given)
    config = _switched_on(_typed(given))
    validator = jsonschema.Draft202012Validator(read_schema(schema_path), format_checker=FORMATS)
    errors = list(validator.iter_errors(_pruned(config)))
    # A missing key comes last, since it is often only misspelt, which another error reports.
    errors.sort(key=lambda error: error.validator == "required")
    mistakes = Mistakes(message for error in errors for message in _explain(error))
    faulty = {tuple(error.absolute_path)[:2] for error in errors}
    if errors and plan and all(path[:1] == ("figures",) and path[1:] for path in faulty):
        sound = {k: v for k, v in config["figures"].items() if ("figures", k) not in faulty}
        with mistakes.noting():
            plan(_completed(config | {"figures": sound}))
    mistakes.raise_any()
    return _completed(config)


def with_files_found(config: Config, find: Callable[[str], str]) -> Config:
    """Return a checked config, with each file that it names at the path that `find` gives."""

    def found(entry: Any) -> Any:
        if isinstance(entry, dict) and isinstance(entry.get("file"), str):
            return entry | {"file": find(entry["file"])}
        return find(entry) if isinstance(entry, str) else entry

    systems = {name: found(entry) for name, entry in config.get("systems", {}).items()}
    devices = {name: found(entry) for name, entry in config.get("devices", {}).items()}
    published = {"published": find(config["published"])} if "published" in config else {}
    return config | published | {"systems": systems, "devices": devices}
