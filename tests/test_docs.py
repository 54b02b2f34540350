"""The manual and the docstrings keep up with the code."""

import ast
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import api_reference
import pytest

import qspcap
from qspcap.algorithms.merits import MERITS
from qspcap.algorithms.registry import ALGORITHMS
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.engines import limits
from qspcap.hamiltonian.readers import libraries
from qspcap.hamiltonian.readers.source import Source
from qspcap.plots.answer_rows import answer_rows
from qspcap.study.figure_data.kinds import KINDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def outside_code(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def test_the_api_reference_is_current():
    written = api_reference.PAGE.read_text(encoding="utf-8")
    assert written == api_reference.reference(), "run `make docs`"


@pytest.mark.parametrize("name", qspcap.__all__)
def test_a_public_name_describes_its_arguments_and_result_and_has_an_example(name):
    definition = api_reference.definition_of(name)
    assert ">>> " in ast.get_docstring(definition)
    if isinstance(definition, ast.FunctionDef) and ast.unparse(definition.returns) != "None":
        assert "\nReturns:\n" in ast.get_docstring(definition)
    for part in [definition, *api_reference.public_members(definition)]:
        described = re.findall(r"^    \**(\w+):", ast.get_docstring(part), re.MULTILINE)
        wanted = [one.partition(":")[0].lstrip("*") for one in api_reference.parameters(part)]
        assert set(described) >= set(wanted) - {""}, part.name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\(([^):\s]+)\)", outside_code(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists():
            broken.append(link)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", outside_code(target), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
            if anchor not in anchors:
                broken.append(link)
    assert not broken


def test_the_map_of_the_code_names_real_files():
    rows = re.findall(r"^\|.*", outside_code(ROOT / "docs/developing.md"), re.MULTILINE)
    paths = re.findall(r"`([\w/]+(?:/|\.py))`", "\n".join(rows))
    assert len(paths) > 10
    folders = (ROOT, ROOT / "src/qspcap")
    assert not [path for path in paths if not any((top / path).exists() for top in folders)]


def test_the_guides_example_files_run_and_register_themselves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/recipes/*.py")]
    with patch.dict(CONSTRUCTIONS), patch.dict(KINDS), patch.dict(ALGORITHMS), patch.dict(MERITS):
        defined = {}
        for text in files:
            exec(text, module := {"__name__": __name__})
            defined |= module
        Path("toy").write_text("Toy<0.5 x@0 z@1; -0.25 y@2>")
        monkeypatch.setattr(libraries, "ADAPTERS", [defined["TOY"]])
        terms = qspcap.read_hamiltonian("toy").terms
        assert [(term.coefficient, term.label) for term in terms] == [(0.5, "X0 Z1"), (-0.25, "Y2")]
        assert KINDS["attempts"].required_keys() == ["sweep", "x"]
        design = qspcap.Design(construction="textbook")
        circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12, design=design)
        papers = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        failures = [qspcap.simulate_circuit(one).failure for one in (circuit, papers)]
        assert failures[0] == pytest.approx(failures[1], rel=1e-9)
        ising = defined["from_ising"](Source("model", unpacked=b"ISING\n0 1 0.5\n"))
        assert [term.coefficient for term in ising.terms] == [0.5]
        with pytest.raises(qspcap.InputError, match="textbook construction has no echoes"):
            qspcap.Design(construction="textbook", echo="symmetric")
        ask = partial(qspcap.find_capacity, channel="bit-flip", construction="drift", max_loss=0.05)
        highest = ask(3, compare=True, curve=True)
        assert (highest.limit, highest.verdict.run) == ({"loss": 0.05}, "trotter")
        assert {row.panel for row in answer_rows([highest])} == {"loss", "infidelity"}
        assert ask(rate=highest.max_rate).max_size == 3
        assert ask(3, rate=highest.max_rate, longest=True).max_tau == pytest.approx(9, rel=2e-3)
        assert ask(3, rate=2 * highest.max_rate).error_reduction == pytest.approx(2, rel=0.01)


def test_the_manual_states_the_engines_limits():
    table = outside_code(ROOT / "docs/method.md").partition("## Size limits")[2].partition("##")[0]
    stated = [int(value.replace(",", "")) for value in re.findall(r"\| ([\d,]+) \|", table)]
    assert stated == [limits.MAX_TERMS, limits.MAX_TARGETS, limits.MAX_QUBITS]


def test_every_benchmark_is_named_or_imported():
    texts = [path.read_text(encoding="utf-8") for path in (*PAGES, *ROOT.glob("src/**/*.py"))]
    named = set(re.findall(r"benchmarks/(\w+)\.py", "\n".join(texts)))
    scripts = {path.stem: path.read_text(encoding="utf-8") for path in ROOT.glob("benchmarks/*.py")}
    imported = re.findall(r"^(?:from|import) (\w+)", "\n".join(scripts.values()), re.MULTILINE)
    assert named <= set(scripts)
    assert set(scripts) - named - set(imported) == {"run"}


def test_the_code_names_only_pages_that_exist():
    patterns = ("src/**/*.py", "workflow/**/*.*[kyl]", "config/*.yaml", "benchmarks/*.py")
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    text = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    assert not [page for page in re.findall(r"docs/[\w-]+\.md", text) if not (ROOT / page).exists()]


@pytest.mark.parametrize("part", ["limits", "algorithms"])
def test_the_manuals_answers_are_those_of_the_shipped_calibration(part):
    printed = subprocess.check_output([sys.executable, ROOT / "benchmarks/answers.py", part])
    assert printed in (ROOT / "docs/findings.md").read_bytes()
