"""Readout, idling and routing, against Qiskit's scheduler and transpiler and against Aer."""

import json
import math
from collections import Counter
from dataclasses import replace
from statistics import harmonic_mean

import numpy as np
import pytest
from judges import ODD_Y, aer_scores, random_hamiltonian, random_state
from machine_judges import aer_device_hazards, aer_machine_scores, exported, scheduled, transpiled
from qiskit import transpile
from qiskit.quantum_info import Kraus, Pauli, SuperOp, average_gate_fidelity
from qiskit.transpiler import CouplingMap
from qiskit_aer.noise import depolarizing_error, thermal_relaxation_error
from qiskit_ibm_runtime import fake_provider
from test_noise import assert_agrees

from qspcap import (
    Channel,
    Design,
    Device,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    read_device,
    read_noise,
    simulate_circuit,
    spin_chain,
)
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.exposure import exposures_of
from qspcap.noise.hardware import Hardware, Routing
from qspcap.noise.idling import DECAYS, Idling
from qspcap.noise.placement import place_faults
from qspcap.simulate.run import Simulation

STATE = random_state(2)
TIMES = {"time_1q_ns": 30, "time_2q_ns": 200}


def lowered(hamiltonian, tau, depth, construction="paper"):
    design = Design(construction=construction, gate_set="cnot")
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


def total_by_qubit(circuit, wanted):
    totals = Counter()
    for block in circuit.sequence():
        for cause, places, amount, _ in exposures_of(block):
            totals.update({qubit: amount for _, qubit in places if cause == wanted})
    return totals


def noise_from(tmp_path, text):
    (tmp_path / "noise.yaml").write_text(text)
    return read_noise(tmp_path / "noise.yaml")


def test_readout_agrees_with_the_density_matrix(tmp_path):
    # The series is coarse, so that misread failures are accepted and add infidelity.
    circuit = lowered(ODD_Y, 1.5, 4)
    noise = noise_from(tmp_path, "{channel: readout, rate: 0.08}")
    exact = aer_machine_scores(circuit, STATE, readout=0.08)
    estimate = simulate_circuit(circuit, noise, state=STATE, trials=1500)
    assert_agrees(estimate, exact, 0.01)
    assert exact.infidelity - aer_machine_scores(circuit, STATE).infidelity > 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("construction", "t1_us", "t2_us"),
    [("paper", 400, 150), ("lean", 100, 170), ("lean", None, 300), ("paper", 600, 1500)],
)
def test_idling_agrees_with_the_density_matrix(construction, t1_us, t2_us):
    circuit = lowered(ODD_Y, 0.05, 6, construction)
    idling = Idling(t1_us=t1_us, t2_us=t2_us, **TIMES)
    noise = Noise(hardware=Hardware(idling=idling))
    estimate = simulate_circuit(circuit, noise, state=STATE, trials=1400)
    assert_agrees(estimate, aer_machine_scores(circuit, STATE, idling=idling), 0.12)


@pytest.mark.parametrize("seed", range(20))
def test_the_faults_of_a_wait_add_up_to_aers_thermal_relaxation(seed):
    random = np.random.default_rng(seed)
    t2_us, wait_us = random.uniform(0.1, 1.95), 10 ** random.uniform(-3, 0.9)
    idling = Idling(t1_us=1, t2_us=t2_us, **TIMES)
    matrices = {kind: idling.decay_matrix(kind) for kind in DECAYS} | {"z": np.diag([1, -1])}
    channel = SuperOp(np.eye(4))
    for by_kind in idling.faults_in(1000 * wait_us):
        operators = [math.sqrt(chance) * matrices[kind] for kind, chance in by_kind.items()]
        channel &= Kraus([math.sqrt(1 - sum(by_kind.values())) * np.eye(2), *operators])
    expected = SuperOp(thermal_relaxation_error(1, t2_us, wait_us))
    np.testing.assert_allclose(channel.data, expected.data, atol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_every_qubit_waits_as_long_as_in_qiskits_schedule(seed):
    circuit = lowered(random_hamiltonian(seed), 3, 14, ["paper", "lean"][seed % 2])
    expected = Counter()
    for operation, (qubit, *_) in scheduled(circuit, **TIMES):
        if operation.name == "delay":
            expected[qubit] += operation.duration
    timed = on_hardware(circuit, Hardware(readout=0.1, idling=Idling(t1_us=1, **TIMES)))
    assert +total_by_qubit(timed, "idling") == pytest.approx(+expected, rel=0.05)
    assert [block.gates for block in timed.sequence()] == [b.gates for b in circuit.sequence()]
    measured = +total_by_qubit(timed, "readout")
    assert set(measured.values()) == {1}
    assert min(measured) == circuit.layout.targets


@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_a_deep_circuit_keeps_few_distinct_blocks(construction):
    hardware = read_device("ibm-heron").noise.hardware
    short, long = (
        on_hardware(lowered(spin_chain(5), 4, depth, construction), hardware) for depth in (16, 24)
    )
    distinct = [sum(block.part != "phase" for block in circuit.blocks) for circuit in (short, long)]
    assert distinct[0] == distinct[1]
    assert on_hardware(long, hardware) is long


@pytest.mark.parametrize(
    ("coupling", "coupling_map"),
    [
        ("line", CouplingMap.from_line(15)),
        ("grid", CouplingMap.from_grid(5, 5)),
        ("heavy-hex", CouplingMap.from_heavy_hex(5)),
    ],
)
def test_routing_the_blocks_adds_what_transpiling_the_whole_circuit_does(coupling, coupling_map):
    circuit = lowered(spin_chain(4), 1, 8)
    whole = transpile(
        exported(circuit), coupling_map=coupling_map, basis_gates=["u", "cx"], seed_transpiler=0
    )
    routed = on_hardware(circuit, Hardware(routing=Routing(rate=1e-3, coupling=coupling)))
    cnots = circuit.counts()["cnot"] + sum(total_by_qubit(routed, "routing").values()) / 2
    assert cnots == pytest.approx(whole.count_ops()["cx"], rel=0.15)
    assert cnots > 1.3 * circuit.counts()["cnot"]


def test_a_map_that_fits_the_circuit_needs_no_swaps_and_a_small_one_gives_way_to_a_lattice():
    circuit = lowered(ODD_Y, 1, 4)
    every_pair = [(i, j) for i in range(10, 17) for j in range(10, i)]

    def swaps(coupling):
        routed = on_hardware(circuit, Hardware(routing=Routing(rate=1e-3, coupling=coupling)))
        return +total_by_qubit(routed, "routing")

    assert not swaps([*every_pair, (0, 1)])
    assert swaps([(0, 1), (1, 2)]) == swaps("line") != {}


def our_hazard(circuit, device):
    return -math.log1p(-simulate_circuit(circuit, device=device, state="zero", trials=200).failure)


@pytest.mark.slow
@pytest.mark.parametrize("snapshot", ["FakeKolkataV2", "FakeMumbaiV2"])
def test_a_snapshot_fails_as_in_aers_device_model(snapshot):
    backend = getattr(fake_provider, snapshot)()
    spin = PauliSum.from_terms([(0.6, [(0, "X")]), (0.4, [(0, "Z")])])
    circuits = [lowered(spin, 1, 6), lowered(ODD_Y, 0.1, 2), lowered(ODD_Y, 1, 4, "lean")]
    expected = aer_device_hazards([transpiled(circuit, backend) for circuit in circuits], backend)
    assert [our_hazard(circuit, backend) for circuit in circuits] == pytest.approx(
        expected, rel=0.3
    )


@pytest.mark.slow
def test_a_machine_of_uneven_qubits_agrees_once_their_own_times_are_given():
    """Qiskit puts this circuit on qubits with a third of the median T2."""
    backend = fake_provider.FakeKingston()
    circuit = lowered(ODD_Y, 1, 4, "lean")
    program = transpiled(circuit, backend)
    places = {program.find_bit(qubit).index for step in program.data for qubit in step.qubits}
    t2_us = 1e6 * harmonic_mean([backend.qubit_properties(place).t2 for place in places])
    (expected,) = aer_device_hazards([program], backend)
    there = replace(read_device(backend), t2_us=t2_us)
    assert our_hazard(circuit, there) == pytest.approx(expected, rel=0.2)


def test_gate_errors_keep_their_average_infidelity():
    noise = Device(error_2q=0.02, error_1q=0.003).noise
    on_pairs, on_pulses = noise.channels
    on_pair = depolarizing_error(16 * on_pairs.rate / 15, 2)
    on_pulse = depolarizing_error(4 * on_pulses.rate / 3, 1)
    assert 1 - average_gate_fidelity(on_pulse, Pauli("I")) == pytest.approx(0.003)
    assert 1 - average_gate_fidelity(on_pair, Pauli("II")) == pytest.approx(0.02)


def test_toffolis_are_written_out_and_z_rotations_are_free(tmp_path):
    noise = noise_from(
        tmp_path, "gate_set: cnot\nchannels: [{channel: bit-flip, rate: 1e-3, gates: pulse}]"
    )
    circuit = build_circuit(ODD_Y, tau=1, depth=6)
    written_out = on_hardware(circuit, noise.hardware)
    assert (
        written_out.counts()["cnot"] == circuit.counts()["cnot"] + 6 * circuit.counts()["toffoli"]
    )
    by_name = Noise((Channel("bit-flip", 1e-3, gates=("x", "y", "h", "rx", "ry")),))
    estimate = simulate_circuit(circuit, noise, state=STATE, trials=600)
    assert_agrees(estimate, aer_scores(written_out, STATE, by_name), 0.08)


def test_transport_is_depolarizing_at_two_qubit_gates(tmp_path):
    circuit = lowered(ODD_Y, 1, 6)
    noise = noise_from(tmp_path, "{channel: transport, rate: 5e-4}")
    estimate = simulate_circuit(circuit, noise, state=STATE, trials=500)
    same = Noise.of("depolarizing", 5e-4, gates="two-qubit")
    assert_agrees(estimate, aer_scores(circuit, STATE, same), 0.05)


@pytest.mark.parametrize("t2_us", [20, 60])
@pytest.mark.parametrize("engine", ["array", "tree", "stabilizer"])
def test_the_engines_agree_trial_by_trial_on_a_machine(engine, t2_us):
    noise = Device(error_2q=2e-3, readout=0.02, t1_us=40, t2_us=t2_us, coupling="line").noise
    circuit = lowered(ODD_Y, 0.2, 2)
    placement = place_faults(circuit, noise, trials=12, seed=1)
    assert any("decay" in fault.kind for trial in placement.trials for fault in trial.faults)
    block, other = (
        Simulation(circuit, noise, engine=name).sample(placement) for name in ("block", engine)
    )
    np.testing.assert_allclose(block.success, other.success, atol=1e-10)
    np.testing.assert_allclose(block.wrong, other.wrong, atol=1e-10)


@pytest.mark.slow
def test_a_fold_on_a_machine_fails_as_the_whole_circuit_does():
    noise = Device(error_2q=1e-6, readout=1e-4, t1_us=3e4, t2_us=2e4, coupling="grid").noise
    circuit = lowered(spin_chain(6), 0.1, 4)
    whole = simulate_circuit(circuit, noise, trials=200)
    folded = simulate_circuit(circuit, noise, trials=200, fold=5)
    stderr = math.hypot(whole.failure_stderr, folded.failure_stderr)
    assert abs(whole.failure - folded.failure) < 3 * stderr < 0.5 * whole.failure


def test_a_noise_file_with_a_machines_errors_means_what_it_meant(tmp_path):
    noise = noise_from(
        tmp_path,
        """
        Channels:
        - {channel: depolarizing, rate: 0, gates: two-qubit}
        - {channel: depolarizing, rate: 0.003, gates: pulse}
        - {channel: Readout, rate: 0.01}
        - {channel: idling, T1_us: 90, t2 us: 70, time-1q-ns: 30, time_2q_ns: 200}
        - {channel: routing, rate: 0, coupling: [[1, 0], [1, 2]]}
        - {channel: transport, rate: 0.003}
        """,
    )
    assert noise.hardware == Hardware(
        readout=0.01,
        transport=0.003,
        idling=Idling(t1_us=90, t2_us=70, **TIMES),
        routing=Routing(rate=0, coupling=[(0, 1), (1, 2)]),
    )
    for one in (noise, read_device("ibm-heron").noise):
        assert Noise.from_record(json.loads(json.dumps(one.to_record()))) == one


def test_noise_without_hardware_is_stored_and_run_as_it_was():
    noise = Noise.of("bit-flip", 1e-3)
    assert [entry["name"] for entry in noise.to_record()] == ["bit-flip"]
    circuit = build_circuit(ODD_Y, tau=1, depth=4)
    assert on_hardware(circuit, noise.hardware) is circuit


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{channel: readout}", "'rate' is missing"),
        ("{channel: readout, rate: 2}", "readout rate must be between"),
        ("{channel: readout, rate: 0.1, gates: cx}", "takes rate, and not 'gates'"),
        ("[{channel: readout, rate: 0.1}, {channel: readout, rate: 0.2}]", "given twice"),
        ("{channel: readoot, rate: 0.1}", "did you mean 'readout'"),
        ("{channel: idle, time_1q_ns: 30, time_2q_ns: 60}", "t1_us, t2_us or both"),
        ("{channel: idle, t1_us: 0, time_1q_ns: 30, time_2q_ns: 60}", "t1_us must be between"),
        ("{channel: idle, t1: 100, time_1q_ns: 30, time_2q_ns: 60}", "not 't1'"),
        ("{channel: routing, rate: 0.1, coupling: ring}", "unknown coupling"),
        ("{channel: routing, rate: 0.1, coupling: [[0, 0]]}", "not a pair"),
        ("{gate_set: ecr, channels: [{channel: readout, rate: 0.1}]}", "unknown gate set"),
        ("{error_2q: 0.003, t1_us: 100}", "--device"),
        ("{channel: bit-flip, rate: " + "1" * 100_000 + "x}", "must be one number"),
    ],
    ids=lambda value: value[:40],
)
def test_a_wrong_entry_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        noise_from(tmp_path, text)
