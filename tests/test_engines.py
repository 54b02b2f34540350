"""The engines against each other, and at real sizes against SciPy and Aer."""

import numpy as np
import pytest
from judges import evolved, random_hamiltonian, random_state

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    build_circuit,
    simulate_circuit,
    spin_chain,
)
from qspcap.engines.block import engine as block
from qspcap.engines.block.run import subspace
from qspcap.engines.choice import ENGINES, make_engine
from qspcap.noise.trials import place_faults
from qspcap.phases.bounds import depth_for, error_bound
from qspcap.simulate.evolution import evolve
from qspcap.simulate.run import Simulation

NOISES = {
    "pauli": Noise.of("depolarizing", 3e-3),
    "coherent": Noise.of("over-rotation", 1e-4),
    "mixed": Noise(
        (
            Channel("over-rotation", 1e-5),
            Channel("amplitude-damping", 1e-3),
            Channel("bit-flip", 1e-3),
        )
    ),
}
DESIGNS = [
    Design(),
    Design(echo="symmetric", gate_set="cnot"),
    Design(construction="lean"),
    Design(annihilate=False),
]


def outcomes(circuit, noise, trials, **options):
    sample = Simulation(circuit, noise, **options).sample(
        place_faults(circuit, noise, trials=trials, seed=1)
    )
    return np.array([sample.success, sample.wrong])


@pytest.mark.slow
@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.parametrize(("seed", "design"), list(enumerate(DESIGNS)))
def test_all_engines_agree_trial_by_trial(noise, seed, design):
    circuit = build_circuit(
        random_hamiltonian(seed, qubits=6, terms=5), tau=1, depth=6, design=design
    )
    reference, *others = (outcomes(circuit, noise, 8, engine=name) for name in ENGINES)
    for other in others:
        assert other == pytest.approx(reference, abs=1e-11)


def test_all_engines_run_clifford_t():
    design = Design(gate_set="clifford-t", precision=1e-4)
    circuit = build_circuit(random_hamiltonian(0, qubits=2, terms=3), tau=1, depth=4, design=design)
    reference, *others = (
        outcomes(circuit, Noise.of("depolarizing", 1e-4), 3, engine=name) for name in ENGINES
    )
    for other in others:
        assert other == pytest.approx(reference, abs=1e-10)


@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("rate", [1e-6, 2e-3])
def test_the_shortcut_gives_the_same_vectors(construction, rate, monkeypatch):
    monkeypatch.setattr(block, "_BUFFER_BYTES", 1)  # so that sectors run in turn, as at n = 20
    circuit = build_circuit(spin_chain(3), tau=2, depth=8, design=Design(construction=construction))
    noise, state = Noise.of("depolarizing", rate), random_state(3)
    trials = [trial.faults for trial in place_faults(circuit, noise, trials=300, seed=0).trials]
    fast, plain = (make_engine(name, circuit, noise) for name in ("block", "array"))
    assert fast.subspace is not None
    found = dict(fast.run(state, trials))
    for number, wanted in plain.run(state, trials):
        assert found[number] == pytest.approx(wanted, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_faults_all_along_a_deep_circuit(construction, monkeypatch):
    design, state = Design(construction=construction), random_state(3)
    circuit = build_circuit(random_hamiltonian(2, 3, 6), tau=180, depth=400, design=design)
    noise = Noise.of("depolarizing", 1e-5)
    trials = [trial.faults for trial in place_faults(circuit, noise, trials=40, seed=0).trials]
    exact = dict(make_engine("array", circuit, noise).run(state, trials))
    for most_units in (subspace.MOST_UNITS, 75):
        monkeypatch.setattr(subspace, "MOST_UNITS", most_units)
        found = dict(make_engine("block", circuit, noise).run(state, trials))
        for number, wanted in exact.items():
            assert found[number] == pytest.approx(wanted, abs=1e-11)


@pytest.mark.slow
def test_single_faults_at_the_papers_size():
    circuit, noise = build_circuit(spin_chain(11), tau=1, depth=6), Noise.of("depolarizing", 1e-9)
    assert outcomes(circuit, noise, 6) == pytest.approx(
        outcomes(circuit, noise, 6, engine="tree"), abs=1e-11
    )


@pytest.mark.parametrize(("construction", "tau"), [("paper", 480), ("lean", 256)])
def test_the_deepest_ideal_circuit_against_scipy(construction, tau):
    chain, state, depth = spin_chain(11), random_state(11), depth_for(tau, 1e-8, construction)
    circuit = build_circuit(chain, tau=tau, depth=depth, design=Design(construction=construction))
    ((_, final),) = make_engine("block", circuit, Noise()).run(state, [()])
    wanted = evolved(chain, tau, state)
    final *= np.exp(-1j * np.angle(np.vdot(wanted, final)))
    assert np.linalg.norm(final - wanted) < 2 * error_bound(tau, depth, construction)


@pytest.mark.parametrize(("qubits", "tau"), [(1, 0), (3, -7.5), (9, 300)])
def test_the_ideal_state_against_scipy(qubits, tau):
    hamiltonian, state = random_hamiltonian(1, qubits, 3 * qubits), random_state(qubits)
    assert (
        np.linalg.norm(evolve(hamiltonian, tau, state) - evolved(hamiltonian, tau, state)) < 1e-12
    )


def test_truncated_damping_matches_the_plain_engine():
    circuit, noise = (
        build_circuit(spin_chain(6), tau=1, depth=4),
        Noise.of("amplitude-damping", 1e-4),
    )
    assert outcomes(circuit, noise, 4) == pytest.approx(
        outcomes(circuit, noise, 4, engine="array"), abs=1e-5
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_a_run_too_large_is_refused_with_its_size(engine):
    circuit = build_circuit(spin_chain(36), tau=1, depth=4)
    with pytest.raises(InputError, match=r"would need [\d,.]+ GB"):
        simulate_circuit(circuit, engine=engine)
