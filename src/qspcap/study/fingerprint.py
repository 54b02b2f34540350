"""A digest of the code that a script runs, so that editing a module reruns only its users.

A script's *fingerprint* covers its own source and that of every qspcap module that it imports,
directly or not. Imports are followed by reading the source, so nothing is run, and only absolute
imports are seen. Each file is digested by its syntax tree. Comments, docstrings and layout
therefore do not count, and nor does the version of Python. This goes beyond the paper.
"""

import ast
import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.storage import load_record, save_record, user_cache

PACKAGE = Path(__file__).parent.parent
# Fields of the syntax tree that say nothing of what the code does.
_IGNORED_FIELDS = ("ctx", "kind", "type_comment", "type_ignores")
# Hexadecimal digits. These 64 bits are a round choice, ample to notice an accidental change.
_DIGITS = 16


class _Source(NamedTuple):
    """A file's digest, and the files of the qspcap modules that it imports."""

    digest: bytes
    imported_files: frozenset[Path]


def _is_ignored(node: object, parent: ast.AST) -> bool:
    """Whether this is a docstring, or an empty text that some Pythons leave in an f-string."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    return isinstance(parent, ast.JoinedStr) and isinstance(node, ast.Constant) and not node.value


def _imported_names(node: ast.AST) -> list[str]:
    """Return the dotted names that an import statement brings in. Any of them may be a module."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and node.module:
        members = [f"{node.module}.{alias.name}" for alias in node.names]
        return [node.module, *members]
    return []


def _outline(node: object, imports: list[str]) -> object:
    """Return the syntax tree as nested lists, and add the names that it imports to `imports`.

    Empty fields are left out, since each new version of Python adds some.
    """
    if not isinstance(node, ast.AST):
        return ascii(node)
    imports += _imported_names(node)
    outline: list[object] = [type(node).__name__]
    for field, value in ast.iter_fields(node):
        if value is None or field in _IGNORED_FIELDS:
            continue
        children = value if isinstance(value, list) else [value]
        kept = [_outline(child, imports) for child in children if not _is_ignored(child, node)]
        if kept:
            outline += [field, kept]
    return outline


@cache
def _file_of(module: str) -> Path | None:
    """Return the file of a qspcap module or package, or None if the name is of something else."""
    place = PACKAGE.joinpath(*module.split(".")[1:])
    for path in (place.with_suffix(".py"), place / "__init__.py"):
        if path.is_file():
            return path
    return None


@cache
def source_text(path: Path) -> bytes:
    """Return a file as this process first read it, so that all its digests are of one version."""
    return path.read_bytes()


@cache
def library_files() -> list[Path]:
    """Return the file of every module of qspcap."""
    return sorted(set(PACKAGE.rglob("*.py")).difference(PACKAGE.glob("template/**/*.py")))


@cache
def _parse(text: bytes, path: Path) -> _Source:
    imports: list[str] = []
    outline = _outline(ast.parse(text, path), imports)
    files = [_file_of(name) for name in imports if name.startswith("qspcap.")]
    return _Source(
        digest=hashlib.sha256(json.dumps(outline).encode()).digest(),
        imported_files=frozenset(file for file in files if file is not None),
    )


def _read(path: Path) -> _Source:
    return _parse(source_text(path), path)


def sources(script: Path) -> set[Path]:
    """Return the script's own file and that of each qspcap module it imports, directly or not."""
    found = {script}
    unread = [script]
    while unread:
        new = _read(unread.pop()).imported_files - found
        found |= new
        unread += new
    return found


def fingerprint(script: Path) -> str:
    """Return a digest of all of a script's sources, whatever their paths."""
    digests = sorted(_read(path).digest for path in sources(script))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:_DIGITS]


def texts_of_code(*scripts: Path) -> list[str]:
    """Return for each script a digest of every byte of it and of the library.

    That is far quicker to take than a fingerprint, which cannot change while it stays the same.
    """
    library = hashlib.sha256(b"\0".join(map(source_text, library_files()))).digest()
    return [hashlib.sha256(library + source_text(path)).hexdigest()[:_DIGITS] for path in scripts]


def fingerprints(scripts: Mapping[str, Path]) -> dict[str, str]:
    """Return each script's fingerprint, from the user's cache folder if this code has been seen."""
    version = digest(list(scripts), texts_of_code(*scripts.values()))
    kept = user_cache() / f"fingerprints-{version}.json"
    with suppress(InputError):
        return dict(load_record(kept, "fingerprints"))
    found = {name: fingerprint(script) for name, script in scripts.items()}
    with suppress(InputError, OSError):
        save_record(kept, "fingerprints", found)
    return found


def file_digest(path: str | Path) -> str:
    """Return a digest of a file of any size, or an empty one if no such file can be read."""
    with suppress(OSError):
        if Path(path).is_file():  # a pipe or a device may have no end
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGITS]
    return ""


def digest(*parts: object) -> str:
    """Return a digest of any settings, whatever the order of their keys."""
    text = json.dumps(parts, sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGITS]
