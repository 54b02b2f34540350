"""Files in and out: written whole or not at all, and checked when they are read back.

Each stage of a study stores its result as a *record*, which is one JSON object:

    {"format": "qspcap/KIND", "version": 1, "made_by": ..., "made_from": ...,
     "sha256": ..., "content": ...}

Everything but `content` is the header, and `sha256` is the checksum of the content as compact JSON.
"""

import hashlib
import io
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from qspcap import __version__
from qspcap.errors import InputError, quote

PathLike = str | os.PathLike[str]

# The version of the records' layout. A record with a higher one is refused.
FORMAT_VERSION = 1
# A round choice, which keeps a file that is no record from filling the memory.
_MAX_RECORD_BYTES = 2**31
_CHUNK_BYTES = 2**20
# The checksum is the header's last key, so this marks where the content starts.
_END_OF_HEADER = re.compile(rb'"sha256":"\w{64}"(,"content":)')


def user_cache() -> Path:
    """The folder for what is only slow to make again. It may not exist, or not be writable."""
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "qspcap")


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path to write to, which replaces `path` only if the `with` body finishes."""
    final = Path(path)
    if final.exists() and not final.is_file() and not final.is_dir():
        yield final  # a pipe or a device, which must not be replaced
        return
    final = final.resolve()
    scratch = final.with_name(f".{uuid.uuid4().hex[:8]}.partial{final.suffix}")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(final)
    except OSError as error:
        raise InputError(f"cannot write {quote(path, 200)}: {error.strerror}") from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write a text file in UTF-8, whole or not at all."""
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def read_past(file: IO[bytes] | io.BufferedIOBase, limit: int) -> bytes:
    """Read to the end, or else to just past `limit`. One large `read` would reserve all of that."""
    data = io.BytesIO()
    while data.tell() <= limit and (chunk := file.read(_CHUNK_BYTES)):
        data.write(chunk)
    return data.getvalue()


def read_bytes(path: PathLike, *, limit: int) -> bytes:
    """Read a file, or raise InputError if it cannot be read or has more than `limit` bytes."""
    try:
        if os.stat(path).st_size <= limit:
            with open(path, "rb") as file:
                data = read_past(file, limit)  # a pipe shows its size only by being read
            if len(data) <= limit:
                return data
    except OSError as error:
        raise InputError(f"cannot read {quote(path, 200)}: {error.strerror}") from error
    raise InputError(f"{quote(path, 200)} is over the limit of {limit // 2**20} MiB")


def _compact_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


class Record(NamedTuple):
    """A stored result. Its `content` is left as JSON text, since checking it needs no parsing."""

    header: dict[str, Any]
    content: bytes

    @property
    def intact(self) -> bool:
        """Whether the content matches the checksum in the header."""
        return self.header.get("sha256") == hashlib.sha256(self.content).hexdigest()

    def save(self, path: PathLike) -> None:
        """Write the record, with its checksum last in the header and then its content."""
        header = dict(self.header)
        header["sha256"] = header.pop("sha256")  # this moves it to the end
        open_header = _compact_json(header).removesuffix(b"}")
        with atomic_path(path) as scratch:
            scratch.write_bytes(b'%s,"content":%s}\n' % (open_header, self.content))


def _parse_record(data: bytes) -> Record:
    """Part a file into its header and its content, parsing only the header if that is enough."""
    boundary = _END_OF_HEADER.search(data)
    if boundary:
        header = json.loads(data[: boundary.start(1)] + b"}")
        content = data[boundary.end() :].rstrip().removesuffix(b"}")
        record = Record(header, content)
        if record.intact and data.rstrip().endswith(b"}"):
            return record
    # The file may be sound, and only have been laid out afresh by some other program.
    header = json.loads(data)
    content = _compact_json(header.pop("content", None))
    return Record(header, content)


def read_record(path: PathLike) -> Record | None:
    """Read a record, intact or not. Return None if the file is none, and refuse a later version."""
    data = read_bytes(path, limit=_MAX_RECORD_BYTES)
    try:
        record = _parse_record(data)
        if not record.header["format"].startswith("qspcap/"):
            return None
        version = record.header["version"]
        is_newer = version > FORMAT_VERSION
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    if is_newer:
        raise InputError(f"{quote(path, 300)} has format version {version}: upgrade qspcap")
    return record


def damaged(path: PathLike, kind: str) -> InputError:
    """Make the error for a stored file that fails its checks, which says how to rebuild it."""
    return InputError(
        f"{quote(path, 300)} is damaged or is not a {kind} file. If a study made it, "
        "give its path to `snakemake --cores 1 --force` to rebuild it, and then run again."
    )


def save_record(path: PathLike, kind: str, content: Any, *, made_from: Any = None) -> None:
    """Store one stage's result, with a checksum and the settings that it was `made_from`."""
    text = _compact_json(content)
    header = {
        "format": f"qspcap/{kind}",
        "version": FORMAT_VERSION,
        "made_by": f"qspcap {__version__}",
        "made_from": made_from,
        "sha256": hashlib.sha256(text).hexdigest(),
    }
    Record(header, text).save(path)


def load_record(path: PathLike, kind: str) -> Any:
    """Return a record's content, or raise InputError unless it is intact and of this kind."""
    record = read_record(path)
    if not (record and record.intact and record.header.get("format") == f"qspcap/{kind}"):
        raise damaged(path, kind)
    return json.loads(record.content)
