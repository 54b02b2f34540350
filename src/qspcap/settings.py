"""Files of settings in YAML or JSON, read as users write them."""

import json
import re
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from qspcap.decimal_commas import (
    THOUSANDS,
    check_mapping,
    check_scalar,
    check_sequence,
    with_points,
)
from qspcap.errors import InputError, quote
from qspcap.storage import PathLike
from qspcap.text_files import read_text

# All three are round choices, far above any real file of settings. They bound the time and memory
# spent on a file that is something else.
MAX_FILE_BYTES = 2**20
MAX_NESTING = 32
MAX_VALUES = 100_000

# Eighteen digits always fit in 64 bits. A longer number is read as a float.
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_TOO_MANY_BRACKETS = re.compile(rf"([\[{{]\s*){{{MAX_NESTING}}}")
# Text from a web page has no-break spaces, which YAML takes for letters, in indents and after ':'.
_LAYOUT_SPACES = re.compile(r"(?:^|(?<=:))[- \N{NO-BREAK SPACE}]+", re.MULTILINE)
_YAML_MERGE_KEY = "<<"
# Words of PyYAML's complaints, and the usual cause of each in a file that is written by hand.
_USUAL_CAUSES = {
    "character '\\t'": "indent with spaces, since YAML allows no tabs",
    "character '`'": "remove the ``` lines, which belong to Markdown",
    "could not find expected ':'": "write each setting as `key: value`, with a space after ':'",
    "mapping values are not allowed": "check the indent, and put quotes round a text that has ':'",
    "another document": "remove the `---`, and join the parts into one",
    "tag:yaml.org,2002:python/": "save plain numbers and lists, and no Python objects",
}


class _CommaLoader(yaml.SafeLoader):
    """Refuses the decimal commas that YAML's usual loader would silently misread."""

    def compose_scalar_node(self, anchor: Any) -> yaml.ScalarNode:
        node = super().compose_scalar_node(anchor)
        check_scalar(node)
        return node

    def compose_sequence_node(self, anchor: Any) -> yaml.SequenceNode:
        node = super().compose_sequence_node(anchor)
        check_sequence(node)
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        check_mapping(node)
        return node


class _CarefulLoader(_CommaLoader):
    """Also refuses a repeated key, of which YAML's usual loader would keep the last value."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        _check_keys_differ(node)
        return node


def _check_keys_differ(node: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in node.value:
        if isinstance(key, yaml.ScalarNode):
            if key.value in seen and key.value != _YAML_MERGE_KEY:
                raise InputError(f"line {key.start_mark.line + 1} repeats {quote(key.value)}")
            seen.add(key.value)


def as_number(value: Any) -> Any:
    """Return the number that a text spells, and any other value unchanged.

    This is needed because YAML reads 1e-6 as text. A decimal comma is accepted too, except in a
    number such as 10,000, where it may mark thousands.

    >>> as_number("1e-6"), as_number("0,5"), as_number("64"), as_number("many")
    (1e-06, 0.5, 64, 'many')
    """
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\N{MINUS SIGN}", "-")
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(pointed := with_points(text)) and not THOUSANDS.fullmatch(text):
        return float(pointed)
    return value


def read_settings(path: PathLike) -> Any:
    """Read a YAML or JSON file as plain data, or raise an InputError that names the file."""
    return parse_settings(read_text(path, limit=MAX_FILE_BYTES), quote(path, 200))


def parse_settings(text: str, name: str) -> Any:
    """Parse YAML or JSON text as plain data, or raise an InputError that starts with `name`."""
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 2**20} MiB")
    try:
        if _TOO_MANY_BRACKETS.search(text):
            raise RecursionError
        data = _parse(text)
        check_size(data)
        data = deepcopy(data)  # the caller may change it
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{name}{line}: {_explain(error)}") from None
    except RecursionError:
        raise InputError(f"{name} is nested over {MAX_NESTING} deep") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: {str(error).splitlines()[0]}") from None
    return data


def refuse_misread(path: PathLike) -> None:
    """Check only the commas and the size of a file that some other program reads and judges."""
    try:
        check_size(yaml.load(Path(path).read_bytes(), _CommaLoader))
    except InputError as error:
        raise InputError(f"{quote(path, 200)}: {error}") from None
    except (OSError, ValueError, RecursionError, yaml.YAMLError):
        return


refuse_decimal_commas = refuse_misread  # as the workflow of release a88fe22 calls it


def _explain(error: yaml.MarkedYAMLError) -> str:
    """Return PyYAML's complaint, with where the entry at fault began and the usual cause."""
    problem = str(error.problem)
    if problem.startswith("but "):  # it is the second half of a sentence
        problem = f"{error.context}, {problem}"
    elif error.context_mark and error.problem_mark:
        first_line = error.context_mark.line
        if first_line < error.problem_mark.line:
            problem += f", {error.context} that starts on line {first_line + 1}"
    for words, cause in _USUAL_CAUSES.items():
        if words in problem:
            return f"{problem}: {cause}"
    return problem


# Planning reads some files more than once, and PyYAML is slow.
@lru_cache(maxsize=8)
def _parse(text: str) -> Any:
    text = _LAYOUT_SPACES.sub(lambda spaces: spaces[0].replace("\N{NO-BREAK SPACE}", " "), text)
    if text.lstrip().startswith(("{", "[")):
        text = text.replace("\t", " ")  # JSON may be indented with tabs, and YAML may not
    try:
        return yaml.load(text, _CarefulLoader)
    except yaml.YAMLError as yaml_error:
        try:
            return json.loads(text)  # JSON allows a line break before a colon, and YAML does not
        except json.JSONDecodeError:
            raise yaml_error from None


def check_size(data: Any) -> None:
    """Count the values a level at a time, since YAML's aliases can make a short file endless."""
    level = [data]
    total = 0
    for _ in range(MAX_NESTING):
        containers = [item for item in level if isinstance(item, dict | list)]
        total += sum(map(len, containers))
        if total > MAX_VALUES:
            raise InputError(f"it is over the limit of {MAX_VALUES:,} values")
        level = []
        for container in containers:
            level.extend(container.values() if isinstance(container, dict) else container)
    if level:
        raise InputError(f"it is nested over {MAX_NESTING} deep")
