"""Circuits in a machine's own gates, judged by Qiskit and Aer from the files that are written."""

import math
import shlex
import warnings
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from judges import ODD_Y, evolved, random_state
from native_judges import aer_scores_of_file, final_state, load
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import ECRGate
from qiskit.quantum_info import Operator
from qiskit_ibm_runtime import fake_provider
from test_trotter_circuits import distance, our_state

from qspcap import (
    Design,
    Device,
    Gate,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    lattice_model,
    read_device,
    read_qasm,
    simulate_circuit,
    spin_chain,
    write_qasm,
)
from qspcap.circuit.native.gates import ENTANGLERS
from qspcap.circuit.native.pairs import synthesize, write_gates
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.circuit.qasm_import import inspect_qasm
from qspcap.hamiltonian.lattices import LATTICES
from qspcap.machines.export import MachineCircuit
from qspcap.machines.presets import PRESETS
from qspcap.noise.coupling import as_coupling, connected_qubits

LINE = list(pairwise(range(8)))
WAITING = {"t1_us": 300, "t2_us": 200, "time_1q_ns": 30, "time_2q_ns": 200}
# Each kind of gate, with what else a machine that has it may have.
MACHINES = {
    "cx": {"coupling": "grid", "qubits": 8},
    "cz": {"coupling": "line", "qubits": 8, "error_zz": 3e-4, "error_2q_is_per_cycle": True},
    "ecr": {"coupling": LINE, "one_way_pairs": LINE, "one_qubit_gate": "sx", **WAITING},
    "zz": {"zero_angle_share": 0.24, "transport": 2e-4},
    "xx": {"zero_angle_share": 0.5},
    "iswap": {"one_qubit_gate": "sx"},
    "sqrt-iswap": {"coupling": "line", "qubits": 8},
    "sycamore": {},
}
# A ring with a chord, a string of three Paulis, and an identity term.
MIXED = PauliSum.from_terms(
    [
        *spin_chain(4).terms,
        (0.5, [(0, "Z"), (2, "Z")]),
        (0.3, [(1, "X"), (2, "Y"), (3, "Z")]),
        (0.7, []),
    ]
)


def built(hamiltonian, construction, tau, depth, **options):
    design = Design(construction=construction, gate_set="cnot", **options)
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


CIRCUITS = {
    "trotter": built(MIXED, "trotter", 1, 7),
    "paper": built(ODD_Y, "paper", 0.02, 4),
    "lean": built(ODD_Y, "lean", 0.1, 4),
}


def machine(kind):
    return Device(error_2q=5e-4, error_1q=5e-5, readout=0.01, two_qubit_gate=kind, **MACHINES[kind])


def text_for(circuit, device, version=2):
    return "".join(MachineCircuit(circuit, device).pieces(version))


def ising(rows, columns, coupling=-1.0):
    return lattice_model("ising", f"{rows}x{columns}", J=-coupling, h=2)


def exact(circuit, state):
    hamiltonian = circuit.hamiltonian
    phase = np.exp(-1j * hamiltonian.identity * circuit.tau / hamiltonian.one_norm)
    return phase * evolved(hamiltonian, circuit.tau, state)


@pytest.mark.parametrize("kind", ENTANGLERS)
def test_any_gates_on_a_pair_are_written_exactly(kind):
    random = np.random.default_rng(0)
    entangler = ENTANGLERS[kind]
    for trial in range(40):
        # Half of the angles are special ones, at the edges of the Weyl chamber.
        angles = random.uniform(-4, 4, 9) if trial % 2 else random.integers(-4, 5, 9) * math.pi / 4
        gates = [Gate("cz", (0, 1))]
        for one, other, _ in angles.reshape(3, 3)[: trial % 4].tolist():
            gates += [
                Gate("ry", (0,), one),
                Gate("rz", (1,), other),
                Gate("cx", (trial % 3 % 2, 1 - trial % 3 % 2)),
            ]
        found = synthesize(tuple(gates), kind, then_swap=trial % 5 == 0)
        written, phase = write_gates(found.turns, found.gates, (0, 1), "sx")
        ours, expected = QuantumCircuit(2, global_phase=phase), QuantumCircuit(2)
        for name, qubits, angle, _ in written:
            if name == entangler.name:
                ours.unitary(entangler.matrix(angle), qubits)
            else:
                getattr(ours, name)(*[angle] * (name == "rz"), *qubits)
        for name, qubits, angle, _ in gates + [Gate("swap", (0, 1))] * (trial % 5 == 0):
            getattr(expected, name)(*[angle] * name.startswith("r"), *qubits)
        np.testing.assert_allclose(Operator(ours).data, Operator(expected).data, atol=1e-6)
        assert len(found.gates) <= (6 if kind == "sycamore" else 3)


@pytest.mark.parametrize("name", CIRCUITS)
@pytest.mark.parametrize("kind", MACHINES)
def test_the_file_performs_the_evolution_and_is_read_back(tmp_path, kind, name):
    circuit, device = CIRCUITS[name], machine(kind)
    compiled, state = MachineCircuit(circuit, device), random_state(circuit.layout.targets)
    write_qasm(circuit, tmp_path / "c.qasm", device=device)
    text = (tmp_path / "c.qasm").read_text()
    final = np.exp(1j * compiled.global_phase) * final_state(text, state)
    assert np.vdot(exact(circuit, state), final) == pytest.approx(1, abs=2e-3)
    assert distance(final, our_state(circuit, state)) < 1e-4

    gates, _, places = load(text)
    pulses = {"rx"} if device.one_qubit_gate == "rx" else {"sx", "x"}
    others = {"rzz"} if device.error_zz else set()
    assert gates.count_ops() == compiled.gate_counts
    assert set(gates.count_ops()) <= {ENTANGLERS[kind].name, "rz", *pulses, *others}
    assert gates.depth(lambda step: len(step.qubits) == 2) == compiled.counts()["two_qubit_depth"]
    if device.coupling != "all-to-all":
        edges = LINE if device.one_way_pairs else LATTICES[device.coupling](device.qubits)
        allowed = {*edges, *(() if device.one_way_pairs else (edge[::-1] for edge in edges))}
        used = {tuple(places[gates.find_bit(q).index] for q in step.qubits) for step in gates}
        assert {pair for pair in used if len(pair) == 2} <= allowed

    with warnings.catch_warnings(action="ignore"):
        back = read_qasm(tmp_path / "c.qasm")
    assert (back.layout, back.depth) == (circuit.layout, circuit.depth)
    assert distance(our_state(back, state), final) < 1e-4
    assert MachineCircuit(back, device).counts()["cnot"] == compiled.counts()["cnot"]


@pytest.mark.parametrize("kind", MACHINES)
def test_aers_density_matrix_on_the_file_agrees(kind):
    device = machine(kind)
    for name in ("trotter", ["paper", "lean"][list(MACHINES).index(kind) % 2]):
        circuit = CIRCUITS[name]
        state = random_state(circuit.layout.targets)
        judged = aer_scores_of_file(text_for(circuit, device), circuit, state, device)
        ours = simulate_circuit(circuit, device.noise, state=state, trials=300)
        assert ours.failure == pytest.approx(judged.failure, abs=4 * ours.failure_stderr + 1e-9)
        assert ours.infidelity == pytest.approx(judged.infidelity, abs=4 * ours.infidelity_stderr)
        assert max(ours.failure_stderr, ours.infidelity_stderr) < 0.1 * max(judged)


@pytest.mark.parametrize(
    ("hamiltonian", "construction", "tau", "depth"),
    [
        (
            PauliSum.from_terms(
                [(c, [(0, p), (1, p)]) for c, p in zip((3, 2, 1), "XYZ", strict=True)]
            ),
            "trotter",
            0.6,
            1,
        ),
        (MIXED, "trotter", -0.2, 4),
        (ising(1, 2, math.pi / 4), "trotter", 4 + math.pi / 4, 1),
        (ODD_Y, "lean", -0.3, 6),
        (ODD_Y, "lean", -0.1, 4),
        (ODD_Y, "paper", 0.1, 6),
    ],
)
def test_openqasm_3_holds_the_global_phase(hamiltonian, construction, tau, depth):
    circuit = built(hamiltonian, construction, tau, depth)
    state = random_state(hamiltonian.qubits)
    plain = qasm2.loads("".join(qasm_pieces(circuit))).remove_final_measurements(False)
    as_built = np.exp(1j * circuit.global_phase) * Operator(plain).data[: state.size, : state.size]
    on_ions = final_state(text_for(circuit, machine("zz"), version=3), state)
    np.testing.assert_allclose(on_ions, as_built @ state, atol=1e-6)
    if tau < 1:
        assert np.vdot(exact(circuit, state), on_ions) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("kind", ["cz", "iswap", "sqrt-iswap"])
def test_small_angles_are_kept(kind):
    circuit, state = built(spin_chain(5), "trotter", 2e-3, 6), random_state(5)
    device = Device(error_2q=1e-3, two_qubit_gate=kind, coupling="line", qubits=5)
    assert distance(final_state(text_for(circuit, device), state), our_state(circuit, state)) < 1e-6


def test_two_qubit_depolarizing_reaches_every_gate_between_qubits(run, refusal, tmp_path):
    asked = ("simulate", "--chain", 2, "--tau", 1, "--depth", 4, "--trials", 50)
    noise = ("--channel", "two-qubit-depolarizing", "--rate", 1e-3)
    assert run(*asked, *noise) == run(*asked, *noise, "--gate-set", "cnot")
    (tmp_path / "n.yaml").write_text("{channel: two-qubit-depolarizing, rate: 0.1, registers: tgt}")
    assert "takes no registers" in refusal(*asked, "--noise", tmp_path / "n.yaml")


def test_a_machines_file_must_measure_the_post_selected_qubits(tmp_path):
    lines = text_for(CIRCUITS["lean"], machine("cz")).splitlines()
    (tmp_path / "c.qasm").write_text("\n".join(line for line in lines if "-> phs" not in line))
    assert any(
        "does not measure phs[0]" in note for note in inspect_qasm(tmp_path / "c.qasm").notes
    )
    (tmp_path / "c.qasm").write_text("\n".join(line for line in lines if "->" not in line))
    with pytest.raises(InputError, match="measures none"):
        read_qasm(tmp_path / "c.qasm")


def test_ten_steps_of_a_six_by_six_ising_model():
    circuit = built(ising(6, 6), "trotter", 132, 10)
    assert circuit.counts()["two_qubit_depth"] == 80
    on_ions = MachineCircuit(circuit, read_device("quantinuum-h2"))
    assert on_ions.gate_counts == {"rzz": 60 * 10, "rx": 36 * 11}
    on_grid = MachineCircuit(circuit, read_device("google-willow")).counts()
    assert (on_grid["swaps"], on_grid["two_qubit_depth"]) == (0, 80)


def test_a_three_by_four_lattice_passes_on_h2():
    answer = find_capacity(
        ising(3, 4), device="quantinuum-h2", construction="trotter", longest=True
    )
    assert answer.feasible
    assert answer.max_time > 0.2


@pytest.mark.parametrize(
    ("angle", "gates"), [(math.pi / 2, 1), (-1.570796, 1), (math.pi, 0), (1.5, 2)]
)
def test_a_zz_rotation_by_a_clifford_angle_is_one_gate(angle, gates):
    hamiltonian = ising(1, 3, angle / 2)
    tau = 4 * hamiltonian.one_norm
    circuit = built(hamiltonian, "trotter", tau, 4, trotter_order=1)
    assert circuit.counts()["cnot"] == 2 * 4 * gates
    noise = Noise.of("two-qubit-depolarizing", 1e-3)
    how = {"tau": tau, "depth": 4, "construction": "trotter", "trotter_order": 1}
    sources = find_capacity(hamiltonian, noise=noise, **how).budget.sources
    hazard = -math.log1p(-find_capacity(hamiltonian, noise=Noise(), **how).infidelity * 9 / 8)
    counted = sources.get("two-qubit-depolarizing", 0) / sources["formula"] * hazard
    assert counted == pytest.approx(1e-3 * circuit.counts()["cnot"])


@pytest.mark.parametrize("kind", ["sqrt-iswap", "sycamore", "iswap"])
def test_a_cnot_takes_two_of_googles_gates(kind):
    string = PauliSum.from_terms([(0.4, [(qubit, "Z") for qubit in range(8)])])
    device = Device(error_2q=1e-3, two_qubit_gate=kind)
    # The two innermost CNOTs make one ZZ rotation, which takes two as well.
    assert MachineCircuit(built(string, "trotter", 0.4, 1), device).counts()["cnot"] == 2 * 12 + 2


@pytest.mark.parametrize(
    ("name", "scheme", "steps"),
    [
        ("quantinuum-h2", "suzuki", 5),
        ("quantinuum-h2", "blanes-moan", 5),
        ("ibm-heron", "blanes-moan", 5),
        ("ionq-forte", "suzuki", 5),
        ("google-willow", "suzuki", 5),
        ("google-willow", "blanes-moan", 40),
    ],
)
def test_an_answer_counts_the_gates_and_angles_of_its_circuit(name, scheme, steps):
    hamiltonian, noise = ising(1, 8), read_device(name).noise.scaled(0.05 / steps)
    how = {"tau": 40, "depth": steps, "trotter_order": 4, "trotter_scheme": scheme}
    answer = find_capacity(hamiltonian, noise=noise, construction="trotter", **how)
    circuit = built(hamiltonian, "trotter", **how)
    run = simulate_circuit(circuit, noise, trials=30)
    assert answer.infidelity == pytest.approx(run.infidelity, rel=0.05)
    assert (
        answer.two_qubit_depth == MachineCircuit(circuit, PRESETS[name]).counts()["two_qubit_depth"]
    )


def test_transport_is_for_each_qubit_and_layer():
    device = Device(error_2q=0, error_1q=0, transport=1e-5, two_qubit_gate="zz")
    answer = find_capacity(11, device=device, construction="trotter", tau=1e-3, depth=4)
    assert -math.log1p(-answer.infidelity) == pytest.approx(
        1.5e-5 * 11 * answer.two_qubit_depth, rel=0.01
    )


@pytest.mark.parametrize(("sites", "error"), [(20, 1e-5), (60, 1.5e-5), (120, 2e-5)])
def test_a_wide_circuit_has_the_layered_error_and_its_pulses_count_once(sites, error):
    device = Device(
        error_2q=1e-5,
        error_1q=1e-6,
        two_qubit_gate="cz",
        error_2q_is_per_cycle=True,
        layered_errors=[(20, 0.9e-5), (60, 1.5e-5), (100, 2e-5)],
    )
    answer = find_capacity(sites, device=device, construction="trotter", tau=1e-3, depth=1)
    # Three gates for each of 1.5 bonds a site, and then at most the last pulse on each qubit.
    of_pulses = -math.log1p(-answer.infidelity) / sites - 4.5 * 1.25 * error
    assert 0 < of_pulses <= 1.5e-6


@pytest.mark.parametrize(
    ("name", "lattice"),
    [
        ("Sherbrooke", "heavy-hex"),
        ("Torino", "heavy-hex"),
        ("Kingston", "heavy-hex"),
        ("Berlin", "grid"),
    ],
)
def test_a_named_lattice_has_ibms_numbering(name, lattice):
    real = getattr(fake_provider, f"Fake{name}")().configuration()
    assert as_coupling(LATTICES[lattice](real.n_qubits)) == as_coupling(real.coupling_map)


@pytest.mark.parametrize("lattice", LATTICES)
def test_a_lattice_of_any_size_is_whole(lattice):
    assert all(connected_qubits(LATTICES[lattice](size)) == size for size in range(2, 140))


@pytest.mark.parametrize(("sites", "qubits"), [(52, 156), (100, 156), (200, 1000)])
def test_a_ring_that_fits_the_machine_gets_no_swap(sites, qubits):
    device = Device(error_2q=2e-4, coupling="heavy-hex", qubits=qubits)
    counts = MachineCircuit(built(spin_chain(sites), "trotter", 1, 1), device).counts()
    assert (counts["swaps"], counts["cnot"]) == (0, 4.5 * sites)


def test_a_pair_whose_zz_rotation_is_dead_gets_none():
    backend = fake_provider.FakeMarrakesh()
    device, properties = read_device(backend), backend.properties()
    gates, _, places = load(text_for(built(ising(1, 40), "trotter", 9, 1), device))
    pairs = [
        [places[gates.find_bit(q).index] for q in step.qubits]
        for step in gates.get_instructions("rzz")
    ]
    assert 0 < len(pairs) < 39
    assert all(properties.gate_error("rzz", pair) < 1 for pair in pairs)


def test_ibms_machine_takes_the_file_as_it_is():
    backend = fake_provider.FakeBrisbane()
    known = [*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, qasm2.CustomInstruction("ecr", 0, 2, ECRGate)]
    loaded = qasm2.loads(
        text_for(CIRCUITS["lean"], read_device(backend)), custom_instructions=known
    )
    assert loaded.num_qubits == backend.num_qubits
    steps = {(step.name, tuple(loaded.find_bit(q).index for q in step.qubits)) for step in loaded}
    assert all(backend.target.instruction_supported(*step) for step in steps)
    on_heron = load(text_for(built(ising(2, 2), "trotter", 9, 2), read_device("ibm-heron"))).gates
    angles = [step.params[0] for step in on_heron if step.name == "rzz"]
    assert 0 < min(angles) <= max(angles) <= math.pi / 2


@pytest.mark.parametrize("name", ["iqm-garnet", "quantinuum-helios"])
def test_each_answer_prints_the_command_that_writes_its_circuit(run, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my h.txt").write_text("1 Z0 Z1\n0.7 X0\n0.5 X1\n")
    asked = ("--hamiltonian", "my h.txt", "--time", 0.3, "--device", name)
    answers = run("capacity", *asked, "--method", "estimate")["constructions"]
    answers |= {"trotter": run("capacity", *asked, "--construction", "trotter")}
    for answer in answers.values():
        _, *words = shlex.split(answer["circuit_command"])
        counts = run(*words)
        assert all(counts[key] == answer[key] for key in ("depth", "qubits", "two_qubit_depth"))
        assert load((tmp_path / words[-1]).read_text()).gates.count_ops() == counts["native_gates"]
    simulated = run("simulate", *asked, "--depth", 3, "--construction", "trotter", "--no-peephole")
    run(*shlex.split(simulated["circuit_command"])[1:])
    again = run("simulate", "trotter.qasm", "--device", name)
    assert again["infidelity"] == pytest.approx(simulated["infidelity"], rel=0.05)


def test_a_circuit_that_does_not_fit_is_refused_and_no_input_is_overwritten(refusal, tmp_path):
    asked = ("circuit", "--chain", 9, "--tau", 1, "--depth", 4, "--device")
    assert "needs 22 qubits, and quantinuum-h1 joins 20" in refusal(*asked, "quantinuum-h1")
    (tmp_path / "lab.yaml").write_text("error_2q: 0.001")
    assert "own file" in refusal(*asked, tmp_path / "lab.yaml", "--output", tmp_path / "lab.yaml")
    routed = replace(machine("cx").noise.hardware.routing, rate=0.1)
    with pytest.raises(InputError, match="give it the coupling"):
        machine("zz").noise.joined(Noise(hardware=replace(Noise().hardware, routing=routed)))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("// qspcap: swapped", "// swapped", "finish marks|holds none"),
        ("// qspcap: swapped", "// qspcap: swapped 1", "expected two qubits"),
        ("// qspcap: end", "", "cut short"),
        ("// qspcap: finish tgt", "// finish tgt", "same registers"),
        ("// qspcap: start tgt ", "// qspcap: start tgt x", "as in 'start tgt"),
        ("qreg q[8]", "qreg q[1]", "different qubits of q"),
    ],
)
def test_a_damaged_file_of_a_machine_is_refused(tmp_path, old, new, cause):
    text = text_for(CIRCUITS["trotter"], machine("cz"))
    (tmp_path / "c.qasm").write_text(text.replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        read_qasm(tmp_path / "c.qasm")


@pytest.mark.parametrize("hamiltonian", [spin_chain(8), MIXED])
def test_blanes_and_moans_formula_is_of_order_four_and_beats_suzukis(hamiltonian):
    state = random_state(hamiltonian.qubits)
    ideal = evolved(hamiltonian, 30, state)

    def error(steps, scheme):
        circuit = built(hamiltonian, "trotter", 30, steps, trotter_order=4, trotter_scheme=scheme)
        return distance(our_state(circuit, state), ideal)

    assert math.log2(error(10, "blanes-moan") / error(20, "blanes-moan")) == pytest.approx(
        4, abs=0.2
    )
    # These have equal numbers of gates.
    assert error(10, "blanes-moan") < error(12, "suzuki") / 1.5


def test_the_search_tries_both_schemes_unless_an_order_is_given(refusal):
    def ask(**choice):
        return find_capacity(50, channel="depolarizing", construction="trotter", **choice)

    assert (ask().trotter_scheme, ask(trotter_order=4).trotter_scheme) == ("blanes-moan", "suzuki")
    assert ask().max_rate > ask(trotter_scheme="suzuki").max_rate
    asked = ("circuit", "--chain", 3, "--tau", 1, "--depth", 2, "--trotter-scheme", "blanes-moan")
    assert "goes with the trotter" in refusal(*asked)
    assert "no formula of order 2" in refusal(
        *asked, "--construction", "trotter", "--trotter-order", 2
    )
