"""YAML and JSON settings, read as users write them."""

import json
import re
from typing import Any

import yaml

from qspcap.errors import InputError, quote
from qspcap.storage import PathLike, read_text

MAX_FILE_BYTES = 2**20
MAX_NESTING = 32
MAX_VALUES = 100_000


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen and key.value != "<<":
                    raise InputError(f"line {key.start_mark.line + 1} repeats {quote(key.value)}")
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def as_number(value: Any) -> Any:
    """A number if the text spells one (YAML reads 1e-6 as text), else the value unchanged.

    >>> as_number("1e-6"), as_number("0,5"), as_number("64"), as_number("many")
    (1e-06, 0.5, 64, 'many')
    """
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\u2212", "-")
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text):
        return float(text.replace(",", "."))
    return value


def _check_size(data: Any) -> None:
    """Aliases can make a short file unfold without end."""
    level, total = [data], 0
    for _ in range(MAX_NESTING):
        holders = [item for item in level if isinstance(item, dict | list)]
        total += sum(map(len, holders))
        if total > MAX_VALUES:
            raise InputError(f"it is over the limit of {MAX_VALUES:,} values")
        level = [v for item in holders for v in (item.values() if isinstance(item, dict) else item)]
    if level:
        raise RecursionError


def read_settings(path: PathLike) -> Any:
    text = read_text(path, limit=MAX_FILE_BYTES)
    try:
        if re.search(rf"([\[{{]\s*){{{MAX_NESTING}}}", text):
            raise RecursionError
        try:
            data = yaml.load(text, _Loader)
        except yaml.YAMLError as error:
            try:
                data = json.loads(text)  # JSON may be indented with tabs; YAML may not
            except json.JSONDecodeError:
                raise error from None
        _check_size(data)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{quote(path, 200)}{line}: {error.problem}") from None
    except RecursionError:
        raise InputError(f"{quote(path, 200)} is nested over {MAX_NESTING} deep") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{quote(path, 200)}: {str(error).splitlines()[0]}") from None
    return data
