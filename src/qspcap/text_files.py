"""A user's file as text: unpacked, decoded, or else named for what it is."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from qspcap.errors import InputError, quote, under
from qspcap.storage import PathLike, read_bytes, read_past

# Opens a packed file for reading.
Opener = Callable[[], Any]

_WIDE_ENCODINGS = [f"utf-{bits}{end}" for bits in (16, 32) for end in ("", "-le", "-be")]
_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "cp1252", *_WIDE_ENCODINGS]
_DOS_END_OF_FILE = b"\x1a"
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError)
# How the files that are not text begin, and what to say of each. {} is the caller's advice.
_OTHER_FORMATS = {
    rb"\x80[\x02-\x05]|c\w+(\.\w+)*\n_?reconstruct|\([dl]p0\n": (
        "a Python pickle, which could run code if it were opened; {}"
    ),
    rb"PAR1\x15|ARROW1\0|FEA1\0": "a Parquet or Feather table; save it with pandas' to_csv",
    rb"PK\x03\x04": "a zip file or a workbook; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as .xlsx or CSV",
    rb"MATLAB \d\.\d MAT": "a MATLAB file; save it as CSV with writetable",
    rb"%PDF-|\x89PNG|\xff\xd8\xff|\{\\rtf": "a PDF, a document or a picture; {}",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive; unpack it",
    rb"SQLite format 3\0": "an SQLite database; export it as CSV",
    rb"version https://git-lfs": "only Git LFS's pointer to a file; run git lfs pull",
}


def read_text(path: PathLike, *, limit: int, advice: str = "save it as plain text") -> str:
    """Read a text file, which may be compressed. It may have `limit` bytes, also once unpacked."""
    data = read_bytes(path, limit=limit)
    with under(quote(path, 200)):
        if decompress := decompressor(data):
            data = unpack(lambda: decompress(io.BytesIO(data)), limit)
        return decode(data, advice)


def decode(data: bytes, advice: str = "save it as plain text") -> str:
    """Decode text in any usual encoding, and make each line end a newline."""
    import chardet

    for start, what in _OTHER_FORMATS.items():
        if re.match(start, data):
            raise InputError(f"it is {what.format(advice)}")
    data = data.removesuffix(_DOS_END_OF_FILE)
    found = chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=len(data) + 1)
    if found["encoding"] is None:
        raise InputError(f"it is not a text file; {advice}")
    text = io.TextIOWrapper(io.BytesIO(data), found["encoding"], errors="replace").read()
    return text.replace("\N{BYTE ORDER MARK}", "")


def decompressor(start: bytes) -> Callable[[IO[bytes]], Any] | None:
    """What opens a file that starts so, if gzip, bzip2 or xz has compressed it."""
    return next((opens for mark, opens in _DECOMPRESSORS.items() if re.match(mark, start)), None)


def unpack(open_file: Opener, limit: int) -> bytes:
    """Unpack one file, but no further than this many bytes."""
    with reporting_damage(), open_file() as file:
        data = read_past(file, limit)
    if len(data) > limit:
        raise InputError(f"unpacked, it is over the limit of {limit // 2**20} MiB")
    return data


@contextmanager
def reporting_damage() -> Iterator[None]:
    """Turn whatever a broken archive raises into an InputError."""
    try:
        yield
    except (*_DAMAGE, zipfile.BadZipFile, tarfile.TarError) as error:
        raise InputError(f"the archive is damaged or cut short: {quote(error, 120)}") from None
    except RuntimeError:  # this is how zipfile reports both
        raise InputError("it is encrypted, or compressed in an unusual way; unpack it") from None
