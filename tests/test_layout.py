"""Imports keep to the map in docs/developing.md."""

import ast
from collections import Counter
from pathlib import Path

import pytest

from qspcap.study.fingerprint import sources

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src/qspcap"
LAYERS = [
    "hamiltonian",
    "phases",
    "circuit",
    "noise",
    "machines",
    "engines",
    "simulate",
    "algorithms",
    "capacity",
    "plots",
    "study",
    "cli",
]
# It only keeps a path that the first release's workflow imports.
FORWARDS_UPWARD = PACKAGE / "noise/placement.py"
SOLVER_ROOMS = [
    f"phases/{name}" for name in ("double", "multiprecision", "directional", "any_response")
]
BLOCK_ROOMS = ["engines/block/compile", "engines/block/apply", "engines/block/run"]


def imports(paths, folders):
    """Each import, by one of these files, of anything in one of the package's folders."""
    prefixes = tuple(f"qspcap.{folder.replace('/', '.')}." for folder in folders)
    found = []
    for path in paths:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), "fingerprints follow only absolute imports"
                stem = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = [f"{stem}{alias.name}." for alias in node.names]
                found += [(str(path), name) for name in names if name.startswith(prefixes)]
    return found


def files_in(folder):
    paths = set((PACKAGE / folder).rglob("*.py")) - {FORWARDS_UPWARD}
    assert paths
    return paths


@pytest.mark.parametrize(
    "order", [LAYERS, BLOCK_ROOMS, SOLVER_ROOMS], ids=["library", "block", "solvers"]
)
def test_imports_run_one_way(order):
    for height, folder in enumerate(order):
        assert not imports(files_in(folder), order[height + 1 :])


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


def test_the_shared_modules_import_no_layer():
    shared = [path for path in PACKAGE.glob("*.py") if path.stem not in ("api", "__main__")]
    assert not imports(shared, LAYERS)


@pytest.mark.parametrize(
    ("owner", "rooms"), [("engines/block", BLOCK_ROOMS), ("hamiltonian", ["hamiltonian/readers"])]
)
def test_nothing_outside_reaches_into_the_rooms(owner, rooms):
    assert imports(files_in(owner), rooms)
    outside = (files_in("") - files_in(owner)) | set(ROOT.glob("workflow/**/*.py"))
    assert not imports(outside, rooms)


def test_no_module_imports_itself_in_a_circle():
    modules = {path: sources(path) - {path} for path in files_in("") if path.stem != "__init__"}
    circles = [(a.name, b.name) for a in modules for b in modules[a] if a in modules.get(b, ())]
    assert not circles
    assert not [path for path in modules if FORWARDS_UPWARD in modules[path]]


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_bytes()) for path in files_in("")]
    names = Counter(
        node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert not [name for name, count in names.items() if count > 1 and name[0] != "_"]


def test_the_questions_know_no_algorithm():
    """Only the public function names one, for the default path of a calibration."""
    askers = {
        path
        for path in (PACKAGE / "capacity").glob("*.py")
        if b"has written import" not in path.read_bytes()
    }
    found = imports(
        askers, ["algorithms/qsp", "algorithms/trotter", "circuit/constructions/trotter"]
    )
    assert [name for _, name in found] == ["qspcap.algorithms.qsp.calibration.SHIPPED."]
