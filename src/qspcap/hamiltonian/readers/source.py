"""What a reader is given: the file, its text, and the name of the operator that is wanted."""

import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.causes import cause_of_binary
from qspcap.hamiltonian.readers.text.bullets import without_bullets
from qspcap.hamiltonian.readers.text.captions import with_scan_as_rules
from qspcap.hamiltonian.readers.text.spelling import plain, with_identity_letters
from qspcap.storage import PathLike, read_bytes
from qspcap.text_files import decode

# A round choice, which leaves over 300 bytes for each term of the largest Hamiltonian allowed.
MAX_BYTES = 64 * 2**20
SIZE_LIMIT = f"the limit of {MAX_BYTES // 2**20} MiB"
# Enough to hold the signature of any binary format. Tar's lies furthest in, at byte 257.
_START_BYTES = 512
_ADVICE = (
    "save the terms as text, one on each line, such as 0.5 X0 Z1, or load the operator in Python "
    "and pass it to qspcap.as_pauli_sum"
)


class UnreadableFile(InputError):
    """The file is missing or too large. Unlike a reader's, this message names it."""


@dataclass
class Source:
    """A file to be read. Its content is loaded when first asked for, and only once.

    Attributes:
        path: The file, which may be a pipe, or else the name of a member of an archive.
        key: The name of the operator that the user chose, if any.
        unpacked: The content, if it came out of an archive.
        nesting: How many archives it was inside.
    """

    path: PathLike
    key: str | None = None
    unpacked: bytes | None = None
    nesting: int = 0

    @property
    def is_on_disk(self) -> bool:
        """Whether the path may be opened again and again, which a pipe may not."""
        return self.unpacked is None and os.path.isfile(self.path)

    @cached_property
    def start(self) -> bytes:
        """The first bytes, by which a binary format is known, however large the file is."""
        with suppress(OSError):
            if self.is_on_disk:
                with open(self.path, "rb") as file:
                    return file.read(_START_BYTES)
        return self.data[:_START_BYTES]

    @cached_property
    def data(self) -> bytes:
        """The whole content."""
        if self.unpacked is not None:
            return self.unpacked
        try:
            return read_bytes(self.path, limit=MAX_BYTES)
        except InputError as error:
            raise UnreadableFile(str(error)) from error.__cause__

    @cached_property
    def text(self) -> str:
        """The file's text, decoded, and with every line ending made a newline."""
        cause = cause_of_binary(self.start)
        if cause:
            raise InputError(cause)
        return decode(self.data, _ADVICE)

    @cached_property
    def plain_text(self) -> str:
        """The text without comments or bullets, and with ASCII signs. Lines keep their numbers."""
        is_named_yaml = os.fspath(self.path).lower().endswith((".yaml", ".yml"))
        text = without_bullets(plain(with_scan_as_rules(self.text)), is_named_yaml=is_named_yaml)
        return with_identity_letters(text)
