"""quick.yaml builds every target."""

import re

import pandas as pd
import pytest

from qspcap.algorithms.trotter.tables import ChainTable
from qspcap.storage import load_record
from qspcap.study.resources import BASE_MB

pytestmark = pytest.mark.xdist_group("quick")
QUICK = "config/quick.yaml"
TABLES = {"counted_tables", "constants_table"}
PLOTS = """ex bounds timing gates th_m depol_m depol_tau depol_n coherent_tau coherent_cap
coherent_sub coherent_n rslt rslt_n opt_all prep_ry prep_cx selv_tau holdout sensitivity
lean example fold devices trotter formulas published limits quench"""


def test_every_plot_has_its_data(quick):
    for name in PLOTS.split():
        assert quick.read(f"figures/{name}.pdf").startswith(b"%PDF")
        assert pd.read_csv(quick.folder / f"figures/{name}.csv").y.notna().all(), name
    assert "Nothing to be done" in quick.run(config=QUICK)
    rules = set(re.findall(r"^\[.*\] (\w+):", quick.output, re.MULTILINE))
    assert rules >= {"diagram", "folded_runs", "calibration", "reproduction"} | TABLES


def test_the_main_figure_sets_measurement_apart(quick):
    data = pd.read_csv(quick.folder / "figures/rslt.csv").query("panel == 'failure'")
    assert set(data.role) == {"measured", "folded", "fit, n = 3", "extrapolation, n = 50"}
    assert (data.query("role in ('measured', 'folded')").stderr > 0).all()
    assert set(data.role[data.fold.notna()]) == {"folded"}
    assert ((data.y * data.rate).between(0, 1)).all()


def test_every_over_rotated_point_names_its_reading(quick):
    for name in PLOTS.split():
        data = pd.read_csv(quick.folder / f"figures/{name}.csv")
        if "channel" in data and (data.channel == "over-rotation").any():
            ours = data[(data.channel == "over-rotation") & ~data.role.str.startswith("paper's")]
            readings = set(ours.reading)
            assert readings == {"angle", *["rotation", "power"] * (name == "sensitivity")}, name


def test_the_published_figure_has_the_main_figures_points_and_names_its_source(quick):
    main, published = (
        pd.read_csv(quick.folder / f"figures/{x}.csv") for x in ("rslt", "published")
    )
    simulated = "role in ('measured', 'folded')"
    values = published.query("part == 'values'")
    assert sorted(values.query(simulated).y) == sorted(main.query(simulated).y)
    assert set(values.role) > {"paper's extrapolation, n = 3", "paper's extrapolation, n = 5"}
    assert values.title.str.contains("arXiv:1905.10724").all()


def test_each_channel_gets_its_own_result_from_shared_trials(quick):
    data = pd.read_csv(quick.folder / "figures/rslt.csv").query("role == 'measured'")
    found = data.query("panel == 'infidelity'").groupby("series").y.first()
    assert len(list(quick.folder.glob("results/simulations/chain=3*/paper/*/paulis=1e-08/*"))) == 1
    assert found["phase-flip"] == pytest.approx(2 * found["phase-damping"], rel=0.1)
    assert found["bit-flip"] != found["depolarizing"]


def test_product_formulas_run_beside_qsp(quick):
    data = pd.read_csv(quick.folder / "figures/formulas.csv")
    formulas = data.query("construction == 'trotter'")
    assert list(data.query("panel == 'failure' and y > 0").series) == ["lean"]
    best, given = formulas.query("panel == 'infidelity'").itertuples()
    assert (given.trotter_order, given.depth) == (1, 5)
    assert best.trotter_order > 1
    assert 0 < best.y < given.y / 100
    circuit = min(quick.folder.glob("results/circuits/*/trotter/*/*.json")).with_suffix(".qasm")
    quick.run(str(circuit.relative_to(quick.folder)), config=QUICK)
    assert b"qreg tgt[3];" in circuit.read_bytes()


def test_the_formulas_tables_are_made_only_on_request(quick):
    assert not (quick.folder / "results/trotter").exists()
    quick.run("results/trotter.json", config=QUICK)
    content = load_record(quick.folder / "results/trotter.json", "trotter")
    tables = [ChainTable.from_record(record) for record in content["tables"]]
    assert [(table.size, table.endless) for table in tables] == [(2, False), (2, True)]
    assert content["provenance"].keys() >= {"seed", "calibration", "simulated_by", "versions"}


def test_tables_and_claims(quick):
    for name in ("subcircuits", "channels", "gates", "constants"):
        rows = len(pd.read_csv(quick.folder / f"results/tables/{name}.csv"))
        assert quick.read(f"results/tables/{name}.tex").count(rb"\\") == rows + 1
    claims = quick.read("results/reproduction.md").decode()
    assert "| Qubits, n = 50 | §4.2 table | 67 | 67 | counted | reproduced |" in claims
    assert "| χ, bit-flip, n = 11 | §5 table | 786.7 |  |  | not run at this size |" in claims
    assert "| depolarizing | 5 | 9 | 1e-08 |" in claims.partition("extrapolation held")[2]


def test_a_studys_own_folded_runs_answer_for_chains(quick, run):
    own = ("--calibration", quick.folder / "results/calibration.json", "--rate", 1e-8)
    answer = run("capacity", "--chain", 5, "--tau", 9, "--channel", "depolarizing", *own)
    data = pd.read_csv(quick.folder / "figures/rslt.csv")
    point = data.query("role == 'folded' and panel == 'failure' and series == 'depolarizing'")
    assert (answer["fold"], answer.get("outside")) == (3, None)
    assert answer["failure"] == pytest.approx(1e-8 * point.y.item(), rel=0.02)
    assert run("capacity", "--chain", 5, "--channel", "bit-flip", *own)["outside"] == ["channel"]


def test_other_formats_and_the_report(quick):
    circuit = (
        min(quick.folder.glob("results/circuits/**/*.json"))
        .relative_to(quick.folder)
        .with_suffix(".qasm")
    )
    quick.run("figures/rslt.png", "figures/rslt.svg", str(circuit), config=QUICK)
    assert quick.read("figures/rslt.png").startswith(b"\x89PNG")
    assert quick.read(circuit).startswith(b"OPENQASM 2.0;")
    assert "Warning" not in quick.run("--report", "report.html", config=QUICK, cores=None)
    page = quick.read("report.html").decode()
    assert "solid lines their fits" in page
    assert '<script src="http' not in page


def test_jobs_stay_within_the_memory_they_ask_for(quick):
    """All the searches and simulations shared one process, so none of them took more than this."""
    assert 0 < float(quick.read("peak_mb.txt")) < BASE_MB
