"""A study of a user's own model, from an empty folder and a few lines of config."""

import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
import studies
import yaml
from click.testing import CliRunner
from judges import aer_scores
from matplotlib import font_manager
from matplotlib.text import Text
from qiskit.quantum_info import Statevector

from qspcap import Design, InputError, Noise, build_circuit, lattice_model
from qspcap.cli.main import main
from qspcap.plots import style
from qspcap.plots.render import read_figure_data, render
from qspcap.study.config import check_config
from qspcap.study.planning.products import default_targets
from qspcap.study.planning.study_plan import make_plan

SCHEMA = Path(__file__).parent.parent / "workflow/schemas/config.schema.yaml"
RING = {"model": "xxz", "lattice": "ring-4", "time": [1, 2]}
SMALL = {"construction": "trotter", "depth": 3, "members": 1, "batch_members": 1}


def planned(**config):
    return make_plan(check_config(config, SCHEMA, make_plan))


def init(*arguments):
    return CliRunner().invoke(main, ["init", *map(str, arguments)], catch_exceptions=False)


def test_an_empty_study_plans_its_example_and_nothing_else(tmp_path, monkeypatch):
    assert init(tmp_path, "--empty").exit_code == 0
    assert init(tmp_path, "--upgrade").exit_code == 0
    assert {path.name for path in (tmp_path / "config").iterdir()} == {"README.md", "config.yaml"}
    monkeypatch.chdir(tmp_path)
    graph = studies.plan("config/config.yaml")
    assert default_targets(graph.config) == ["figures/xxz.pdf", "figures/xxz.csv"]
    assert set(graph.jobs) == set(
        studies.behind(graph, [f"figures/xxz.{kind}" for kind in ("pdf", "png", "svg")])
    )


def test_the_papers_study_is_not_emptied(tmp_path):
    init(tmp_path)
    assert "holds the paper's study" in init(tmp_path, "--empty", "--upgrade").stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    init(folder, "--empty")
    np.save(folder / "start.npy", Statevector.from_label("+01").data)
    (folder / "edges.csv").write_text("0,1\n1,2\n")
    noisy = {"channel": "phase-flip", "rate": [1e-3, 1e-4], "trials": 400, "batch_trials": 400}
    line = {"model": "ising", "lattice": "edges.csv"}
    figures = {
        "states": {"sweep": SMALL | line | {"time": [1], "state": ["110", "plus", "start.npy"]}},
        "field": {"sweep": SMALL | line | {"time": 1, "set": {"h": [0.5, 2]}, "state": "neel"}},
        "size": {"sweep": SMALL | {"model": "xxz", "lattice": "ring", "size": [3, 4], "time": 1}},
        "named": {"sweep": SMALL | {"system": "链", "time": 1, "state": ["zero", "plus"]}},
        "squared": {"x": "tau", "sweep": SMALL | {"size": [2, 3], "tau": "squared"}},
        "synthesis": {
            "sweep": line | {"tau": 2, "depth": [16], "gate_set": "clifford-t", "precision": 0.01},
            "overlays": ["bounds"],
        },
        "rates": {
            "x": "time",
            "sweep": SMALL | line | noisy | {"tau": 2, "depth": 6, "construction": BOTH},
        },
        "limit": {"kind": "limit", "time": 2, "channel": "bit-flip", "rate": 1e-5} | line | LOGICAL,
    }
    (folder / "config/config.yaml").write_text(
        yaml.safe_dump({"systems": {"链": line}, "figures": figures})
    )
    studies.build(folder, "config/config.yaml", *(f"figures/{name}.csv" for name in figures))
    return lambda name: read_figure_data(folder / f"figures/{name}.csv")


BOTH = ["lean", "trotter"]
LOGICAL = {"gate_set": "clifford-t", "constructions": ["trotter"]}


def aers(label, **parameters):
    model = lattice_model("ising", "line-3", **parameters)
    circuit = build_circuit(model, time=1, depth=3, design=Design(construction="trotter"))
    return aer_scores(circuit, Statevector.from_label(label).data, Noise()).infidelity


def test_a_sweep_starts_from_each_state(built):
    rows = built("states").query("panel == 'infidelity'")
    assert list(rows.series) == list(rows.state) == ["110", "plus", "start.npy"]
    assert dict(zip(built("named").x, built("named").y, strict=True)) == pytest.approx(
        {"zero": aers("000"), "plus": aers("+++")}
    )
    assert list(rows.y) == pytest.approx([aers("011"), aers("+++"), aers("+01")])


def test_a_parameter_a_size_or_a_time_can_be_the_axis(built):
    rows = built("field").query("panel == 'infidelity'")
    assert (set(rows.x_name), list(rows.x)) == ({"h"}, ["0.5", "2"])
    assert list(rows.y) == pytest.approx([aers("010", h=0.5), aers("010", h=2)])
    assert set(zip(built("size").x, built("size").tau, strict=True)) == {("3", 12), ("4", 16)}
    assert set(built("rates").x) == {"0.4"}
    assert set(built("limit").query("role == 'answer'").x) == {"2"}


def test_points_that_differ_in_x_are_one_series(built):
    assert set(built("squared").series) == set(built("size").series) == {""}


def test_a_drawn_bound_includes_synthesis(built):
    measured, bound = built("synthesis").query("panel == 'infidelity'").y
    assert 1e-6 < measured < bound


def test_a_list_of_edges_is_no_axis_and_a_case_can_drop_parameters():
    line = {"model": "ising", "lattice": [[0, 1], [1, 2]], "time": 1, "channel": "bit-flip"}
    line |= {"rate": [1e-5, 1e-4], "set": {"h": 3}, "cases": {"a": {}, "b": {"set": None}}}
    plan = planned(figures={"f": {"sweep": line}})
    assert plan.jobs["figures/f.csv"].settings[""]["x"] == "rate"
    assert sorted(system.one_norm for system in plan.systems.values()) == [5, 11]


def drawn(table, looks, path, monkeypatch):
    """The figure, once it has been written with no warning."""
    figures, save = [], style.save
    monkeypatch.setattr(
        style, "save", lambda figure, path: (figures.append(figure), save(figure, path))
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        render(table, looks, path)
    return figures[0]


def test_equal_rates_share_a_colour_and_no_label_is_cut(built, tmp_path, monkeypatch):
    title = "a long title " * 12 + "to its end"
    figure = drawn(built("rates"), {"": {"title": title}}, tmp_path / "f.png", monkeypatch)
    (legend,) = figure.legends
    lines = dict(
        zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True)
    )
    lean, formula = (lines[f"{name}, p = 0.001"] for name in ("lean circuit", "product formula"))
    assert lean.get_color() == formula.get_color() != lines["lean circuit, p = 10⁻⁴"].get_color()
    assert lean.get_marker() != formula.get_marker()
    texts = [" ".join(text.get_text().split()) for text in figure.findobj(Text)]
    assert {title, "product formula: always 0"} <= set(texts)


def test_letters_that_the_font_lacks_come_from_another_or_are_named_once(
    built, tmp_path, monkeypatch, capsys
):
    own = [
        font
        for font in font_manager.fontManager.ttflist
        if matplotlib.get_data_path() in font.fname
    ]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    table = pd.concat([built("size").assign(series=name) for name in ("量子", "ℊ")])
    figure = drawn(table, {}, tmp_path / "f.pdf", monkeypatch)
    assert len(figure.legends[0].texts[1].get_fontfamily()) == 2
    assert (
        capsys.readouterr().err == "no installed font has '子量': install one, such as Noto Sans\n"
    )


def test_mistakes_are_listed_together():
    figures = {
        "a": {"sweep": RING | {"chanel": "bit-flip", "lattice": "rign-4", "state": 72}},
        "b": {"sweep": RING | {"set": {"U": 2}}},
        "c": {"sweep": RING | {"device": "broken"}},
        "d": {"sweep": RING | {"model": "xzx", "rate": 2}},
    }
    with pytest.raises(InputError) as refusal:
        planned(figures=figures, devices={"broken": "no-such-file.yaml"})
    heading, *lines = str(refusal.value).splitlines()
    assert heading == "7 mistakes:"
    causes = ("'channel'?", "unknown lattice", "bits in quotes", "parameter 'U'", "devices.broken")
    for cause in (*causes, "'xzx' is unknown", "sweep.rate"):
        assert sum(cause in line for line in lines) == 1, cause


@pytest.mark.parametrize(
    ("figure", "cause"),
    [
        ({"sweep": {"time": [1, 2]}}, "give a model and its lattice"),
        ({"sweep": RING | {"lattice": None}}, "go together"),
        ({"sweep": RING | {"lattice": "ring"}}, "give the ring a size"),
        ({"sweep": RING | {"lattice": "40x40"}}, "1,024"),
        ({"sweep": RING | {"size": [3, 4]}}, "a list of sizes goes with"),
        ({"kind": "limit", "size": 3, "channel": "bit-flip", "precision": 5}, "precision must"),
        ({"kind": "limit", "size": 3, "channel": "bit-flip", "time": 1e30}, "tau must"),
        ({"sweep": RING | {"tau": 3}}, "tau or time, not both"),
        ({"sweep": RING | {"set": {"Delta": 1}}}, "did you mean 'delta'"),
        ({"sweep": RING | {"state": "011"}}, "3 bits, for 4 qubits"),
        ({"sweep": RING | {"state": "zero", "fold": 2}}, "only for a random input"),
        ({"sweep": RING, "x": "delta"}, "series or x 'delta'"),
        ({"sweep": RING | {"time": 1}}, "needs 'x'"),
        ({"sweep": RING, "overlays": ["ideal_model"]}, "needs a sweep under calibration.ideal"),
        ({"kind": "published", "channels": ["bit-flip"], "taus": [1, 2]}, "'published' file"),
    ],
)
def test_a_mistake_names_its_cause(figure, cause):
    with pytest.raises(InputError, match=f"^figures.mine.*{cause}"):
        planned(figures={"mine": figure})


def test_a_model_has_the_same_files_however_it_is_written():
    edges = [[3, 0], [0, 1], [1, 2], [2, 3]]
    named = planned(figures={"f": {"sweep": RING}})
    listed = planned(figures={"f": {"sweep": RING | {"lattice": edges, "set": {"delta": 1}}}})
    assert named.jobs.keys() == listed.jobs.keys()
    systems = {"mine": {"model": "xxz", "lattice": edges}}
    assert planned(systems=systems).systems["mine"] == lattice_model("xxz", "ring-4")


def test_a_new_state_in_its_file_is_new_work(tmp_path):
    def simulations(label):
        np.save(tmp_path / "s.npy", Statevector.from_label(label).data)
        jobs = planned(figures={"f": {"sweep": RING | {"state": str(tmp_path / "s.npy")}}}).jobs
        return {path for path in jobs if "/simulations/" in path}

    assert simulations("0000").isdisjoint(simulations("0001"))
