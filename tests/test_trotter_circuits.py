"""Product formulas outside capacity: their gates, their runs under noise, and their commands."""

import json
import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from judges import (
    ODD_Y,
    aer_state,
    as_qiskit,
    evolved,
    random_hamiltonian,
    random_state,
)
from machine_judges import exported
from qiskit import transpile
from trotter_judges import CHILDS_FITS, aer_infidelity, at_childs_steps, coverage, idle

from qspcap import (
    Design,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    read_device,
    read_hamiltonian,
    simulate_circuit,
    spin_chain,
)
from qspcap.circuit.options import GATE_SETS
from qspcap.circuit.trotter.build import layered_circuit
from qspcap.circuit.trotter.formula import ORDERS, Formula
from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.engines.interface import fault_free_output
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import CHANNELS, READINGS
from qspcap.noise.coupling import LATTICES, machine_edges
from qspcap.noise.exposure import exposures_of
from qspcap.noise.hardware import Hardware, Routing
from qspcap.simulate.estimate import Sample, ensemble_mean
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Simulation


def pauli_sum(*lines, qubits=0):
    """A Hamiltonian from lines such as "0.5 X0 Z1"."""
    terms = []
    for coefficient, *factors in map(str.split, lines):
        terms.append((float(coefficient), [(int(factor[1:]), factor[0]) for factor in factors]))
    return PauliSum.from_terms(terms, qubits=qubits)


HUBBARD = read_hamiltonian(Path(__file__).parent.parent / "config/examples/hubbard.txt")
# Small enough for a density matrix.
SMALL = {
    "even chain": spin_chain(4),
    "odd chain": spin_chain(3),
    "random": random_hamiltonian(1, terms=6),
    "two-term bonds": pauli_sum(
        "0.7 X0 X1", "-0.4 Y0 Y1", "0.9 X1 X2", "0.3 Z1 Z2", "-0.5 Y0 Y2", "0.8 Z0 Z2", "0.6 X0"
    ),
    "hops": pauli_sum(
        "0.7 X0 Z1 Z2 X3", "-0.4 Y0 Z1 Z2 Y3", "0.5 Z0 X1 X2", "0.9 Z0 Y1 Y2", "0.8 Z0 Z1", "0.3 Y2"
    ),
    "one qubit": pauli_sum("0.8 X0", "0.5 Y0", "-0.3 Z0"),
    "idle qubits": pauli_sum("0.8 X0 Y2", "0.5 Z2", qubits=4),
}
SYSTEMS = SMALL | {"hubbard": HUBBARD}
COMMUTING = pauli_sum("1 X0 X1", "0.5 Y0 Y1", "0.3 Z0 Z1 Z2")
STOCHASTIC = [*(name for name in CHANNELS if name != "over-rotation"), "pauli"]
TROTTER = ("--construction", "trotter")


def design_of(order, **options):
    return Design(construction="trotter", trotter_order=order, **options)


def formula(hamiltonian, order=2, steps=3, tau=2.0, **options):
    return build_circuit(hamiltonian, tau=tau, depth=steps, design=design_of(order, **options))


def our_state(circuit, state, noise=None):
    return fault_free_output(Simulation(circuit, noise or Noise(), state=state).engine, state)


def distance(state, other):
    """The distance between two unit vectors, at the best global phase."""
    overlap = np.vdot(other, state)
    return np.linalg.norm(state - other * overlap / abs(overlap))


def stochastic(name, rate):
    return Noise.of(name, rate, bias=(1, 2, 10)) if name == "pauli" else Noise.of(name, rate)


def assert_agrees_with_aer(circuit, noise, precision=0.1, trials=200):
    """Ours is within four standard errors, and those are small beside what the noise does."""
    state = random_state(circuit.layout.qubits)
    exact = aer_infidelity(circuit, state, noise)
    ours = simulate_circuit(circuit, noise, state=state, trials=trials)
    assert (ours.failure, ours.failure_stderr) == (0, 0)
    assert abs(ours.infidelity - exact) <= 4 * ours.infidelity_stderr + ours.tail
    without_noise = simulate_circuit(circuit, state=state).infidelity
    assert ours.infidelity_stderr < precision * (exact - without_noise)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("name", SYSTEMS)
def test_the_error_of_the_exported_gates_falls_at_the_orders_own_rate(name, order):
    hamiltonian = SYSTEMS[name]
    state = random_state(hamiltonian.qubits)
    steps = 1 if order == 6 and name == "hubbard" else 2  # its step has thousands of gates
    # Higher orders take longer steps, so that their errors stay above rounding.
    tau = {1: 0.025, 2: 0.05, 4: 0.1, 6: 0.15}[order] * steps * hamiltonian.one_norm
    coarse, fine = (formula(hamiltonian, order, number, tau) for number in (steps, 2 * steps))
    ideal = evolved(hamiltonian, tau, state)
    by_aer = aer_state(coarse, state)
    assert distance(our_state(coarse, state), by_aer) < 1e-12
    ratio = distance(by_aer, ideal) / distance(our_state(fine, state), ideal)
    assert math.log2(ratio) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("seed", range(12))
def test_random_hamiltonians_evolve_forward_and_backward(seed):
    hamiltonian = random_hamiltonian(seed, qubits=3, terms=4 + 4 * seed)
    state = random_state(3)
    tau = (-1) ** seed * 2.0
    circuit = formula(hamiltonian, 4, 5 + seed % 3, tau, peephole=seed % 4 > 0)
    assert distance(our_state(circuit, state), evolved(hamiltonian, tau, state)) < 1e-4


# Each channel meets every order, and the systems take turns.
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("channel", STOCHASTIC)
def test_each_stochastic_channel_agrees_with_aer(channel, order):
    turn = STOCHASTIC.index(channel) + ORDERS.index(order)
    hamiltonian = list(SMALL.values())[turn % (4 if "two-qubit" in channel else len(SMALL))]
    circuit = formula(hamiltonian, order, steps=3 if order < 4 else 1, tau=0.5)
    faults_in_a_run = (0.01, 1.5)[turn % 2]
    assert_agrees_with_aer(
        circuit, stochastic(channel, faults_in_a_run / circuit.counts()["slots"])
    )


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("reading", READINGS)
def test_over_rotation_agrees_with_aer(reading, order):
    noise = Noise.of("over-rotation", 1e-5, reading=reading, subcircuits="step")
    names = {1: SYSTEMS, 2: SMALL, 4: ["hops"], 6: ["two-term bonds"]}[order]
    for name in names:
        circuit = formula(SYSTEMS[name], order, steps=2 if order < 4 else 1, tau=0.5)
        state = random_state(circuit.layout.qubits)
        by_aer = aer_state(circuit, state, noise.channels)
        assert distance(our_state(circuit, state, noise), by_aer) < 1e-9


@pytest.mark.parametrize(
    ("name", "order", "t1_us", "t2_us"),
    [
        ("odd chain", 1, 40, 15),
        ("even chain", 2, 10, 17),
        ("hops", 4, None, 300),
        ("two-term bonds", 6, 600, 1500),
    ],
)
def test_idling_agrees_with_aer(name, order, t1_us, t2_us):
    circuit = formula(SMALL[name], order, steps=3 if order < 4 else 1, tau=0.5)
    assert_agrees_with_aer(circuit, idle(t1_us, t2_us), precision=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("gate_set", GATE_SETS)
def test_every_gate_set_agrees_with_aer(gate_set):
    circuit = formula(ODD_Y, 2, steps=2, tau=0.3, gate_set=gate_set, precision=1e-2)
    rate = 0.3 / circuit.counts()["slots"]
    for channel in STOCHASTIC:
        assert_agrees_with_aer(circuit, stochastic(channel, rate))
    state = random_state(2)
    for reading in READINGS:
        noise = Noise.of("over-rotation", 1e-5, reading=reading)
        by_aer = aer_state(circuit, state, noise.channels)
        assert distance(our_state(circuit, state, noise), by_aer) < 1e-9


@pytest.mark.parametrize(
    ("name", "order"), [("odd chain", 1), ("hops", 2), ("two-term bonds", 4), ("one qubit", 6)]
)
def test_clifford_t_has_no_rotations_and_errs_by_at_most_their_precisions(name, order):
    exact = formula(SMALL[name], order, steps=2)
    lowered = formula(SMALL[name], order, steps=2, gate_set="clifford-t", precision=1e-5)
    assert (lowered.counts()["rotation"], lowered.depth) == (0, 2)
    state = random_state(exact.layout.qubits)
    error = distance(aer_state(lowered, state), our_state(exact, state))
    assert error < 1e-5 * exact.counts()["rotation"]


@pytest.mark.parametrize(
    "noise",
    [Noise.of("depolarizing", 1e-3), Noise.of("amplitude-damping", 0.03), idle(5, 8)],
    ids=["depolarizing", "damping", "idling"],
)
def test_standard_errors_cover_aers_value(noise):
    circuit = formula(spin_chain(3), steps=1)
    z_scores, _ = coverage(circuit, random_state(3), noise, trials=60, seeds=50)
    assert 0.48 < np.mean(z_scores < 1) < 0.88  # 68%, within three binomial errors
    assert np.mean(z_scores < 2) > 0.85


def test_strong_damping_of_a_state_that_seldom_decays_is_sampled_where_its_weight_is():
    circuit = formula(spin_chain(4), steps=2)
    noise = Noise.of("amplitude-damping", 11 / circuit.counts()["slots"])
    zero = np.eye(16, dtype=complex)[0]
    exact = aer_infidelity(circuit, zero, noise)
    for seed in range(3):
        ours = simulate_circuit(circuit, noise, state=zero, trials=600, seed=seed)
        assert abs(ours.infidelity - exact) < 3 * ours.infidelity_stderr
        assert ours.infidelity_stderr < exact / 2


def test_stored_samples_never_fail_and_those_of_qsp_are_stored_as_before():
    noise = Noise.of("amplitude-damping", 0.01)
    samples = [
        Simulation(formula(spin_chain(3)), noise, seed=seed).collect(trials=50) for seed in (0, 1)
    ]
    stored = [Sample.from_record(json.loads(json.dumps(one.to_record()))) for one in samples]
    mean = ensemble_mean(stored)
    assert mean == ensemble_mean(samples)
    assert (mean.failure, mean.failure_stderr) == (0, 0)
    assert stored[0].by_class()["step/tgt"].failure == 0

    record = replace(samples[0], is_post_selected=True).to_record()
    assert "is_post_selected" not in record
    assert Sample.from_record(json.loads(json.dumps(record))).is_post_selected


def test_the_tail_of_a_reweighted_sample_counts_as_infidelity():
    circuit, state = formula(spin_chain(3)), random_state(3)
    noise = Noise.of("depolarizing", 1e-4)
    scaled = Simulation(circuit, noise, state=state).collect(trials=300).estimate(scale=100)
    exact = aer_infidelity(circuit, state, noise.scaled(100))
    assert scaled.failure == 0
    assert scaled.tail > 0.05
    assert -3 * scaled.infidelity_stderr < scaled.infidelity - exact < scaled.tail


def test_the_relative_error_is_that_of_infidelity():
    noise = Noise.of("phase-flip", 1e-3)
    result = simulate_circuit(formula(ODD_Y, tau=0.5), noise, relative_error=0.01)
    assert result.trials > 200
    assert result.infidelity_stderr <= 0.01 * result.infidelity


def test_folding_is_refused():
    circuit = formula(spin_chain(4))
    for width in (2, 7):
        with pytest.raises(InputError, match="cannot be folded"):
            simulate_circuit(circuit, fold=width)
    with pytest.raises(InputError, match="cannot be folded"):
        FoldedSimulation(circuit, Noise(), 2)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("size", [4, 5, 8])
@pytest.mark.parametrize("steps", [1, 2, 5])
def test_a_bond_takes_three_cnots_and_steps_are_merged(size, order, steps):
    stages = Formula(order, steps).stages
    # Two groups of bonds act once in a stage, and one of them once more in all. The odd bond of
    # an odd ring acts twice.
    bonds = size * steps if order == 1 else (size + size % 2) * stages + size // 2
    circuit = formula(spin_chain(size), order, steps)
    assert (circuit.counts()["cnot"], circuit.depth) == (3 * bonds, steps)


def test_a_two_term_bond_or_a_hop_takes_the_cnots_of_one_string():
    assert formula(SMALL["two-term bonds"], 1, 1).counts()["cnot"] == 3 * 2
    # Six repulsions, eight hops between neighbours, and six across two Zs.
    assert formula(HUBBARD, 1, 1).counts()["cnot"] == 6 * 2 + 8 * 2 + 6 * 6


def test_a_deep_circuit_has_few_distinct_blocks():
    circuit = formula(spin_chain(5), 4, steps=2001)
    assert len(circuit.blocks) <= 4
    hardware = read_device("ibm-heron").noise.hardware
    assert len(on_hardware(circuit, hardware).blocks) < 12


@pytest.mark.parametrize(
    "hamiltonian", [*SYSTEMS.values(), *(random_hamiltonian(seed, 4, 70) for seed in range(3))]
)
def test_the_groups_hold_every_term_once_and_commute_within(hamiltonian):
    groups = [sum(group, ()) for group in commuting_groups(hamiltonian)]
    assert sorted(sum(groups, ())) == sorted(hamiltonian.terms)
    for terms in groups:
        paulis = as_qiskit(replace(hamiltonian, terms=terms)).paulis
        assert all(first.commutes(second) for first, second in combinations(paulis, 2))
    reordered = replace(hamiltonian, terms=hamiltonian.terms[::-1])
    assert commuting_groups(reordered) == commuting_groups(hamiltonian)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("name", SMALL)
def test_the_layered_circuit_gives_the_same_state(name, order):
    hamiltonian = SMALL[name]
    state = random_state(hamiltonian.qubits)
    steps = 5 if order < 6 else 2
    real = formula(hamiltonian, order, steps)
    layered = layered_circuit(hamiltonian, real.tau, steps, design_of(order))
    for noise in (Noise(), *(Noise.of("over-rotation", 1e-4, reading=one) for one in READINGS)):
        assert distance(our_state(real, state, noise), our_state(layered, state, noise)) < 1e-11


@pytest.mark.parametrize("name", ["even chain", "odd chain", "two-term bonds", "hops", "hubbard"])
def test_hidden_inverses_lower_the_harm_of_over_rotation(name):
    state = random_state(SYSTEMS[name].qubits)
    noise = Noise.of("over-rotation", 1e-6)

    def harm(hidden_inverses):
        circuit = formula(SYSTEMS[name], 2, steps=10, hidden_inverses=hidden_inverses)
        return distance(our_state(circuit, state, noise), our_state(circuit, state)) ** 2

    assert harm(True) < harm(False) / 5


@pytest.mark.parametrize("order", CHILDS_FITS)
@pytest.mark.parametrize("size", [5, 6])
def test_at_childs_step_counts_our_error_is_no_worse_than_theirs(size, order):
    runs = [at_childs_steps(size, order, seed) for seed in range(1 if order == 6 else 3)]
    ours = np.mean([run.ours for run in runs])
    assert ours < np.mean([run.theirs.plain for run in runs]) < 1.3e-3
    # With their global phase made the best too, the two orderings are level at order 2.
    allowance = 1.05 if order == 2 else 1
    assert ours < allowance * np.mean([run.theirs.phase_free for run in runs])


def swap_cnots(circuit, coupling):
    routed = on_hardware(circuit, Hardware(routing=Routing(rate=1e-3, coupling=coupling)))
    return sum(one.amount for block in routed.sequence() for one in exposures_of(block)) / 2


@pytest.mark.parametrize("lattice", LATTICES)
def test_routing_adds_what_qiskits_transpiler_does(lattice):
    circuit = formula(spin_chain(7), steps=8, hidden_inverses=False)
    whole = transpile(
        exported(circuit),
        coupling_map=[
            list(way) for edge in machine_edges(lattice, None, 7) for way in (edge, edge[::-1])
        ],
        basis_gates=["u", "cx"],
        seed_transpiler=0,
    )
    cnots = circuit.counts()["cnot"] + swap_cnots(circuit, lattice)
    assert cnots == pytest.approx(whole.count_ops()["cx"], rel=0.15)


@pytest.mark.parametrize("lattice", ["heavy-hex", "grid"])
def test_a_ring_that_fits_the_lattice_needs_no_swaps(lattice):
    assert swap_cnots(formula(spin_chain(20), 1), lattice) == 0


def test_a_machine_reads_nothing_out():
    circuit = formula(spin_chain(4))
    noise = read_device("ibm-heron").noise
    assert noise.hardware.readout
    without = replace(noise, hardware=replace(noise.hardware, readout=0))
    assert simulate_circuit(circuit, noise, trials=50) == simulate_circuit(
        circuit, without, trials=50
    )
    only_readout = Noise(hardware=Hardware(readout=0.1))
    assert simulate_circuit(circuit, only_readout) == simulate_circuit(circuit)


@pytest.mark.parametrize("order", ORDERS)
def test_terms_that_commute_take_one_exact_step(order):
    circuit = formula(COMMUTING, order, steps=9, tau=30)
    state = random_state(3)
    assert circuit.depth == 1
    assert distance(aer_state(circuit, state), evolved(COMMUTING, 30, state)) < 1e-12


def test_no_time_takes_no_gates():
    circuit = formula(spin_chain(3), tau=0)
    assert circuit.counts()["gates"] == 0
    result = simulate_circuit(circuit, device="ibm-heron")
    assert (result.failure, result.infidelity) == pytest.approx((0, 0), abs=1e-20)


def test_limits_are_refused_before_building():
    with pytest.raises(InputError, match="steps from 1 to"):
        formula(ODD_Y, steps=10**9)
    with pytest.raises(InputError, match="layers"):
        layered_circuit(spin_chain(4), 1, 10**7, design_of(6))
    long_strings = [(1, [(qubit, "Z") for qubit in range(first, 1024)]) for first in range(30)]
    hamiltonian = PauliSum.from_terms([*long_strings, (1, [(1023, "X")])])
    with pytest.raises(InputError, match="lower the order"):
        formula(hamiltonian, 6)


def test_the_circuit_command_reports_the_order_and_no_epsilon(run):
    printed = run("circuit", "--chain", 4, "--tau", 2, "--depth", 3, *TROTTER, "--trotter-order", 4)
    counts = formula(spin_chain(4), 4).counts()
    assert printed.pop("global_phase") == pytest.approx(math.pi / 2)
    assert printed.pop("logical_counts")["numQubits"] == 4
    assert (
        printed == {"tau": 2, "depth": 3, "trotter_order": 4, "trotter_scheme": "suzuki"} | counts
    )


def test_the_commands_report_the_depth_that_was_built(run, tmp_path):
    (tmp_path / "h.txt").write_text("1 Z0 Z1\n0.5 Z1")
    for command in ("circuit", "simulate"):
        options = ("--hamiltonian", tmp_path / "h.txt", "--depth", 5, *TROTTER)
        assert run(command, *options, "--tau", 3)["depth"] == 1
        assert run(command, *options, "--tau", 0)["depth"] == 0


def test_simulate_finds_the_best_steps_and_order(run):
    options = ("--chain", 4, "--tau", 20, *TROTTER, "--trials", 100, "--threads", 1)
    options += ("--channel", "depolarizing", "--rate", 1e-5)
    best = run("simulate", *options)
    depth, order = best["depth"], best["trotter_order"]
    assert run("simulate", *options, "--depth", depth, "--trotter-order", order) == best
    others = [("--depth", other, "--trotter-order", order) for other in (depth // 2, 2 * depth)]
    for other in [*others, ("--trotter-order", 1)]:
        assert run("simulate", *options, *other)["infidelity"] > best["infidelity"]
    assert run("simulate", *options, "--depth", 3)["trotter_order"] == 2


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("phases --tau 2 --depth 4", "no phases"),
        ("circuit --chain 4 --tau 2", "give --depth, the number of steps"),
        ("circuit --chain 4 --tau 2 --depth 0", "number of steps from 1"),
        ("circuit --chain 4 --tau 2 --depth 3 --solver double", "--solver is for QSP"),
        ("circuit --chain 4 --tau 2 --depth 3 --trotter-order 3", "'3' is not one of"),
        ("simulate --chain 4 --tau 2 --solver double", "--solver is for QSP"),
        ("simulate --chain 4 --tau 2 --order 2", "its order is --trotter-order"),
        ("simulate --chain 4 --tau 2 --no-merge-toffolis", "--no-merge-toffolis is for QSP"),
        ("simulate --chain 4 --tau 2 --annihilate", "--annihilate is for QSP"),
        ("simulate --chain 4 --tau 2 --echo plain", "no echoes"),
        ("simulate --chain 4 --tau 2 --engine block", "block engine is for QSP"),
        ("simulate --chain 4 --tau nan", "tau must be between"),
        ("simulate --chain 50 --tau 2 --fold 7", "cannot be folded"),
        ("simulate --chain 50 --tau 2", "qspcap capacity --chain N"),
        ("simulate --chain 50 --tau 2 --depth 9999999", "qspcap capacity --chain N"),
    ],
)
def test_the_commands_refuse_what_means_nothing(refusal, command, cause):
    assert cause in refusal(*command.split(), *TROTTER)
