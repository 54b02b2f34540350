"""The block engine under over-rotation, where it drops terms: against exact runs and Aer."""

import json

import pytest
from judges import aer_scores, random_hamiltonian, random_state
from references import reference_fold, reference_run

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    build_circuit,
    set_threads,
    simulate_circuit,
    spin_chain,
)
from qspcap.circuit.model import Layout
from qspcap.engines.block.compile import truncation
from qspcap.engines.block.method import Method, block_method, method_for
from qspcap.noise.trials import place_faults
from qspcap.phases.bounds import depth_for
from qspcap.simulate.estimate import Sample, ensemble_mean
from qspcap.simulate.folding.circuit import fold_circuit
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Simulation
from qspcap.simulate.states import input_state

ECHOED = Design(echo="symmetric")
MISSES_ONE_PERCENT = pytest.mark.xfail(
    reason="failure is 1.1% low: 0.76% from order 1 itself, and the rest from its floors",
    raises=AssertionError,
    strict=True,
)


def over_rotation(rate, **where):
    return Noise((Channel("over-rotation", rate, **where),))


def circuit_for(hamiltonian, tau, design=ECHOED):
    depth = depth_for(tau, 1e-6, design.construction)
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


def as_if_large(circuit, noise, rough=True):
    return Simulation(circuit, noise, method=Method(1, rough))


def scores(estimate):
    return estimate.failure, estimate.infidelity


@pytest.mark.slow
@pytest.mark.parametrize("design", [ECHOED, Design(construction="lean")])
def test_first_order_against_aer(design):
    circuit, state = build_circuit(spin_chain(6), tau=1, depth=10, design=design), random_state(6)
    noise = over_rotation(1e-6)
    assert scores(simulate_circuit(circuit, noise, state=state)) == pytest.approx(
        aer_scores(circuit, state, noise), rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "tau", "noise"),
    [
        (ECHOED, 200, over_rotation(1e-8)),
        pytest.param(ECHOED, 200, over_rotation(1e-6), marks=MISSES_ONE_PERCENT),
        (Design(), 200, over_rotation(1e-6, subcircuits=("reflection",))),
        (Design(), 100, over_rotation(1e-6, subcircuits=("select",))),
        (ECHOED, 121, over_rotation(1e-7, gates=("rotation", "two-qubit", "three-qubit"))),
        (ECHOED, 100, over_rotation(1e-7, reading="power")),
        (Design(construction="lean", hidden_inverses=False), 100, over_rotation(1e-7)),
    ],
)
def test_long_circuits_against_exact_runs(design, tau, noise):
    circuit = circuit_for(spin_chain(4, seed=7), tau, design)
    exact = scores(reference_run(circuit, noise, engine="array"))
    full = as_if_large(circuit, noise, rough=False).collect().estimate()
    assert scores(full) == pytest.approx(exact, rel=0.01)


@pytest.mark.slow
def test_where_first_order_misses_its_error_bar_covers_it_and_second_order_does_not_miss():
    circuit, noise = circuit_for(spin_chain(4, seed=7), 200), over_rotation(1e-6)
    first = as_if_large(circuit, noise, rough=False).collect().estimate()
    second, exact = (
        simulate_circuit(circuit, noise, order=2),
        reference_run(circuit, noise, order=3),
    )
    assert abs(first.failure - exact.failure) < 1.5 * first.failure_stderr
    assert scores(second) == pytest.approx(scores(exact), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "tau", "noise"),
    [
        (ECHOED, 480, over_rotation(1e-6)),
        (ECHOED, 200, over_rotation(1e-8)),
        (Design(), 250, over_rotation(1e-6, subcircuits=("select",))),
    ],
)
def test_long_rough_runs_on_the_narrowest_target_that_has_them(design, tau, noise):
    circuit = circuit_for(spin_chain(7, seed=7), tau, design)
    rough = as_if_large(circuit, noise).collect().estimate()
    assert scores(rough) == pytest.approx(scores(reference_run(circuit, noise)), rel=0.02)


@pytest.mark.slow
def test_a_long_fold_keeps_the_terms_of_second_order_that_hold_its_norm():
    circuit, noise = circuit_for(spin_chain(16), 400), over_rotation(4e-6)
    usual = FoldedSimulation(circuit, noise, 5).collect().sampled()
    assert usual.failure == pytest.approx(reference_fold(circuit, noise, 5, 1).failure, rel=0.03)


def very_long_rough_run():
    chain = spin_chain(17, seed=1)
    circuit = build_circuit(chain, tau=1000, depth=2076, design=ECHOED)
    folded = fold_circuit(circuit, draw_fold(chain, 5, 1))
    method = Method(1, rough=True, coarse=True)
    state = input_state("random", 5, 1)
    return Simulation(folded, over_rotation(3e-6), state=state, method=method).collect().estimate()


@pytest.mark.slow
def test_a_very_long_rough_run_is_stable():
    """Floors that are twelve times finer give this failure. Coarser ones let success pass 1."""
    assert very_long_rough_run().failure == pytest.approx(0.223, rel=0.03)


@pytest.mark.slow
def test_a_truncation_that_breaks_down_is_refused(monkeypatch):
    monkeypatch.setattr(truncation, "_ROUGH_DIRTY_FLOOR", 6)
    with pytest.raises(InputError, match="gave a probability above 1"):
        very_long_rough_run()


def test_a_narrow_target_is_run_roughly_only_if_it_is_a_fold():
    noise, many_terms = over_rotation(1e-6), Layout.indexing(5, 500)
    assert method_for(many_terms, noise, None, retraces=False) == Method(1)
    assert method_for(many_terms, noise, None, retraces=False, folded=True).rough


@pytest.mark.parametrize("where", [{"gates": ("three-qubit",)}, {"registers": ("anc",)}])
def test_infidelity_that_comes_only_of_returning_leaks(where):
    circuit, noise = circuit_for(spin_chain(4), 4, Design()), over_rotation(1e-6, **where)
    exact = scores(reference_run(circuit, noise, engine="array"))
    assert scores(as_if_large(circuit, noise).collect().estimate()) == pytest.approx(
        exact, rel=0.01
    )


@pytest.mark.slow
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
    usual = scores(simulate_circuit(circuit, noise))
    closer = scores(reference_run(circuit, noise, order=finer))
    assert usual != closer
    assert usual == pytest.approx(closer, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_random_hamiltonians_are_within_the_stated_error(seed):
    hamiltonian = random_hamiltonian(seed, qubits=3, terms=7 + 3 * seed)
    circuit, noise = circuit_for(hamiltonian, 30), over_rotation(10 ** (-5.0 - seed))
    exact = reference_run(circuit, noise, engine="array")
    ours = as_if_large(circuit, noise).collect().estimate()
    assert abs(ours.failure - exact.failure) < 3 * ours.failure_stderr < 0.031 * ours.failure
    assert abs(ours.infidelity - exact.infidelity) < 3 * ours.infidelity_stderr


@pytest.mark.slow
def test_an_ensemble_is_unbiased_and_keeps_the_whole_of_the_methods_error():
    noise, ours, exact = over_rotation(1e-6), [], []
    for seed in range(6):
        circuit = circuit_for(spin_chain(3, seed=seed), 200)
        ours.append(as_if_large(circuit, noise).collect())
        exact.append(Simulation(circuit, noise, engine="array").collect())
    assert scores(ensemble_mean(ours)) == pytest.approx(scores(ensemble_mean(exact)), rel=0.01)
    alike = ensemble_mean(ours[:1] * 100)
    assert alike.failure_stderr == pytest.approx(0.01 * alike.failure)


def test_only_the_default_states_an_error():
    circuit, noise = circuit_for(spin_chain(6), 2), over_rotation(1e-6)
    usual = simulate_circuit(circuit, noise, relative_error=1e-3)
    assert usual.failure_stderr == pytest.approx(0.01 * usual.failure)
    assert usual.infidelity_stderr == pytest.approx(0.01 * usual.infidelity)
    assert simulate_circuit(circuit, noise, order=1).failure_stderr == 0
    assert simulate_circuit(circuit_for(spin_chain(3), 2), noise).failure_stderr == 0


def test_a_sample_keeps_its_methods_error_and_opens_without_one():
    sample = as_if_large(circuit_for(spin_chain(3), 2), over_rotation(1e-6)).collect()
    record = json.loads(json.dumps(sample.to_record()))
    assert Sample.from_record(record) == sample
    del record["method_error"]
    assert Sample.from_record(record).estimate() == sample.sampled()


@pytest.mark.slow
def test_folds_correct_order_0_where_dirty_sectors_would_not_fit():
    noise = over_rotation(1e-6, subcircuits=("reflection",))
    assert block_method(circuit_for(spin_chain(17), 1), noise).needs_folds
    circuit = circuit_for(spin_chain(10), 128, Design())
    usual, plain = (reference_run(circuit, noise, order=order) for order in (None, 0))
    ours = Simulation(circuit, noise, method=Method(0, needs_folds=True)).collect().estimate()
    assert abs(ours.failure - usual.failure) < 2 * ours.failure_stderr
    assert abs(ours.failure - usual.failure) < 0.5 * abs(plain.failure - usual.failure)
    assert abs(ours.infidelity - usual.infidelity) < 2 * ours.infidelity_stderr


@pytest.mark.slow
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
    circuit, results = circuit_for(spin_chain(10), 16), []
    for count in (3, 1):
        set_threads(count)
        results.append(Simulation(circuit, over_rotation(1e-5)).collect())
    assert results[0] == results[1]
