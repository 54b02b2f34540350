"""Files in and out: written whole or not at all, and checked when read back."""

import codecs
import hashlib
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from qspcap import __version__
from qspcap.errors import InputError, quote

FORMAT_VERSION = 1
_MAX_RECORD_BYTES = 2**31
PathLike = str | os.PathLike[str]

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block finishes."""
    final = Path(path)
    if final.exists() and not final.is_file() and not final.is_dir():
        yield final  # a pipe or device, which must not be replaced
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
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def read_bytes(path: PathLike, *, limit: int) -> bytes:
    try:
        too_large = os.stat(path).st_size > limit
        if not too_large:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
            too_large = len(data) > limit
    except OSError as error:
        raise InputError(f"cannot read {quote(path, 200)}: {error.strerror}") from error
    if too_large:
        raise InputError(f"{quote(path, 200)} is over the limit of {limit // 2**20} MiB")
    return data


def decode(data: bytes, name: PathLike) -> str:
    """Text from bytes in any usual encoding, with line ends made "\\n"."""
    encodings = [encoding for mark, encoding in _MARKED_ENCODINGS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        little = data[1:200:2].count(0) > data[0:200:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    for encoding in encodings or ["utf-8-sig", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.removesuffix("\x1a")
        if not re.search(r"[\x00-\x08\x0e-\x1f]", text):
            return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    raise InputError(f"{quote(name, 200)} is not a text file")


def read_text(path: PathLike, *, limit: int) -> str:
    return decode(read_bytes(path, limit=limit), path)


def _compact(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


class Record(NamedTuple):
    """A stored result. Its `content` is left as JSON, since checking it needs no parsing."""

    header: dict[str, Any]
    content: bytes

    @property
    def intact(self) -> bool:
        return self.header.get("sha256") == hashlib.sha256(self.content).hexdigest()

    def save(self, path: PathLike) -> None:
        header = {key: value for key, value in self.header.items() if key != "sha256"}
        opening = _compact(header | {"sha256": self.header["sha256"]}).removesuffix(b"}")
        with atomic_path(path) as scratch:
            scratch.write_bytes(b'%s,"content":%s}\n' % (opening, self.content))


def _split(data: bytes) -> Record:
    if found := re.search(rb'"sha256":"\w{64}"(,"content":)', data):
        header = json.loads(data[: found.start(1)] + b"}")
        record = Record(header, data[found.end() :].rstrip().removesuffix(b"}"))
        if record.intact and data.rstrip().endswith(b"}"):
            return record
    header = json.loads(data)  # it may only have been laid out afresh
    content = _compact(header.pop("content", None))
    return Record(header, content)


def read_record(path: PathLike) -> Record | None:
    """None if the file is no record at all. One from a later release is refused."""
    data = read_bytes(path, limit=_MAX_RECORD_BYTES)
    try:
        record = _split(data)
        if not record.header["format"].startswith("qspcap/"):
            return None
        newer = record.header["version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    if newer:
        version = record.header["version"]
        raise InputError(f"{quote(path, 300)} has format version {version}: upgrade qspcap")
    return record


def damaged(path: PathLike, kind: str) -> InputError:
    return InputError(
        f"{quote(path, 300)} is damaged or is not a {kind} file. If a study made it, "
        "give its path to `snakemake --cores 1 --force` to rebuild it, and then run again."
    )


def save_record(path: PathLike, kind: str, content: Any, *, made_from: Any = None) -> None:
    """Store one stage's result with its format version, its settings and a checksum."""
    text = _compact(content)
    header = {
        "format": f"qspcap/{kind}",
        "version": FORMAT_VERSION,
        "made_by": f"qspcap {__version__}",
        "made_from": made_from,
        "sha256": hashlib.sha256(text).hexdigest(),
    }
    Record(header, text).save(path)


def load_record(path: PathLike, kind: str) -> Any:
    record = read_record(path)
    if not (record and record.intact and record.header.get("format") == f"qspcap/{kind}"):
        raise damaged(path, kind)
    return json.loads(record.content)
