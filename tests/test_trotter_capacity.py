"""Capacity answers for product formulas, and the verdict between them and QSP."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from judges import aer_scores, as_qiskit, random_hamiltonian
from qiskit import qasm2
from qiskit.quantum_info import Operator, average_gate_fidelity
from references import reference_run
from scipy.linalg import expm

from qspcap import (
    Channel,
    Design,
    Device,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    read_device,
    simulate_circuit,
    spin_chain,
)
from qspcap.algorithms.cost import circuit_cost
from qspcap.algorithms.trotter.chains import TabulatedChain, shipped_tables
from qspcap.algorithms.trotter.choice import choose_formula
from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.algorithms.trotter.infidelity import formula_infidelity
from qspcap.algorithms.trotter.measure import measure_table
from qspcap.capacity.sentence import found_text
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.circuit.trotter.formula import ORDERS, SPLITTINGS, Formula
from qspcap.cli.main import main
from qspcap.noise.channels import CHANNELS
from qspcap.noise.hardware import PAPERS_HARDWARE

TROTTER = Design(construction="trotter")
ROOT = Path(__file__).parent.parent
ISING = ROOT / "config/examples/ising.txt"


def ask(system=None, **question):
    return find_capacity(system, construction="trotter", **question)


def circuit_of(hamiltonian, answer):
    design = replace(
        TROTTER, trotter_order=answer.trotter_order, trotter_scheme=answer.trotter_scheme
    )
    return build_circuit(hamiltonian, tau=answer.tau, depth=answer.depth, design=design)


def printed(*arguments):
    result = CliRunner().invoke(main, ["capacity", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("order", ORDERS)
def test_the_ideal_answer_is_qiskits_average_gate_infidelity(order):
    hamiltonian = random_hamiltonian(order, qubits=3, terms=7)
    answer = ask(hamiltonian, noise=Noise(), tau=6, depth=2, trotter_order=order)
    circuit = Operator(qasm2.loads("".join(qasm_pieces(circuit_of(hamiltonian, answer)))))
    exact = Operator(expm(-6j / hamiltonian.one_norm * as_qiskit(hamiltonian).to_matrix()))
    expected = 1 - average_gate_fidelity(circuit, exact)
    assert answer.infidelity == pytest.approx(expected, abs=3 * answer.infidelity_stderr)
    assert answer.infidelity_stderr < 0.04 * expected


@pytest.mark.parametrize("channel", CHANNELS)
def test_at_the_highest_rate_aer_finds_the_limit(channel):
    """Two qubits have 20 states, in five unbiased bases, whose mean is that of all states."""
    hamiltonian = random_hamiltonian(3, qubits=2, terms=6)
    answer = ask(hamiltonian, channel=channel, tau=5, max_infidelity=0.1)
    assert 0.098 < answer.infidelity <= 0.1
    pairs = [("ZI", "IZ"), ("XI", "IX"), ("YI", "IY"), ("XY", "YZ"), ("YX", "ZY")]
    bases = [
        np.linalg.eigh(Operator.from_label(a).data + 2 * Operator.from_label(b).data)[1].T
        for a, b in pairs
    ]
    circuit, noise = circuit_of(hamiltonian, answer), Noise.of(channel, answer.max_rate)
    runs = [aer_scores(circuit, state, noise).infidelity for state in np.concatenate(bases)]
    assert np.mean(runs) == pytest.approx(answer.infidelity, abs=3 * answer.infidelity_stderr)
    assert answer.infidelity_stderr < 0.004


@pytest.mark.parametrize("rate", [1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize("kind", ["exact", "tabulated"])
def test_no_other_order_or_steps_does_better(kind, rate):
    if kind == "exact":
        model = ExactRuns(random_hamiltonian(5, qubits=4, terms=9), TROTTER, least_qubits=7)
    else:
        model = TabulatedChain(30, TROTTER, PAPERS_HARDWARE)
    tau = 10 if kind == "exact" else 100
    noise = Noise.of("depolarizing", rate)
    best = formula_infidelity(model, choose_formula(model, tau, noise), tau, noise)
    ladder = sorted({round(1.3**power) for power in range(20)})
    rivals = [Formula.of(splitting, steps) for splitting in SPLITTINGS for steps in ladder]
    affordable = [formula for formula in rivals if formula.stages < 600]
    least = min(formula_infidelity(model, formula, tau, noise).value for formula in affordable)
    assert best.value < 1.02 * least


@pytest.mark.parametrize("size", [2, 7, 20, 33])
@pytest.mark.parametrize("order", ORDERS)
def test_the_slots_of_a_chain_are_those_of_its_circuit(size, order):
    design = replace(TROTTER, trotter_order=order)
    circuit = build_circuit(spin_chain(size), tau=size, depth=3, design=design)
    model = TabulatedChain(size, design, PAPERS_HARDWARE)
    hazards = model.fault_hazards(Formula(order, 3), size, Noise.of("bit-flip", 1e-6))
    slots = sum(circuit_cost(circuit).slots.values())
    assert hazards["bit-flip"] == pytest.approx(1e-6 * slots, rel=0.01)


def test_the_shipped_tables_are_of_twelve_sites_at_most():
    tables = shipped_tables()
    assert max(table.size for table in tables) == 12
    assert [table.endless for table in tables] == [False] * (len(tables) - 1) + [True]


@pytest.mark.slow
def test_the_shipped_tables_are_those_of_todays_circuit():
    """Over-rotation depends on every gate, and scatters little between chains."""
    shipped = next(table for table in shipped_tables() if table.size == 4)
    fresh = measure_table(4, members=2, seed=1)
    for formula, time in [
        (Formula(2, 40), 4.0),
        (Formula(4, 20, "blanes-moan"), 3.0),
        (Formula(1, 9), 0.3),
    ]:
        for cause in ("over_rotation", "power"):
            found, expected = (
                getattr(table, cause)[formula.splitting.name].at(time, formula.steps, 0)
                for table in (fresh, shipped)
            )
            assert found == pytest.approx(expected, rel=0.3)
        assert 1 / 3 < fresh.own_hazard(formula, time) / shipped.own_hazard(formula, time) < 3


@pytest.mark.slow
@pytest.mark.parametrize("size", [18, 20])
@pytest.mark.parametrize("channel", ["depolarizing", "over-rotation"])
def test_sizes_that_are_held_out_are_predicted_within_15_percent(size, channel):
    answer = ask(size, channel=channel, max_infidelity=0.1)
    circuit = circuit_of(spin_chain(size), answer)
    run = reference_run(circuit, Noise.of(channel, answer.max_rate), trials=4)
    assert answer.infidelity == pytest.approx(run.infidelity, rel=0.15)


@pytest.mark.parametrize("device", ["quantinuum-h1", "ibm-heron"])
def test_a_machines_faults_are_counted_as_they_are_sampled(device):
    noise = read_device(device).noise.scaled(0.1)
    chain = spin_chain(7)
    answer = ask(chain, noise=noise, tau=30)
    run = simulate_circuit(circuit_of(chain, answer), noise, trials=150)
    assert answer.infidelity == pytest.approx(run.infidelity, rel=0.1)
    assert "readout" not in answer.budget.sources


def test_a_limit_on_failure_is_applied_to_infidelity(run):
    asked = ("capacity", "--chain", 20, "--channel", "bit-flip")
    both = run(*asked, "--max-failure", 0.03)
    formula = both["constructions"]["trotter"]
    assert list(both["constructions"]) == ["paper", "lean", "trotter"]
    assert (formula["failure"], formula["repeats"], formula["qubits"]) == (0, 1, 20)
    assert (both["limit"], formula["limit"]) == ({"failure": 0.03}, {"infidelity": 0.03})
    assert "the limit on failure is applied to its infidelity" in formula["sentence"]
    alone = run(*asked, "--max-infidelity", 0.03, "--construction", "trotter")
    assert alone["max_rate"] == formula["max_rate"]
    assert "limit on failure" not in alone["sentence"]


def test_under_a_limit_on_failure_the_verdict_is_at_qsps_own_infidelity():
    answer = find_capacity(20, channel="depolarizing", compare=True)
    equal = ask(20, channel="depolarizing", max_infidelity=answer.infidelity)
    lean = answer.others[0]
    equal_to_lean = ask(20, channel="depolarizing", max_infidelity=lean.infidelity)
    qsp, formula = min(
        [(answer, equal), (lean, equal_to_lean)],
        key=lambda pair: pair[1].max_rate / pair[0].max_rate,
    )
    assert f"tolerates a rate of {found_text(formula)}, while" in answer.verdict.sentence
    assert f"{found_text(qsp)} and takes 1.11 runs" in answer.verdict.sentence


def test_the_verdict_can_fall_either_way():
    """QSP flags most faults, and a formula of order 1 needs many steps for a small infidelity."""
    question = {"channel": "depolarizing", "max_infidelity": 1e-4, "compare": True}
    assert find_capacity(20, **question).verdict.run == "trotter"
    held_back = find_capacity(20, trotter_order=1, **question)
    best = max((held_back, *held_back.others), key=lambda answer: answer.max_rate)
    assert (held_back.verdict.run, held_back.verdict.is_clear) == (best.construction, True)
    assert best.construction != "trotter"
    hopeless = find_capacity(20, channel="depolarizing", rate=1e-2, compare=True).verdict
    assert (hopeless.run, hopeless.sentence[:7]) == (None, "Neither")


def test_the_readme_gives_the_verdict_for_fifty_sites():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    for channel, reading in (("depolarizing", None), ("over-rotation", "angle")):
        question = {"channel": channel, "reading": reading, "max_infidelity": 0.1}
        answer = find_capacity(50, compare=True, **question)
        lean, formula = answer.others
        qsp = max(answer, lean, key=lambda one: one.max_rate)
        assert answer.verdict.run == "trotter"
        assert f"{formula.max_rate / qsp.max_rate:.0f} times the {channel}" in readme


def test_a_machines_qubits_bound_the_chain():
    machine = Device(name="tiny", error_2q=1e-12, qubits=14)
    assert ask(device=machine).max_size == 14
    verdict = find_capacity(10, device=machine, compare=True).verdict
    assert (verdict.run, "needs more qubits" in verdict.sentence) == ("trotter", True)
    assert not ask(15, device=machine).feasible


def test_depth_applies_only_to_the_algorithm_that_was_named(run):
    asked = ("capacity", "--chain", 5, "--channel", "bit-flip", "--rate", 1e-6)

    def depths(*more):
        return [one["depth"] for one in run(*asked, *more)["constructions"].values()]

    paper, lean, steps = depths()
    assert depths("--depth", 80) == [80, 80, steps]
    assert depths("--depth", 7, "--construction", "trotter") == [7, paper, lean]


def test_too_few_steps_are_named_as_the_cause():
    answer = ask(10, channel="bit-flip", rate=1e-9, depth=3)
    assert (answer.trotter_order, answer.error_reduction) == (2, None)
    assert answer.sentence.count("take more steps") == 1
    with pytest.raises(InputError, match="no rate"):
        ask(10, channel="bit-flip", depth=3)


@pytest.mark.parametrize("qubits", [26, 40])
def test_where_there_is_no_sound_estimate_it_is_said(run, refusal, tmp_path, qubits):
    path = tmp_path / "long.txt"
    # A star is not local, so there are no patches.
    path.write_text("".join(f"1 Z0 Z{i}\n0.7 X{i}\n" for i in range(1, qubits)))
    asked = ("capacity", "--hamiltonian", path, "--time", 400, "--channel", "bit-flip")
    for method in ("estimate", "auto"):
        answer = run(*asked, "--rate", 1e-2, "--method", method)
        assert list(answer["constructions"]) == ["paper", "lean"]
        assert (answer["verdict"]["run"], list(answer["verdict"]["unanswered"])) == (
            None,
            ["trotter"],
        )
        assert "no sound estimate" in answer["verdict"]["sentence"]
    assert "no sound estimate" in refusal(*asked, "--construction", "trotter")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--fold 4", "cannot be folded"),
        ("--depth 0", "number of steps"),
        ("--trotter-order 3", "trotter-order"),
    ],
)
def test_bad_questions_are_refused(refusal, words, cause):
    asked = ("capacity", "--chain", 9, "--channel", "bit-flip", "--construction", "trotter")
    assert cause in refusal(*asked, *words.split())


@pytest.mark.parametrize("tau", [0, -3, 3])
def test_commuting_terms_take_one_exact_step(tau):
    hamiltonian = PauliSum.from_terms([(1, [(0, "Z"), (1, "Z")]), (0.5, [(1, "Z")])])
    answer = ask(hamiltonian, noise=Noise(), tau=tau)
    assert (answer.depth, answer.infidelity) == (1 if tau else 0, 0)
    noisy = ask(hamiltonian, channel="bit-flip", rate=1e-4, tau=tau, depth=100)
    circuit = circuit_of(hamiltonian, answer if tau else replace(answer, depth=1))
    assert noisy.depth == circuit.depth
    assert noisy.infidelity == pytest.approx(0.8e-4 * circuit.counts()["slots"], rel=1e-3)


def test_idle_qubits_are_not_run():
    def on(first, second, qubits):
        terms = [(1, [(first, "X"), (second, "X")]), (0.7, [(second, "Z")])]
        return ask(PauliSum.from_terms(terms, qubits=qubits), channel="bit-flip", rate=1e-4, tau=3)

    small, spread = on(0, 1, qubits=2), on(5, 33, qubits=40)
    assert (spread.qubits, spread.depth) == (2, small.depth)
    assert spread.infidelity == small.infidelity
    assert "qubits: the 38 that no term acts on are left out" in spread.notes


@pytest.mark.parametrize(("size", "tau"), [(4, 0.1), (4, 1), (8, 2)])
def test_the_lean_circuit_has_infidelity_under_over_rotation_at_short_times(size, tau):
    noise = Noise.of("over-rotation", 1e-4)
    answer = find_capacity(size, noise=noise, tau=tau, construction="lean", max_infidelity=0.1)
    lean = Design(construction="lean")
    circuit = build_circuit(spin_chain(size), tau=tau, depth=answer.depth, design=lean)
    simulated = simulate_circuit(circuit, noise).infidelity
    assert answer.infidelity > simulated / 4
    assert answer.infidelity == pytest.approx(simulated, abs=2 * answer.infidelity_stderr)


def test_a_verdict_is_not_clear_if_qsps_infidelity_is_not():
    verdict = find_capacity(8, channel="over-rotation", rate=1e-12, longest=True, compare=True)
    assert not verdict.verdict.is_clear


def test_a_win_by_default_says_why_and_is_not_called_clear():
    verdict = find_capacity(4, channel="depolarizing", rate=3e-5, compare=True).verdict
    assert (verdict.run, verdict.is_clear) == ("trotter", False)
    assert "since QSP does not keep within 10% failure" in verdict.sentence


def test_without_noise_it_is_a_tie():
    verdict = find_capacity(8, noise=Noise(), compare=True).verdict
    assert (verdict.run, verdict.is_clear) == ("trotter", False)


@pytest.mark.parametrize(
    ("question", "caveat"),
    [
        ({"depth": 40}, "QSP's depth was fixed at 40"),
        ({"depth": 9, "construction": "trotter"}, "formula's depth was fixed at 9"),
        ({"trotter_order": 1}, "Only a formula of order 1"),
        ({"noise": Noise.of("bit-flip", 1e-6, subcircuits="step")}, "only one of the two has"),
        ({"noise": Noise.of("bit-flip", 1e-6, gates="three-qubit")}, "only one of the two has"),
    ],
)
def test_a_handicap_is_pointed_out(question, caveat):
    question = {"noise": Noise.of("bit-flip", 1e-7)} | question
    assert caveat in find_capacity(4, compare=True, **question).verdict.sentence


def test_noise_that_the_tables_lack_or_that_spares_the_formula_is_pointed_out():
    noise = Noise(
        [Channel("over-rotation", 1e-6, gates="rotation"), Channel("bit-flip", 1e-7, "select")]
    )
    answer = ask(10, noise=noise, compare=True)
    assert answer.outside == ("over-rotation",)
    assert set(answer.budget.sources) == {"over-rotation", "formula"}
    assert "only one of the two has" in answer.verdict.sentence
    run = simulate_circuit(circuit_of(spin_chain(10), answer), Noise(noise.channels[:1]))
    assert answer.infidelity == pytest.approx(run.infidelity, abs=2 * answer.infidelity_stderr)


@pytest.mark.slow
def test_the_longest_time_of_a_users_hamiltonian_on_a_machine(run, tmp_path):
    asked = ("--hamiltonian", ISING, "--device", "quantinuum-h1", "--construction", "trotter")
    answer = run("capacity", *asked, "--longest", "--plot", tmp_path / "plot.png")
    assert (answer["method"], answer["verdict"]["run"]) == ("simulated", "trotter")
    formula = ("--depth", answer["depth"], "--trotter-order", answer["trotter_order"])
    formula += ("--trotter-scheme", answer["trotter_scheme"])
    check = run("simulate", *asked, "--time", answer["max_time"], *formula, "--trials", 200)
    assert check["infidelity"] == pytest.approx(0.1, rel=0.15)
    assert all(math.isfinite(point["infidelity"]) for point in answer["curve"])
    assert (tmp_path / "plot.png").stat().st_size > 10_000


def test_the_verdict_is_printed_before_the_table():
    text = printed("--chain", 50, "--channel", "depolarizing", "--max-infidelity", 0.01)
    assert text.index("Run the product formula. At an equal infidelity of 1%") < text.index(
        "method"
    )
    assert "runs to succeed" in text
