"""The four questions agree with each other, whatever the construction, measure and channel."""

import re
import time
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from click.testing import CliRunner
from judges import random_hamiltonian

from qspcap import (
    Channel,
    Device,
    InputError,
    Noise,
    PauliSum,
    find_capacity,
    read_device,
    spin_chain,
)
from qspcap.algorithms.merits import MERITS
from qspcap.algorithms.qsp.calibration import SHIPPED
from qspcap.algorithms.registry import ALGORITHMS
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.cli import progress
from qspcap.cli.main import main
from qspcap.noise.channels import CHANNELS
from qspcap.seeds import derive_seed
from qspcap.storage import load_record, save_record

JUST_PAST = 1.01
OF_THE_STATE = [name for name, merit in MERITS.items() if not merit.needs_observable]


def said(answer, words):
    return float(re.search(rf"{words} ([\d.,e-]*\d)", answer.sentence)[1].replace(",", ""))


def assert_the_questions_agree(construction, merit, channel, seed):
    random = np.random.default_rng(derive_seed(construction, merit, channel, seed))
    size = int(random.integers(2, 13))
    tau = None if random.random() < 0.5 else 10 ** random.uniform(-1, 2.5)
    question = {"construction": construction, f"max_{merit}": 10 ** random.uniform(-4, -0.7)}
    if channel == "over-rotation":
        question["reading"] = str(random.choice(["rotation", "power", "angle"]))
    ask = partial(find_capacity, channel=channel, **question)

    highest = ask(size, tau=tau)
    rate = highest.max_rate
    assert ask(size, tau=tau, rate=rate).feasible
    assert ask(size, tau=tau, rate=said(highest, "up to")).feasible
    over = ask(size, tau=tau, rate=2 * rate)
    assert not over.feasible
    assert over.error_reduction == pytest.approx(2, rel=0.01)
    assert not ask(size, tau=tau, rate=JUST_PAST * rate).feasible

    ask = partial(ask, rate=rate)
    longest = ask(size, longest=True)
    assert longest.max_tau >= highest.tau / JUST_PAST
    assert ask(size, tau=longest.max_tau).feasible
    assert ask(size, tau=said(longest, "tau =")).feasible
    assert not ask(size, tau=JUST_PAST * longest.max_tau).feasible

    largest = ask(tau=tau).max_size
    assert largest >= size
    assert ask(largest, tau=tau).feasible
    assert not any(ask(largest + more, tau=tau).feasible for more in (1, 2) if largest < 299)


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("merit", OF_THE_STATE)
@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_what_one_question_names_the_others_accept(construction, merit, channel):
    assert_the_questions_agree(construction, merit, channel, seed=0)


@pytest.mark.parametrize("merit", OF_THE_STATE)
@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_a_limit_that_is_found_by_simulation_is_met_there(construction, merit):
    hamiltonian = random_hamiltonian(1, qubits=2, terms=4)
    question = {"channel": "over-rotation", "construction": construction, f"max_{merit}": 0.02}
    highest = find_capacity(hamiltonian, tau=4, **question)
    assert highest.method == "simulated"
    assert find_capacity(hamiltonian, tau=4, rate=highest.max_rate, **question).feasible
    assert not find_capacity(hamiltonian, tau=4, rate=1.3 * highest.max_rate, **question).feasible


def test_the_longest_time_is_past_any_shorter_one_that_fails(run):
    asked = ("capacity", "--chain", 33, "--channel", "over-rotation", "--max-failure", 0.001)
    rate = 0.999 * run(*asked, "--tau", 106)["max_rate"]
    assert not run(*asked, "--rate", rate, "--tau", 0.7)["feasible"]
    assert run(*asked, "--rate", rate, "--longest")["max_tau"] >= 106


def test_four_sites_pass_though_two_do_not(run):
    asked = ("capacity", "--channel", "over-rotation", "--rate", 2.33e-6, "--max-infidelity", 1e-3)
    assert run(*asked)["max_size"] == 4
    ask = partial(find_capacity, channel="over-rotation", reading="angle", max_infidelity=1e-4)
    rate = 0.999 * ask(3).max_rate
    assert not ask(2, rate=rate).feasible
    assert ask(rate=rate).max_size >= 3


def test_thirty_three_sites_pass_though_thirty_two_do_not():
    ask = partial(find_capacity, channel="over-rotation", rate=1e-6, construction="lean")
    assert (ask().max_size, ask(32).feasible) == (33, False)


def test_an_even_ring_fits_a_lattice_that_an_odd_one_does_not():
    machine = Device(error_2q=1e-5, qubits=60, coupling="heavy-hex")
    ask = partial(find_capacity, device=machine, construction="trotter")
    largest = ask().max_size
    assert [ask(largest + more).feasible for more in (-1, 0, 1, 2)] == [False, True, False, False]


def test_the_table_names_a_rate_that_passes():
    for size in (5, 6, 7):
        asked = f"capacity --chain {size} --channel bit-flip"
        rates = re.search(r"max rate +(\S+) .*?  (\S+)", CliRunner().invoke(main, asked).stdout)
        for construction, rate in zip(("paper", "lean"), rates.groups(), strict=True):
            question = {"channel": "bit-flip", "construction": construction}
            assert find_capacity(size, rate=float(rate), **question).feasible


@pytest.mark.parametrize("question", [{"system": 2}, {"system": 2, "longest": True}, {}])
def test_a_near_miss_is_too_close_to_call(question):
    tau = 1e-3 if "longest" in question else None
    factor = find_capacity(2, device="quantinuum-h2", tau=tau, max_failure=0.01).error_reduction

    def ask(miss):
        noise = read_device("quantinuum-h2").noise
        return find_capacity(noise=noise.scaled(miss / factor), max_failure=0.01, **question)

    near, far = ask(1.1), ask(3)
    assert (near.feasible, near.is_clear, far.feasible, far.is_clear) == (False, False, False, True)
    assert "too close to call" in near.sentence
    assert "too close to call" not in far.sentence


def test_a_narrow_pass_is_too_close_to_call_too():
    ask = partial(find_capacity, 9, channel="depolarizing")
    near, far = (ask(rate=share * ask().max_rate) for share in (0.99, 0.5))
    assert (near.feasible, near.is_clear, far.is_clear) == (True, False, True)
    assert "too close to call" in near.sentence


def test_an_estimates_error_bar_covers_a_simulation():
    hopping = [(0.2, [(0, end), (1, "Z"), (2, "Z"), (3, end)]) for end in "XY"]
    pairs = [(0.1, [(i, "Z"), (j, "Z")]) for i in range(4) for j in range(i)]
    molecule = PauliSum.from_terms([*hopping, *pairs, *((0.5, [(i, "Z")]) for i in range(4))])
    ask = partial(find_capacity, molecule, channel="depolarizing", rate=1e-7, tau=8)
    estimated = ask(construction="lean", method="estimate")
    simulated = ask(construction="lean", depth=estimated.depth)
    for name in ("failure", "infidelity"):
        error = 2 * getattr(estimated, f"{name}_stderr")
        assert getattr(simulated, name) == pytest.approx(getattr(estimated, name), abs=error)


def test_noise_that_matches_no_gate_is_refused(refusal, tmp_path):
    (tmp_path / "t.yaml").write_text("- {channel: depolarizing, rate: 0.01, gates: [t, tdg]}")
    for system in (["--chain", 4], []):
        assert "no channel" in refusal("capacity", *system, "--noise", tmp_path / "t.yaml")
    with pytest.raises(InputError, match="no channel"):
        find_capacity(4, noise=Noise.of("bit-flip", 1e-3, gates="ccx"), construction="trotter")


def test_a_channel_that_matches_no_gate_is_named_beside_the_answer():
    noise = Noise([Channel("bit-flip", 1e-6), Channel("phase-flip", 1e-2, gates="t")])
    answer = find_capacity(4, noise=noise)
    assert answer.failure == find_capacity(4, channel="bit-flip", rate=1e-6).failure
    assert "Channel 2, phase-flip, matches no gate" in answer.sentence
    on_a_machine = find_capacity(4, noise=Noise(noise.channels[1:]), device="quantinuum-h2")
    assert "matches no gate" not in on_a_machine.sentence


@pytest.mark.parametrize("lacking", ["lean", "bit-flip"])
def test_a_simulation_needs_no_calibration_of_its_own(tmp_path, lacking):
    content = load_record(SHIPPED, "calibration")
    for models in (content["models"], content["models"]["lean"]):
        models.pop(lacking, None)
    save_record(tmp_path / "partial.json", "calibration", content)
    question = {"channel": "bit-flip", "rate": 1e-5, "construction": "lean", "method": "simulate"}
    answer = find_capacity(2, calibration=tmp_path / "partial.json", **question)
    assert (answer.method, answer.failure) == ("simulated", find_capacity(2, **question).failure)


@pytest.mark.parametrize(("system", "method"), [(spin_chain(10), "auto"), (10, "simulate")])
def test_a_formula_does_not_wait_for_qsps_simulations(system, method):
    question = {"channel": "over-rotation", "rate": 1e-7, "tau": 100, "method": method}
    answer = find_capacity(system, construction="trotter", compare=True, **question)
    assert answer.method == "simulated"
    assert not {other.method for other in answer.others} & {"simulated", "folded"}
    assert answer.verdict.run is not None


def test_a_long_wait_shows_a_line_now_and_then_when_piped(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET", 0.0)
    monkeypatch.setattr(progress, "_BETWEEN_LINES", 0.01)
    shown = ""
    with progress.working("simulating", total=40) as count:
        count()
        while shown.count("1/40") < 2:
            time.sleep(0.01)
            shown += capsys.readouterr().err
    assert "\r" not in shown


def test_a_quick_command_shows_no_progress(capsys):
    with progress.working("simulating"):
        pass
    assert capsys.readouterr().err == ""


def test_a_certain_failure_is_not_too_close_to_call():
    answer = find_capacity(17, channel="over-rotation", rate=1e-3)
    assert (answer.failure, answer.is_clear) == (1, True)


def test_two_algorithms_that_both_post_select_are_compared_at_equal_failure():
    twin = replace(ALGORITHMS["qsp"], name="twin", title="its twin")
    two = {
        "paper": CONSTRUCTIONS["paper"],
        "lean": replace(CONSTRUCTIONS["lean"], algorithm="twin"),
    }
    with patch.dict(ALGORITHMS, twin=twin), patch.dict(CONSTRUCTIONS, two, clear=True):
        verdict = find_capacity(5, channel="bit-flip", compare=True).verdict
    assert verdict.sentence.startswith("Run the lean circuit. At an equal failure of 10%")


def test_no_factor_helps_too_shallow_a_circuit_on_a_machine():
    answer = find_capacity(3, device="ibm-heron", depth=8)
    assert (answer.error_reduction, "go deeper" in answer.sentence) == (None, True)
