"""The last stage: with the paper's constants it must give the paper's answers (its section 5)."""

import math
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from references import reference_answer, reference_fold
from scipy.optimize import curve_fit

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    build_circuit,
    find_capacity,
    simulate_circuit,
    spin_chain,
)
from qspcap.algorithms.components import calibrated_noise
from qspcap.algorithms.cost import Cost
from qspcap.algorithms.limit import Limit
from qspcap.algorithms.qsp.calibration import SHIPPED, ChannelFits, Measured, fit_over_rotation
from qspcap.algorithms.qsp.extrapolate import Extrapolation
from qspcap.algorithms.qsp.fits import Fit, fit
from qspcap.algorithms.qsp.folded_runs import load_folded_runs
from qspcap.algorithms.qsp.search import best_depth
from qspcap.algorithms.question import Sought
from qspcap.capacity.axes import AXES
from qspcap.capacity.frontier import Frontier
from qspcap.cli.main import main
from qspcap.settings import read_settings
from qspcap.storage import load_record, save_record
from qspcap.study.claims import Claim, verdict
from qspcap.values import Value


def published(**fits):
    """A model of the paper's 11-spin chain, from the shape and parameters of each of its fits."""
    curves = {name: Fit(shape, parameters) for name, (shape, *parameters) in fits.items()}
    return ChannelFits(size=11, cost=Cost(gates=440, controls=6), fits=curves)


PAPER = {
    "ideal": published(failure=("proportional", 2.93), infidelity=("proportional", 0.833)),
    "bit-flip": published(failure=("proportional", 786.7), infidelity=("proportional", 38.8)),
    "depolarizing": published(failure=("proportional", 594), infidelity=("proportional", 51)),
    "over-rotation": published(
        prepare=("constant", 2470),
        power=("power", 19.4, 330, 0.82),
        linear=("linear", 6.3, 449.4),
        infidelity=("power", 3.70, 11.3, 1.17),
    ),
}


def papers_answer(size, channel, rate, law="power"):
    """Our model with the paper's constants, and its gate counts from section 4.2, at tau = n²."""
    controls = math.ceil(math.log2(4 * size))
    tabulated = {3: 120, 9: 392, 50: 1819}
    gates = tabulated.get(size, 24.0 * size + 2.3 * controls + 2.9 * 2**controls)
    model = Extrapolation(PAPER, Cost(gates, controls), Design(), scaling="gates", law=law)
    return model.at(Noise.of(channel, rate), size**2)


@pytest.mark.parametrize(
    ("channel", "law", "rate", "within"),
    [
        ("bit-flip", "power", 6e-9, 0.1),
        ("over-rotation", "power", 1e-6, 0.2),
        ("over-rotation", "linear", 1e-6, 0.1),
    ],
)
def test_the_papers_constants_give_its_rates(channel, law, rate, within):
    rates = Frontier(lambda trial: papers_answer(50, channel, trial, law), AXES[Sought.RATE])
    found = rates.crossing(Limit(0.1), 1e-9)
    assert found.at.value == pytest.approx(rate, rel=within)
    assert found.run.failure == pytest.approx(0.1, rel=1e-4)


@pytest.mark.parametrize(
    ("channel", "rate", "size"),
    [("over-rotation", 1e-5, 16), ("depolarizing", 1e-6, 9), ("bit-flip", 1e-5, 3)],
)
def test_the_papers_constants_give_its_sizes(channel, rate, size):
    sizes = Frontier(lambda n: papers_answer(n, channel, rate), AXES[Sought.SIZE])
    assert sizes.crossing(Limit(0.1), 4).at.value == size


@pytest.mark.parametrize("channel", ["bit-flip", "over-rotation"])
def test_failure_saturates(channel):
    failures = [papers_answer(50, channel, rate).failure for rate in 10.0 ** np.arange(-12, 1)]
    assert failures == sorted(failures)
    assert failures[0] > 0
    assert failures[-1] == 1


def test_the_rest_is_implied_at_times_where_it_is_not_run():
    def points(times, per_rate):
        failures = [Value(-math.expm1(-1e-6 * per_rate(tau))) for tau in times]
        return [
            Measured(tau, 0, 0.0, 1e-6, failure, failure, {})
            for tau, failure in zip(times, failures, strict=True)
        ]

    times = [8, 480, 24, 160, 64]
    whole = points(times, lambda tau: 4000 + 3000 + 9000 + 70 * tau**0.9)
    rest = points([8, 24], lambda tau: 9000 + 70 * tau**0.9)
    fits = fit_over_rotation(whole, points(times, lambda _: 4000), rest, PAPER["ideal"])
    assert fits["interference"].parameters == pytest.approx([3000])
    assert fits["power"].parameters == pytest.approx([70, 9000, 0.9], rel=1e-4)


def test_the_power_fit_and_its_errors_match_scipy():
    x = np.array([8.0, 16, 32, 64, 128, 256, 512])
    errors = 0.03 * (20 * x**0.8 + 300)
    y = 20 * x**0.8 + 300 + 0.5 * errors * np.random.default_rng(0).normal(size=7)
    best, covariance = curve_fit(
        lambda t, a, b, c: a * t**c + b, x, y, (20, 300, 0.8), errors, True
    )
    ours = fit("power", x, list(map(Value, y, errors)))
    assert ours.parameters == pytest.approx(best, rel=1e-4)
    assert np.array(ours.covariance) == pytest.approx(covariance, rel=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize("noise", [Noise.of("depolarizing", 1e-5), Noise.of("over-rotation", 1e-6)])
def test_the_depth_chosen_is_the_best(noise):
    chain, design = spin_chain(3), Design(echo="symmetric")
    failures = {
        depth: simulate_circuit(
            build_circuit(chain, tau=6, depth=depth, design=design), noise, trials=400
        ).failure
        for depth in range(16, 34, 2)
    }
    assert failures[best_depth(chain, 6, noise, design)] < 1.05 * min(failures.values())


@pytest.mark.slow
@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("channel", ["depolarizing", "phase-damping", "over-rotation"])
def test_the_shipped_calibration_predicts_a_fresh_simulation(construction, channel):
    question = {
        "channel": channel,
        "rate": 1e-7,
        "tau": 30,
        "construction": construction,
        "seed": 77,
    }
    model, simulated = find_capacity(11, **question), reference_answer(11, **question)
    assert model.method == "calibrated"
    assert model.failure == pytest.approx(
        simulated.failure, rel=0.25 if channel == "over-rotation" else 0.12
    )


@pytest.mark.slow
@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_a_short_damped_chain_is_answered_as_it_simulates(size, construction):
    question = {"channel": "amplitude-damping", "rate": 1e-5, "construction": construction}
    model, simulated = find_capacity(size, **question), reference_answer(size, **question)
    assert model.outside is None
    assert model.failure == pytest.approx(simulated.failure, rel=0.1)
    error = math.hypot(model.infidelity_stderr, simulated.infidelity_stderr)
    assert abs(model.infidelity - simulated.infidelity) < 2.5 * error


def test_a_device_is_estimated_from_the_real_circuit():
    chain = spin_chain(9, seed=5)
    noise = Noise(
        (
            Channel("depolarizing", 1e-6, gates=("three-qubit",)),
            Channel("pauli", 3e-7, bias=(0, 1, 2)),
        )
    )
    estimated, simulated = (
        find_capacity(chain, noise=noise, tau=10, method=m) for m in ("estimate", "auto")
    )
    assert (estimated.method, simulated.method) == ("estimated", "simulated")
    assert estimated.failure == pytest.approx(simulated.failure, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(("channel", "gain"), [("depolarizing", 2), ("over-rotation", 3)])
def test_lean_beats_the_paper(channel, gain):
    question = {"channel": channel, "rate": 1e-7, "seed": 31, "relative_error": 0.015}
    paper = reference_answer(11, construction="paper", **question)
    lean = find_capacity(11, construction="lean", method="simulate", **question)
    assert paper.failure > gain * lean.failure
    assert lean.infidelity < paper.infidelity + 2 * math.hypot(
        paper.infidelity_stderr, lean.infidelity_stderr
    )


@pytest.mark.parametrize(
    ("low", "high", "within", "ours", "expected"),
    [
        (100, 100, 1.15, Value(114), "reproduced"),
        (100, 100, 1.15, Value(120), "differs"),
        (100, 100, 1.15, Value(120, 3), "differs"),
        (100, 100, 1.15, Value(120, 11), "reproduced"),
        (100, math.inf, 1, Value(99), "differs"),
        (100, math.inf, 1, Value(187, 25), "reproduced"),
        (0.1, 0.1, 3, Value(0.4, 0.22), "differs"),
        (3, 3, 1.35, Value(0), "differs"),
        (100, 100, 1.15, None, "not run at this size"),
    ],
)
def test_the_verdict_rule(low, high, within, ours, expected):
    assert verdict(Claim("", "", "", low, high, 0, within, None, {}, ""), ours) == expected


def chain_answer(size, tau, channel="over-rotation", rate=1e-7, **more):
    return find_capacity(size, channel=channel, rate=rate, tau=tau, **more)


def relative_error_of_hazard(answer):
    return answer.failure_stderr / (1 - answer.failure) / -math.log1p(-answer.failure)


def shipped_runs(construction, channel):
    runs = load_folded_runs(SHIPPED)
    return [run for run in runs if (run.construction, run.channel) == (construction, channel)]


@pytest.mark.slow
def test_fifty_spins_under_over_rotation_are_answered_as_their_circuit_runs(run):
    """The extrapolation from 11 spins gives less than half of this."""
    asked = ("--chain", 50, "--tau", 8, "--channel", "over-rotation", "--rate", 1e-7)
    answer = run("capacity", *asked)
    design = Design(echo="symmetric")
    circuit = build_circuit(spin_chain(50), tau=8, depth=answer["depth"], design=design)
    fresh = reference_fold(circuit, Noise.of("over-rotation", 1e-7), 7, order=0)
    assert (answer["method"], answer["fold"], answer.get("outside")) == ("calibrated", 6, None)
    assert answer["failure"] == pytest.approx(fresh.failure, rel=0.1)


@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize(
    "channel", ["depolarizing", "bit-flip", "phase-flip", "over-rotation", "over-rotation-angle"]
)
def test_the_shipped_runs_lie_on_both_sides_of_each_step_in_ctl(construction, channel):
    runs = shipped_runs(construction, channel)
    assert {run.size for run in runs} >= {4, 5, 8, 9, 16, 17, 32, 33, 50}
    for size in (3, 11, 24, 33, 50):
        rate = min(runs, key=lambda run: (abs(run.size - size), -run.tau)).rate
        noise = calibrated_noise(channel, rate)
        assert find_capacity(size, noise=noise, construction=construction).outside is None


def test_the_shipped_calibration_is_that_of_its_config():
    provenance = load_record(SHIPPED, "calibration")["provenance"]
    config = read_settings(Path(__file__).parent.parent / "config/calibration.yaml")
    assert provenance["name"] == config["name"]
    assert provenance["calibration"]["folded"] == config["calibration"]["folded"]


@pytest.mark.parametrize("channel", ["depolarizing", "over-rotation"])
def test_an_answer_at_a_run_is_that_run(channel):
    run = next(run for run in shipped_runs("paper", channel) if run.size == 33)
    answer = chain_answer(33, run.tau, channel, run.rate, depth=run.depth)
    with_chains = run.failure.plus(Value(0.0, 0.06 / math.sqrt(33) * run.failure.value))
    assert (answer.failure, answer.failure_stderr) == pytest.approx(with_chains, rel=0.01)
    assert answer.infidelity == pytest.approx(run.infidelity.value, rel=0.01)


@pytest.mark.parametrize(
    ("channel", "rate", "inside", "beyond", "outside"),
    [
        ("bit-flip", 1e-10, (64, 1000), (200, 1000), ("size",)),
        ("bit-flip", 1e-10, (17, 289), (17, 20_000), ("time",)),
        ("over-rotation", 1e-7, (50, 480), (50, 9000), ("time",)),
        ("over-rotation", 1e-7, (50, 8), (100, 8), ("size",)),
    ],
)
def test_outside_the_runs_an_answer_says_so_and_is_less_sure(
    channel, rate, inside, beyond, outside
):
    near, far = (chain_answer(*place, channel, rate) for place in (inside, beyond))
    assert (near.outside, far.outside) == (None, outside)
    assert relative_error_of_hazard(far) > 1.3 * relative_error_of_hazard(near)


def test_a_far_rate_of_over_rotation_is_flagged():
    printed = CliRunner().invoke(main, "capacity --chain 50 --channel over-rotation --rate 1e-10")
    assert "did not run this rate" in printed.output


@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_over_rotations_error_bar_stops_growing_where_its_harm_is_linear(construction):
    ask = partial(find_capacity, 50, channel="over-rotation", construction=construction)
    answers = [ask(reading="angle", max_infidelity=most) for most in (1e-4, 1e-9)]
    low, lowest = (one.max_rate_stderr / one.max_rate for one in answers)
    assert lowest == pytest.approx(low, rel=0.02)
    assert lowest < 1.5


def test_a_calibration_with_no_folded_runs_still_answers(tmp_path):
    content = load_record(SHIPPED, "calibration")
    del content["folded"]
    save_record(tmp_path / "mine.json", "calibration", content)
    answer = chain_answer(50, 8, calibration=tmp_path / "mine.json")
    assert (answer.fold, answer.outside) == (None, ("channel",))
    assert abs(answer.failure - chain_answer(50, 8).failure) < 3 * answer.failure_stderr


@pytest.fixture
def partial_calibration(tmp_path):
    """A calibration with no fits for the lean construction, nor for bit flips."""
    content = load_record(SHIPPED, "calibration")
    del content["models"]["lean"]
    del content["models"]["paper"]["bit-flip"]
    save_record(tmp_path / "partial.json", "calibration", content)
    return tmp_path / "partial.json"


@pytest.mark.parametrize(
    ("lacking", "named"),
    [
        ({"channel": "phase-flip", "construction": "lean"}, "lean construction"),
        ({"channel": "bit-flip"}, "bit-flip channel"),
    ],
)
@pytest.mark.parametrize(
    "question",
    [
        {"rate": 1e-6},
        {"system": 5},
        {"system": 5, "rate": 1e-6},
        {"system": spin_chain(3), "tau": 2, "method": "estimate"},
        {"system": spin_chain(3), "tau": 2, "rate": 1e-6, "method": "estimate"},
    ],
)
def test_what_the_calibration_lacks_is_refused(partial_calibration, lacking, named, question):
    with pytest.raises(InputError, match=f"{named}: rebuild results/calibration.json"):
        find_capacity(calibration=partial_calibration, **lacking, **question)


def test_the_command_shows_only_what_is_calibrated(partial_calibration, run, refusal):
    asked = ("capacity", "--chain", 5, "--calibration", partial_calibration)
    assert list(run(*asked, "--channel", "phase-flip")["constructions"]) == ["paper", "trotter"]
    assert "bit-flip channel: rebuild" in refusal(*asked, "--channel", "bit-flip")
