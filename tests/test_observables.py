"""An observable at the end of one whole run, judged by Aer and SciPy."""

import math
from dataclasses import replace

import numpy as np
import pytest
from judges import ODD_Y, aer_state, as_qiskit, evolved, random_hamiltonian, random_state
from native_judges import aer_accepted_of_file
from observable_judges import aer_mean, exact_mean, mean_in
from qiskit.quantum_info import SparsePauliOp, Statevector

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    lattice_model,
    read_device,
    simulate_circuit,
    write_qasm,
)
from qspcap.hamiltonian.observables import checked_observable
from qspcap.noise.hardware import Hardware
from qspcap.simulate.states import input_state

TROTTER = Design(construction="trotter")
LINE = lattice_model("xxz", "line-3", delta=0.5, h=0.3)
MIXED = PauliSum.from_terms([(0.7, [(0, "Z")]), (-0.4, [(0, "X"), (1, "Y")]), (0.25, [])])
CIRCUITS = {
    "paper": (ODD_Y, 1.5, 6),
    "lean": (ODD_Y, 1.5, 4),
    "trotter": (LINE, 6.0, 3),
}
NOISES = {
    "faults": [Channel("depolarizing", 2e-3)],
    "damping": [Channel("amplitude-damping", 2e-3)],
    "over-rotation": [Channel("over-rotation", 3e-4)],
    "all": [Channel("over-rotation", 1e-4, reading="angle"), Channel("phase-flip", 2e-3)],
}


def terms_of(observable, hamiltonian):
    operator = checked_observable(observable, hamiltonian).operator
    return [(term.coefficient, term.label) for term in operator.terms]


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("start", ["product", "random"])
@pytest.mark.parametrize("construction", CIRCUITS)
def test_aer_agrees_on_each_value(construction, start, noise):
    hamiltonian, tau, depth = CIRCUITS[construction]
    design = Design(construction=construction)
    circuit = build_circuit(hamiltonian, tau=tau, depth=depth, design=design)
    qubits, readout = hamiltonian.qubits, 0.02 * (noise == "all")
    state = random_state(qubits, 3) if start == "random" else input_state("010"[:qubits], qubits, 0)
    errors = Noise(NOISES[noise], Hardware(readout=readout))
    seen = simulate_circuit(circuit, errors, state=state, observable=MIXED, trials=400).observable

    assert seen.exact == pytest.approx(exact_mean(hamiltonian, tau, state, MIXED), abs=1e-9)
    assert seen.noiseless == pytest.approx(aer_mean(circuit, state, MIXED), abs=1e-9)
    noisy = aer_mean(circuit, state, MIXED, NOISES[noise], readout)
    assert seen.noisy == pytest.approx(noisy, abs=3.5 * seen.noisy_stderr + 1e-7)
    assert seen.noisy_stderr < 0.025
    assert seen.bias == pytest.approx(seen.noisy - seen.exact)
    parts = abs(seen.noiseless - seen.exact) + abs(seen.noisy - seen.noiseless)
    assert seen.worst_bias == pytest.approx(parts)


@pytest.mark.parametrize("name", ["quantinuum-h2", "ibm-heron", "iqm-garnet"])
def test_aer_agrees_on_the_file_that_is_submitted(name, tmp_path):
    device, ring = read_device(name), lattice_model("ising", "ring-3", h=0.4)
    device = replace(device, time_1q_ns=30, time_2q_ns=70, layered_errors=())
    circuit = build_circuit(ring, time=1.5, depth=6, design=replace(TROTTER, gate_set="cnot"))
    write_qasm(circuit, tmp_path / "c.qasm", device=device, state="plus", observable="mean-X")
    density = aer_accepted_of_file((tmp_path / "c.qasm").read_text(), circuit, np.eye(8)[0], device)
    measured = mean_in(density, checked_observable("mean-Z", ring).operator, device.readout)
    how = {"state": "plus", "observable": "mean-X", "trials": 1500}
    seen = simulate_circuit(circuit, device.noise, **how).observable
    # The pulses that prepare and turn the qubits are taken as exact.
    assert seen.noisy == pytest.approx(measured, abs=3 * seen.noisy_stderr + 4 * device.error_1q)
    assert abs(seen.noisy - seen.noiseless) > 5 * seen.noisy_stderr


def test_a_machines_medians_widen_only_what_noise_does():
    circuit = build_circuit(LINE, time=0.3, depth=3, design=TROTTER)
    how = {"state": "neel", "observable": "staggered-Z", "trials": 100}
    bare = simulate_circuit(circuit, read_device("ibm-heron").noise, **how).observable
    seen = simulate_circuit(circuit, device="ibm-heron", **how).observable
    assert (seen.noisy, seen.noiseless_stderr) == (bare.noisy, 0)
    assert seen.noisy_stderr > 0.4 * abs(seen.noisy - seen.noiseless) > bare.noisy_stderr


@pytest.mark.parametrize("seed", range(3))
def test_shots_follow_from_the_variance_of_each_setting(seed):
    hamiltonian, state = random_hamiltonian(seed, terms=5), random_state(3, seed)
    operator = random_hamiltonian(seed + 9, terms=6)
    circuit = build_circuit(hamiltonian, tau=2, depth=2, design=TROTTER)
    seen = simulate_circuit(circuit, state=state, observable=operator).observable
    final = Statevector(aer_state(circuit, state))
    spread = 0.0
    for _, terms in checked_observable(operator, hamiltonian).settings:
        part = as_qiskit(PauliSum(3, tuple(terms)))
        variance = final.expectation_value(part @ part) - final.expectation_value(part) ** 2
        spread += math.sqrt(variance.real)
    assert 1 <= seen.shots / (spread / seen.bias) ** 2 < 1.1 + 1 / seen.shots
    assert seen.mitigated_shots == seen.shots


def test_mitigation_costs_the_square_of_the_signal_that_is_lost():
    still = PauliSum.from_terms([(1.0, [(0, "Z"), (1, "Z")])])
    circuit = build_circuit(still, time=0.3, depth=1, design=TROTTER)
    noise = Noise((), Hardware(readout=0.25))
    seen = simulate_circuit(circuit, noise, state="00", observable="Z0").observable
    # A mean of 0.5 has the variance 0.75, and is off by 0.5.
    assert (seen.noisy, seen.shots, seen.mitigated_shots) == (pytest.approx(0.5), 3, 12)


def test_failed_runs_count_among_the_shots():
    circuit = build_circuit(ODD_Y, tau=1.5, depth=6)
    result = simulate_circuit(circuit, Noise.of("over-rotation", 3e-3), state="00", observable="Z0")
    seen = result.observable
    accepted = (1 - seen.noisy**2) / seen.worst_bias**2
    assert result.failure > 0.2
    assert seen.shots == pytest.approx(accepted / (1 - result.failure), rel=0.15)


@pytest.mark.parametrize("written", ["Z3 Z4", "z4 z3", "Z3Z4", " Z_3*Z_4 ", "Z3, Z4"])
def test_a_string_may_be_typed_in_several_ways(written):
    assert terms_of(written, lattice_model("ising", "line-5")) == [(1.0, "Z3 Z4")]


def test_named_means_files_and_operators_are_observables(tmp_path):
    square = lattice_model("ising", "2x2")
    assert terms_of("Mean_y", square) == [(0.25, f"Y{site}") for site in range(4)]
    assert [weight for weight, _ in terms_of("staggered-Z", square)] == [0.25, -0.25, -0.25, 0.25]
    (tmp_path / "o.txt").write_text("0.5 X0 Z2\n")
    assert terms_of(tmp_path / "o.txt", square) == [(0.5, "X0 Z2")]
    assert terms_of(SparsePauliOp("IZIX", 0.5), square) == [(0.5, "X0 Z2")]


@pytest.mark.parametrize(
    ("observable", "cause"),
    [
        ("Z9", "acts on qubit 9, and the system's are 0 to 2"),
        ("Z1 X1", "qubit 1 appears twice"),
        ("meen-Z", "did you mean 'mean-Z'"),
        ("", "is not a file, a Pauli string"),
    ],
)
def test_a_wrong_observable_is_refused(refusal, observable, cause):
    system = ["--model", "ising", "--lattice", "line-3", "--time", 1, "--construction", "trotter"]
    assert cause in refusal("simulate", *system, "--observable", observable)
    assert cause in refusal(
        "capacity", *system, "--device", "ibm-heron", "--observable", observable
    )


def test_a_fold_has_no_observable():
    circuit = build_circuit(LINE, tau=1, depth=4)
    with pytest.raises(InputError, match="a fold has no observable"):
        simulate_circuit(circuit, observable="mean-Z", fold=2)


def test_a_string_keeps_its_qubits_where_idle_ones_would_be_dropped(run, tmp_path):
    (tmp_path / "h.txt").write_text("1 X30\n0.5 Z30 Z31\n")
    system = ["--hamiltonian", tmp_path / "h.txt", "--time", 0.4, "--construction", "trotter"]
    small = PauliSum.from_terms([(1, [(0, "X")]), (0.5, [(0, "Z"), (1, "Z")])])
    final = evolved(small, 0.6, np.eye(4)[0])
    exact = abs(final) ** 2 @ [1, -1, 1, -1]
    how = ["--state", "zero", "--observable", "Z30", "--channel", "bit-flip", "--rate", 1e-3]
    for command in (["simulate"], ["capacity", "--max-bias", 0.1]):
        assert run(*command, *system, *how)["observable"]["exact"] == pytest.approx(exact, abs=1e-4)


def test_a_large_qsp_run_is_pointed_to_the_formula(refusal):
    system = ["--model", "ising", "--lattice", "5x6", "--time", 1, "--state", "zero"]
    assert "--construction trotter" in refusal("simulate", *system, "--observable", "mean-Z")
