"""The question of an error-corrected machine, against circuits with every rotation synthesized."""

import math

import pytest
from judges import aer_scores, random_state
from qiskit import qasm2

from qspcap import (
    Design,
    InputError,
    Noise,
    build_circuit,
    find_capacity,
    lattice_model,
    logical_counts,
    read_noise,
    simulate_circuit,
    spin_chain,
)
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.circuit.synthesis import typical_counts, typical_word

CLIFFORD_T = ("--gate-set", "clifford-t")


def synthesized(answer, hamiltonian):
    design = Design(
        construction=answer.construction,
        gate_set="clifford-t",
        precision=answer.precision,
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    )
    return build_circuit(hamiltonian, tau=answer.tau, depth=answer.depth, design=design)


@pytest.mark.parametrize("construction", ["paper", "lean", "trotter"])
def test_an_answer_agrees_with_its_synthesized_circuit(construction):
    answer = find_capacity(3, tau=6, construction=construction, gate_set="clifford-t")
    circuit = synthesized(answer, spin_chain(3))
    noise = Noise.of("depolarizing", answer.max_rate)
    simulated = simulate_circuit(circuit, noise, trials=300)
    assert answer.failure == pytest.approx(simulated.failure, rel=0.15)
    assert answer.infidelity == pytest.approx(simulated.infidelity, rel=0.35)
    assert answer.logical_counts["tCount"] == pytest.approx(circuit.counts()["t"], rel=0.15)


def test_noise_on_t_gates_alone_agrees_with_aer(tmp_path):
    (tmp_path / "n.yaml").write_text(
        "gate_set: clifford-t\nchannels: [{channel: phase-flip, rate: 1e-4, gates: [t, tdg]}]"
    )
    noise, model = read_noise(tmp_path / "n.yaml"), lattice_model("xxz", "line-3", delta=0.6)
    answer = find_capacity(model, noise=noise, time=0.3, construction="trotter")
    right = aer_scores(synthesized(answer, model), random_state(3), noise).infidelity
    assert answer.infidelity == pytest.approx(right, rel=0.25)
    # A circuit that still has rotations gets T gates, and does not escape the noise.
    plain = build_circuit(model, time=0.3, depth=1, design=Design(construction="trotter"))
    harm = simulate_circuit(plain, noise, trials=20).infidelity - simulate_circuit(plain).infidelity
    assert harm > 0.03


def test_a_given_precision_adds_its_own_error():
    asked = {"channel": "depolarizing", "rate": 1e-12, "tau": 8, "construction": "lean"}
    answer = find_capacity(3, gate_set="clifford-t", precision=0.01, **asked)
    simulated = simulate_circuit(synthesized(answer, spin_chain(3)))
    assert abs(math.log(answer.infidelity / simulated.infidelity)) < 2
    assert answer.budget.sources["synthesis"] > 0.9


def test_fifty_sites_need_no_synthesis_and_a_far_lower_rate(run, monkeypatch):
    monkeypatch.setattr("qspcap.circuit.synthesis._word", None)
    answers = run("capacity", "--chain", 50, *CLIFFORD_T)["constructions"]
    plain = find_capacity(50, channel="depolarizing", construction="trotter")
    assert 30 < plain.max_rate / answers["trotter"]["max_rate"] < 100
    assert all(one["budget"]["sources"]["synthesis"] < 0.04 for one in answers.values())
    tighter = find_capacity(50, construction="lean", gate_set="clifford-t", max_failure=1e-3)
    assert tighter.precision < answers["lean"]["precision"] / 5
    counted = run("circuit", "--chain", 50, "--tau", 100, "--depth", 240, *CLIFFORD_T)
    assert counted["rotation"] == 0
    assert counted["logical_counts"]["tCount"] == counted["t"] > 100 * 240 * 255


def test_typical_counts_are_near_the_synthesized_ones():
    design = Design(construction="lean", gate_set="clifford-t", precision=1e-4)
    whole, plain = (
        build_circuit(spin_chain(3), tau=2, depth=12, design=one)
        for one in (design, design.unsynthesized)
    )
    assert typical_counts(plain, 1e-4) == pytest.approx(whole.counts(), rel=0.06)


def test_the_printed_error_bounds_that_of_the_synthesized_circuit(run):
    circuit = ("--chain", 2, "--tau", 2, "--depth", 16, *CLIFFORD_T, "--precision", 1e-2)
    printed, simulated = run("circuit", *circuit), run("simulate", *circuit)
    series = printed["epsilon"] - printed["synthesis_epsilon"]
    assert series < math.sqrt(simulated["infidelity"]) < printed["epsilon"]


@pytest.mark.parametrize("construction", ["paper", "lean", "trotter"])
@pytest.mark.parametrize("gate_set", ["toffoli", "cnot"])
def test_logical_counts_are_qiskits(construction, gate_set):
    design = Design(construction=construction, gate_set=gate_set, hidden_inverses=False)
    circuit = build_circuit(spin_chain(3), tau=2, depth=6, design=design)
    loaded = qasm2.loads("".join(qasm_pieces(circuit)))

    def eighths(step):
        return float(step.operation.params[0]) / (math.pi / 4) if step.operation.params else 0

    def is_arbitrary(step):
        return abs(eighths(step) - round(eighths(step))) > 1e-9

    names = loaded.count_ops()
    exact = [round(eighths(step)) % 2 for step in loaded.data if not is_arbitrary(step)]
    assert logical_counts(circuit) == {
        "numQubits": loaded.num_qubits,
        "tCount": names.get("t", 0) + names.get("tdg", 0) + sum(exact),
        "rotationCount": sum(map(is_arbitrary, loaded.data)),
        "rotationDepth": loaded.depth(is_arbitrary),
        "cczCount": names.get("ccx", 0),
        "measurementCount": loaded.num_qubits,
    }


@pytest.mark.parametrize(("construction", "depth"), [("paper", 600), ("trotter", 601)])
def test_a_long_answer_has_the_counts_of_its_circuit(construction, depth):
    asked = {"channel": "bit-flip", "rate": 1e-9, "construction": construction}
    answer = find_capacity(3, tau=280, depth=depth, **asked)
    design = Design(construction=construction)
    circuit = build_circuit(spin_chain(3), tau=280, depth=depth, design=design)
    assert answer.logical_counts == pytest.approx(logical_counts(circuit), rel=0.002)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"gate_set": "clifford-t", "device": "ibm-heron"}, "takes no device"),
        ({"gate_set": "clifford-t", "channel": "over-rotation"}, "not over-rotated"),
        ({"gate_set": "clifford-t", "precision": 0.5}, "precision must be between"),
        ({"channel": "bit-flip", "precision": 1e-3}, "goes with the clifford-t"),
        ({"gate_set": "toffoli", "device": "ibm-heron"}, "need the cnot gate set"),
        ({"gate_set": "clifford", "channel": "bit-flip"}, "unknown gate set"),
        ({"noise": Noise.of("bit-flip", 1e-3, gates=["t", "tdg"])}, "clifford-t have T gates"),
        (
            {"noise": Noise.of("bit-flip", 1e-3, gates="rotation"), "gate_set": "clifford-t"},
            "matches any gate",
        ),
    ],
)
def test_mistakes_name_their_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        find_capacity(3, **asked)


@pytest.mark.parametrize("gate", sorted(typical_word(1e-10)))
def test_noise_may_be_restricted_to_any_gate_that_words_have(gate):
    noise = Noise.of("depolarizing", 1e-7, gates=gate)
    answer = find_capacity(3, tau=2, noise=noise, gate_set="clifford-t", construction="trotter")
    assert "matches no gate" not in answer.sentence
    assert answer.infidelity > 0
