"""Configs, plans, storage and plots, without running Snakemake."""

import copy
import os
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import pandas as pd
import pytest
from snakemake.utils import update_config

from qspcap import InputError
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.noise.channels import PAULI_CHANNELS
from qspcap.plots.render import render
from qspcap.settings import read_settings
from qspcap.storage import atomic_path, load_record, save_record
from qspcap.study.config import check_config
from qspcap.study.figure_data import figure_data
from qspcap.study.figure_data.kinds import KINDS
from qspcap.study.figure_data.plot import Plot
from qspcap.study.figure_data.rows import Row
from qspcap.study.fingerprint import sources
from qspcap.study.planning.study_plan import make_plan
from qspcap.study.schema import read_schema
from qspcap.values import Value

ROOT = Path(__file__).parent.parent
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"


def plan(changes, monkeypatch):
    """The plan of the default config, with these changes laid over it."""
    monkeypatch.chdir(ROOT)
    config = copy.deepcopy(read_settings("config/config.yaml"))
    update_config(config, changes)
    return make_plan(check_config(config, SCHEMA))


def depol_m(**sweep):
    return {"figures": {"depol_m": {"sweep": sweep}}}


def long_chains(**sweep):
    return {"calibration": {"folded": {"fold": 7, "tau": 8, "depth": 40, "rate": 1e-8} | sweep}}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sead": 1}, "unknown key 'sead': did you mean 'seed'"),
        (depol_m(rates=1), "'figures.depol_m.sweep.rates': did you mean 'rate'"),
        (depol_m(rate=[1e-6, 2]), r"figures.depol_m.sweep.rate.1: 2 is greater"),
        (depol_m(depth=33, epsilon=None), "figures.depol_m: depth must be an even number"),
        (depol_m(depth=32), "figures.depol_m: give two of"),
        (depol_m(channel="depolarising"), "did you mean 'depolarizing'"),
        (depol_m(echo="symetric"), "figures.depol_m: unknown echo"),
        (depol_m(system="nobody"), "unknown system"),
        (depol_m(size=40), "past the engine's limits"),
        (depol_m(size=40, fold=1), "figures.depol_m.sweep.fold: 1 is less"),
        (
            {"figures": {"fold": {"parts": {"coherent": {"sweep": {"fold": [12]}}}}}},
            "figures.fold.parts.coherent: every point of this plot needs a fold",
        ),
        (long_chains(channel="over-rotation"), "calibration.folded: .* need echo: symmetric"),
        (long_chains(channel="bit-flip", gates="cx"), "calibration.folded: .* remove 'gates'"),
        ({"figures": {"../up": {"kind": "gates", "sizes": [4]}}}, "only letters"),
        ({"figures": {"mine": {"kind": "sweep"}}}, "figures.mine: a sweep plot needs"),
        ({"defaults": {"members": 0}}, "defaults.members"),
        ({"systems": {"mine": "missing.txt"}}, "systems.mine: cannot read"),
        (
            {"devices": {"mine": {"channel": "bit-flip"}}},
            "devices.mine: channel 1: 'rate' is missing",
        ),
    ],
)
def test_config_mistakes_name_their_key(changes, cause, monkeypatch):
    with pytest.raises(InputError, match=cause):
        plan(changes, monkeypatch)


def test_one_number_has_one_spelling(monkeypatch):
    as_text = plan(depol_m(rate="1e-6", tau="8", members="2"), monkeypatch)
    as_numbers = plan(depol_m(rate=0.000001, tau=8.0, members=2), monkeypatch)
    assert as_text.jobs.keys() == as_numbers.jobs.keys()


def test_a_fold_as_wide_as_the_system_plans_the_same_jobs(monkeypatch):
    assert plan(depol_m(fold=11), monkeypatch).jobs == plan({}, monkeypatch).jobs


def test_a_folded_point_has_several_folds(monkeypatch):
    jobs = plan(depol_m(size=40, fold=7, members=1), monkeypatch).jobs
    folded = [job for path, job in jobs.items() if "simulations/chain=40" in path]
    assert {(job.settings["fold"], len(job.settings["members"])) for job in folded} == {(7, 4)}


def test_the_papers_config_reuses_the_default_batches(monkeypatch):
    small = plan({}, monkeypatch)
    large = plan(read_settings(ROOT / "config/paper.yaml"), monkeypatch)
    shared = small.jobs["results/fits/paper/bit-flip.json"].inputs["simulations"]
    assert all(large.jobs[path] == small.jobs[path] for path in shared)


def test_the_pauli_channels_share_their_jobs_only_if_asked(monkeypatch):
    def files(changes):
        whole = changes | {"batch_seconds": None}
        jobs = plan({"calibration": {"stochastic": whole}}, monkeypatch).jobs
        fits = (jobs[f"results/fits/paper/{name}.json"] for name in PAULI_CHANNELS)
        return {path for fit in fits for path in fit.inputs["simulations"]}

    assert len(files({})) == 5
    assert len(files({"share_channels": False})) == 5 * len(PAULI_CHANNELS)


def test_the_schema_describes_every_key():
    def undescribed(node):
        if not isinstance(node, dict):
            return []
        own = [
            key for key, value in node.get("properties", {}).items() if "description" not in value
        ]
        return own + [key for child in node.values() for key in undescribed(child)]

    assert undescribed(read_settings(SCHEMA)) == []
    assert undescribed(read_schema(SCHEMA)) == []


@dataclass(frozen=True, kw_only=True)
class PowersPlot(Plot):
    """A toy kind, with one key that the schema file has and one of its own."""

    kind = "powers"
    new_keys: ClassVar = {"exponent": {"description": "Of the size.", "type": "integer"}}

    sizes: list[int]
    exponent: int

    def rows(self, sources):
        for size in self.sizes:
            y = Value(size**self.exponent)
            yield Row(panel="", series="", role="exact", x_name="size", x=size, y_name="n^k", y=y)


def powers(**keys):
    return {"figures": {"mine": {"kind": "powers", "sizes": [2, 3]} | keys}}


def test_a_new_kind_of_plot_needs_only_to_be_listed(monkeypatch):
    with pytest.raises(InputError, match="'powers' is unknown"):
        plan(powers(), monkeypatch)
    monkeypatch.setitem(KINDS, "powers", PowersPlot)
    job = plan(powers(exponent="3"), monkeypatch).jobs["figures/mine.csv"]
    table = figure_data(job.settings)
    assert list(table.x) == [2, 3]
    assert list(table.y) == [8, 27]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "figures.mine: a powers plot needs 'exponent'"),
        ({"exponent": "high"}, "figures.mine.exponent: 'high' is not of type 'integer'"),
        ({"exponnet": 2}, "did you mean 'exponent'"),
    ],
)
def test_a_new_kinds_own_keys_are_checked(keys, cause, monkeypatch):
    monkeypatch.setitem(KINDS, "powers", PowersPlot)
    with pytest.raises(InputError, match=cause):
        plan(powers(**keys), monkeypatch)


def test_an_older_schema_refuses_a_new_kinds_keys(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "powers", PowersPlot)
    older = tmp_path / "schema.yaml"
    older.write_text(SCHEMA.read_text().replace("x-keys-of-plot-kinds: true", ""))
    config = read_settings(ROOT / "config/config.yaml") | powers(exponent=2)
    with pytest.raises(InputError, match=r"unknown key 'figures\.mine\.exponent'"):
        check_config(config, older)


def test_a_new_construction_is_planned_with_the_phases_that_it_names(monkeypatch):
    monkeypatch.setitem(CONSTRUCTIONS, "mine", replace(CONSTRUCTIONS["lean"], name="mine"))
    changes = depol_m(construction="mine")
    changes["figures"]["rslt"] = {"constructions": ["mine"]}
    jobs = plan(changes, monkeypatch).jobs
    assert "results/fits/mine/ideal.json" in jobs["figures/rslt.csv"].inputs["results"]
    simulation = next(p for p in jobs["figures/depol_m.csv"].inputs["results"] if "chain=" in p)
    circuits = jobs[simulation].inputs["circuits"]
    assert jobs[circuits].inputs["phases"].startswith("results/phases/lean/")


def test_planning_imports_no_slow_library():
    program = "import sys, qspcap.study.planning.blueprint; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"numba", "qiskit", "pandas", "matplotlib"}.isdisjoint(imported)


@pytest.mark.parametrize("script", ["phases", "search", "circuit", "placement", "simulation"])
def test_editing_the_planner_or_a_kind_of_plot_reruns_no_simulation(script):
    used = sources(ROOT / f"workflow/scripts/{script}.py")
    folders = {path.parent.name for path in used}
    assert folders.isdisjoint(["planning", "figure_data", "kinds"])


def test_a_failed_write_leaves_the_old_file(tmp_path):
    save_record(tmp_path / "r.json", "fit", [1])

    def fill_the_disk():
        with atomic_path(tmp_path / "r.json") as scratch:
            scratch.write_text("half")
            raise OSError(28, os.strerror(28))

    with pytest.raises(InputError, match="No space left"):
        fill_the_disk()
    assert load_record(tmp_path / "r.json", "fit") == [1]
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("[1]", "[2]", "damaged"), ("}", "", "damaged"), ('"version":1', '"version":9', "upgrade")],
)
def test_damage_is_named(tmp_path, old, new, cause):
    save_record(tmp_path / "r.json", "fit", [1])
    (tmp_path / "r.json").write_text((tmp_path / "r.json").read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"r\.json.*{cause}"):
        load_record(tmp_path / "r.json", "fit")


def test_labels_stay_text(tmp_path):
    label = r"_costs $5 or $\nonsense{ <b>"
    row = {
        "part": "",
        "panel": "a",
        "series": label,
        "role": "measured",
        "x_name": "case",
        "x": label,
    }
    render(
        pd.DataFrame([row | {"y_name": "failure", "y": 0.1, "stderr": 0}]),
        {"": {"title": label}},
        tmp_path / "f.svg",
    )
    assert "<b>" not in (tmp_path / "f.svg").read_text()
