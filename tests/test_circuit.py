"""Ideal circuits do what they should: Aer runs the exported QASM, and SciPy gives exp(-iHt)."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from judges import ODD_Y, aer_scores, aer_state, evolved, random_hamiltonian, random_state
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qspcap import (
    Design,
    Gate,
    Noise,
    PauliSum,
    build_circuit,
    read_qasm,
    simulate_circuit,
    solve_response,
    spin_chain,
    unitary_qsp,
    write_qasm,
)
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.constructions.qsp import Built, QspConstruction
from qspcap.circuit.gate_sets import lower, relative_toffoli
from qspcap.circuit.gates import ROTATIONS, SHAPES, inverse
from qspcap.circuit.model import Block, Layout
from qspcap.circuit.options import PREPARE_ORDERS
from qspcap.circuit.peephole import peephole
from qspcap.circuit.prepare import prepare
from qspcap.circuit.reflection import reflection
from qspcap.circuit.select import select
from qspcap.phases.bounds import error_bound
from qspcap.study.counts import savings

# n: qubits, gates and Toffolis per query, from the paper's table of resources.
PUBLISHED = {
    3: (12, 120, 24),
    5: (16, 213, 41),
    7: (18, 263, 50),
    9: (22, 392, 70),
    11: (24, 440, 78),
    13: (26, 489, 90),
    15: (28, 532, 98),
    50: (67, 1819, 318),
}


def assert_evolves(hamiltonian, design, tau=1.5, depth=12):
    """The state and the failure probability are within the paper's bounds of 2ε and 4ε."""
    circuit = build_circuit(hamiltonian, tau=tau, depth=depth, design=design)
    state = random_state(hamiltonian.qubits)
    final = aer_state(circuit, state)
    wanted = evolved(hamiltonian, tau, state)
    epsilon = error_bound(tau, depth, design.phase_convention) + 1e-11
    if design.construction == "lean" or design.gate_set == "clifford-t":
        # These are right only up to a global phase.
        final = final * np.exp(-1j * np.angle(np.vdot(wanted, final)))
    assert np.linalg.norm(final - wanted) <= 2 * epsilon
    assert 1 - np.linalg.norm(final) ** 2 <= 4 * epsilon


def matrix_of(gates, qubits):
    circuit = QuantumCircuit(qubits)
    for gate in gates:
        append = getattr(circuit, gate.name)
        if gate.name in ROTATIONS:
            append(gate.angle, *gate.qubits)
        else:
            append(*gate.qubits)
    return Operator(circuit).data


@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("echo", ["none", "plain", "symmetric"])
@pytest.mark.parametrize("tau", [1.5, -2, 0])
def test_odd_numbers_of_y(construction, echo, tau):
    assert_evolves(ODD_Y, Design(construction=construction, echo=echo), tau, 14)


@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("terms", [1, 2, 3, 4, 5, 7, 8, 9, 13, 16, 17])
def test_any_number_of_terms(construction, terms):
    assert_evolves(
        random_hamiltonian(terms, terms=terms), Design(construction=construction), depth=10
    )


@pytest.mark.parametrize(
    ("seed", "switches"), list(enumerate(itertools.product([True, False], repeat=4)))
)
@pytest.mark.parametrize("gate_set", ["toffoli", "cnot"])
def test_each_pass_and_gate_set_keeps_the_action(seed, switches, gate_set):
    passes = dict(
        zip(("annihilate", "merge_toffolis", "peephole", "hidden_inverses"), switches, strict=True)
    )
    echo = ("none", "plain", "symmetric")[seed % 3]
    assert_evolves(random_hamiltonian(seed), Design(gate_set=gate_set, echo=echo, **passes))


@pytest.mark.slow
@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize("seed", range(2))
def test_clifford_t(construction, seed):
    design = Design(gate_set="clifford-t", construction=construction)
    hamiltonian = random_hamiltonian(seed, terms=5)
    assert_evolves(hamiltonian, design, depth=8)
    counts = build_circuit(hamiltonian, tau=1.5, depth=8, design=design).counts()
    assert counts["rotation"] == counts["toffoli"] == 0 < counts["t"]


@pytest.mark.parametrize("size", [3, 4, 5])
@pytest.mark.parametrize(
    "options", [{}, {"gate_set": "cnot"}, {"skip_padding": False}, {"iterate_bonds": False}]
)
def test_lean_chains(size, options):
    assert_evolves(spin_chain(size, seed=size), Design(construction="lean", **options), depth=6)


def test_lean_bonds_with_gaps_and_signs():
    random = np.random.default_rng(3)
    pairs = [(a, b, p) for a, b in ((0, 1), (1, 2), (0, 2), (2, 3)) for p in "XYZ"][:-1]
    terms = [(random.normal(), [(a, p), (b, p)]) for a, b, p in pairs]
    hamiltonian = PauliSum.from_terms(
        [*terms, (-0.4, [(0, "Z")]), (0.3, [(1, "Z")]), (-1, [(3, "Z")])]
    )
    circuit = build_circuit(hamiltonian, tau=1, depth=6, design=Design(construction="lean"))
    # Only the SELECT by bonds has Toffolis that act on tgt.
    gates = [gate for block in circuit.blocks for gate in block.gates]
    assert any(gate.name == "ccx" and gate.qubits[-1] < 4 for gate in gates)
    assert_evolves(hamiltonian, Design(construction="lean"), depth=8)


@pytest.mark.parametrize("size", PUBLISHED)
def test_no_larger_than_the_papers_circuit(size):
    counts = build_circuit(spin_chain(size), tau=20, depth=64).counts()
    qubits, gates, toffolis = PUBLISHED[size]
    assert counts["qubits"] <= qubits
    assert counts["gates"] / 64 <= gates
    assert counts["toffoli"] / 64 <= toffolis


def test_each_pass_saves_gates():
    assert min(savings(11).values()) > 0


def test_a_deep_circuit_stores_few_gates():
    circuit = build_circuit(spin_chain(50), tau=2500, depth=5200)
    assert circuit.counts()["gates"] > 8_000_000
    assert sum(len(block.gates) for block in circuit.blocks) < 15_000


@pytest.mark.parametrize("echo", ["plain", "symmetric"])
def test_peephole_leaves_the_echoes(echo):
    def echoes(**options):
        circuit = build_circuit(spin_chain(3), tau=2, depth=12, design=Design(echo=echo, **options))
        return [block for block in circuit.sequence() if block.echo]

    assert echoes() == echoes(peephole=False) != []


@pytest.mark.parametrize("seed", range(40))
def test_peephole_keeps_random_blocks_and_reaches_a_fixed_point(seed):
    random = np.random.default_rng(seed)

    def random_block():
        gates = []
        for name in random.choice(list(SHAPES), 25).tolist():
            operands = tuple(random.permutation(3)[: SHAPES[name].controls + 1].tolist())
            angle = random.choice([-0.5, 0.5])
            repeats = random.integers(1, 3)
            gates += [Gate(name, operands, angle if name in ROTATIONS else 0.0)] * repeats
        return Block("select", tuple(gates))

    before = [random_block(), Block("phase", (Gate("rx", (2,), 0.3),)), random_block()]
    after = list(peephole(before, 2))
    gates_before = [gate for block in before for gate in block.gates]
    gates_after = [gate for block in after for gate in block.gates]
    assert len(gates_after) < len(gates_before)
    assert np.allclose(matrix_of(gates_before, 3), matrix_of(gates_after, 3))
    assert list(peephole(after, 2)) == after


def test_peephole_cancels_across_a_border():
    flips = Block("select", (Gate("x", (0,)), Gate("x", (1,))))
    left, _, right = peephole([flips, Block("phase", (Gate("ry", (1,), 0.3),)), flips], 1)
    assert left.gates == right.gates == (Gate("x", (1,)),)


@pytest.mark.parametrize("width", [3, 4])
def test_relative_toffolis_are_toffolis_up_to_phase(width):
    exact = QuantumCircuit(width)
    exact.mcx(list(range(width - 1)), width - 1)
    assert np.allclose(
        np.abs(matrix_of(relative_toffoli(*range(width)), width)), Operator(exact).data
    )


def test_qsp_of_a_unitary_signal():
    controlled = [
        Gate("ry", (0,), 0.4),
        Gate("cx", (1, 0)),
        Gate("ry", (0,), -0.4),
        Gate("cz", (1, 0)),
        Gate("t", (1,)),
    ]
    signal = matrix_of(controlled, 2)[2:, 2:]
    coefficients = [0.1, -0.2, 0.3, 0.15, 0.2]
    wanted = sum(c * np.linalg.matrix_power(signal, k - 2) for k, c in enumerate(coefficients))
    gates = unitary_qsp(controlled, 1, solve_response(coefficients))
    assert np.allclose(matrix_of(gates, 2)[:2, :2], wanted)


def build_textbook(hamiltonian, angles, design):
    """A toy construction, with every query written out in full."""
    layout = Layout.indexing(hamiltonian.qubits, len(hamiltonian.terms))
    weights = [term.coefficient for term in hamiltonian.terms]
    load = Block("prepare", lower(prepare(weights, layout.ctl), design))
    unload = Block("prepare", inverse(load.gates))
    choose = Block("select", lower(select(hamiltonian.terms, layout, design, layout.phs), design))
    steps = reflection(layout, design)
    reflect = Block("reflection", steps.compute + steps.kick + steps.uncompute)

    def phase(axis, angle):
        return Block("phase", lower([Gate(axis, (layout.phs,), -angle)], design))

    blocks = [phase("rx", angles[0])]
    for query in range(0, len(angles) - 1, 2):
        blocks += [reflect, load, choose, unload, phase("ry", angles[query + 1])]
        blocks += [load, choose, unload, reflect, phase("rx", angles[query + 2])]
    return Built(layout, blocks)


def test_a_new_construction_needs_only_to_be_listed(monkeypatch, tmp_path):
    toy = QspConstruction(name="textbook", arrange=build_textbook, phase_convention="paper")
    monkeypatch.setitem(CONSTRUCTIONS, toy.name, toy)
    design = Design(construction="textbook")
    assert_evolves(ODD_Y, design)

    circuit = build_circuit(ODD_Y, tau=1, depth=6, design=design)
    assert circuit != build_circuit(ODD_Y, tau=1, depth=6)
    write_qasm(circuit, tmp_path / "toy.qasm")
    assert read_qasm(tmp_path / "toy.qasm") == circuit

    noise = Noise.of("over-rotation", 1e-5)
    state = random_state(2)
    estimate = simulate_circuit(circuit, noise, state=state)
    exact = aer_scores(circuit, state, noise)
    assert (estimate.failure, estimate.infidelity) == pytest.approx(exact, rel=1e-6)


def test_the_lists_of_constructions_and_channels_load_no_heavy_library():
    program = (
        "import sys, qspcap.circuit.constructions, qspcap.noise.channels;"
        "print(sorted({'numba', 'qiskit'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


@pytest.mark.parametrize("echo", ["none", "plain", "symmetric"])
@pytest.mark.parametrize("gate_set", ["toffoli", "cnot"])
def test_every_second_select_is_reversed(echo, gate_set):
    design = Design(echo=echo, gate_set=gate_set, peephole=False)
    circuit = build_circuit(spin_chain(3), tau=1, depth=8, design=design)
    selects = [one.gates for one in circuit.sequence() if one.part == "select" and not one.echo]
    assert selects == [selects[0], inverse(selects[0])] * 4
    assert selects[0] != selects[1]


def test_prepare_has_the_order_of_simcount():
    """The top bit first, a CNOT first, and the bit last prepared as the fastest control."""
    gates = prepare(range(1, 9), [0, 1, 2])
    rotations = [gate.qubits for gate in gates if gate.name == "ry"]
    assert rotations == [(2,), (1,), (1,), (0,), (0,), (0,), (0,)]
    assert [gate.qubits for gate in gates[1::2]] == [(2, 1), (2, 1), (2, 0), (1, 0), (2, 0), (1, 0)]


@pytest.mark.parametrize("order", PREPARE_ORDERS)
@pytest.mark.parametrize("terms", [1, 2, 5, 16, 27])
def test_every_order_of_prepare_loads_the_weights(order, terms):
    weights = np.random.default_rng(terms).normal(size=terms)
    program = QuantumCircuit(max(1, (terms - 1).bit_length()))
    for gate in prepare(weights, range(program.num_qubits), order):
        getattr(program, gate.name)(*[gate.angle] * (gate.name == "ry"), *gate.qubits)
    amplitudes = Operator(program).data[:terms, 0]
    assert amplitudes == pytest.approx(np.sqrt(abs(weights) / abs(weights).sum()), abs=1e-12)
