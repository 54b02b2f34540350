"""What users wrote and stored with each release still works, and its studies can be upgraded.

tests/released/make_fixture.sh made each fixture with that release's own code. A test is of the
first release unless it is marked with both.
"""

import io
import json
import os
import subprocess
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from released import surface

from qspcap.cli.main import main
from qspcap.storage import load_record
from qspcap.study.scaffold import template

pytestmark = pytest.mark.xdist_group("quick")
FIXTURES = Path(__file__).parent.parent / "released"
BOTH = pytest.mark.parametrize("old", ["version1", "additions"], indirect=True)
QUICK, DATA = "config/quick.yaml", "figures/ex.csv"


@pytest.fixture
def old(request, tmp_path, study_in):
    with tarfile.open(FIXTURES / f"{getattr(request, 'param', 'version1')}.tar.xz") as archive:
        archive.extractall(tmp_path / "old study", filter="data")
    return study_in(tmp_path / "old study")


def init(folder, *options):
    result = CliRunner().invoke(main, ["init", str(folder), *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output.splitlines()


def contents(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def measured(csv):
    return pd.read_csv(io.BytesIO(csv)).query("role == 'measured'")


def test_programs_find_all_that_was_offered(old, monkeypatch):
    monkeypatch.chdir(old.folder)
    then, answers = json.loads(old.read("surface.json")), surface.answers()
    assert set(then["offered"]) <= set(surface.offered())
    for command, answer in then["answers"].items():
        assert set(answer) <= set(answers[command]), command
        # Nothing is sampled here, so the stored circuits and calibration must mean what they did.
        if "over-rotation" in command:
            assert answers[command]["failure"] == pytest.approx(answer["failure"], rel=1e-6)


@BOTH
def test_every_stored_record_opens_whole(old):
    kinds = set()
    for path in (old.folder / "results").rglob("*.json"):
        stored = json.loads(path.read_bytes())
        kinds.add(kind := stored["format"].removeprefix("qspcap/"))
        assert (stored["version"], load_record(path, kind)) == (1, stored["content"])
    assert kinds >= {"phases", "circuits", "placements", "simulation", "fit", "manifest"}


def test_its_study_runs_from_its_stored_results_and_from_nothing(old):
    stored = measured(old.read(DATA))
    last_stages = ("--allowed-rules", "fit", "figure_data", "plot")
    old.run("figures/ex.pdf", "--forceall", *last_stages, config=QUICK)
    assert old.read("figures/ex.pdf").startswith(b"%PDF")
    assert list(measured(old.read(DATA)).y) == pytest.approx(list(stored.y), rel=1e-9)

    old.run(DATA, "--forceall", config=QUICK)
    fresh = measured(old.read(DATA))
    assert ((fresh.y - stored.y).abs() < 4 * (fresh.stderr**2 + stored.stderr**2) ** 0.5).all()
    assert "rule reproduction" in old.run("--dry-run", config=QUICK)


@pytest.mark.parametrize("old", ["additions"], indirect=True)
def test_the_second_releases_study_runs_before_and_after_an_upgrade(old):
    target = str(old.first("simulations").relative_to(old.folder))
    assert "[4/4] simulation" in old.run(target, "--forceall", config=QUICK)
    assert "Nothing to be done" in old.run(target, config=QUICK)
    content = load_record(old.folder / target, "simulation")

    old.edit("workflow/rules/fit.smk", "rule fit:", "# Mine.\nrule fit:")
    assert not any(line.startswith("replaced") for line in init(old.folder, "--upgrade"))
    (old.folder / "workflow/rules/fit.smk.new").replace(old.folder / "workflow/rules/fit.smk")
    assert "removed workflow/qspcap_workflow/console.py" in init(old.folder, "--upgrade")
    assert f"Ready: {old.folder / target}" in old.run(target, config=QUICK)
    assert load_record(old.folder / target, "simulation") == content


def test_its_study_is_told_that_product_formulas_need_an_upgrade(old):
    sweep = {"construction": "trotter", "tau": 2, "depth": 4}
    figures = {"figures": {"mine": {"kind": "sweep", "x": "tau", "sweep": sweep}}}
    (old.folder / "mine.yaml").write_text(json.dumps(figures))
    assert "--upgrade" in old.run("--dry-run", config="mine.yaml", fails=True)
    init(old.folder, "--upgrade")
    assert "circuit" in old.pending("figures/mine.csv", config="mine.yaml")


def test_an_upgrade_replaces_only_what_was_not_edited(old):
    old.edit("config/config.yaml", "seed: 2019", "seed: 2020")
    old.edit("Snakefile", "rule all:", 'rule mine:\n    shell:\n        "true"\n\n\nrule all:')
    (old.folder / "workflow/scripts/mine.py").write_text("print()\n")
    # As a checkout on Windows leaves it.
    rules = old.folder / "workflow/rules/fit.smk"
    rules.write_bytes(rules.read_bytes().replace(b"\n", b"\r\n"))
    mine = {name: old.read(name) for name in ("config/config.yaml", "Snakefile")}
    results = contents(old.folder / "results") | contents(old.folder / "figures")

    assert "kept your workflow/rules/fit.smk, which --upgrade would replace" in init(old.folder)
    (old.folder / "results/README.md").unlink()
    lines = init(old.folder, "--upgrade")

    assert "replaced workflow/rules/fit.smk" in lines
    assert [line for line in lines if line.startswith("kept")] == [
        "kept your Snakefile; the new one is Snakefile.new",
        "kept your config/config.yaml; the new one is config/config.yaml.new",
    ]
    for name, text in template().items():
        if name in mine:
            assert (old.read(name), old.read(f"{name}.new")) == (mine[name], text)
        elif any(line.startswith(f"held back {name},") for line in lines):
            assert name.startswith("config/")
        elif not name.startswith("results/"):
            assert old.read(name) == text
    assert (old.folder / "workflow/scripts/mine.py").exists()
    assert contents(old.folder / "results") | contents(old.folder / "figures") == results
    assert old.pending("figures/ex.pdf", "mine", config=QUICK).keys() >= {"mine", "simulation"}

    (old.folder / "Snakefile.new").unlink()
    old.edit("config/config.yaml.new", "seed: 2019", "seed: 2020")
    (old.folder / "config/config.yaml.new").replace(old.folder / "config/config.yaml")
    lines = init(old.folder, "--upgrade")
    assert {f"replaced {QUICK}", "kept your Snakefile", "kept your config/config.yaml"} < set(lines)
    assert not list(old.folder.rglob("*.new"))


@pytest.mark.parametrize("name", ["workflow/rules/common.smk", "workflow/scripts/job.py"])
def test_a_study_still_runs_when_what_all_jobs_share_awaits_a_merge(old, name):
    old.edit(name, "import sys", "import sys  # mine")
    assert not any(line.startswith("replaced") for line in init(old.folder, "--upgrade"))
    assert "reproduction" in old.pending(config=QUICK)


def test_an_edited_script_is_never_given_keys_that_it_would_ignore(old):
    old.edit("workflow/scripts/simulation.py", "with job()", "# Mine.\nwith job()")
    assert "replaced workflow/scripts/placement.py" in init(old.folder, "--upgrade")
    assert "simulation" in old.pending(DATA, config=QUICK)
    shared = "defaults={share_channels: true}"
    assert "share_channels" in old.run(DATA, "--config", shared, config=QUICK, fails=True)


def test_a_study_of_today_is_upgraded_by_a_later_release(tmp_path, monkeypatch):
    init(tmp_path)
    (tmp_path / "config/quick.yaml").write_text("mine")
    later = template() | {"Snakefile": b"later", "workflow/rules/added.smk": b"added"}
    del later["workflow/scripts/qasm.py"]
    monkeypatch.setattr("qspcap.study.scaffold.template", lambda: dict(later))
    assert init(tmp_path, "--upgrade")[:3] == [
        "replaced Snakefile",
        "removed workflow/scripts/qasm.py",
        "kept your config/quick.yaml",
    ]
    assert (tmp_path / "workflow/rules/added.smk").read_bytes() == b"added"


def test_only_a_study_is_upgraded(tmp_path, refusal):
    assert "holds no study" in refusal("init", tmp_path / "mistyped", "--upgrade")
    assert not os.listdir(tmp_path)


def test_a_clone_and_a_new_study_say_what_goes_in_results(study):
    assert b"`simulations/`" in study.read("results/README.md")
    checkout = Path(__file__).parent.parent.parent
    ignored = ["git", "check-ignore", "--no-index", "results/README.md"]
    assert subprocess.run(ignored, cwd=checkout, capture_output=True).stdout == b""
