"""Named models against Qiskit's operators and matrices of fermions, and the inputs they take."""

import shlex
from functools import reduce
from itertools import product

import numpy as np
import pytest
import rustworkx
from judges import aer_scores, as_qiskit
from qiskit.quantum_info import SparsePauliOp, Statevector

from qspcap import (
    Design,
    InputError,
    Noise,
    build_circuit,
    find_capacity,
    lattice_model,
    simulate_circuit,
    spin_chain,
)
from qspcap.hamiltonian.read_lattice import read_lattice
from qspcap.simulate.states import checked_state, input_state

LATTICES = {
    "line-4": [(0, 1), (1, 2), (2, 3)],
    "ring-2": [(0, 1)],
    "ring-3": [(0, 1), (1, 2), (2, 0)],
    "1x3-periodic": [(0, 1), (1, 2), (2, 0)],
    "2x2-periodic": [(0, 1), (2, 3), (0, 2), (1, 3)],
    "2x3": [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)],
    "3x2-periodic": [(0, 1), (2, 3), (4, 5), (0, 2), (2, 4), (4, 0), (1, 3), (3, 5), (5, 1)],
}
XXZ = ("--model", "xxz", "--lattice", "ring-4")
TROTTER = ("--construction", "trotter")


@pytest.mark.parametrize("lattice", LATTICES)
def test_the_spin_models_are_qiskits_operators(lattice):
    edges = LATTICES[lattice]
    sites = range(1 + max(map(max, edges)))
    ising = [("ZZ", edge, -0.7) for edge in edges] + [("X", [site], -2) for site in sites]
    xxz = [(pair, edge, c) for edge in edges for pair, c in (("XX", 2), ("YY", 2), ("ZZ", -1))]
    xxz += [("Z", [site], 1) for site in sites]
    for ours, terms in [
        (lattice_model("ising", lattice, J=0.7, h=2), ising),
        (lattice_model("xxz", lattice, J=2, delta=-0.5), xxz),
    ]:
        assert as_qiskit(ours).equiv(SparsePauliOp.from_sparse_list(terms, len(sites)))


@pytest.mark.parametrize("lattice", ["line-4", "ring-2", "ring-3", "2x2-periodic"])
def test_the_hubbard_model_is_that_of_fermions(lattice):
    ours = lattice_model("hubbard", lattice, t=0.6, U=3)
    modes = ours.qubits

    def lowering(mode):
        factors = [np.diag([1, -1])] * mode + [[[0, 1], [0, 0]]] + [np.eye(2)] * (modes - mode - 1)
        return reduce(np.kron, factors[::-1])

    c = list(map(lowering, range(modes)))
    hops = sum(c[2 * i + s].T @ c[2 * j + s] for (i, j), s in product(LATTICES[lattice], (0, 1)))
    doubles = sum(c[up].T @ c[up] @ c[up + 1].T @ c[up + 1] for up in range(0, modes, 2))
    matrix = as_qiskit(ours).to_matrix() + ours.identity * np.eye(2**modes)
    assert np.allclose(matrix, -0.6 * (hops + hops.T) + 3 * doubles)


@pytest.mark.parametrize(("rows", "columns"), [(3, 3), (4, 6), (2, 5)])
def test_a_periodic_grid_is_a_product_of_rings(rows, columns):
    def ring(sites):
        make = rustworkx.generators.cycle_graph if sites > 2 else rustworkx.generators.path_graph
        return make(sites)

    ours = rustworkx.PyGraph()
    ours.extend_from_edge_list(read_lattice(f"{rows}x{columns}-periodic"))
    assert rustworkx.is_isomorphic(ours, rustworkx.cartesian_product(ring(rows), ring(columns))[0])


def test_the_eagle_has_its_bonds(run):
    printed = run("inspect", "--model", "ising", "--lattice", "heavy-hex-127", "--set", "h=0")
    assert (printed["qubits"], printed["terms"]) == (127, 144)


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,2\n2,0\n",
        '\ufeff"from";"to"\r\n0;1\r\n1;2\r\n\r\n0;2\r\n',
        "# a triangle\n0 1\n1 0\n1\t2  # again\n2 0",
        "0.0e+00 1.0e+00\n1.0e+00 2.0e+00\n2.0e+00 0.0e+00\n",
        "(0, 1)\n(1, 2)\n(2, 0)\n",
    ],
)
def test_a_file_of_edges_is_read_as_people_save_it(tmp_path, text):
    (tmp_path / "edges.csv").write_text(text)
    assert lattice_model("xxz", tmp_path / "edges.csv") == lattice_model("xxz", "ring-3")


def test_a_site_with_no_edge_has_no_field():
    assert lattice_model("ising", np.array([[1, 2]])).active_qubits == [1, 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--model isign --lattice ring-4", "did you mean 'ising'"),
        ("--model xxz", "--model and --lattice go together"),
        ("--chain 4 --set J=2", "give one system"),
        ("--model xxz --lattice rign-4", "unknown lattice 'rign-4'"),
        ("--model xxz --lattice ring-1", "has 1 site"),
        ("--model xxz --lattice 99999x99999", "the limits are 2 and 1,024"),
        ("--model hubbard --lattice 30x30", "1,800 qubits"),
        ("--model ising --lattice 2x2 --set delta=1", "unknown ising parameter 'delta'"),
        ("--model ising --lattice 2x2 --set h", "NAME=VALUE"),
        ("--model ising --lattice 2x2 --set h=1,J=2", "its own --set"),
        ("--model ising --lattice 2x2 --set h=1 --set h=2", "twice"),
        ("--model ising --lattice 2x2 --set h=nan", "finite number"),
        ("--model ising --lattice 2x2 --set h=0 --set J=0", "no term other than zero"),
        ("--model ising --lattice weighted.csv", "line 1: an edge is two sites"),
        ("--model ising --lattice loop.csv", "line 2: an edge joins site 1 to itself"),
        ("--model ising --lattice far.csv", "from 0 to 1,023"),
        ("--model ising --lattice failed.csv", "not '#REF!'"),
        ("--model ising --lattice 2x2 --state 011", "3 bits, for 4 qubits"),
        ("--model ising --lattice 2x2 --state nele", "zero, plus, neel, bits"),
    ],
)
@pytest.mark.parametrize("command", ["simulate", "capacity"])
def test_mistakes_name_their_cause(refusal, tmp_path, monkeypatch, command, options, cause):
    monkeypatch.chdir(tmp_path)
    files = {"weighted": "0,1,0.5", "loop": "0,1\n1,1", "far": "0,5000", "failed": "#REF!,1\n1,2"}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    noise = ("--channel", "bit-flip", "--rate", 1e-5)
    assert cause in refusal(command, *options.split(), "--time", 1, *noise)


@pytest.mark.parametrize(
    ("model", "lattice", "bits"),
    [
        ("xxz", "ring-5", "01010"),
        ("ising", "2x4", "01011010"),
        ("ising", "3x4-periodic", "010110100101"),
        ("ising", [(0, 2), (1, 2), (3, 2)], "0010"),
        ("hubbard", "2x2", "01101001"),
    ],
)
def test_the_neel_state_alternates_across_bonds(model, lattice, bits):
    assert checked_state("Néel", lattice_model(model, lattice)) == bits


def test_product_states_are_qiskits_with_qubit_0_leftmost():
    assert np.allclose(input_state("110", 3, 0), Statevector.from_label("011").data)
    assert np.allclose(input_state("plus", 3, 0), Statevector.from_label("+++").data)


def test_a_time_is_tau_over_the_norm():
    ring = lattice_model("xxz", "ring-3")
    assert build_circuit(ring, time=0.5, depth=12) == build_circuit(ring, tau=6, depth=12)
    with pytest.raises(InputError, match="one of"):
        build_circuit(ring, time=0.5, tau=6, depth=12)
    largest = find_capacity(channel="depolarizing", rate=1e-6, time=2)
    assert largest.tau == 2 * spin_chain(largest.max_size).one_norm
    assert not find_capacity(
        largest.max_size + 1, channel="depolarizing", rate=1e-6, time=2
    ).feasible


@pytest.mark.parametrize("system", [lattice_model("xxz", "line-3", delta=0.5), 3], ids=type)
def test_a_formulas_answer_is_aers_from_the_same_state(system):
    noise = Noise.of("phase-flip", 2e-3)
    answer = find_capacity(system, noise=noise, time=0.4, state="110", construction="trotter")
    design = Design(
        construction="trotter",
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    )
    hamiltonian = spin_chain(3) if system == 3 else system
    circuit = build_circuit(hamiltonian, time=0.4, depth=answer.depth, design=design)
    right = aer_scores(circuit, Statevector.from_label("011").data, noise).infidelity
    assert (answer.state, answer.method) == ("110", "simulated")
    assert abs(answer.infidelity - right) < 3 * answer.infidelity_stderr < 0.15 * right


def test_qsp_is_simulated_from_the_state_even_on_a_chain():
    noise = Noise.of("over-rotation", 1e-5)
    answer = find_capacity(2, noise=noise, tau=2, depth=12, state="plus", construction="lean")
    circuit = build_circuit(spin_chain(2), tau=2, depth=12, design=Design(construction="lean"))
    assert answer.infidelity == simulate_circuit(circuit, noise, state="plus").infidelity
    assert "from the state plus" in answer.sentence


@pytest.mark.parametrize("construction", ["lean", "trotter"])
@pytest.mark.parametrize("system", [50, None])
def test_a_method_that_holds_only_for_random_inputs_says_so(construction, system):
    asked = {"channel": "depolarizing", "rate": 1e-6, "construction": construction}
    answer = find_capacity(system, state="neel", **asked)
    assert answer.state == "random"
    assert "from a random input in place of the given state" in answer.sentence
    assert any("holds only for random inputs" in note for note in answer.notes)
    assert answer.infidelity == find_capacity(system, **asked).infidelity


def test_a_system_that_is_laid_out_on_a_large_machine_is_run_on_its_own_qubits(
    run, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wide.txt").write_text("0.6 X61 X62\n0.5 Z62 Z155\n0.3 Y61")
    (tmp_path / "narrow.txt").write_text("0.6 X0 X1\n0.5 Z1 Z2\n0.3 Y0")
    asked = ("--time", 1, *TROTTER, "--depth", 2, "--device", "quantinuum-h1", "--hamiltonian")
    answer = run("capacity", "--method", "auto", *asked, "wide.txt", "--max-infidelity", 0.5)
    assert (answer["qubits"], answer["feasible"]) == (3, True)
    assert run(*shlex.split(answer["circuit_command"])[1:])["qubits"] == 3
    wide = run("simulate", *asked, "wide.txt", "--trials", 50, "--state", "0" * 62 + "1" * 94)
    narrow = run("simulate", *asked, "narrow.txt", "--trials", 50, "--state", "011")
    assert wide["infidelity"] == narrow["infidelity"]
    assert run("inspect", "wide.txt")["qubits"] == 156
    assert run("circuit", *asked[:6], "--hamiltonian", "wide.txt")["qubits"] == 156


def test_a_models_circuit_command_builds_the_same_circuit(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = (*XXZ, "--set", "delta=0", "--set", "h=0.5", "--time", 0.3, *TROTTER, "--depth", 2)
    scored = run("simulate", *system, "--device", "quantinuum-h2", "--trials", 10)
    assert run(*shlex.split(scored["circuit_command"])[1:]) == run(
        "circuit", *system, "--device", "quantinuum-h2"
    )


def test_the_longest_time_from_a_state_has_its_range():
    asked = {"channel": "depolarizing", "rate": 1e-3, "state": "neel", "relative_error": 0.1}
    answer = find_capacity(3, longest=True, construction="trotter", **asked)
    low, high = answer.max_tau_range
    assert 0 < low <= answer.max_tau <= high < 3 * low
    assert (answer.state, answer.infidelity) == ("neel", pytest.approx(0.085, abs=0.016))


def test_a_search_stops_short_of_rates_that_cannot_be_sampled():
    asked = {"channel": "amplitude-damping", "time": 0.2, "depth": 2, "construction": "trotter"}
    field = lattice_model("ising", "line-2", h=0)
    answer = find_capacity(field, state="zero", **asked)
    assert answer.feasible
    assert answer.max_rate > find_capacity(field, **asked).max_rate
