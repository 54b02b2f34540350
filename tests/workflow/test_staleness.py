"""No figure is served that its config and code did not make."""

import shutil
import sys
from importlib.metadata import version

import pytest

from qspcap.storage import load_record

pytestmark = pytest.mark.xdist_group("tiny")
FIGURE, DATA, MANIFEST = "figures/tiny.pdf", "figures/tiny.csv", "results/manifest.json"
CODE_EDIT = ("workflow/scripts/simulation.py", "with job()", "MINE = 1\nwith job()")
TOP = {"figure_data": 1, "plot": 1}


def cut(path):
    """To about a third, at the end of a line if it has several: what is left may look whole."""
    data = path.read_bytes()
    third = len(data) // 3
    path.write_bytes(data[: data.find(b"\n", third, -1) + 1 or third])


def test_a_truncated_simulation_is_rebuilt_by_the_same_command(built, copy):
    cut(copy.first("simulations"))
    assert "[3/3] plot" in copy.run(FIGURE)
    assert copy.first("simulations").read_bytes() == built.first("simulations").read_bytes()
    assert copy.read(DATA) == built.read(DATA)


def test_a_cut_csv_is_rebuilt_and_never_plotted(built, copy):
    cut(copy.folder / DATA)
    output = copy.run(FIGURE, "--force", "--allowed-rules", "plot", fails=True)
    assert f"'{DATA}' is damaged" in output
    copy.run(FIGURE)
    assert (copy.read(DATA), copy.read(FIGURE)) == (built.read(DATA), built.read(FIGURE))


def test_figures_without_their_origins_are_drawn_again(copy):
    shutil.rmtree(copy.folder / "figures/.origins")
    assert "2 files are still out of date" in copy.run(FIGURE, "--touch")
    assert copy.pending(FIGURE) == TOP


def test_a_run_that_stops_short_does_not_call_the_figure_ready(copy):
    output = copy.run(FIGURE, "--config", "seed=7", "--until", "circuit")
    assert "[2/2] circuit" in output
    assert "Ready" not in output


def test_a_deleted_csv_is_made_again(copy):
    (copy.folder / DATA).unlink()
    assert copy.pending(FIGURE) == TOP


def test_copied_results_are_trusted_until_the_seed_changes(built, copy):
    assert copy.pending(FIGURE) == {}
    copy.run(FIGURE, "--config", "seed=7")
    assert copy.read(DATA) != built.read(DATA)
    assert load_record(copy.folder / MANIFEST, "manifest")["seed"] == 7
    assert copy.pending(FIGURE) == TOP  # the first seed's simulations are still there


def test_touch_never_pairs_a_new_config_with_old_outputs(built, copy):
    changed = ("--config", "figures={tiny: {sweep: {cases: {own: null}}}}")
    assert "still out of date" in copy.run(FIGURE, "--touch", *changed)
    assert copy.read(MANIFEST) == built.read(MANIFEST)
    assert copy.pending(FIGURE, *changed) == TOP


def test_touch_accepts_an_edit_of_the_code(copy):
    copy.edit(*CODE_EDIT)
    assert "still out of date" not in copy.run(FIGURE, "--touch")
    assert copy.pending(FIGURE) == {}


def test_the_manifest_sets_apart_what_was_not_rebuilt(copy):
    copy.edit(*CODE_EDIT)
    assert "Not up to date" in copy.run(FIGURE, "--force", "--rerun-triggers", "mtime")
    manifest = load_record(copy.folder / MANIFEST, "manifest")
    assert manifest["made_otherwise"][DATA] == "made by other code"
    assert DATA not in manifest["outputs"]


def test_the_manifest_has_the_versions_that_jobs_used(copy):
    """As under `--sdm conda`, this job's matplotlib is not the one installed beside Snakemake."""
    other = "import matplotlib\nmatplotlib.__version__ = '3.99'\nwith job()"
    copy.edit("workflow/scripts/plot.py", "with job()", other)
    copy.run(FIGURE)
    versions = load_record(copy.folder / MANIFEST, "manifest")["versions"]
    # The other jobs were forked from a process that had the installed one.
    assert versions["matplotlib"] == f"{version('matplotlib')}, 3.99"


def test_a_failed_run_and_a_report_say_that_the_figure_is_old(copy):
    copy.edit("workflow/scripts/figure_data.py", "    write_text(", "    1 / 0\n    write_text(")
    warning = f"Not up to date: {copy.folder / FIGURE}"
    assert warning in copy.run(FIGURE, "--report", "report.html", cores=None)
    output = copy.run(FIGURE, fails=True)
    assert warning in output
    assert "Ready" not in output
    assert output.count(f"Failed: figure_data: {DATA}") == 1
    assert "ZeroDivisionError" in output
    assert "CalledProcessError" not in output


def test_a_built_system_may_be_pointed_at_a_file_with_braces(built, copy):
    (copy.folder / "h{a}.txt").write_text("0.9 X0 X1\n-0.1 Z0\n0.4 Y1\n")
    copy.edit("tiny.yaml", "my system.txt", "h{a}.txt")
    assert f"Ready: {copy.folder / DATA}" in copy.run(DATA)
    assert b"0.9" in copy.read("results/systems/mine.json").partition(b'"content"')[2]
    assert copy.read(DATA) != built.read(DATA)


@pytest.mark.parametrize(
    ("rule", "name", "old", "new"),
    [
        ("system", "my system.txt", "0.5", "0.625"),
        ("circuit", "src/qspcap/circuit/peephole.py", "1e-15", "2.5e-2"),
    ],
)
def test_an_edit_once_a_run_has_started_is_not_forgotten_when_undone(
    built, copy, rule, name, old, new
):
    real = {}
    if name.startswith("src/"):
        copy.copy_the_library()
        real = {"python": sys.executable}
    target = str(max(copy.folder.glob("results/circuits/**/*.json")).relative_to(copy.folder))

    def content(study):
        return load_record(study.folder / target, "circuits")

    snakefile = copy.read("Snakefile").decode()
    editing = f"Path({name!r}).write_text(Path({name!r}).read_text().replace({old!r}, {new!r}))"
    (copy.folder / "Snakefile").write_text(f"{snakefile}\nonstart:\n    {editing}\n")
    output = copy.run(target, "--forcerun", rule, fails=True, **real)
    assert "was changed during the run" in output
    assert "Ready" not in output

    copy.edit(name, new, old)
    (copy.folder / "Snakefile").write_text(snakefile)
    assert f"] {rule}: " in copy.run(target, **real)
    assert content(copy) == content(built)
