"""Product formulas in a config: their jobs, stages and figures, without running Snakemake."""

import json
from pathlib import Path

import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import qspcap
from qspcap import InputError
from qspcap.algorithms.trotter.exact import best_formula
from qspcap.capacity.ask import NoRateError
from qspcap.circuit.model import Circuit
from qspcap.plots import style
from qspcap.plots.render import read_figure_data, render
from qspcap.plots.row import CLEAR_LEAD, OUTSIDE
from qspcap.settings import read_settings
from qspcap.storage import load_record, save_record
from qspcap.study.config import check_config
from qspcap.study.figure_data import figure_data, questions
from qspcap.study.planning.figures import plan_figure
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.study_plan import make_plan
from qspcap.study.planning.trotter_tables import plan_trotter_tables
from qspcap.study.results import _read_batch
from qspcap.study.stages import settings
from qspcap.study.stages.circuit import build_batch, build_formula_batch
from qspcap.study.stages.members import SEARCH_MEMBER, member_hamiltonian
from qspcap.study.stages.placement import place_batch
from qspcap.study.stages.search import formula_at_best_depth
from qspcap.study.stages.simulation import simulate_batch

ROOT = Path(__file__).parent.parent
CONFIG = read_settings(ROOT / "config/config.yaml")
CSV = "figures/mine.csv"


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_system(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("h.txt").write_text("0.5 X0 X1\n-0.3 Z0\n0.2 Y1\n")
    _read_batch.cache_clear()


def checked(**changes):
    own = {"figures": {}, "devices": {}, "systems": {"h": "h.txt"}}
    return check_config(CONFIG | own | changes, ROOT / "workflow/schemas/config.schema.yaml")


def jobs_of(figure, **defaults):
    """The jobs of this one figure, without those of the calibration."""
    plan = Plan(checked(figures={"mine": figure}, defaults=CONFIG["defaults"] | defaults))
    plan_figure(plan, "mine", plan.config["figures"]["mine"])
    return plan.jobs


def sweep(plot=None, **keys):
    point = {"construction": "trotter", "size": 4, "tau": 4, "depth": 3, "members": 2}
    noise = {"channel": "depolarizing", "rate": 1e-4, "trials": 60}
    return {"kind": "sweep", "x": "tau", "sweep": point | noise | keys} | (plot or {})


def in_folder(jobs, folder):
    return {path: job for path, job in jobs.items() if path.startswith(f"results/{folder}/")}


def do(path, job):
    """What the job's script does."""
    given, inputs = job.settings, job.inputs
    match path.split("/")[1]:
        case "systems":
            save_record(path, "hamiltonian", qspcap.read_hamiltonian("h.txt").to_record())
        case "phases":
            save_record(path, "phases", qspcap.solve_phases(**given).to_record())
        case "searches":
            search = settings.SearchSettings(**given)
            formula = formula_at_best_depth(search, inputs.get("system"))
            save_record(path, "formula", formula._asdict())
        case "circuits":
            build = build_batch if "phases" in inputs else build_formula_batch
            first = inputs.get("phases") or inputs.get("formula")
            content = build(settings.CircuitSettings(**given), first, inputs.get("system"))
            save_record(path, "circuits", content)
        case "placements":
            content = place_batch(settings.PlacementSettings(**given), inputs["circuits"])
            save_record(path, "placements", content)
        case "simulations":
            runs = settings.SimulationSettings(**given)
            content = simulate_batch(runs, inputs["circuits"], inputs.get("placements"))
            save_record(path, "simulation", content)


def table_of(figure):
    jobs = jobs_of(figure)
    for path, job in jobs.items():  # which the planner adds after their inputs
        do(path, job)
    return figure_data(json.loads(json.dumps(jobs[CSV].settings)))


def drawn(table, monkeypatch):
    """The figure that the table makes, by way of its CSV."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, path, **_: _keep(figure, path, figures))
    table.to_csv("mine.csv", index=False)
    render(read_figure_data("mine.csv"), {}, "mine.pdf")
    return figures[0]


def _keep(figure, path, figures):
    figure.draw_without_rendering()
    figures.append(figure)
    path.touch()


# ---- Planning ----


def test_a_formula_has_no_phases_and_may_have_odd_steps():
    jobs = jobs_of(sweep(trotter_order=4))
    folder = "results/circuits/chain=4_seed=2019/trotter_trotter_order=4"
    assert list(in_folder(jobs, "circuits")) == [f"{folder}/tau=4_depth=3/members=0-1.json"]
    assert not in_folder(jobs, "phases") | in_folder(jobs, "searches")


def test_the_default_order_plans_the_same_jobs_as_order_two():
    assert jobs_of(sweep()).keys() == jobs_of(sweep(trotter_order=2)).keys()


def test_a_mixed_sweep_leaves_the_points_of_qsp_as_they_were():
    alone = jobs_of(sweep(construction="lean", depth="best"))
    mixed = jobs_of(sweep(construction=["lean", "trotter"], depth="best", trotter_order=[2, 4]))
    rows = mixed[CSV].settings[""]["rows"]
    assert [row["labels"].get("trotter_order") for row in rows] == [None, 2, 4]
    assert rows[:1] == alone.pop(CSV).settings[""]["rows"]
    assert all(mixed[path] == job for path, job in alone.items())
    assert "trotter" not in json.dumps([job.settings for job in alone.values()])


def test_each_algorithm_ignores_the_defaults_that_are_for_the_other():
    for_qsp = {"epsilon": [1e-3, 1e-5], "fold": 3, "order": 1, "echo": "plain", "annihilate": False}
    assert jobs_of(sweep(), **for_qsp) == jobs_of(sweep(echo="none"))
    lean = sweep(construction="lean", depth=8)
    assert jobs_of(lean, trotter_order=[2, 4]) == jobs_of(lean)


def test_rates_and_channels_share_their_trials():
    figure = sweep(channel=["bit-flip", "phase-flip"], rate=[1e-5, 1e-6], share_channels=True)
    assert len(in_folder(jobs_of(figure), "simulations")) == 1


def test_a_machine_needs_only_the_systems_qubits():
    def remarks(**keys):
        figure = sweep(size=16, channel=None, rate=None, device="quantinuum-h1", depth=4, **keys)
        (job,) = in_folder(jobs_of(figure, batch_seconds=None), "simulations").values()
        return " ".join(job.remarks)

    assert "larger machine" in remarks(construction="lean")
    assert "larger machine" not in remarks()


CAPACITY = {"kind": "capacity", "channels": ["depolarizing"], "sizes": [3, 5], "x": "size"}
RATES = {"kind": "rates", "channel": "depolarizing", "sizes": [2, 4], "infidelities": [1e-8, 0.3]}


@pytest.mark.parametrize(
    ("figure", "cause"),
    [
        (sweep(depth=None, epsilon=1e-3), "has no series: remove 'epsilon'"),
        (sweep(fold=3), "cannot be folded"),
        (sweep(order=2), "its own order is 'trotter_order'"),
        (sweep(construction=["paper", "trotter"], depth=8, echo="plain"), "remove 'echo', or put"),
        (sweep(tau=None), "needs tau or a time"),
        (sweep(depth=0), "depth: 0 is less"),
        (sweep(trotter_order=3), "trotter_order: '?3'? is unknown"),
        (sweep(construction="lean", depth=8, trotter_order=2), "goes with construction: trotter"),
        (sweep(construction=["trotter", "lean"], depth=9), "even number"),
        (sweep(subcircuits="prepare"), "only subcircuit is 'step'"),
        (sweep(registers=["ctl", "anc"]), "only register is 'tgt'"),
        (sweep(size=50), "past the engine's limits"),
        (sweep(depth=10**6, rate=0.5), "faults; lower the rate"),
        (sweep({"x": "epsilon"}), "no epsilon"),
        (sweep({"x": "fold"}), "needs a fold"),
        (
            sweep({"x": "trotter_order"}, construction=["lean", "trotter"], depth=8),
            "every point of this plot needs construction: trotter",
        ),
        (sweep({"overlays": ["bounds"]}), "the bounds overlay is of QSP"),
        (sweep({"overlays": ["model"]}), "the model overlay is of QSP"),
        (sweep({"kind": "holdout", "fit_up_to": 4}), "cannot show trotter"),
        (sweep(CAPACITY), "cannot show trotter"),
        (CAPACITY | {"constructions": ["trotter"]}, "cannot show trotter"),
        (RATES | {"max_failure": 0.1}, "at equal infidelity"),
        (RATES | {"infidelities": [2]}, "infidelities.0: 2 is greater"),
        ({"kind": "rates", "sizes": [4]}, "needs 'channel'"),
    ],
)
def test_mistakes_name_their_key(figure, cause):
    with pytest.raises(InputError, match=f"^figures.mine.*{cause}"):
        jobs_of(figure)


def test_the_runs_of_long_chains_are_not_of_formulas():
    calibration = CONFIG["calibration"] | {"folded": sweep()["sweep"]}
    with pytest.raises(InputError, match=r"calibration\.folded: these runs are of QSP"):
        make_plan(checked(calibration=calibration))


def tables_of(section):
    plan = Plan(checked(calibration=CONFIG["calibration"] | {"trotter": section}))
    plan_trotter_tables(plan)
    return [job.settings for job in in_folder(plan.jobs, "trotter").values()]


def test_the_tables_rise_in_size_and_end_with_the_endless_one():
    assert tables_of({"sizes": [6, 2, 6], "members": 3, "endless_members": 5}) == [
        {"size": 2, "members": 3, "seed": 2019},
        {"size": 6, "members": 3, "seed": 2019},
        {"size": 6, "members": 5, "seed": 2019, "endless": True},
    ]
    assert tables_of(None) == []


# ---- The stages ----


def test_a_point_agrees_with_a_direct_simulation():
    table = table_of(sweep(members=1, trials=200, trotter_order=4)).set_index("panel")
    design = qspcap.Design(construction="trotter", trotter_order=4)
    circuit = qspcap.build_circuit(
        member_hamiltonian(4, None, 2019, 0), tau=4, depth=3, design=design
    )
    stored = load_record(next(Path("results/circuits").rglob("*.json")), "circuits")
    assert Circuit.from_record(stored["circuits"][0]) == circuit
    direct = qspcap.simulate_circuit(circuit, qspcap.Noise.of("depolarizing", 1e-4), trials=400)
    assert table.y["infidelity"] == pytest.approx(direct.infidelity, rel=0.1)
    assert (table.y["failure"], table.stderr["failure"]) == (0, 0)


def test_the_order_that_a_search_finds_reaches_the_csv():
    rates = [1e-11, 1e-3]
    table = table_of(sweep({"x": "rate", "show": ["infidelity"]}, depth="best", rate=rates))
    chain = member_hamiltonian(4, None, 2019, SEARCH_MEMBER)
    design = qspcap.Design(construction="trotter")
    noises = [qspcap.Noise.of("depolarizing", rate) for rate in rates]
    best = [best_formula(chain, 4, noise, design, seed=2019) for noise in noises]
    assert list(zip(table.trotter_order, table.depth, table.trotter_scheme, strict=True)) == best
    assert best[0].order > best[1].order


@pytest.mark.parametrize(
    "keys",
    [
        {"channel": "over-rotation"},
        {"channel": "amplitude-damping"},
        {"channel": ["bit-flip", "phase-damping"], "share_channels": True},
        {"channel": None, "rate": None, "device": "ibm-heron", "system": "h"},
        {"channel": None, "rate": None},
    ],
)
def test_any_noise_runs_at_the_best_depth(keys):
    table = table_of(sweep(depth="best", trotter_order=2, **keys))
    assert (table.query("panel == 'failure'").y == 0).all()
    assert table.query("panel == 'infidelity'").y.between(0, 0.2, inclusive="right").all()
    assert set(table.trotter_order) == {2}


# ---- Figures of sweeps ----


def test_a_failure_panel_names_the_series_that_it_cannot_show(monkeypatch):
    plot = {"series": ["construction", "trotter_order"]}
    table = table_of(sweep(plot, construction=["paper", "trotter"], tau=2, depth=10, size=2))
    assert list(table.series.unique()) == ["paper", "trotter, order 2"]
    failure, infidelity = drawn(table, monkeypatch).axes
    assert failure.get_yscale() == "log"
    assert failure.get_title("right").strip() == "product formula, order 2: always 0"
    assert style.FORMULA_COLOUR in [line.get_color() for line in infidelity.lines]


@pytest.mark.parametrize("x", ["depth", "trotter_order", "case"])
def test_a_panel_of_zeros_is_linear(x, monkeypatch):
    plot = {"x": x, "overlays": ["optimum", "growth_fits"]}
    cases = {f"{order}": {"trotter_order": order, "depth": order} for order in (1, 2, 4, 6)}
    table = table_of(sweep(plot, cases=cases))
    failure, infidelity = drawn(table, monkeypatch).axes
    scale = "get_xscale" if x == "case" else "get_yscale"
    assert (getattr(failure, scale)(), getattr(infidelity, scale)()) == ("linear", "log")
    if x != "case":
        points = table.query("panel == 'infidelity'").groupby("role").y.min()
        assert points["optimum"] == points["measured"]


# ---- Figures of capacity questions ----


def test_a_rates_plot_has_the_answers_and_the_verdict_of_the_command():
    table = table_of(RATES)
    assert len(table) == 3 * (2 + 2)
    for (size, most), rows in table.groupby(["size", "max_infidelity"]):
        first = qspcap.find_capacity(
            int(size), channel="depolarizing", max_infidelity=most, seed=2019, compare=True
        )
        answers = [first, *first.others]
        assert list(rows.construction) == [answer.construction for answer in answers]
        assert list(rows.max_rate) == [answer.max_rate for answer in answers]
        assert list(rows.repeats) == [answer.repeats for answer in answers]
        assert rows.trotter_order.dropna().item() == answers[-1].trotter_order
        (leader,) = rows.dropna(subset="lead").itertuples()
        assert leader.construction == first.verdict.run
        assert (leader.lead == CLEAR_LEAD) == first.verdict.is_clear
        divisor = most if leader.panel == "limits" else 1
        assert list(rows.y * divisor) == pytest.approx(list(rows.max_rate))


def test_a_rates_plot_says_what_it_shows(monkeypatch):
    table = table_of(RATES | {"channel": "over-rotation"})
    assert ((table.role == OUTSIDE) == (table.outside != "")).all()
    figure = drawn(table, monkeypatch)
    sizes, limits = figure.axes
    assert sizes.get_title("left") == "(a)  infidelity 0.1, τ = n²"
    assert limits.get_title("left") == "(b)  n = 4, τ = 16"
    assert "calibrated models" in figure.subfigs[0].get_suptitle()
    open_markers = [
        line for axes in figure.axes for line in axes.lines if line.get_mfc() == "white"
    ]
    assert sum(len(line.get_xdata()) for line in open_markers) == (table.role == OUTSIDE).sum() > 0
    for axes in figure.axes:
        bars = [one for one in axes.collections if isinstance(one, LineCollection)]
        ends = [y for one in bars for segment in one.get_segments() for _, y in segment]
        assert axes.get_ylim()[0] < min(ends) < max(ends) < axes.get_ylim()[1]
    at_most = table.query("x == 0.3").set_index("construction")
    notes = [text.get_text() for text in limits.texts]
    assert f"{at_most.trotter_order['trotter']:g}" in notes
    assert f"×{float(f'{at_most.repeats.max():.2g}'):g}" in notes


def test_a_point_with_no_rate_is_left_out(monkeypatch):
    real = qspcap.find_capacity

    def find_capacity(size, *, construction, **question):
        if construction == "trotter" and size == 4:
            raise NoRateError("no rate brings infidelity down to 0.1")
        return real(size, construction=construction, **question)

    monkeypatch.setattr("qspcap.capacity.find_capacity.find_capacity", find_capacity)
    table = table_of({"kind": "rates", "channel": "bit-flip", "sizes": [2, 4]})
    assert list(table.query("x == 4").construction) == ["paper", "lean"]
    assert table.query("x == 4").lead.isna().all()
    assert len(drawn(table, monkeypatch).axes) == 1


def test_a_limit_plot_puts_the_formulas_limit_on_infidelity(monkeypatch):
    figure = {"kind": "limit", "size": 4, "channel": "depolarizing"}
    table = table_of(figure | {"constructions": ["lean", "trotter"]})
    answers = table.query("role == 'answer'").groupby("panel").y.agg(list)
    assert answers["failure"][0] == pytest.approx(0.1, rel=0.01)
    assert answers["infidelity"][1] == pytest.approx(0.1, rel=0.01)
    assert style.FORMULA_COLOUR in [
        line.get_color() for line in drawn(table, monkeypatch).axes[1].lines
    ]


def test_a_devices_plot_counts_the_formulas_own_qubits_and_limit():
    figure = {"kind": "devices", "devices": ["quantinuum-h1"], "constructions": ["trotter"]}
    table = table_of(figure | {"sizes": [4, 22]})
    assert table.query("role == 'its qubits run out'").x.item() == 20
    answer = qspcap.find_capacity(22, device="quantinuum-h1", construction="trotter", seed=2019)
    assert table.query("panel == 'distance'").y.item() == answer.error_reduction > 1
    assert "formula within 10% infidelity" in table.title[0]


def test_new_shipped_tables_rerun_only_the_figures_that_use_them(monkeypatch):
    limit = {"kind": "limit", "size": 4, "channel": "depolarizing"}
    figures = [RATES, limit | {"constructions": ["trotter"]}, limit]
    before = [jobs_of(figure)[CSV].settings for figure in figures]
    Path("other.json").write_bytes(questions.SHIPPED_TABLES.read_bytes() + b"\n")
    monkeypatch.setattr(questions, "SHIPPED_TABLES", Path("other.json"))
    after = [jobs_of(figure)[CSV].settings for figure in figures]
    assert [old == new for old, new in zip(before, after, strict=True)] == [False, False, True]


def test_a_sweep_compares_the_schemes():
    keys = {"construction": ["lean", "trotter"], "trotter_scheme": ["suzuki", "blanes-moan"]}
    plot = {"x": "tau", "series": list(keys), "show": ["infidelity"]}
    table = table_of(sweep(plot, depth=8, **keys))
    assert list(table.series) == ["lean", "trotter, suzuki", "trotter, blanes-moan"]
    assert list(table.trotter_order.dropna()) == [2, 4]
