"""Folding: what a fold must keep exactly, and how near its answers come to exact runs."""

import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from judges import aer_scores, as_qiskit, evolved, random_hamiltonian, random_state
from references import reference_run

from qspcap import (
    Channel,
    Design,
    Gate,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    read_hamiltonian,
    simulate_circuit,
    spin_chain,
)
from qspcap.cli.main import main
from qspcap.engines.choice import ENGINES, make_engine
from qspcap.engines.interface import fault_free_output
from qspcap.noise.trials import place_faults
from qspcap.phases.bounds import depth_for, error_bound
from qspcap.simulate.folding.circuit import fold_circuit, fold_faults
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.folding.fold import FRAMES, Fold
from qspcap.simulate.run import Simulation

EXAMPLES = Path(__file__).parent.parent / "config/examples"
HUBBARD = read_hamiltonian(EXAMPLES / "hubbard.txt")
LATTICE = read_hamiltonian(EXAMPLES / "lattice.txt")
# Every pair is a bond, so some bonds must fall on one qubit.
CLIQUE = PauliSum.from_terms(
    [(0.3 + i - 0.7 * j, [(i, p), (j, p)]) for i, j in combinations(range(5), 2) for p in "XYZ"]
    + [(0.2, [(i, "Z")]) for i in range(5)]
)
OVER_ROTATION = Channel("over-rotation", 1e-3)
MIXED = Noise(
    (
        OVER_ROTATION,
        Channel("amplitude-damping", 2e-3, registers=("tgt",)),
        Channel("pauli", 2e-3, registers=("tgt",), bias=(1, 2, 4)),
    )
)


def folded(circuit, width, *, seed=0, scrambled=False):
    return fold_circuit(circuit, draw_fold(circuit.hamiltonian, width, seed, scrambled=scrambled))


def outcome_table(simulation, trials):
    """Both probabilities of every trial in one array, which pytest.approx can compare."""
    return np.array(simulation.outcomes(trials))


def whole_and_folded(circuit, noise, width, **settings):
    whole = reference_run(circuit, noise, **settings)
    return whole, simulate_circuit(circuit, noise, fold=width, **settings)


def random_design(random):
    construction = str(random.choice(["paper", "lean"]))
    switches = ("merge_toffolis", "peephole", "hidden_inverses", "skip_padding", "iterate_bonds")
    return Design(
        construction=construction,
        echo=str(random.choice(["none", "plain", "symmetric"])),
        gate_set=str(random.choice(["toffoli", "cnot", "clifford-t"])),
        annihilate=construction == "lean" or bool(random.integers(2)),
        **{name: bool(random.random() < 0.75) for name in switches},
    )


def assert_within_series_bound(circuit, construction):
    """Check a folded circuit with no noise against SciPy's exponential of its Hamiltonian."""
    state = random_state(circuit.layout.targets)
    output = fault_free_output(make_engine(None, circuit, Noise()), state)
    # Terms that coincide are merged here, which changes the 1-norm and so tau. The tiny extra term
    # keeps the sum from being empty if the others all cancel.
    terms = [(term.coefficient, term.paulis) for term in circuit.hamiltonian.terms]
    merged = PauliSum.from_terms([*terms, (1e-300, [(0, "X")])], qubits=circuit.layout.targets)
    ideal = evolved(merged, circuit.tau * merged.one_norm / circuit.hamiltonian.one_norm, state)
    overlap = np.vdot(ideal, output)
    global_phase = overlap / abs(overlap)
    distance = np.linalg.norm(output - global_phase * ideal)
    assert distance <= 2 * error_bound(circuit.tau, circuit.depth, construction) + 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_any_folded_circuit_is_within_its_series_bound(seed):
    random = np.random.default_rng(seed)
    hamiltonian = random_hamiltonian(seed, int(random.integers(3, 9)), int(random.integers(2, 24)))
    design = random_design(random)
    circuit = build_circuit(hamiltonian, tau=1.5, depth=12, design=design)
    width = int(random.integers(1, hamiltonian.qubits))
    small = folded(circuit, width, seed=seed, scrambled=seed % 2 == 1)
    assert_within_series_bound(small, design.construction)


@pytest.mark.slow
@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("gate_set", ["toffoli", "cnot", "clifford-t"])
@pytest.mark.parametrize(
    ("hamiltonian", "width"),
    [(spin_chain(8), 3), (LATTICE, 4), (HUBBARD, 2), (HUBBARD, 5), (CLIQUE, 3)],
    ids=["chain", "lattice", "strings on two", "strings on five", "clique"],
)
def test_real_systems_are_within_their_series_bound(construction, gate_set, hamiltonian, width):
    design = Design(construction=construction, gate_set=gate_set)
    circuit = build_circuit(hamiltonian, tau=1.5, depth=12, design=design)
    for scrambled in (False, True):
        small = folded(circuit, width, scrambled=scrambled)
        assert small.counts() == circuit.counts() | {"qubits": small.layout.qubits}
        assert_within_series_bound(small, construction)


@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_fifty_spins_are_within_their_series_bound(construction):
    design = Design(construction=construction)
    depth = depth_for(40, 1e-6, construction)
    circuit = build_circuit(spin_chain(50), tau=40, depth=depth, design=design)
    assert_within_series_bound(folded(circuit, 7), construction)


def test_terms_that_become_the_identity_keep_the_subspace():
    circuit = folded(build_circuit(CLIQUE, tau=1.5, depth=12), 3)
    assert not all(term.paulis for term in circuit.hamiltonian.terms)
    assert make_engine(None, circuit, Noise()).subspace


@pytest.mark.slow
@pytest.mark.parametrize("design", [Design(), Design(construction="lean", gate_set="cnot")])
def test_frames_alone_change_nothing(design):
    """With a qubit for each site a fold is a change of basis, for every error and fault too."""
    circuit = build_circuit(spin_chain(3), tau=1, depth=6, design=design)
    fold = Fold(3, np.arange(3), np.array([7, 13, 22]), crowding=1)
    change_of_basis = np.kron(np.kron(FRAMES[22], FRAMES[13]), FRAMES[7])
    state = random_state(3)
    framed_state = change_of_basis.conj().T @ state
    framed_circuit = fold_circuit(circuit, fold)

    trials = [trial.faults for trial in place_faults(circuit, MIXED, trials=30, seed=0).trials]
    whole = outcome_table(Simulation(circuit, MIXED, state=state, engine="array"), trials)
    framed = outcome_table(Simulation(framed_circuit, MIXED, state=framed_state), trials)
    assert framed == pytest.approx(whole, abs=1e-10)

    coherent = Noise((OVER_ROTATION,))
    result = simulate_circuit(framed_circuit, coherent, state=framed_state)
    assert (result.failure, result.infidelity) == pytest.approx(
        aer_scores(circuit, state, coherent)
    )


@pytest.mark.parametrize("hamiltonian", [spin_chain(3), random_hamiltonian(1, 6, 7)])
def test_the_engines_agree_on_a_folded_circuit(hamiltonian):
    circuit = build_circuit(hamiltonian, tau=1, depth=4, design=Design(construction="lean"))
    fold = draw_fold(hamiltonian, 2, 0, scrambled=True)
    placed = place_faults(circuit, MIXED, trials=4, seed=0).trials
    trials = [fold_faults(trial.faults, fold) for trial in placed]
    small = fold_circuit(circuit, fold)
    simulations = [Simulation(small, MIXED, engine=engine) for engine in ENGINES]
    first, *others = (outcome_table(simulation, trials) for simulation in simulations)
    assert all(other == pytest.approx(first, abs=1e-10) for other in others)


@pytest.mark.parametrize("scrambled", [False, True])
def test_a_fold_keeps_the_spread_of_energies(scrambled):
    chain = spin_chain(50)
    folded_chain = draw_fold(chain, 7, 3, scrambled=scrambled).hamiltonian(chain)
    matrix = as_qiskit(folded_chain).to_matrix()
    assert folded_chain.one_norm == chain.one_norm
    assert abs(np.trace(matrix)) < 1e-9
    variance = sum(term.coefficient**2 for term in chain.terms)
    assert np.trace(matrix @ matrix).real / 2**7 == pytest.approx(variance, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["depolarizing", "over-rotation"])
@pytest.mark.parametrize("width", [5, 9])
def test_a_fold_as_wide_as_the_system_is_the_whole_run(run, channel, width):
    asked = ("simulate", "--chain", 5, "--tau", 2, "--channel", channel, "--rate", 1e-6)
    assert run(*asked, "--fold", width) == run(*asked)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hamiltonian", "construction", "channel", "within"),
    [
        (HUBBARD, "lean", "depolarizing", 0.05),
        (LATTICE, "paper", "over-rotation", 0.1),
        (spin_chain(12, seed=8), "lean", "over-rotation", 0.1),
    ],
    ids=["Hubbard", "lattice", "chain"],
)
def test_seven_qubits_give_the_results_of_twelve(construction, hamiltonian, channel, within):
    echo = "symmetric" if (construction, channel) == ("paper", "over-rotation") else "none"
    depth = depth_for(6, 1e-8, construction)
    design = Design(construction=construction, echo=echo)
    circuit = build_circuit(hamiltonian, tau=6, depth=depth, design=design)
    noise = Noise.of(channel, 1e-7)
    exact, result = whole_and_folded(circuit, noise, 7, trials=2000)
    assert (exact.fold, result.fold) == (None, 7)
    assert result.failure == pytest.approx(exact.failure, rel=within)
    assert result.infidelity == pytest.approx(exact.infidelity, rel=0.25)
    failure_stderr = math.hypot(exact.failure_stderr, result.failure_stderr)
    assert abs(result.failure - exact.failure) < 3 * failure_stderr
    infidelity_stderr = math.hypot(exact.infidelity_stderr, result.infidelity_stderr)
    assert abs(result.infidelity - exact.infidelity) < 3 * infidelity_stderr


def test_faults_on_the_target_are_corrected_for_crowding():
    """Uncorrected, this infidelity is 30% low."""
    circuit = build_circuit(spin_chain(13, seed=4), tau=6, depth=30)
    noise = Noise.of("depolarizing", 1e-7, registers=["tgt"])
    exact, result = whole_and_folded(circuit, noise, 7, trials=120)
    assert result.infidelity == pytest.approx(exact.infidelity, rel=0.1)


@pytest.mark.slow
def test_an_error_that_only_stretches_time_is_left_as_it_is():
    """Over-rotated phases give a function of H, which needs no correction."""
    circuit = build_circuit(spin_chain(9, seed=2), tau=100, depth=260)
    noise = Noise.of("over-rotation", 1e-6, subcircuits=["phase"])
    exact, result = whole_and_folded(circuit, noise, 6)
    assert result.infidelity == pytest.approx(exact.infidelity, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["depolarizing", "over-rotation"])
def test_sites_that_no_term_acts_on_crowd_nothing(channel):
    chain = spin_chain(5)
    terms = []
    for term in chain.terms:
        spaced_paulis = [(20 * site, letter) for site, letter in term.paulis]
        terms.append((term.coefficient, spaced_paulis))
    spread = PauliSum.from_terms(terms)
    noise = Noise.of(channel, 1e-6, subcircuits=["select"])
    exact, result = (
        simulate_circuit(build_circuit(system, tau=6, depth=32), noise, fold=7, order=0)
        for system in (chain, spread)
    )
    assert result.failure == pytest.approx(exact.failure, rel=0.1)
    assert result.infidelity == pytest.approx(exact.infidelity, rel=0.25)


@pytest.mark.slow
def test_a_device_is_folded():
    circuit = build_circuit(spin_chain(6), tau=1, depth=8, design=Design(construction="lean"))
    exact, result = whole_and_folded(circuit, MIXED.scaled(0.01), 5, trials=60)
    assert result.failure == pytest.approx(exact.failure, abs=3 * result.failure_stderr)
    assert result.infidelity == pytest.approx(exact.infidelity, rel=0.25)


@pytest.mark.slow
def test_the_real_fifty_spin_circuit(run):
    """The effect of one fault is known from short chains, and the slots can be counted."""
    chain = ("--chain", 50, "--tau", 8, "--depth", 40)
    noise = ("--channel", "bit-flip", "--rate", 1e-8, "--trials", 202)
    result = run("simulate", *chain, *noise, "--fold", 7)
    assert (result["fold"], result["trials"]) == (7, 202)
    scaled = find_capacity(
        spin_chain(50), channel="bit-flip", rate=1e-8, tau=8, depth=40, method="estimate"
    )
    assert result["failure"] == pytest.approx(scaled.failure, rel=0.12)


def test_an_exported_circuit_folds_and_says_so(run, tmp_path):
    built = ("--chain", 6, "--tau", 2, "--depth", 12, "--construction", "lean")
    run("circuit", *built, "--output", tmp_path / "c.qasm")
    noise = ("--channel", "bit-flip", "--rate", "1e-5", "--trials", "40", "--fold", "4")
    assert run("simulate", tmp_path / "c.qasm", *noise) == run("simulate", *built, *noise)
    printed = CliRunner().invoke(main, ["simulate", str(tmp_path / "c.qasm"), *noise]).output
    assert "folded onto 4 qubits" in printed


@pytest.mark.parametrize(
    ("extra", "cause"), [(Gate("h", (1,)), "leaves tgt qubit 1"), (Gate("cx", (0, 1)), "controls")]
)
def test_an_edit_that_cannot_be_folded_is_refused(extra, cause):
    circuit = build_circuit(spin_chain(4), tau=1, depth=4)
    first, *rest = circuit.blocks
    edited = replace(circuit, blocks=(replace(first, gates=(*first.gates, extra)), *rest))
    with pytest.raises(InputError, match=cause):
        simulate_circuit(edited, fold=3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"fold": 3, "state": "zero"}, "random input"),
        ({"fold": 4, "state": np.ones(16)}, "random input"),
        ({"fold": 1}, "between 2"),
        ({"fold": 2.5}, "whole number"),
        ({"fold": 3, "trials": 0}, "number of trials"),
    ],
)
def test_bad_arguments_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        simulate_circuit(build_circuit(spin_chain(4), tau=1, depth=4), **settings)
