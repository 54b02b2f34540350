"""A digest of the code that a script runs, so that editing a module reruns just its users.

Imports are followed by reading the source. Comments, docstrings and layout do not count.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


@cache
def _read(path: Path) -> tuple[bytes, frozenset[Path]]:
    tree, names = ast.parse(path.read_bytes()), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:] or [ast.Pass()]
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    own = (name.split(".")[1:] for name in names if name.startswith("qspcap."))
    modules = (PACKAGE.joinpath(*parts).with_suffix(".py") for parts in own)
    hashed = hashlib.sha256(ast.unparse(tree).encode()).digest()
    return hashed, frozenset(module for module in modules if module.is_file())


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
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
