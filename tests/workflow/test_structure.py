"""Planning stays light, and the developer's guide shows the rules as they are."""

import re
import sys
from pathlib import Path

GUIDE = Path(__file__).parent.parent.parent / "docs/developing.md"
QUICK = "config/quick.yaml"
SAY_AT_EXIT_WHAT_IS_LOADED = """
import atexit, sys
atexit.register(lambda: print("loaded:", [*{"numba", "qiskit"}.intersection(sys.modules)]))
"""


def test_parsing_the_snakefile_and_a_dry_run_import_neither_numba_nor_qiskit(study):
    """They are slow to import, and every submitted job parses the Snakefile again."""
    with (study.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(SAY_AT_EXIT_WHAT_IS_LOADED)
    output = study.run("--dry-run", config=QUICK, python=sys.executable)
    assert "rule simulation" in output
    assert output.splitlines()[-1] == "loaded: []"


def edges_of_dot_graph(dot):
    names = dict(re.findall(r'^\s*(\d+)\[label = "(\w+)"', dot, re.MULTILINE))
    arrows = re.findall(r"^\s*(\d+) -> (\d+)", dot, re.MULTILINE)
    return {(names[start], names[end]) for start, end in arrows}


def test_the_guide_has_the_graph_of_every_rule(study):
    # No default target is an exported circuit or the product formulas' tables, so they are added.
    dry_run = study.run("figures/ex.csv", "--dry-run", config=QUICK)
    circuit = re.search(r"^rule circuit: (\S+)\.json", dry_run, re.MULTILINE)[1]
    targets = ("all", f"{circuit}.qasm", "results/trotter.json")
    edges = edges_of_dot_graph(study.run(*targets, "--rulegraph", config=QUICK))

    rules = set()
    for path in (study.folder / "workflow/rules").glob("*.smk"):
        rules.update(re.findall(r"^rule (\w+):", path.read_text(), re.MULTILINE))
    assert {rule for edge in edges for rule in edge} == rules | {"all"}

    # The guide may have other flowcharts, so the one with an arrow into `simulation` is taken.
    charts = re.findall(r"```mermaid\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)
    (chart,) = (chart for chart in charts if "--> simulation\n" in chart)
    drawn = set(re.findall(r"^    (\w+) --> (\w+)$", chart, re.MULTILINE))
    assert drawn == {(start, end) for start, end in edges if end != "all"}
    assert rules <= set(chart.split())


def test_the_workflow_assigns_to_none_of_snakemakes_objects():
    workflow = GUIDE.parent.parent / "workflow"
    sources = [path.read_text() for path in workflow.rglob("*") if path.suffix in (".py", ".smk")]
    assert len(sources) > 30
    targets = re.findall(r"^\s*([\w.]+\.\w+)(?::.*)? [|+]?= ", "\n".join(sources), re.MULTILINE)
    assert {name for name in targets if not re.fullmatch(r"self\.\w+", name)} == {"sys.executable"}
    assert not re.search(r"setattr|\b(workflow|logger)\._", "\n".join(sources))
