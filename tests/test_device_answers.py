"""Capacity answers for real machines: their sentences, budgets, factors, times and limits."""

import math
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from judges import ODD_Y, aer_scores, random_state

from qspcap import (
    Channel,
    Design,
    Device,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    read_device,
    simulate_circuit,
    spin_chain,
)
from qspcap.cli.main import main
from qspcap.machines.presets import PRESETS

SHEET = """Date,Machine,1Q error,2Q error,Transport 1Q error,SPAM error
2030_01_01,A,1(1)E-06,1(1)E-05,1(1)E-06,1(1)E-04
2030_01_01,B,1(1)E-05,1(1)E-04,1(1)E-05,1(1)E-03
"""


def hazard(probability):
    return -math.log1p(-probability)


def printed(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split()), result.stderr


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_lowered_by_its_factor_just_meets_the_limit(name):
    answer = find_capacity(device=name)
    assert (answer.max_size, answer.feasible, answer.device) == (0, False, name)
    said = answer.sentence.split("Errors must fall by a factor of ")[1].removesuffix(".")
    assert float(said) == pytest.approx(answer.error_reduction, rel=0.05)
    noise = PRESETS[name].noise.scaled(1 / answer.error_reduction)
    assert find_capacity(2, noise=noise).failure == pytest.approx(0.1, rel=0.01)
    assert find_capacity(noise=noise.scaled(0.9)).max_size == 2


def test_a_rate_that_allows_nothing_is_answered_in_words(run):
    text, _ = printed("capacity", "--channel", "depolarizing", "--rate", 1e-3)
    assert text.startswith("With the paper circuit, no chain keeps within 10% failure")
    assert "0 to 0" not in text
    answer = run("capacity", "--channel", "depolarizing", "--rate", 1e-3)
    highest = run("capacity", "--channel", "depolarizing", "--chain", 2)["max_rate"]
    assert answer["error_reduction"] == pytest.approx(1e-3 / highest, rel=0.01)
    assert (answer["max_size"], answer["max_size_range"]) == (0, [0, 0])


def test_the_readme_shows_what_its_command_prints():
    readme = (Path(__file__).parent.parent / "README.md").read_text(encoding="utf-8")
    command, *answer = readme.split("```console\n$ qspcap ")[1].split("```")[0].splitlines()
    assert printed(*command.split())[0].startswith(" ".join(answer))


def test_too_few_qubits_are_named():
    perfect = Device(name="tiny", error_2q=1e-12, qubits=14)
    largest = find_capacity(device=perfect)
    assert (largest.max_size, largest.qubits, largest.feasible) == (4, 13, True)
    assert "needs more than the 14 qubits" in largest.sentence
    for answer in (
        find_capacity(5, device=perfect),
        find_capacity(5, device=perfect, longest=True),
    ):
        assert (answer.feasible, answer.error_reduction) == (False, None)
        assert "needs 16 qubits, and the machine has 14" in answer.sentence
    none = find_capacity(device=replace(perfect, qubits=5))
    assert none.max_size == 0
    assert "needs 9 qubits, and the machine has 5" in none.sentence
    noisy = find_capacity(5, device=replace(perfect, error_2q=1e-3))
    assert "needs 16 qubits" in noisy.sentence
    assert "Errors must fall" in noisy.sentence


def test_a_time_that_runs_backward_is_answered_like_any_other():
    asked = ("capacity", "--chain", 3, "--device", "quantinuum-h1", "--tau")
    assert printed(*asked, -2)[0].replace("-2", "2").replace("-0.", "0.") == printed(*asked, 2)[0]


def test_the_error_bar_covers_a_coarse_series():
    answer = find_capacity(3, channel="bit-flip", rate=1e-9, tau=4, depth=12)
    simulated = simulate_circuit(build_circuit(spin_chain(3), tau=4, depth=12)).failure
    assert abs(answer.failure - simulated) < 2 * answer.failure_stderr


def test_no_factor_is_offered_when_the_series_is_to_blame():
    answer = find_capacity(3, channel="bit-flip", rate=1e-9, depth=8)
    assert answer.error_reduction is None
    assert "the series alone" in answer.sentence


@pytest.mark.slow
def test_the_budget_agrees_with_simulating_each_source_alone():
    noise = read_device("ibm-heron").noise.scaled(1 / 300)
    answer = find_capacity(3, noise=noise, tau=3, depth=18)
    circuit = build_circuit(spin_chain(3), tau=3, depth=18, design=Design(gate_set="cnot"))
    hardware = noise.hardware
    quiet = replace(hardware, readout=0, idling=None)
    alone = {
        ("two-qubit gates", "routing"): Noise(noise.channels[:1], quiet),
        ("one-qubit gates",): Noise(noise.channels[1:], quiet),
        ("idling",): Noise((), replace(quiet, idling=hardware.idling)),
        ("readout",): Noise((), replace(quiet, readout=hardware.readout)),
    }
    series = hazard(simulate_circuit(circuit).failure)
    for sources, part in alone.items():
        simulated = hazard(simulate_circuit(circuit, part, trials=250).failure) - series
        modelled = sum(map(answer.budget.sources.get, sources)) * hazard(answer.failure)
        assert modelled == pytest.approx(simulated, rel=0.35), sources
    assert sum(answer.budget.sources.values()) == pytest.approx(1)
    assert sum(answer.budget.subcircuits.values()) == pytest.approx(1)


def test_the_budget_follows_a_channels_restrictions():
    noise = Noise(
        [Channel("bit-flip", 1e-6, subcircuits="select"), Channel("over-rotation", 1e-7, "prepare")]
    )
    budget = find_capacity(6, noise=noise).budget
    assert set(budget.subcircuits) == {"select", "prepare", "series"}
    assert budget.subcircuits["select"] == pytest.approx(budget.sources["bit-flip on select"])


@pytest.mark.parametrize("limit", [{"max_failure": 0.2}, {"max_infidelity": 0.01}])
def test_the_longest_time_is_the_last_that_meets_the_limit(limit):
    asked = {"channel": "depolarizing", "rate": 1e-6, **limit}
    answer = find_capacity(4, longest=True, **asked)
    assert find_capacity(4, tau=answer.max_tau, **asked).feasible
    assert not find_capacity(4, tau=1.01 * answer.max_tau, **asked).feasible
    assert answer.max_tau_range[0] < answer.max_tau == answer.tau < answer.max_tau_range[1]
    assert answer.max_time == pytest.approx(answer.max_tau / spin_chain(4).one_norm)


def test_no_time_at_all_is_said_so(run):
    answer = run("capacity", "--chain", 3, "--device", "ibm-eagle", "--longest")
    assert answer["max_tau"] == 0
    assert "no time is short enough" in answer["sentence"]
    assert answer["error_reduction"] > 1


@pytest.mark.slow
def test_aer_confirms_a_simulated_longest_time():
    noise = Noise.of("depolarizing", 1e-4)
    answer = find_capacity(ODD_Y, noise=noise, longest=True, max_failure=0.2)
    circuit = build_circuit(ODD_Y, tau=answer.max_tau, depth=answer.depth)
    assert answer.method == "simulated"
    assert aer_scores(circuit, random_state(2), noise).failure == pytest.approx(0.2, rel=0.15)


def test_a_limit_on_infidelity_gives_its_rate_and_its_repeats(run):
    asked = ("capacity", "--chain", 6, "--channel", "depolarizing", "--max-infidelity")
    for most in (0.01, 0.5):
        answer = run(*asked, most)
        assert answer["infidelity"] == pytest.approx(most, rel=0.01)
        assert answer["repeats"] == pytest.approx(1 / (1 - answer["failure"]))
        assert answer["budget"]["of"] == "infidelity"
    at_rate = {"channel": "depolarizing", "rate": 1e-6}
    least_infidelity = find_capacity(6, max_infidelity=0.1, **at_rate)
    for depth in range(least_infidelity.depth - 4, least_infidelity.depth + 6, 2):
        assert least_infidelity.infidelity <= find_capacity(6, depth=depth, **at_rate).infidelity


@pytest.mark.slow
@pytest.mark.parametrize("rate", [2e-3, 5e-3])
def test_the_model_knows_that_faults_can_hide_each_other(rate):
    answer = find_capacity(2, channel="depolarizing", rate=rate)
    circuit = build_circuit(spin_chain(2), tau=4, depth=answer.depth)
    exact = aer_scores(circuit, random_state(2), Noise.of("depolarizing", rate))
    assert answer.infidelity == pytest.approx(exact.infidelity, rel=0.2)
    assert answer.repeats == pytest.approx(1 / (1 - exact.failure), rel=0.2)


def test_simulate_builds_for_the_machine_and_says_what_it_assumed(run):
    asked = ("simulate", "--chain", 2, "--tau", 0.1, "--depth", 2, "--trials", 40)
    result = run(*asked, "--device", "google-willow")
    circuit = build_circuit(spin_chain(2), tau=0.1, depth=2, design=Design(gate_set="cnot"))
    bare = simulate_circuit(circuit, read_device("google-willow").noise, trials=40)
    assert result["failure"] == bare.failure
    assert result["failure_stderr"] > bare.failure_stderr
    assert "assumed 25 ns" in printed(*asked, "--device", "google-willow")[1]


@pytest.mark.parametrize(
    ("construction", "size", "error"),
    [("paper", 2, 0.43), ("lean", 3, 0.67), ("trotter", 4, 0.60), ("trotter", 10, 0.44)],
)
def test_each_kind_of_circuit_carries_its_own_error(construction, size, error):
    design = Design(construction=construction, gate_set="cnot")
    circuit = build_circuit(spin_chain(size), tau=0.1, depth=4, design=design)
    device = Device(name="good", error_2q=1e-4)
    bare = simulate_circuit(circuit, device.noise, trials=20)
    result = simulate_circuit(circuit, device=device, trials=20)
    added = math.sqrt(result.infidelity_stderr**2 - bare.infidelity_stderr**2)
    assert added == pytest.approx(error * hazard(bare.infidelity) * (1 - bare.infidelity))


def test_the_key_goes_to_the_file_that_needs_it(run, refusal, tmp_path):
    sheet, several = tmp_path / "sheet.csv", tmp_path / "several.json"
    sheet.write_text(SHEET)
    several.write_text('{"one": {"XZ": 1, "ZI": 2}, "two": {"XZY": 1, "ZII": 2}}')
    assert run("capacity", "--device", sheet, "--key", "b")["device"] == "B"
    asked = (
        "capacity",
        "--hamiltonian",
        several,
        "--tau",
        1,
        "--method",
        "estimate",
        "--key",
        "two",
    )
    assert run(*asked, "--device", "quantinuum-h1")["qubits"] == 6
    assert run(*asked, "--device", sheet, "--device-key", "A")["device"] == "A"
    assert "--device" in refusal("capacity", "--noise", sheet)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--device ibm-heron --longest", "needs a system"),
        ("--device ibm-heron --chain 3 --tau 2 --longest", "give no tau or time"),
        ("--channel bit-flip --chain 3 --longest", "needs the channel's rate"),
        ("--device ibm-heron --max-failure 0.1 --max-infidelity 0.1", "one limit"),
        ("--device ibm-heron --max-infidelity 2", "most infidelity"),
        ("--device ibm-heron --channel bit-flip", "its name and its rate"),
        ("--device ibm-herron", "did you mean 'ibm-heron'"),
        ("--device-key H1-1 --channel bit-flip --chain 3", "goes with --device"),
    ],
)
def test_a_muddled_question_is_refused(refusal, arguments, cause):
    assert cause in refusal("capacity", *arguments.split())


@pytest.mark.parametrize(("time", "has_signal"), [(0.1, True), (math.pi / 4, False)])
def test_an_answer_says_when_pure_noise_would_do_as_well(time, has_signal):
    spin = PauliSum.from_terms([(1.0, [(0, "X")]), (0.1, [(0, "Z"), (1, "Z")])])
    question = {"state": "zero", "observable": "Z0", "construction": "trotter", "max_bias": 0.1}
    answer = find_capacity(spin, time=time, device="ibm-heron", **question)
    assert ("Pure noise" not in answer.sentence) == has_signal
    assert f"the worst bias takes {answer.observable.shots:,} shots" in answer.sentence


def test_the_longest_time_comes_with_its_range():
    answer = find_capacity(2, device="quantinuum-h1", construction="trotter", longest=True)
    stated = answer.sentence.partition("that tau is from ")[2].partition(". ")[0].rstrip(".")
    assert tuple(map(float, stated.split(" to "))) == pytest.approx(answer.max_tau_range, rel=0.05)


@pytest.mark.parametrize(("name", "is_ideal"), [("google-willow", True), ("quantinuum-h2", False)])
def test_a_file_for_a_presets_lattice_says_that_it_needs_mapping(name, is_ideal, tmp_path):
    formula = ("--chain", 4, "--tau", 1, "--construction", "trotter", "--depth", 1)
    _, notes = printed("circuit", *formula, "--device", name, "--output", tmp_path / "run.qasm")
    assert ("let your compiler map them" in notes) == is_ideal


def test_an_over_rotated_run_says_that_it_lacks_the_papers_echo():
    run = ("simulate", "--chain", 2, "--tau", 1, "--depth", 6, "--rate", 1e-5, "--channel")
    assert "--echo symmetric" in printed(*run, "over-rotation")[1]
    assert not printed(*run, "over-rotation", "--echo", "none")[1]
    assert not printed(*run, "bit-flip")[1]
