"""The capacity questions under a limit on an observable's bias."""

import math
import shlex

import numpy as np
import pytest
from observable_judges import aer_mean, exact_mean

from qspcap import Design, InputError, Noise, build_circuit, find_capacity, lattice_model
from qspcap.hamiltonian.observables import checked_observable

LINE = lattice_model("ising", "line-4", h=0.7)
ZEROS = np.eye(16)[0]
MEAN_Z = checked_observable("mean-Z", LINE).operator
QUENCH = {"state": "zero", "observable": "mean-Z", "construction": "trotter"}
ROUGHLY = {"relative_error": 0.06}


def true_worst_bias(time, steps, order, scheme, noise):
    """By Aer and SciPy, over the end of every step."""
    design = Design(construction="trotter", trotter_order=order, trotter_scheme=scheme)
    worst = 0.0
    for done in range(1, steps + 1):
        circuit = build_circuit(LINE, time=time * done / steps, depth=done, design=design)
        noiseless, noisy = (aer_mean(circuit, ZEROS, MEAN_Z, one) for one in ((), noise.channels))
        exact = exact_mean(LINE, circuit.tau, ZEROS, MEAN_Z)
        worst = max(worst, abs(noiseless - exact) + abs(noisy - noiseless))
    return worst


def worst_of(answer, noise):
    formula = (answer.depth, answer.trotter_order, answer.trotter_scheme)
    return true_worst_bias(answer.time, *formula, noise)


def test_the_longest_time_is_where_the_true_bias_meets_the_limit():
    noise = Noise.of("depolarizing", 2e-3)
    answer = find_capacity(LINE, noise=noise, longest=True, max_bias=0.05, **QUENCH, **ROUGHLY)
    assert (answer.feasible, answer.is_lower_bound, answer.limit) == (True, None, {"bias": 0.05})
    assert worst_of(answer, noise) == pytest.approx(0.05, rel=0.25)
    assert answer.max_tau_range[0] <= answer.max_tau <= answer.max_tau_range[1]
    assert sum(answer.budget.sources.values()) == pytest.approx(1)
    assert 0 < answer.infidelity < 1


def test_the_highest_rate_is_too():
    how = {"time": 1.0, "channel": "bit-flip", "max_bias": 0.05}
    answer = find_capacity(LINE, **how, **QUENCH, **ROUGHLY)
    assert worst_of(answer, Noise.of("bit-flip", answer.max_rate)) == pytest.approx(0.05, rel=0.25)


def test_no_other_formula_has_much_less_bias():
    noise = Noise.of("depolarizing", 1e-3)
    answer = find_capacity(LINE, time=1.5, noise=noise, max_bias=0.1, **QUENCH, **ROUGHLY)
    rivals = [(steps, order, None) for order in (1, 2) for steps in (3, 5, 8)]
    least = min(
        true_worst_bias(1.5, *formula, noise) for formula in [*rivals, (2, 4, "blanes-moan")]
    )
    assert worst_of(answer, noise) < 1.15 * least


def test_noise_that_cancels_the_formulas_error_does_not_count():
    how = {"time": 0.6, "depth": 1, "max_bias": 0.05, "channel": "depolarizing", "rate": 0.015}
    answer = find_capacity(LINE, **how, **QUENCH)
    seen = answer.observable
    assert abs(seen.bias) < 0.05 < seen.worst_bias
    assert not answer.feasible


def test_a_run_that_ends_at_a_node_is_judged_by_the_times_before():
    bond = lattice_model("ising", "line-2", h=0)
    how = {"state": "plus", "observable": "mean-X", "construction": "trotter", "max_bias": 0.05}
    answer = find_capacity(bond, time=5 * math.pi / 4, channel="phase-flip", rate=0.05, **how)
    assert abs(answer.observable.bias) < 0.02
    assert not answer.feasible


def test_qsp_is_simulated_where_it_can_be():
    pair, noise = lattice_model("ising", "line-2"), Noise.of("over-rotation", 1e-4)
    how = QUENCH | {"construction": "lean", "max_bias": 0.05, "curve": True}
    answer = find_capacity(pair, time=2, noise=noise, **how)
    circuit = build_circuit(pair, time=2, depth=answer.depth, design=Design(construction="lean"))
    operator = checked_observable("mean-Z", pair).operator
    noisy = aer_mean(circuit, np.eye(4)[0], operator, noise.channels)
    assert answer.observable.noisy == pytest.approx(noisy, abs=1e-6)
    assert answer.observable.worst_bias == max(moment.harm.value for moment in answer.trace)
    assert [moment.time for moment in answer.trace] == pytest.approx([0.5, 1, 1.5, 2])
    assert answer.exact_curve[-1][1].value == pytest.approx(answer.observable.exact, abs=1e-4)


def test_qsps_bound_holds_and_is_called_one():
    pair = lattice_model("ising", "line-2")
    how = QUENCH | {"construction": "lean", "max_bias": 0.05, "time": 2}
    how |= {"channel": "depolarizing", "rate": 1e-4}
    bounded, simulated = find_capacity(pair, method="estimate", **how), find_capacity(pair, **how)
    assert (bounded.observable.method, bounded.observable.shots) == ("bounded", None)
    assert bounded.observable.worst_bias > simulated.observable.worst_bias
    assert "only an upper bound" in bounded.sentence


def test_an_observable_is_added_to_an_answer_under_another_limit():
    how = {"channel": "depolarizing", "rate": 1e-3, "longest": True, "construction": "trotter"}
    plain = find_capacity(LINE, **how)
    answer = find_capacity(LINE, observable="mean-Z", **how)
    assert (answer.max_tau, answer.infidelity) == (plain.max_tau, plain.infidelity)
    assert answer.observable.name == "mean-Z"
    assert any("near 0" in note for note in answer.notes)


def test_an_error_corrected_machine_has_a_highest_logical_rate():
    how = {"time": 1.0, "gate_set": "clifford-t", "max_bias": 0.05, "depth": 5}
    answer = find_capacity(LINE, **how, **QUENCH, **ROUGHLY)
    design = Design(construction="trotter", gate_set="clifford-t", precision=answer.precision)
    circuit = build_circuit(LINE, time=1.0, depth=5, design=design)
    noisy = aer_mean(circuit, ZEROS, MEAN_Z, Noise.of("depolarizing", answer.max_rate).channels)
    seen = answer.observable
    assert seen.noisy == pytest.approx(noisy, abs=3 * seen.noisy_stderr)
    assert seen.noisy_stderr < 0.01


def test_a_time_beyond_the_patches_is_a_lower_bound_or_is_refused():
    torus = lattice_model("ising", "6x6-periodic", h=2)
    how = QUENCH | ROUGHLY | {"channel": "depolarizing", "rate": 1e-5, "max_bias": 0.1}
    answer = find_capacity(torus, longest=True, trotter_order=2, **how)
    assert answer.is_lower_bound
    assert "for at least" in answer.sentence
    with pytest.raises(InputError, match="have not converged at a time of 3"):
        find_capacity(torus, time=3, **how)


@pytest.mark.slow
def test_a_large_quench_gets_its_formula_shots_verdict_and_circuit(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = ["--model", "ising", "--lattice", "ring-32", "--set", "h=0.2", "--state", "plus"]
    question = ["--observable", "mean-X", "--max-bias", 0.03, "--longest", "--relative-error", 0.06]
    result = run("capacity", *system, *question, "--device", "quantinuum-h2")
    formula = result["constructions"]["trotter"]
    assert (result["verdict"]["run"], formula["method"]) == ("trotter", "patches")
    assert formula["bias"] == formula["observable"]["worst_bias"] <= 0.03
    assert formula["observable"]["mitigated_shots"] >= formula["observable"]["shots"] > 1
    assert formula["max_time"] > 1
    assert run(*shlex.split(formula["circuit_command"])[1:])["depth"] == formula["depth"]
    assert "qspcap: observable mean-X" in (tmp_path / "trotter.qasm").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--chain", 4, "--max-bias", 0.1], "needs an observable"),
        (["--observable", "mean-Z"], "an observable needs a system"),
        (["--chain", 4, "--observable", "Z0", "--max-bias", 0], "must be between"),
        (["--chain", 4, "--max-bias", 0.1, "--max-failure", 0.1], "give one limit"),
        (["--chain", 4, "--observable", "Z0", "--max-bias", 10], "no bias of Z0 can pass 2"),
    ],
)
def test_a_question_that_lacks_a_part_is_refused(refusal, arguments, cause):
    assert cause in refusal("capacity", "--device", "ibm-heron", *arguments)


@pytest.mark.parametrize("construction", ["lean", "trotter"])
def test_each_construction_has_an_observable_under_the_default_limit(construction):
    pair, how = lattice_model("ising", "line-2"), QUENCH | {"construction": construction}
    answer = find_capacity(pair, time=0.5, channel="depolarizing", rate=1e-5, **how)
    exact = exact_mean(pair, answer.tau, np.eye(4)[0], checked_observable("mean-Z", pair).operator)
    assert answer.observable.noisy == pytest.approx(exact, abs=0.01)


def test_a_bias_that_is_lost_in_rounding_is_clearly_small_and_needs_no_shots():
    answer = find_capacity(LINE, time=0.01, channel="bit-flip", rate=1e-7, max_bias=0.1, **QUENCH)
    assert (answer.is_clear, answer.observable.shots) == (True, None)


def test_coarse_synthesis_counts_toward_the_bias():
    how = {"time": 1.0, "gate_set": "clifford-t", "precision": 0.05, "rate": 1e-9, "depth": 8}
    answer = find_capacity(LINE, max_bias=0.02, **how, **QUENCH, **ROUGHLY)
    design = Design(construction="trotter", gate_set="clifford-t", precision=0.05)
    circuit = build_circuit(LINE, time=1.0, depth=8, design=design)
    true = abs(aer_mean(circuit, ZEROS, MEAN_Z) - answer.observable.exact)
    assert answer.observable.worst_bias > true
    assert (answer.feasible, next(iter(answer.budget.sources))) == (False, "synthesis")


def test_a_traces_last_moment_has_the_answers_errors():
    answer = find_capacity(
        LINE, time=1, depth=3, device="ibm-heron", curve=True, **QUENCH, **ROUGHLY
    )
    assert answer.trace[-1].noisy == pytest.approx(
        (answer.observable.noisy, answer.observable.noisy_stderr)
    )


def test_qsp_without_noise_is_not_simulated_for_ever():
    how = QUENCH | {"construction": "lean", "channel": "depolarizing", "rate": 0, "max_bias": 0.1}
    answer = find_capacity(LINE, longest=True, **how)
    assert (answer.observable.method, answer.is_lower_bound) == ("bounded", True)


@pytest.mark.parametrize("construction", ["paper", "lean", "trotter"])
def test_a_limit_that_is_found_is_met_there(construction):
    pair, how = lattice_model("ising", "line-2"), QUENCH | {"construction": construction}
    how |= {"channel": "over-rotation", "max_bias": 0.02}
    rate = find_capacity(pair, time=1, **how).max_rate
    assert find_capacity(pair, time=1, rate=rate, **how).feasible
    assert not find_capacity(pair, time=1, rate=4 * rate, **how).feasible


def test_a_conserved_mean_still_has_the_variance_that_noise_gives():
    how = QUENCH | ROUGHLY | {"state": "neel", "channel": "depolarizing", "rate": 0.01, "depth": 4}
    seen = find_capacity(lattice_model("xxz", "line-3"), time=1, **how).observable
    assert seen.shots > 0.01 / seen.worst_bias**2
    balanced = find_capacity(lattice_model("xxz", "ring-4"), time=1, **how).observable
    assert balanced.shots is None or balanced.shots > 0.1 / balanced.worst_bias**2


def test_qsp_is_checked_while_its_shortest_circuit_loses_most():
    pair = lattice_model("ising", "line-2", J=0.1)
    how = QUENCH | {"construction": "lean", "max_bias": 0.1, "device": "quantinuum-h2"}
    early, later = (find_capacity(pair, time=time, **how).observable for time in (0.05, 0.8))
    assert later.worst_bias > 0.7 * early.worst_bias > abs(later.bias)
