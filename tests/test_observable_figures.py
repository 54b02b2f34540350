"""The plots of an observable: from answers, as a config's kinds, and the jobs behind those."""

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import studies
import yaml

import qspcap
from qspcap.errors import InputError
from qspcap.plots import row as roles
from qspcap.plots.observable_rows import observable_rows
from qspcap.simulate.observed import UNKNOWN
from qspcap.study.config import check_config
from qspcap.study.fingerprint import sources
from qspcap.study.planning.graph import SCRIPTS, Graph
from qspcap.study.planning.study_plan import make_plan

ROOT = Path(__file__).parent.parent
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
NOISE = {"channel": "depolarizing", "rate": 1e-3}
SYSTEM = {"model": "ising", "lattice": "line-3", "state": "111", "observable": "mean-Z"} | NOISE
QUENCH = SYSTEM | {"kind": "observable", "time": 1, "depth": 3, "max_bias": 0.2}
POINT = {"time": 1, "depth": 3, "measured": -0.4, "stderr": 0.02}
EXPERIMENT = SYSTEM | {"kind": "experiment", "points": [POINT]}
LINE = qspcap.lattice_model("ising", "line-3")


def checked(**figures):
    given = {name: {k: v for k, v in one.items() if v is not None} for name, one in figures.items()}
    return check_config({"figures": given}, SCHEMA)


def traces(**figures):
    return {path for path in make_plan(checked(**figures)).jobs if "/traces/" in path}


def table(*answers):
    return pd.DataFrame(row.columns() for row in observable_rows(answers))


@pytest.fixture(scope="module")
def answer():
    asked = {"state": "111", "observable": "mean-Z", "time": 1, "depth": 3, "max_bias": 0.2}
    return qspcap.find_capacity(LINE, construction="trotter", curve=True, **asked, **NOISE)


def test_the_rows_have_the_values_the_limit_and_the_answer(answer):
    rows = dict(list(table(answer).groupby(["panel", "role"])))
    exact = rows["observable", roles.EXACT].y.to_numpy()
    limit = rows["observable", "limit of a bias of 0.2"]
    assert exact[0] == pytest.approx(-1, abs=1e-5)
    assert list(limit.y) == pytest.approx([*(exact + 0.2), *(exact - 0.2)])
    assert rows["observable", roles.NOISY].y.iloc[-1] == answer.observable.noisy
    own, shift, harm = (rows["bias", role].y for role in (roles.OWN_ERROR, roles.SHIFT, roles.HARM))
    assert list(harm) == pytest.approx(own.to_numpy() + shift.to_numpy())
    assert rows["bias", "answer"].y.item() == pytest.approx(harm.max())


def test_a_lower_bound_says_so_and_unknown_values_are_left_out(answer):
    lost = answer.trace[-1]._replace(noisy=UNKNOWN, shift=UNKNOWN)
    rows = table(replace(answer, trace=(*answer.trace[:-1], lost), max_time=1, is_lower_bound=True))
    assert rows.y.notna().all()
    assert (rows.role == roles.NOISY).sum() == (rows.role == roles.NOISELESS).sum() - 1
    assert "at least t = 1" in rows.series[rows.role == roles.AT_LEAST].item()


def test_answers_that_cannot_be_drawn_are_refused(answer, tmp_path):
    untraced = replace(answer, trace=None)
    with pytest.raises(InputError, match="no answer has the observable against time"):
        qspcap.plot_capacity(untraced, tmp_path / "a.png")
    with pytest.raises(InputError, match="same observable and state"):
        table(answer, replace(answer, state="zero"))
    assert table(untraced, answer).equals(table(answer))


def test_a_files_name_stays_text_and_the_axis_takes_negative_values(answer, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("qspcap.plots.style.save", lambda figure, _: figures.append(figure))
    named = replace(answer, observable=replace(answer.observable, name=r"$\bad$_per_rate"))
    qspcap.plot_capacity(named, tmp_path / "a.png")
    figures[0].draw_without_rendering()
    values, bias = figures[0].axes
    assert values.get_ylabel() == r"\$\bad\$_per_rate"
    assert values.get_ylim()[0] < -1.2
    assert {values.get_xscale(), values.get_yscale(), bias.get_yscale()} == {"linear"}


LIMITED = {"max_bias": 0.1}


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        (QUENCH | {"observable": None}, "an observable plot needs 'observable'"),
        (QUENCH | {"observable": "mean-W"}, "is not a file"),
        (QUENCH | {"observable": "Z7"}, "acts on qubit 7"),
        (QUENCH | {"model": None, "lattice": None}, "needs a 'system'"),
        (QUENCH | {"max_infidelity": 0.1}, "give one limit"),
        (QUENCH | {"constructions": ["lean"]}, "even"),
        (QUENCH | {"constructions": ["lean"], "depth": 4, "trotter_order": 2}, "order"),
        (QUENCH | {"trotter_order": 3}, "order"),
        (QUENCH | {"x": "tau"}, "time"),
        (QUENCH | {"points": [POINT]}, "takes no 'points'"),
        (EXPERIMENT | LIMITED, "takes no 'max_bias'"),
        (EXPERIMENT | {"rate": None}, "needs its 'rate'"),
        (EXPERIMENT | {"points": [{"measured": 1}]}, "point 1.*'time' and a 'depth'"),
        (EXPERIMENT | {"points": [POINT | {"x": 1}]}, "go together"),
        (EXPERIMENT | {"points": [POINT | {"measured": math.inf}]}, "finite"),
        (EXPERIMENT | {"points": [POINT | {"set": {"g": 1}}]}, "point 1.*'g'"),
        (
            EXPERIMENT
            | {"lattice": "line-30", "state": "zero", "device": "quantinuum-h1"}
            | dict.fromkeys(NOISE),
            "has 30 qubits",
        ),
        ({"kind": "limit", "size": 3} | NOISE | LIMITED, "has no observable"),
        ({"kind": "limit", "size": 3, "observable": "Z0"} | NOISE, "takes no 'observable'"),
        ({"kind": "devices", "sizes": [2]} | LIMITED, "has no observable"),
        ({"kind": "rates", "sizes": [2], "channel": "bit-flip"} | LIMITED, "'max_infidelity'"),
        ({"kind": "bounds", "depth": 7, "epsilon": 0.1, "taus": [1, 2]}, "must be even"),
    ],
)
def test_mistakes_are_refused_while_planning(figure, message):
    with pytest.raises(InputError, match=message):
        traces(mine=figure)


def test_equal_work_has_equal_paths():
    alone = traces(a=QUENCH | {"depth": 4})
    respelt = QUENCH | {"depth": 4.0, "time": 1.0, "observable": "mean_z", "title": "Mine"}
    assert traces(b=respelt) == alone
    assert alone < traces(a=QUENCH | {"depth": 4, "constructions": ["lean", "trotter"]})
    assert traces(a=EXPERIMENT) == traces(a=EXPERIMENT | {"points": [POINT | {"measured": 0}]})


def test_a_trace_follows_its_files_and_not_the_figures_code(tmp_path):
    file = tmp_path / "mine.txt"
    found = []
    for text in ("1 Z0\n", "1 Z1\n"):
        file.write_text(text)
        found.append(traces(a=QUENCH | {"observable": str(file)}))
    assert found[0] != found[1]
    folders = {path.parent.name for path in sources(ROOT / "workflow/scripts/traces.py")}
    assert folders.isdisjoint({"plots", "figure_data", "kinds", "planning"})


def test_a_workflow_with_no_script_for_traces_plans_all_else(tmp_path):
    scripts = {name: ROOT / f"workflow/scripts/{name}.py" for name in SCRIPTS.values()}
    scripts["traces"] = tmp_path / "traces.py"
    assert Graph(checked(a={"kind": "gates", "sizes": [2, 3]}), scripts).recipe("figures/a.pdf")
    with pytest.raises(InputError, match="--upgrade"):
        Graph(checked(a=QUENCH), scripts)


@pytest.mark.slow
def test_a_study_agrees_with_the_library(answer, tmp_path):
    studies.write_study(tmp_path)
    config = yaml.safe_load((tmp_path / "tiny.yaml").read_text())
    unmeasured = {"time": 1, "depth": 3, "x": 8}
    points = [POINT | {"x": 7, "set": {"h": 0.5}}, unmeasured]
    kicked = {"x_label": "1e3", "source": "us", "points": points}
    config["seed"] = 0
    config["figures"] |= {"a": QUENCH, "b": EXPERIMENT | kicked}
    (tmp_path / "tiny.yaml").write_text(yaml.safe_dump(config))
    studies.build(tmp_path, "tiny.yaml", "figures/a.png", "figures/b.png")
    assert list(pd.read_csv(tmp_path / "figures/a.csv").y) == pytest.approx(list(table(answer).y))

    model = qspcap.lattice_model("ising", "line-3", h=0.5)
    design = qspcap.Design(construction="trotter")
    circuit = qspcap.build_circuit(model, time=1, depth=3, design=design)
    noise = qspcap.Noise.of("depolarizing", 1e-3)
    seen = qspcap.simulate_circuit(circuit, noise, state="111", observable="mean-Z").observable
    rows = pd.read_csv(tmp_path / "figures/b.csv").query("panel == 'observable'")
    assert list(rows.query("x == 8").series) == ["predicted", "noiseless circuit"]
    rows = rows.query("x == 7")
    assert list(rows.series) == ["measured: us", "predicted", "noiseless circuit"]
    assert list(rows.y) == pytest.approx([-0.4, seen.noisy, seen.noiseless])
