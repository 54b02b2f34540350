"""From a device file's bytes to its text or its data, within a limit on size."""

import gzip
import io
import json
import re
import zlib
from contextlib import suppress
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.settings import parse_settings
from qspcap.storage import PathLike, decode, read_bytes, read_past

# A round choice. The properties of 156 qubits take 0.7 MB, and three times that with indents.
MAX_FILE_BYTES = 2**24

_MARKDOWN_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_GZIP = b"\x1f\x8b"
# How other files begin, and what to say of each.
_BINARY_FILES = {
    b"%PDF": "is a PDF: copy its figures into a YAML file, as in `error_2q: 0.003`",
    b"PK\x03\x04": "is a zip file or a workbook: unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "is a workbook: save the sheet as CSV",
    b"\xfd7zXZ": "is compressed with xz: unpack it, or use gzip",
    b"BZh9": "is compressed with bzip2: unpack it, or use gzip",
    b"\x80\x04\x95": "is a pickle: load it in Python, and give the object to read_device",
    b"\x80\x05\x95": "is a pickle: load it in Python, and give the object to read_device",
}


def read_device_text(path: PathLike) -> str:
    """Read a text file in any usual encoding, which may be compressed with gzip."""
    name = quote(path, 200)
    data = read_bytes(path, limit=MAX_FILE_BYTES)
    if data.startswith(_GZIP):
        try:
            data = read_past(gzip.GzipFile(fileobj=io.BytesIO(data)), MAX_FILE_BYTES)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{name} is a damaged gzip file: is it cut short?") from None
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"{name} unpacks to over the limit of {MAX_FILE_BYTES // 2**20} MiB")
    for start, complaint in _BINARY_FILES.items():
        if data.startswith(start):
            raise InputError(f"{name} {complaint}")
    text = _MARKDOWN_FENCE.sub("", decode(data, path))
    if not text.strip():
        raise InputError(f"{name} is empty")
    return text


def parse_json(text: str) -> Any:
    """Parse JSON, and refuse a repeated key, of which the usual parser would keep the last."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or not text.rstrip().endswith(("}", "]")):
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
