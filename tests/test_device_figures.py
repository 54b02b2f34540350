"""The plot of a capacity answer, and real machines in a config, without running Snakemake."""

import datetime
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import qspcap
from qspcap import InputError
from qspcap.plots import style
from qspcap.plots.answer_rows import answer_rows
from qspcap.plots.render import read_figure_data, render
from qspcap.settings import read_settings
from qspcap.storage import save_record
from qspcap.study.config import check_config, with_files_found
from qspcap.study.figure_data import figure_data, questions
from qspcap.study.planning.figures import plan_figure
from qspcap.study.planning.plan import Plan
from qspcap.study.stages import settings
from qspcap.study.stages.circuit import build_batch
from qspcap.study.stages.placement import place_batch
from qspcap.study.stages.simulation import simulate_batch

ROOT = Path(__file__).parent.parent
CONFIG = read_settings(ROOT / "config/config.yaml")
IDLING = "- {channel: idle, t1_us: 100, t2_us: 80, time_1q_ns: 30, time_2q_ns: 70}\n"


@pytest.fixture(autouse=True)
def _in_a_folder_with_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("h.txt").write_text("0.5 X0 X1\n-0.3 Z0\n0.2 Y1\n")
    Path("machine.yaml").write_text("name: Lab\nerror_2q: 0.001\nt1_us: 100\n")
    Path("idling.yaml").write_text(IDLING)
    Path("bad-idling.yaml").write_text(IDLING.replace("100", "-1"))


@cache
def answer():
    return qspcap.find_capacity(2, device="quantinuum-h1", curve=True)


def checked(figure, devices):
    changes = {"figures": {"mine": figure}, "devices": devices, "systems": {"h": "h.txt"}}
    return check_config(CONFIG | changes, ROOT / "workflow/schemas/config.schema.yaml")


def jobs_of(figure, **devices):
    """The jobs of this one figure, without those of the calibration."""
    plan = Plan(checked(figure, devices))
    plan.mistakes.raise_any()
    plan_figure(plan, "mine", plan.config["figures"]["mine"])
    return plan.jobs


def table_of(jobs):
    return figure_data(json.loads(json.dumps(jobs["figures/mine.csv"].settings)))


def sweep(**keys):
    point = {"system": "h", "device": "lab", "tau": 1, "depth": 6, "members": 2, "trials": 100}
    return {"kind": "sweep", "x": "tau", "sweep": point | keys}


def in_folder(jobs, folder):
    return {path: job for path, job in jobs.items() if path.startswith(f"results/{folder}/")}


# ---- The plot of an answer ----


@pytest.mark.parametrize(
    ("name", "start"), [("a.pdf", b"%PDF"), ("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml")]
)
def test_each_format_is_drawn_and_a_name_stays_text(name, start):
    qspcap.plot_capacity(replace(answer(), device=r"_lab $\nonsense{ $"), name)
    assert Path(name).read_bytes().startswith(start)


def test_bands_and_bars_stay_between_zero_and_one(monkeypatch):
    drawn: list[Figure] = []
    monkeypatch.setattr(style, "save", lambda figure, path: drawn.append(figure))
    qspcap.plot_capacity([answer(), answer()], "a.pdf")
    shapes = [shape for axes in drawn[0].axes for shape in axes.collections]
    heights = [y for shape in shapes for path in shape.get_paths() for _, y in path.vertices]
    assert min(heights) > 0
    assert max(heights) == 1


@pytest.mark.parametrize(
    ("changes", "curve", "mark"),
    [
        ({}, "at the best depth", "over the limit"),
        ({"failure": 0.01, "feasible": True}, "at the best depth", "answer"),
        ({"failure": 0.01}, "at the best depth", "within the limit, but too few qubits"),
    ],
)
def test_the_legend_says_what_is_drawn(changes, curve, mark):
    roles = {row.role for row in answer_rows([replace(answer(), **changes)])}
    assert roles == {f"calibrated model, {curve}", mark, "limit of 10% failure"}


@pytest.mark.parametrize(("rate", "curve"), [(1e-5, "scaled to the"), (4e-3, "at the best depth")])
def test_the_legend_says_whether_the_model_was_scaled_to_a_simulation(rate, curve):
    simulated = qspcap.find_capacity(
        2, channel="bit-flip", rate=rate, method="simulate", curve=True
    )
    assert any(
        row.role.startswith(f"calibrated model, {curve}") for row in answer_rows([simulated])
    )


@pytest.mark.parametrize(
    ("path", "cause"),
    [("a.jpg", "must end in"), ("a", "must end in"), ("no/a.pdf", "no folder"), (".", "a folder")],
)
def test_a_bad_path_is_refused_before_any_work(path, cause, refusal):
    assert cause in refusal("capacity", "--device", "no such machine", "--plot", path)


def test_only_answers_with_curves_are_plotted():
    with pytest.raises(InputError, match="curve=True"):
        qspcap.plot_capacity(replace(answer(), curve=None), "a.pdf")
    with pytest.raises(InputError, match="give an answer"):
        qspcap.plot_capacity([], "a.pdf")
    with pytest.raises(InputError, match="must be numbers"):
        qspcap.plot_capacity(answer(), "a.pdf", rate="low")


# ---- Devices in a config ----


@pytest.mark.parametrize(
    ("entry", "same_as"),
    [
        ("IBM Heron", "ibm-heron"),
        ("machine.yaml", "machine.yaml"),
        ({"file": "machine.yaml", "key": "Lab"}, "machine.yaml"),
        ({"error_2q": "1e-3", "t1_us": 100, "date": datetime.date(2026, 1, 2)}, "machine.yaml"),
    ],
)
def test_each_form_of_a_machine_is_simulated_in_its_own_gates(entry, same_as):
    json.dumps(checked(sweep(), {"lab": entry}))  # as the manifest does
    ((path, job),) = in_folder(jobs_of(sweep(), lab=entry), "simulations").items()
    assert qspcap.Noise.from_record(job.settings["noise"]) == qspcap.read_device(same_as).noise
    assert "gate_set=cnot" in path


def test_a_noise_with_idling_is_no_machine():
    jobs = jobs_of(sweep(depth="best"), lab="idling.yaml")
    assert jobs == jobs_of(sweep(depth="best"), lab=read_settings("idling.yaml"))
    (search,) = in_folder(jobs, "searches").values()
    assert search.settings["noise"] == qspcap.read_noise("idling.yaml").to_record()
    assert "on_machine" not in jobs["figures/mine.csv"].settings[""]["rows"][0]


def test_each_scale_of_a_device_has_its_own_trials():
    jobs = jobs_of(sweep(device="ibm-heron", scale=[1e-6, 1e-5]))
    assert len(in_folder(jobs, "placements")) == 2


def test_a_calibration_file_is_sought_as_other_files_are():
    config = checked(sweep(), {"lab": {"file": "sheet.csv", "key": "H2-1"}})
    found = with_files_found(config, lambda name: f"there/{name}")
    assert found["devices"]["lab"] == {"file": "there/sheet.csv", "key": "H2-1"}


def test_what_is_assumed_goes_with_the_jobs():
    jobs = jobs_of(sweep(), lab={"error_2q": 1e-3, "qubits": 3})
    (job,) = in_folder(jobs, "simulations").values()
    assert "lab: no readout error is given: assumed none" in job.remarks
    assert "and it has 3" in job.remarks[-1]


@pytest.mark.parametrize(
    "figure", [sweep(), {"kind": "limit", "device": "lab"}, {"kind": "devices", "sizes": [2]}]
)
def test_an_edit_of_a_calibration_file_changes_the_settings(figure):
    if figure["kind"] == "devices":
        figure = figure | {"devices": ["lab"]}
    before = jobs_of(figure, lab="machine.yaml")
    Path("machine.yaml").write_text("# A comment.\nname: Lab\nerror_2q: 1e-3\nt1_us: 100\n")
    assert jobs_of(figure, lab="machine.yaml") == before
    Path("machine.yaml").write_text("name: Lab\nerror_2q: 0.001\nt1_us: 200\n")
    after = jobs_of(figure, lab="machine.yaml")
    assert any(after[path].settings != job.settings for path, job in before.items())


def test_a_sweep_on_a_machine_agrees_with_the_command(run):
    jobs = jobs_of(sweep(device="ibm-heron", trials=200))
    (job,) = in_folder(jobs, "simulations").values()
    circuits, placements = job.inputs["circuits"], job.inputs["placements"]
    save_record("system.json", "hamiltonian", qspcap.read_hamiltonian("h.txt").to_record())
    save_record("phases.json", "phases", qspcap.solve_phases(1, depth=6).to_record())
    batch = settings.CircuitSettings.from_record(jobs[circuits].settings)
    save_record(circuits, "circuits", build_batch(batch, "phases.json", "system.json"))
    faults = settings.PlacementSettings.from_record(jobs[placements].settings)
    save_record(placements, "placements", place_batch(faults, circuits))
    runs = settings.SimulationSettings.from_record(job.settings)
    (output,) = jobs["figures/mine.csv"].inputs["results"]
    save_record(output, "simulation", simulate_batch(runs, circuits, placements))

    point = table_of(jobs).set_index("panel").loc["failure"]
    system = ("--hamiltonian", "h.txt", "--tau", 1, "--depth", 6)
    command = run("simulate", *system, "--device", "ibm-heron", "--trials", 400)
    assert point.y == pytest.approx(command["failure"], rel=0.1)
    assert point.stderr == pytest.approx(command["failure_stderr"], rel=0.2)


# ---- The kinds `limit` and `devices` ----


def test_a_limit_plot_is_that_of_the_command():
    figure = {"kind": "limit", "size": 2, "device": "quantinuum-h1", "constructions": ["paper"]}
    expected = pd.DataFrame(row.columns() for row in answer_rows([answer()], size=2))
    pd.testing.assert_frame_equal(table_of(jobs_of(figure)).drop(columns="part"), expected)


def test_a_limit_plot_waits_for_its_system():
    jobs = jobs_of({"kind": "limit", "system": "h", "device": "ibm-heron", "longest": True})
    assert jobs["figures/mine.csv"].inputs == {"results": ["results/systems/h.json"]}


def test_a_machine_at_the_error_on_the_map_just_meets_the_limit():
    figure = {"kind": "devices", "devices": ["lab"], "sizes": [2, 6], "constructions": ["lean"]}
    table = table_of(jobs_of(figure, lab={"error_2q": 3e-5, "qubits": 13}))
    on_map = table.query("panel == 'map'").groupby("role").x.agg(list)
    assert on_map.to_dict() == {
        "as it is today": [3],
        "calibrated model, lean circuit": [4],
        "its qubits run out": [4],
        "with more qubits than it has": [4, 6],
    }
    error = table.query("x == 6").y.item()
    at_limit = qspcap.find_capacity(6, device={"error_2q": error}, construction="lean")
    assert at_limit.failure == pytest.approx(0.1, rel=0.01)
    assert table.query("panel == 'distance'").y.item() == pytest.approx(3e-5 / error)
    table.to_csv("mine.csv", index=False)
    render(read_figure_data("mine.csv"), {}, "mine.pdf")


def test_a_machine_that_reaches_every_size_has_no_distance_to_go():
    figure = {"kind": "devices", "devices": ["lab"], "sizes": [2], "constructions": ["paper"]}
    table = table_of(jobs_of(figure, lab={"error_2q": 1e-9, "qubits": 12}))
    assert list(zip(table.x, table.y, strict=True)) == [(3, 1e-9), ("lab, paper", 1)]


def test_a_new_shipped_calibration_changes_the_settings(monkeypatch):
    figure = {"kind": "devices", "sizes": [2]}
    before = jobs_of(figure)["figures/mine.csv"].settings
    Path("other.json").write_bytes(questions.SHIPPED.read_bytes() + b"\n")
    monkeypatch.setattr(questions, "SHIPPED", Path("other.json"))
    assert jobs_of(figure)["figures/mine.csv"].settings != before


def limit(**keys):
    return {"kind": "limit", "size": 3, "device": "ibm-heron"} | keys


@pytest.mark.parametrize(
    ("figure", "lab", "cause"),
    [
        (sweep(), "ibm-herron", "devices.lab: .* did you mean 'ibm-heron'"),
        (sweep(), "bad-idling.yaml", "devices.lab: 'bad-idling.yaml': channel 1: t1_us"),
        (sweep(), {"file": "machine.yaml", "kee": 1}, "devices.lab: unknown key 'kee'"),
        (sweep(), {"key": "H2-1"}, "devices.lab: 'file' must"),
        (sweep(), {"readout": 0.01}, "devices.lab: 'error_2q' is missing"),
        (sweep(device="ibm-herron"), None, "figures.mine: unknown device .* 'ibm-heron'"),
        (sweep(device=None) | {"device": "ibm-heron"}, None, "takes no 'device': put it in the"),
        ({"parts": {"a": limit()}, "size": 3}, None, "figures.mine: .* takes no 'size'"),
        (limit(max_failure=0.1, max_infidelity=0.1), None, "figures.mine: give one limit"),
        (limit(max_failure=10), None, "figures.mine.max_failure: 10 is greater"),
        (limit(device=None), None, "either 'device' or 'channel'"),
        (limit(rate=0.1), None, "'rate' goes with 'channel'"),
        (limit(system="h"), None, "'system' or 'size', not both"),
        (limit(system="h", size=None), None, "needs 'tau'"),
        (limit(system="g", size=None, tau=1), None, "unknown system"),
        (limit(tau=1, longest=True), None, "'tau' or 'longest', not both"),
        (limit(size=None, longest=True), None, "longest time needs 'system' or 'size'"),
        (limit(device=None, channel="bit-flip", longest=True), None, "needs the channel's 'rate'"),
        ({"kind": "devices", "sizes": [2], "devices": ["lab"]}, "idling.yaml", "only a noise"),
    ],
)
def test_mistakes_name_their_key(figure, lab, cause):
    with pytest.raises(InputError, match=cause):
        jobs_of(figure, lab=lab)


def test_a_devices_plot_has_both_algorithms_and_the_longest_time_today():
    asked = {"devices": ["lab"], "sizes": [2, 4], "constructions": ["lean", "paper", "trotter"]}
    lab = {"error_2q": 1e-3, "two_qubit_gate": "zz"}
    table = table_of(jobs_of({"kind": "devices", "panels": ["map", "today"]} | asked, lab=lab))
    assert set(table.query("panel == 'map'").construction) == {"lean", "trotter"}
    today = table.query("panel == 'today' and x == 4 and role == 'as it is today'")
    longest = qspcap.find_capacity(4, device=lab, construction="trotter", longest=True, seed=2019)
    assert list(zip(today.construction, today.y, strict=True)) == [("trotter", longest.max_tau)]
