"""From a device file's bytes to its text or its data, within a limit on size."""

import json
import re
from contextlib import suppress
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.settings import parse_settings
from qspcap.storage import PathLike
from qspcap.text_files import read_text

# A round choice. The properties of 156 qubits take 0.7 MB, and three times that with indents.
MAX_FILE_BYTES = 2**24

_MARKDOWN_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_ADVICE = (
    "copy its figures into a YAML file, as in `error_2q: 0.003`, or load it in Python and give the "
    "object to read_device"
)


def read_device_text(path: PathLike) -> str:
    """Read a file's text, without any fence that Markdown has put round it."""
    text = _MARKDOWN_FENCE.sub("", read_text(path, limit=MAX_FILE_BYTES, advice=_ADVICE))
    if not text.strip():
        raise InputError(f"{quote(path, 200)} is empty")
    return text


def parse_json(text: str) -> Any:
    """Parse JSON, and refuse a repeated key, of which the usual parser would keep the last."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or not text.rstrip().endswith(("}", "]", '}"')):
            raise InputError("its JSON ends too soon: is the file cut short?") from None
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"its JSON is damaged at {place}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or has too long a number") from None


def parse_by_hand(text: str) -> Any:
    """Parse YAML or JSON that a person may have typed, with the care that settings get."""
    with suppress(InputError):
        return parse_json(text)
    data = parse_settings(text, "its YAML")
    if isinstance(data, str):
        raise InputError("write each figure as `key: value`, with a space after the colon")
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"it repeats the key {quote(key)}")
        mapping[key] = value
    return mapping
