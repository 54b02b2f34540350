"""The block engine under over-rotation, where it drops terms: against exact runs and Aer."""

import numpy as np
import pytest
from judges import aer_scores, random_hamiltonian, random_state

from qspcap import Channel, Design, Noise, build_circuit, set_threads, simulate_circuit, spin_chain
from qspcap.noise.placement import place_faults
from qspcap.phases.bounds import depth_for
from qspcap.simulate.block.interference import InterferenceEngine
from qspcap.simulate.block.losses import Losses
from qspcap.simulate.run import Simulation, make_engine

ECHOED = Design(echo="symmetric")


def over_rotation(rate, **where):
    return Noise((Channel("over-rotation", rate, **where),))


def circuit_for(hamiltonian, tau, design=ECHOED):
    depth = depth_for(tau, 1e-6, design.construction)
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


def as_if_large(circuit, noise):
    simulation = Simulation(circuit, noise, order=0)
    simulation.engine = InterferenceEngine(circuit, noise)
    return simulation


def scores(estimate):
    return estimate.failure, estimate.infidelity


@pytest.mark.parametrize("design", [ECHOED, Design(construction="lean")])
def test_first_order_against_aer(design):
    circuit, state = build_circuit(spin_chain(6), tau=1, depth=10, design=design), random_state(6)
    noise = over_rotation(1e-6)
    assert scores(simulate_circuit(circuit, noise, state=state)) == pytest.approx(
        aer_scores(circuit, state, noise), rel=0.01
    )


@pytest.mark.parametrize(
    ("design", "tau", "noise"),
    [
        (ECHOED, 200, over_rotation(1e-8)),
        (ECHOED, 200, over_rotation(1e-6)),
        (Design(), 200, over_rotation(1e-6, subcircuits=("reflection",))),
        (Design(), 100, over_rotation(1e-6, subcircuits=("select",))),
        (ECHOED, 121, over_rotation(1e-7, gates=("rotation", "two-qubit", "three-qubit"))),
        (ECHOED, 100, over_rotation(1e-7, reading="power")),
        (Design(construction="lean", hidden_inverses=False), 100, over_rotation(1e-7)),
    ],
)
def test_long_circuits_are_within_one_percent_of_exact(design, tau, noise):
    circuit = circuit_for(spin_chain(4, seed=7), tau, design)
    exact = scores(simulate_circuit(circuit, noise, engine="array"))
    assert scores(as_if_large(circuit, noise).collect().estimate()) == pytest.approx(
        exact, rel=0.01
    )


@pytest.mark.parametrize("where", [{"gates": ("three-qubit",)}, {"registers": ("anc",)}])
def test_infidelity_that_comes_only_of_returning_leaks(where):
    circuit, noise = circuit_for(spin_chain(4), 4, Design()), over_rotation(1e-6, **where)
    exact = scores(simulate_circuit(circuit, noise, engine="array"))
    assert scores(as_if_large(circuit, noise).collect().estimate()) == pytest.approx(
        exact, rel=0.01
    )


@pytest.mark.parametrize(
    ("size", "tau", "design", "finer"),
    [
        (11, 4, Design(), 1),
        (11, 4, ECHOED, 1),
        (9, 40, ECHOED, 1),
        (9, 4, Design(construction="lean"), 2),
    ],
)
def test_the_default_is_within_one_percent_of_a_finer_order(size, tau, design, finer):
    circuit, noise = circuit_for(spin_chain(size), tau, design), over_rotation(1e-6)
    usual, closer = (scores(simulate_circuit(circuit, noise, order=o)) for o in (None, finer))
    assert usual != closer
    assert usual == pytest.approx(closer, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_first_order_theory_gives_what_is_left_in_each_dirty_sector(seed):
    circuit = build_circuit(random_hamiltonian(seed, qubits=3, terms=7 + seed), tau=2, depth=12)
    noise, state = over_rotation(1e-12), random_state(3)
    rows = make_engine("block", circuit, noise, 3).final_rows(state)
    clean = make_engine("block", circuit, noise, 0).final_rows(state)
    coherent, incoherent = Losses(circuit, noise).of(state)
    assert rows.squared_norm() == pytest.approx(1, abs=1e-12)
    assert incoherent.sum() == pytest.approx(1 - clean.squared_norm(), rel=0.02)
    failures = [simulate_circuit(circuit, noise, state=state, order=o).failure for o in (3, 0)]
    assert (coherent - incoherent).sum() == pytest.approx(-np.diff(failures)[0], rel=0.05)


@pytest.mark.parametrize("other", ["depolarizing", "amplitude-damping"])
def test_faults_on_top_of_over_rotation(other):
    circuit = circuit_for(spin_chain(4), 30)
    noise = Noise((Channel("over-rotation", 1e-6), Channel(other, 1e-7)))
    placement = place_faults(circuit, noise, trials=6, seed=0)
    ours, exact = (
        simulation.sample(placement)
        for simulation in (as_if_large(circuit, noise), Simulation(circuit, noise, engine="array"))
    )
    assert ours.success == pytest.approx(exact.success, abs=3e-3)
    assert scores(ours.estimate()) == pytest.approx(scores(exact.estimate()), rel=0.01)


def test_threads_do_not_change_results():
    circuit, results = circuit_for(spin_chain(9), 16), []
    for count in (3, 1):
        set_threads(count)
        simulation = Simulation(circuit, over_rotation(1e-5))
        engine = simulation.engine
        assert engine.forecast(engine.losses.of(simulation.state)).followed
        results.append(simulation.collect())
    assert results[0] == results[1]
