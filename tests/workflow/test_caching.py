"""Snakemake reruns what the audit finds out of date, and nothing else, whatever the dates."""

import hashlib
import os
import random
import shutil
import signal
import time

import pytest

from qspcap.storage import load_record

pytestmark = pytest.mark.xdist_group("tiny")
FIGURE, DATA = "figures/tiny.pdf", "figures/tiny.csv"
TOP = {"figure_data": 1, "plot": 1}


def test_a_second_run_does_nothing_even_after_a_checkout(built):
    for path in (built.folder / "workflow").rglob("*"):
        path.touch()
    assert "Nothing to be done" in built.run(FIGURE)


def shuffle_dates(study):
    """Up to a day into the past and, as from a machine whose clock is fast, into the future."""
    draw = random.Random(0)
    for folder in ("results", "figures", "logs"):
        for path in sorted((study.folder / folder).rglob("*")):
            os.utime(path, (time.time() + draw.uniform(-1e5, 1e5),) * 2)


def test_dates_neither_cause_a_rerun_nor_prevent_one(copy):
    shuffle_dates(copy)
    copy.first("placements").unlink()
    assert copy.pending(FIGURE) == {}
    copy.edit("tiny.yaml", "kind: sweep", "kind: sweep\n    title: New")
    os.utime(copy.folder / FIGURE, (time.time() + 1e5,) * 2)
    (copy.folder / "logs/figures/tiny.pdf.tsv").unlink()
    assert f"rule plot: {FIGURE} (output is made with other settings)" in copy.run(FIGURE, "-n")


def test_forcerun_reruns_all_that_follows(copy):
    shuffle_dates(copy)
    forced = copy.pending(FIGURE, "--forcerun", "placement")
    assert forced == {"placement": 2, "simulation": 2, **TOP}


def test_an_edit_reruns_what_it_touches_even_behind_deleted_intermediates(copy):
    for path in copy.folder.glob("results/circuits/**/*.json"):
        path.unlink()
    copy.edit("my system.txt", "0.5", "0.6")
    assert copy.pending(FIGURE) == {
        "system": 1,
        "circuit": 1,
        "placement": 1,
        "simulation": 1,
        **TOP,
    }


def test_results_from_elsewhere_are_current_whatever_snakemake_remembers(built, copy):
    copy.run(FIGURE, "--config", "figures={tiny: {title: Another}}")
    shutil.copytree(built.folder / "figures", copy.folder / "figures", dirs_exist_ok=True)
    assert copy.pending(FIGURE) == {}


def test_the_manifest_lists_what_was_made(built):
    manifest = load_record(built.folder / "results/manifest.json", "manifest")
    assert manifest["outputs"][DATA] == hashlib.sha256(built.read(DATA)).hexdigest()
    assert {"numba", "qspcap"} <= set(manifest["versions"])
    assert manifest["seed"] == manifest["config"]["seed"]
    assert "simulation" in manifest["code"]


def test_nested_values_on_the_command_line(built):
    same = "figures={tiny: {sweep: {tau: 1.0, depth: 8, cases: {=1+1: {rate: 1e-4}}}}}"
    assert "simulation" not in built.pending(FIGURE, "--config", same)
    output = built.run(FIGURE, "--config", "figures={tiny: {sweep: {depth: 7}}}", fails=True)
    assert "figures.tiny: depth must be an even number, 2 or more, not 7" in output


def test_a_killed_run_resumes_on_one_core_to_the_same_numbers(built, study):
    process = study.start(FIGURE)
    while not list(study.folder.glob("results/placements/**/m*.json")) and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (study.folder / DATA).exists()
    study.run(FIGURE, cores=1)
    assert study.read(DATA) == built.read(DATA)
    assert study.read(FIGURE) == built.read(FIGURE)


def test_any_intermediate_is_rebuilt_alone(built):
    before = {}
    for stage in ("phases", "circuits", "placements", "simulations"):
        path = built.first(stage)
        name, before[path] = str(path.relative_to(built.folder)), path.read_bytes()
        path.unlink()
        assert "[1/1]" in built.run(name)
        assert path.read_bytes() == before[path]
