"""Snakemake's ordinary commands, typed as a user would."""

import os
import shutil
import subprocess
import sys

import pytest
import yaml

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


@pytest.mark.parametrize(
    ("target", "advice"),
    [
        ("figures/rlst.pdf", "the config has no figure 'rlst': did you mean 'rslt'?"),
        ("figures/circuits/selcet.svg", "the config has no diagram 'selcet': did you mean"),
        ("rslt.pdf", "nothing makes 'rslt.pdf': did you mean 'figures/rslt.pdf'?"),
        ("results/fits/paper/bitflip.json", "did you mean 'results/fits/paper/bit-flip.json'?"),
    ],
)
def test_a_mistyped_target_gets_a_suggestion(built, target, advice):
    output = built.run(target, config=None, fails=True)
    assert advice in output.splitlines()[-1]
    assert "Traceback" not in output


def test_a_read_only_figure_is_kept_and_named(built, copy):
    # Root may write to anything, unless it gives up that right.
    as_anyone = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    (copy.folder / FIGURE).chmod(0o444)
    copy.edit("tiny.yaml", "kind: sweep", "kind: sweep\n    title: New")
    output = copy.run(FIGURE, fails=True, prefix=as_anyone if os.geteuid() == 0 else [])
    assert f"'{FIGURE}' must be rebuilt, but is read-only" in output
    assert "Traceback" not in output
    assert copy.read(FIGURE) == built.read(FIGURE)


def test_a_decimal_comma_in_a_config_is_named(copy):
    (copy.folder / "comma.yaml").write_text("figures:\n  ex:\n    sweep: {rate: [0,001]}\n")
    output = copy.run("figures/ex.pdf", "-n", "--configfile", "comma.yaml", config=None, fails=True)
    assert "line 3 seems to have a decimal comma in '0,001': write '0.001'" in output
    assert "Traceback" not in output


def test_null_on_the_command_line_is_null(built):
    by_error = "figures={tiny: {sweep: {depth: null, epsilon: 1e-9}}}"
    assert built.pending(FIGURE, "--config", by_error)["phases"] == 1
    output = built.run("figures/ex.pdf", "-n", "--config", "figures={ex: null}", fails=True)
    assert "the config has no figure 'ex'" in output


def test_jobs_start_from_an_environment_with_a_space_in_its_path(built, copy, tmp_path):
    environment = tmp_path / "My Projects (Bo's)" / ".venv"
    environment.parent.mkdir()
    environment.symlink_to(sys.prefix)
    copy.run(DATA, "--force", python=environment / "bin" / "python")
    assert copy.read(DATA) == built.read(DATA)
    assert list(copy.folder.glob(".snakemake/qspcap/python-*"))
