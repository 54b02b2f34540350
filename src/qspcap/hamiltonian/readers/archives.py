"""Compressed files and archives: gzip, bzip2, xz, zip and tar. Nothing is written to disk."""

import io
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.causes import cause_of_names
from qspcap.hamiltonian.readers.choice import BadKey, chosen
from qspcap.hamiltonian.readers.raw import RawOperator
from qspcap.hamiltonian.readers.source import MAX_BYTES, Source
from qspcap.text_files import Opener, decompressor, reporting_damage, unpack

# Enough for a zip file of .tar.gz files. An archive can be made to contain itself.
_MAX_NESTING = 3
# What an operating system or a publisher puts beside the data.
_NOT_DATA = re.compile(r"(?i)(^|/)(__MACOSX/|\.[^/.]|readme|licen[cs]e|thumbs\.db)|/$")


def content_of(open_file: Opener) -> bytes:
    """Unpack one file, but no further than the limit on size."""
    return unpack(open_file, MAX_BYTES)


def zip_members(source: Source) -> dict[str, Opener]:
    """Map the name of each file in a zip file onto its opener. Any other file has no members."""
    if not source.start.startswith(b"PK\x03\x04"):
        return {}
    with reporting_damage():
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    return {name: partial(archive.open, name) for name in archive.namelist()}


def _tar_members(source: Source) -> dict[str, Opener]:
    if source.start[257:262] != b"ustar":
        return {}
    with reporting_damage():
        archive = tarfile.TarFile(fileobj=io.BytesIO(source.data))
        return {file.name: partial(archive.extractfile, file) for file in archive if file.isfile()}


def unpacked(source: Source, read: Callable[[Source], RawOperator]) -> RawOperator | None:
    """Apply `read` to what is inside, or return None if the file is not an archive.

    If an archive has several files, the key chooses one by its name.
    """

    def read_file(name: str, open_file: Opener, key: str | None) -> RawOperator:
        if source.nesting >= _MAX_NESTING:
            raise InputError(f"its archives are nested over the limit of {_MAX_NESTING} deep")
        return read(Source(name, key, content_of(open_file), source.nesting + 1))

    def read_member(name: str, open_file: Opener, key: str | None) -> RawOperator:
        try:
            return read_file(name, open_file, key)
        except BadKey:
            raise
        except InputError as error:
            raise InputError(f"in {quote(name)}: {error}") from None

    if decompress := decompressor(source.start):
        name, _ = os.path.splitext(source.path)
        return read_file(name, partial(decompress, io.BytesIO(source.data)), source.key)

    members = zip_members(source) or _tar_members(source)
    if not members:
        return None
    if "[Content_Types].xml" in members or "mimetype" in members or _has_pickle(members):
        raise InputError(cause_of_names(" ".join(members)) or "it is an office document")
    parts = {
        name: partial(read_member, name, open_file)
        for name, open_file in members.items()
        if not _NOT_DATA.search(name)
    }
    return chosen(parts, source.key, f"it holds {len(parts)} files")


def _has_pickle(members: dict[str, Opener]) -> bool:
    return any(name.endswith("/data.pkl") for name in members)
