"""A product formula's OpenQASM, which has `tgt` alone: as written, edited, and saved again."""

import re

import pytest
from judges import ODD_Y
from qiskit import qasm2, qasm3, transpile
from qiskit.quantum_info import Operator
from test_qasm_marks import LEAN, as_cirq_saves, gates_of, text_of, without_marks

from qspcap import (
    Design,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    read_qasm,
    simulate_circuit,
    spin_chain,
    write_qasm,
)
from qspcap.circuit.qasm_import import inspect_qasm

CHAIN = spin_chain(3)
TROTTER = Design(construction="trotter")
CIRCUIT = build_circuit(CHAIN, tau=2, depth=5, design=TROTTER)
TEXT = text_of(CIRCUIT)
STEP_MARK = "// qspcap: step\n"
WITH_IDLE_QUBITS = PauliSum.from_terms([(1, [(0, "X"), (2, "Y")]), (0.5, [(2, "Z")])], qubits=4)


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, **given):
        (tmp_path / "c.qasm").write_text(text)
        return inspect_qasm(tmp_path / "c.qasm", **given)

    return save_and_read


# Qiskit's own reader of version 3 is slow.
@pytest.mark.parametrize("version", [2, pytest.param(3, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "circuit",
    [
        CIRCUIT,
        build_circuit(CHAIN, tau=0, depth=5, design=TROTTER),
        build_circuit(WITH_IDLE_QUBITS, tau=-1, depth=2, design=TROTTER),
        build_circuit(
            ODD_Y,
            tau=1,
            depth=1,
            design=Design(construction="trotter", gate_set="clifford-t", precision=0.01),
        ),
    ],
    ids=["chain", "no time", "idle qubits", "clifford-t"],
)
def test_a_file_loads_in_qiskit_and_reads_back_unchanged(tmp_path, circuit, version):
    path = tmp_path / "c.qasm"
    write_qasm(circuit, path, version=version)
    loaded = qasm2.load(path, strict=True) if version == 2 else qasm3.load(path)
    assert [register.name for register in loaded.qregs] == ["tgt"]
    assert (loaded.size(), loaded.num_clbits) == (circuit.counts()["gates"], 0)
    assert inspect_qasm(path) == (circuit, circuit.depth, [])
    assert not read_qasm(path).layout.is_post_selected


@pytest.mark.slow
def test_qiskit_reads_both_versions_alike(tmp_path):
    write_qasm(CIRCUIT, tmp_path / "c.qasm", version=3)
    two = qasm2.loads(TEXT)
    two.global_phase = CIRCUIT.global_phase  # which only a mark holds in version 2
    assert Operator(qasm3.load(tmp_path / "c.qasm")) == Operator(two)


def test_the_command_runs_a_file_as_it_runs_the_circuit(run, refusal, tmp_path):
    path = tmp_path / "c.qasm"
    system = ("--chain", 3, "--tau", 2, "--depth", 5, "--construction", "trotter")
    noise = ("--device", "ibm-heron", "--trials", 50, "--threads", 1)
    run("circuit", *system, "--output", path)
    built = run("simulate", *system, *noise)
    assert run("simulate", path, *noise).items() < built.items()
    assert "cannot be folded" in refusal("simulate", path, "--fold", 2)
    assert "--order is for QSP" in refusal("simulate", path, "--order", 2)
    assert "does not apply" in refusal("simulate", path, "--trotter-order", 2)


@pytest.mark.parametrize(
    "text",
    [as_cirq_saves(CIRCUIT), qasm2.dumps(qasm2.loads(TEXT)), qasm3.dumps(qasm2.loads(TEXT))],
    ids=["cirq", "qiskit 2", "qiskit 3"],
)
def test_a_file_that_was_saved_again_has_the_same_gates(read, text):
    circuit, depth, (note,) = read(text, hamiltonian=CHAIN, tau=2)
    assert (gates_of(circuit), depth) == (gates_of(CIRCUIT), None)
    assert "marks are missing" in note
    noise = Noise.of("over-rotation", 1e-4)
    result = simulate_circuit(circuit, noise)
    assert result.failure == 0
    assert result.infidelity == pytest.approx(simulate_circuit(CIRCUIT, noise).infidelity)
    with pytest.raises(InputError, match="'// qspcap: step' above"):
        simulate_circuit(circuit, Noise.of("bit-flip", 1e-3, subcircuits="step"))


def test_a_transpiled_file_may_be_given_the_marks_of_the_top(read):
    header = "".join(re.findall(r"// qspcap: (?:tau|depth|term) .*\n", TEXT))
    transpiled = transpile(qasm2.loads(TEXT), basis_gates=["rz", "sx", "cz"], seed_transpiler=0)
    circuit, depth, _ = read(header + qasm2.dumps(transpiled))
    assert depth is None
    expected = simulate_circuit(CIRCUIT).infidelity
    assert simulate_circuit(circuit).infidelity == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("lost", range(5))
def test_a_lost_step_mark_leaves_the_gates_and_hides_the_depth(read, lost):
    mark = list(re.finditer(STEP_MARK, TEXT))[lost]
    circuit, depth, (note,) = read(TEXT[: mark.start()] + TEXT[mark.end() :])
    assert (gates_of(circuit), depth) == (gates_of(CIRCUIT), None)
    assert "unknown" in note


def test_a_step_may_be_added(read):
    text = f"{TEXT}{STEP_MARK}x tgt[0];\n"
    assert read(text).depth is None
    assert read(text.replace("// qspcap: depth 5\n", ""))[1:] == (6, [])


def test_final_measurements_of_tgt_are_left_out(read):
    circuit, depth, (note,) = read(f"{TEXT}creg out[3];\nmeasure tgt -> out;\n")
    assert (circuit, depth) == (CIRCUIT, 5)
    assert "the state before them" in note
    measured = qasm2.loads(TEXT).measure_all(inplace=False)
    assert gates_of(read(qasm3.dumps(measured), hamiltonian=CHAIN, tau=2)[0]) == gates_of(CIRCUIT)


def without_lines_of(registers, text):
    return re.sub(rf".*\b(?:{registers})(?:_out)?\b.*\n", "", text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("".join(TEXT.splitlines(keepends=True)[:60]), "cut short"),
        (TEXT.partition(STEP_MARK)[0], "no gates, so it may have been cut short"),
        (f"{TEXT}creg c[3]; measure tgt -> c; x tgt[1];", r"follows a measurement of tgt\[1\]"),
        (f"{TEXT}reset tgt[0];", "tgt must not be reset"),
        (f"{TEXT}qreg anc[1];", "tgt and phs"),
        (f"{TEXT}qreg phs[1];", "step mark is one of a product formula"),
        (TEXT.replace("depth 5", "depth five"), "number of steps"),
        (without_lines_of("phs", text_of(LEAN)), "tgt and phs"),
        (without_lines_of("phs|ctl|anc", text_of(LEAN)), "one of QSP.*tgt and phs"),
    ],
    ids=range(9),
)
def test_bad_edits_name_their_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_qsp_without_marks_or_phs_is_not_taken_for_a_product_formula(read):
    with pytest.raises(InputError, match="tgt and phs"):
        read(without_marks(LEAN).replace("qreg phs[1];", ""), hamiltonian=ODD_Y, tau=1)
