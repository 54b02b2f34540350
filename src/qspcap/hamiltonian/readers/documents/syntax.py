"""JSON, YAML and printed Python data, each parsed into the same lists, maps, strings and floats."""

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.raw import MAX_NESTING, SECOND_OPERATOR, on_line

TOO_DEEP = f"it is nested over the limit of {MAX_NESTING} deep"

_RECORD_LINE = re.compile(r'\{\s*"(?![IXYZ][IXYZ\d ]*").*\}\s*')
# An object whose first key is in double quotes and is no label. No other format starts so.
_START_OF_JSON = re.compile(r'\s*(\[\s*)?\{\s*"(?![IXYZ]+")')

# A key that is a word in single quotes, which shows Python's records from its lists of terms.
_PYTHON_KEY = re.compile(r"'(?![IXYZixyz\d ]*')[A-Za-z_][\w ]*':|: \{\d+: ")
_PYTHON_VALUE = re.compile(
    r"""(?P<text>'[^'\n]*'|"[^"\n]*")|(?:np|numpy)\.\w+\((?P<wrapped>[^()]*)\)"""
    r"|(?P<number>\([-+\d.e]+j\)|[-+]?[\d.][-+\d.e]*j|\d+(?=:))|(?P<comma>,\s*(?=[\])}]))"
    r"|None|True|False|[()]"
)
_JSON_FOR = {"None": "null", "True": "true", "False": "false", "(": "[", ")": "]"}

# An item of a list, or a key with something indented or bracketed after it.
_YAML_STRUCTURE = re.compile(
    r"^ *- |^[a-z][\w-]*: *[\[{]|^[\w-]+: *(?:[|>]|\n +\S[^\n]*: )|^[a-z]\w*: .*[XYZ]\d", re.M
)
_YAML_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


class Map(dict[str, Any]):
    """A map whose `pairs` keep any repeated keys, since those may be repeated terms."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def parse_json(text: str) -> Any:
    """Parse JSON, taking JSON Lines of records as one list. Return None for any other text."""
    if not re.match(r"\s*[\[{]", text):
        return None
    lines = text.strip().split("\n")
    if len(lines) > 1 and all(_RECORD_LINE.fullmatch(line) for line in lines):
        text = "[" + ",\n".join(lines) + "]"
    try:
        return _loads(text)
    except json.JSONDecodeError as error:
        # Text that may be Python, or JSON with comments, is left for another try.
        if error.msg == "Extra data" and (text.lstrip()[0] == "{" or _START_OF_JSON.match(text)):
            raise on_line(error.lineno, f"{SECOND_OPERATOR}; keep one in the file") from None
        if _START_OF_JSON.match(text) and not re.search("//|#", text):
            raise on_line(error.lineno, f"broken or truncated JSON ({error.msg})") from None
        return None


def _loads(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=Map, parse_int=float)
    except RecursionError:
        raise InputError(TOO_DEEP) from None


def parse_python(text: str) -> Any:
    """Parse printed dicts, such as those of pandas' `to_dict`, by respelling them as JSON."""
    if not (re.match(r"\s*[\[{]", text) and _PYTHON_KEY.search(text)):
        return None
    try:
        return _loads(_PYTHON_VALUE.sub(_as_json, text))
    except json.JSONDecodeError:
        return None


def _as_json(found: re.Match[str]) -> str:
    if found["text"]:
        return json.dumps(found["text"][1:-1])
    if found["wrapped"] is not None:
        return _PYTHON_VALUE.sub(_as_json, found["wrapped"])
    if found["number"]:  # a complex number, or a key
        return json.dumps(found["number"])
    return "" if found["comma"] else _JSON_FOR[found[0]]


class _NotPlainYaml(Exception):
    pass


def parse_yaml(text: str) -> Any:
    """Parse YAML that has lists or nested maps. Return None for any other text.

    Only its events are taken from PyYAML, so that no tag builds an object and no alias repeats one.
    """
    if not _YAML_STRUCTURE.search(text):
        return None
    text = re.sub("(?m)^```.*", "", text).replace("\N{NO-BREAK SPACE}", " ")  # from a web page
    events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    try:
        starts = (event for event in events if isinstance(event, yaml.DocumentStartEvent))
        documents = [_yaml_value(next(events), events, nesting=0) for _ in starts]
    except (yaml.YAMLError, _NotPlainYaml):
        return None
    if not all(isinstance(document, list | dict) for document in documents):
        return None
    return documents[0] if len(documents) == 1 else documents


def _yaml_value(event: Any, events: Iterator[Any], nesting: int) -> Any:
    line, last_line = event.start_mark.line + 1, event.end_mark.line + 1
    if nesting > MAX_NESTING or isinstance(event, yaml.AliasEvent):
        raise _NotPlainYaml
    if isinstance(event, yaml.ScalarEvent):
        if event.style:  # it is quoted
            return event.value
        if line < last_line and nesting <= 1:
            raise _NotPlainYaml  # a title with a colon, above lines that YAML would run together
        return float(event.value) if _YAML_NUMBER.fullmatch(event.value) else event.value

    items = []
    for inner in events:
        if isinstance(inner, yaml.CollectionEndEvent):
            break
        items.append(_yaml_value(inner, events, nesting + 1))
    if isinstance(event, yaml.SequenceStartEvent):
        return items
    pairs = list(zip(items[::2], items[1::2], strict=True))
    if event.flow_style and any(isinstance(key, float) and value == "" for key, value in pairs):
        problem = "a decimal comma splits a number in two inside braces; write 0.5 for 0,5"
        raise on_line(line, problem)
    return Map(
        [(f"{key:g}" if isinstance(key, float) else str(key), value) for key, value in pairs]
    )
