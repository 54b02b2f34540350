"""A digest of the code that a script runs, so that editing a module reruns just its users.

Imports are followed by reading the source. Comments, docstrings and layout do not count, and nor
does the version of Python.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
# Fields of the syntax tree that say nothing of what the code does.
_IDLE_FIELDS = ("ctx", "kind", "type_comment", "type_ignores")


def _is_idle(node: object, parent: ast.AST) -> bool:
    """A docstring, or an empty piece that some versions of Python leave in an f-string."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    return isinstance(parent, ast.JoinedStr) and isinstance(node, ast.Constant) and not node.value


def _outline(node: object, imports: list[str]) -> object:
    """The tree as plain lists, less its empty fields: each new Python adds some of those.

    What it imports is added to `imports`.
    """
    if not isinstance(node, ast.AST):
        return ascii(node)
    if isinstance(node, ast.Import):
        imports += [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom) and node.module:
        imports += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    outline: list[object] = [type(node).__name__]
    for field, value in ast.iter_fields(node):
        if value is None or field in _IDLE_FIELDS:
            continue
        children = value if isinstance(value, list) else [value]
        if kept := [_outline(child, imports) for child in children if not _is_idle(child, node)]:
            outline += [field, kept]
    return outline


@cache
def _file_of(module: str) -> Path | None:
    place = PACKAGE.joinpath(*module.split(".")[1:])
    return next(filter(Path.is_file, (place.with_suffix(".py"), place / "__init__.py")), None)


@cache
def _read(path: Path) -> tuple[bytes, frozenset[Path]]:
    """A file's digest, and the files of the qspcap modules that it imports."""
    imports: list[str] = []
    outline = _outline(ast.parse(path.read_bytes(), path), imports)
    files = (_file_of(name) for name in imports if name.startswith("qspcap."))
    return hashlib.sha256(json.dumps(outline).encode()).digest(), frozenset(filter(None, files))


def sources(script: Path) -> set[Path]:
    found, waiting = {script}, [script]
    while waiting:
        new = _read(waiting.pop())[1] - found
        found |= new
        waiting += new
    return found


def fingerprint(script: Path) -> str:
    return hashlib.sha256(b"".join(sorted(_read(p)[0] for p in sources(script)))).hexdigest()[:16]


def digest(*parts: object) -> str:
    """Of settings, whatever the order of their keys."""
    text = json.dumps(parts, sort_keys=True, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
