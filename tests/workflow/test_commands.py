"""Snakemake's ordinary commands, typed as a user would."""

import csv
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from qspcap.plots.render import read_figure_data
from qspcap.storage import load_record

pytestmark = pytest.mark.xdist_group("tiny")
FIGURE, DATA = "figures/tiny.pdf", "figures/tiny.csv"
MODULE = """
configfile: "tiny.yaml"

module qspcap:
    snakefile: {snakefile}
    config: config
    prefix: "qsp"

use rule * from qspcap as qsp_*

onsuccess:
    qspcap.onsuccess()
"""


def test_a_run_prints_a_line_for_each_job_and_where_the_figure_is(built):
    lines = built.output.splitlines()
    jobs = [line for line in lines if line.startswith("[")]
    assert [line.partition("]")[0] for line in jobs] == [f"[{done:2}/10" for done in range(1, 11)]
    assert len(lines) <= len(jobs) + 20
    assert max(map(len, jobs)) < 200
    assert lines[-1] == f"Ready: {built.folder / FIGURE}"


def test_a_dry_run_of_everything_prints_a_line_for_each_job(study):
    lines = study.run("--dry-run", config=None, cores=None).splitlines()
    (total,) = (int(line.split()[1]) for line in lines if line.startswith("total "))
    assert sum(line.startswith("rule ") for line in lines) == total > 500
    assert len(lines) < total + 30
    assert "    resources: " in study.run(FIGURE, "--dry-run", "--printshellcmds")


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--dag", "digraph"),
        ("--rulegraph", "digraph"),
        ("--summary", f"{FIGURE}\t"),
        ("--delete-all-output", f"Deleting {FIGURE}"),
    ],
)
def test_what_runs_no_job_needs_no_cores(copy, option, expected):
    copy.edit("tiny.yaml", "  timing: null\n", "")
    assert expected in copy.run(FIGURE, "figures/timing.pdf", option, cores=None)


def test_another_directory_gets_the_results_and_may_have_a_config(built, study):
    work = study.folder / "another place"
    (work / "config").mkdir(parents=True)
    for name in ("my system.txt", "my device.yaml"):
        (study.folder / name).rename(work / name)
    (work / "config/config.yaml").write_bytes(study.read("tiny.yaml").decode().encode("utf-16"))
    study.run(DATA, "results/systems/ladder.json", "--directory", work.name, config=None)
    assert (work / DATA).read_bytes() == built.read(DATA)
    assert not (study.folder / "figures").exists()
    # A whole config stands alone, without the figures that it leaves out.
    whole = yaml.safe_load(study.read("config/config.yaml"))
    del whole["figures"]["ex"]
    (work / "config/config.yaml").write_text(yaml.safe_dump(whole))
    output = study.run("figures/ex.pdf", "--directory", work.name, config=None, fails=True)
    assert "the config has no figure 'ex'" in output


@pytest.fixture
def importer(study, study_in, tmp_path):
    """A workflow in another folder, whose Snakefile is still to be written."""
    folder = tmp_path / "importer"
    folder.mkdir()
    for name in ("my system.txt", "my device.yaml", "tiny.yaml"):
        (study.folder / name).rename(folder / name)
    return study_in(folder)


def test_use_as_a_module_from_git(built, study, importer):
    """Fetched file by file, as the catalog's `github(...)` is."""
    repository = shutil.move(study.folder, study.folder.with_name("repository"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "config", "envs", "workflow"], ["commit", "-m", "A study"]):
        subprocess.run([*git, *command], cwd=repository, check=True, capture_output=True)
    snakefile = f'gitfile({str(repository)!r}, path="workflow/Snakefile", ref="HEAD")'
    (importer.folder / "Snakefile").write_text(MODULE.format(snakefile=snakefile))
    # Snakemake 9.27 fails when it looks for the date of any `gitfile` module's script.
    importer.run(f"qsp/{DATA}", "--rerun-triggers", "params", config=None)
    assert importer.read(f"qsp/{DATA}") == built.read(DATA)
    manifest = load_record(importer.folder / "qsp/results/manifest.json", "manifest")
    assert f"qsp/{DATA}" in manifest["outputs"]


def test_use_as_a_module_from_a_folder(built, study, importer):
    snakefile = repr(str(study.folder / "Snakefile"))
    statement = MODULE.format(snakefile=snakefile).replace('    prefix: "qsp"\n', "")
    (importer.folder / "Snakefile").write_text(statement)
    for name in ("results", "figures"):
        shutil.copytree(built.folder / name, importer.folder / name)
    assert "Nothing to be done" in importer.run(FIGURE, config=None)
    assert "qsp_simulation" in importer.run(FIGURE, "-n", "--config", "seed=7", config=None)


def test_rules_of_ones_own_follow_snakemakes_rules(copy):
    with (copy.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(
            f'rule mine:\n  input: "{DATA}"\n  output: "figures/mine.pdf"\n'
            '  shell: "cp {input} {output}"\n'
        )
    assert "[1/1] mine" in copy.run("figures/mine.pdf")
    copy.edit("Snakefile", "cp ", "exit 3; cp ")
    assert "returned non-zero exit status 3" in copy.run("figures/mine.pdf", fails=True)


def test_a_mistyped_target_gets_a_suggestion(built):
    output = built.run("figures/rlst.pdf", config=None, fails=True)
    assert output.endswith("Error: the config has no figure 'rlst': did you mean 'rslt'?\n")
    assert "No rule to produce rslt.pdf" in built.run("rslt.pdf", fails=True)


def test_a_read_only_figure_is_kept_and_named(built, copy):
    # Root may write to anything, unless it gives up that right.
    as_anyone = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    (copy.folder / FIGURE).chmod(0o444)
    copy.edit("tiny.yaml", "kind: sweep", "kind: sweep\n    title: New")
    output = copy.run(FIGURE, fails=True, prefix=as_anyone if os.geteuid() == 0 else [])
    assert FIGURE in output.partition("Write-protected output files")[2]
    assert copy.read(FIGURE) == built.read(FIGURE)


def test_a_decimal_comma_in_a_config_is_named(copy):
    (copy.folder / "comma.yaml").write_text("figures:\n  ex:\n    sweep: {rate: [0,001]}\n")
    output = copy.run("figures/ex.pdf", "-n", "--configfile", "comma.yaml", config=None, fails=True)
    assert "line 3 seems to have a decimal comma in '0,001': write '0.001'" in output


def test_null_on_the_command_line_is_null(built):
    by_error = "figures={tiny: {sweep: {depth: null, epsilon: 1e-9}}}"
    assert built.pending(FIGURE, "--config", by_error)["phases"] == 1
    output = built.run("figures/ex.pdf", "--config", "figures={ex: null}", config=None, fails=True)
    assert "the config has no figure 'ex'" in output


def test_jobs_start_from_an_environment_with_a_space_in_its_path(built, copy, tmp_path):
    environment = tmp_path / "My Projects (Bo's)" / ".venv"
    environment.parent.mkdir()
    environment.symlink_to(sys.prefix)
    copy.run(DATA, "--force", python=environment / "bin" / "python")
    assert copy.read(DATA) == built.read(DATA)
    assert list(copy.folder.glob(".snakemake/qspcap/python-*"))


def test_a_report_has_the_figures_that_are_built(copy):
    copy.edit("tiny.yaml", "  rslt: null\n", "")
    assert "Not up to date" not in copy.run("--report", "report.html", cores=None)
    assert b"figures/tiny.pdf" in copy.read("report.html")


def test_a_case_that_looks_like_a_formula_stays_text(built):
    rows = list(csv.DictReader(built.read(DATA).decode().splitlines()))
    assert {row["case"] for row in rows} == {"'=1+1", "own"}
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]
    assert set(read_figure_data(built.folder / DATA).case) == {"=1+1", "own"}


def test_a_login_nodes_limit_on_memory_is_enough(built, copy):
    limited = ["bash", "-c", 'ulimit -v 2000000 && exec "$@"', "-"]
    (copy.folder / DATA).unlink()
    copy.run(DATA, prefix=limited)
    assert copy.read(DATA) == built.read(DATA)
    question = [sys.executable, "-m", "qspcap", "capacity", "--chain", "9", "--channel", "bit-flip"]
    assert b"max rate" in subprocess.check_output([*limited, *question])


ALIASES = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))


@pytest.mark.parametrize("name", ["huge.yaml", "config/config.yaml"])
def test_endless_aliases_are_refused(study, name):
    (study.folder / name).write_text(f"a0: &a0 [1]\n{ALIASES}")
    output = study.run(config=name if name == "huge.yaml" else None, fails=True)
    assert f"{name}': it is over the limit of 100,000 values" in output


def test_too_many_jobs_are_refused(study):
    output = study.run("--config", "defaults={members: 10000, trials: 1000000}", fails=True)
    assert "jobs take the study over the limit of 200,000" in output


@pytest.mark.parametrize("folder", [".snakemake", "cache"])
def test_a_disk_that_fills_during_planning_is_named(study, folder):
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private, "true"]).returncode:
        pytest.skip("needs a private mount, for a small disk")
    (study.folder / folder).mkdir()
    fill = f"mount -t tmpfs -o size=4k small {folder} && echo >{folder}/filler"
    then = 'XDG_CACHE_HOME=$PWD/cache exec "$@"'
    output = study.run(
        FIGURE, prefix=[*private, "bash", "-c", f"{fill} && {then}", "-"], fails=True
    )
    assert re.fullmatch("Error: .*No space left on device.*", output.splitlines()[-1])
