"""Channels, sampling and noise files, against Aer and SciPy's binomial distribution."""

from pathlib import Path

import numpy as np
import pytest
from judges import ODD_Y, aer_scores, random_state
from scipy.stats import binom

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    build_circuit,
    read_noise,
    simulate_circuit,
    spin_chain,
)
from qspcap.noise.sharing import SHARED_TRIALS, place_shared
from qspcap.noise.trials import Placement, place_faults
from qspcap.noise.weights import binomial
from qspcap.simulate.run import Simulation

PAULI = ["depolarizing", "bit-flip", "phase-flip", "phase-damping"]
STOCHASTIC = [*PAULI, "amplitude-damping"]
STATE = random_state(2)
CIRCUIT = build_circuit(ODD_Y, tau=1, depth=10)
LEAN = build_circuit(ODD_Y, tau=1, depth=8, design=Design(construction="lean"))


def mixed(rate):
    """Every sort of channel at once, with every sort of restriction."""
    return Noise(
        (
            Channel("over-rotation", rate / 2, gates=("rotation", "cx")),
            Channel("amplitude-damping", rate, registers=("tgt", "anc")),
            Channel("depolarizing", rate / 3, gates=("one-qubit",)),
            Channel("depolarizing", rate, gates=("three-qubit",), subcircuits=("select",)),
            Channel("pauli", rate / 2, bias=(1, 2, 10)),
        )
    )


def assert_agrees(estimate, exact, precision):
    """The estimate is within four standard errors, and those are small enough to mean something."""
    assert abs(estimate.failure - exact.failure) <= 4 * estimate.failure_stderr + estimate.tail
    assert abs(estimate.infidelity - exact.infidelity) <= 4 * estimate.infidelity_stderr
    assert estimate.failure_stderr < precision * exact.failure


# About 400 slots, so the higher rate gives three faults a run.
@pytest.mark.slow
@pytest.mark.parametrize("rate", [1e-6, 7e-3])
@pytest.mark.parametrize("name", [*STOCHASTIC, "mixed"])
def test_channels_agree_with_the_density_matrix(name, rate):
    noise = mixed(rate) if name == "mixed" else Noise.of(name, rate)
    estimate = simulate_circuit(CIRCUIT, noise, state=STATE, trials=1200)
    assert_agrees(estimate, aer_scores(CIRCUIT, STATE, noise), 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("rate", [1e-6, 1e-3])
@pytest.mark.parametrize("where", [{}, {"subcircuits": "select"}])
def test_shared_trials_serve_each_pauli_channel(rate, where):
    placements = place_shared(CIRCUIT, Noise.of("depolarizing", rate, **where), trials=900, seed=0)
    simulation = Simulation(CIRCUIT, Noise.of("depolarizing", rate, **where), state=STATE)
    samples = simulation.samples(list(placements.values()))
    assert list(placements) == PAULI
    for name, sample in zip(placements, samples, strict=True):
        assert sample.estimate().trials == 900
        exact = aer_scores(CIRCUIT, STATE, Noise.of(name, rate, **where))
        assert_agrees(sample.estimate(), exact, 0.05)


def test_sharing_leaves_a_channels_own_trials_distinct():
    circuit = build_circuit(spin_chain(11), tau=64, depth=160)
    placements = place_shared(circuit, Noise.of("bit-flip", 1e-8), trials=250, seed=0).values()
    faults = [{trial.faults for trial in placement.trials[1:]} for placement in placements]
    assert min(map(len, faults)) > 245
    assert len(set().union(*faults)) == pytest.approx(250 * SHARED_TRIALS, rel=0.06)


@pytest.mark.parametrize("noise", [Noise.of("depolarizing", 1e-3), mixed(1e-3)])
def test_the_lean_circuit_agrees_too(noise):
    estimate = simulate_circuit(LEAN, noise, state=STATE, trials=1000)
    assert_agrees(estimate, aer_scores(LEAN, STATE, noise), 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("reading", ["rotation", "power", "angle"])
@pytest.mark.parametrize("subcircuits", [(), ("prepare",), ("select", "phase")])
@pytest.mark.parametrize(
    "design", [Design(), Design(echo="symmetric", gate_set="cnot"), Design(construction="lean")]
)
def test_over_rotation_agrees_with_the_state_vector(reading, subcircuits, design):
    circuit = build_circuit(spin_chain(3), tau=1, depth=4, design=design)
    state = random_state(3)
    noise = Noise.of("over-rotation", 1e-5, reading=reading, subcircuits=subcircuits)
    ours = simulate_circuit(circuit, noise, state=state)
    assert (ours.failure, ours.infidelity) == pytest.approx(
        aer_scores(circuit, state, noise), rel=1e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize("rate", [1e-5, 3e-3])
def test_standard_errors_cover_the_exact_value(rate):
    noise = Noise.of("depolarizing", rate)
    exact = aer_scores(CIRCUIT, STATE, noise)
    simulation = Simulation(CIRCUIT, noise, state=STATE)
    placements = [place_faults(CIRCUIT, noise, trials=150, seed=seed) for seed in range(80)]
    runs = [simulation.sample(placement).estimate() for placement in placements]
    z_failure = [(run.failure - exact.failure) / run.failure_stderr for run in runs]
    z_infidelity = [(run.infidelity - exact.infidelity) / run.infidelity_stderr for run in runs]
    for z_scores in (z_failure, z_infidelity):
        assert 0.52 < np.mean(np.abs(z_scores) < 1) < 0.84  # 68%, within three binomial errors
        assert np.mean(np.abs(z_scores) < 2) > 0.86


@pytest.mark.slow
def test_damping_is_right_up_to_its_limit_and_refused_beyond():
    slots = CIRCUIT.counts()["slots"]
    noise = Noise.of("amplitude-damping", 11.9 / slots)
    estimate = simulate_circuit(CIRCUIT, noise, state=STATE, trials=1000)
    assert_agrees(estimate, aer_scores(CIRCUIT, STATE, noise), 0.25)
    with pytest.raises(InputError, match="trusted"):
        simulate_circuit(CIRCUIT, Noise.of("amplitude-damping", 0.1))


def test_one_set_of_trials_serves_other_rates():
    sample = Simulation(CIRCUIT, Noise.of("depolarizing", 2e-3), state=STATE).collect(trials=2000)
    for scale in (1e-4, 0.1, 1.5):
        assert_agrees(
            sample.estimate(scale),
            aer_scores(CIRCUIT, STATE, Noise.of("depolarizing", 2e-3 * scale)),
            0.05,
        )


def test_coherent_noise_is_not_reweighted():
    with pytest.raises(InputError, match="each rate"):
        Simulation(CIRCUIT, Noise.of("over-rotation", 1e-6)).collect().estimate(2)


@pytest.mark.parametrize(("rate", "size"), [(1e-12, 10**10), (0.01, 500), (1.0, 7), (0.0, 7)])
def test_binomial_weights(rate, size):
    assert binomial(rate, size, 30) == pytest.approx(
        binom.pmf(np.arange(31), size, rate), rel=1e-9, abs=1e-300
    )


@pytest.mark.parametrize("trials", [1, 2, 9, 50, 300])
@pytest.mark.parametrize("rate", [1e-9, 1e-3, 0.1, 1.0])
def test_strata_and_tail_cover_everything(trials, rate):
    placement = place_faults(CIRCUIT, Noise.of("bit-flip", rate), trials=trials, seed=0)
    slots = CIRCUIT.counts()["slots"]
    tail = binom.sf(placement.most_faults, slots, rate)
    assert len(placement.trials) == 1 + trials
    assert sum(stratum.probability for stratum in placement.strata) + tail == pytest.approx(1)
    assert tail <= 1e-4 * binom.sf(0, slots, rate)
    assert Placement.from_record(placement.to_record()) == placement


def test_sampling_stops_at_the_error_asked_for():
    loose, tight = (
        simulate_circuit(CIRCUIT, Noise.of("phase-flip", 1e-4), relative_error=e)
        for e in (0.1, 0.02)
    )
    assert loose.trials < tight.trials
    assert 0.015 < tight.failure_stderr / tight.failure <= 0.02


def test_the_example_device_reads():
    noise = read_noise(Path(__file__).parent.parent / "config/examples/device.yaml")
    assert [channel.name for channel in noise.channels] == [
        *["depolarizing"] * 3,
        "pauli",
        "over-rotation",
    ]
    assert noise.channels[3].pauli_rates == pytest.approx((2e-6 / 22, 2e-6 / 22, 40e-6 / 22))


@pytest.mark.parametrize(
    "text",
    [
        "channel: bit-flip\nrate: 1e-6\ngates: cx",
        '{"channels": [\n\t{"channel": "Bit_Flip", "rate": 1E-06, "gate": ["CX"]}]}',
        "- {channel: bit flip, rate: '0,000001', gates: [cx]}",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_noise_files_in_usual_spellings(tmp_path, text, encoding):
    (tmp_path / "device").write_text(text, encoding, newline="\r\n")
    assert read_noise(tmp_path / "device") == Noise.of("bit-flip", 1e-6, gates=("cx",))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no channels"),
        ("channel: depolarising\nrate: 2", "between 0 and 1"),
        ("channel: bit-flop\nrate: 0.1", "did you mean 'bit-flip'"),
        ("channel: bit-flip\nrat: 0.1", "did you mean 'rate'"),
        ("channel: bit-flip\nrate: 0.1\nrate: 0.2", "line 3 repeats"),
        ("channel: pauli\nrate: 0.1", "needs a bias"),
        ("channels: [1, 2", "line"),
        ("channels: !!python/object/apply:os.getcwd []", "constructor"),
        ("[" * 5000, "nested"),
        ("channels: &a [*a, *a]", "limit"),
    ],
)
def test_bad_noise_files_name_their_cause(tmp_path, text, cause):
    (tmp_path / "device").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_noise(tmp_path / "device")
