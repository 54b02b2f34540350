"""Writing OpenQASM that Qiskit reads, and reading it back, with good edits and with bad ones."""

import pytest
from judges import ODD_Y, aer_scores, random_state
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

from qspcap import Design, InputError, Noise, build_circuit, read_qasm, simulate_circuit, write_qasm


@pytest.fixture
def exported(tmp_path):
    path = tmp_path / "circuit.qasm"
    write_qasm(build_circuit(ODD_Y, tau=1, depth=6), path)
    return path


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    "design", [Design(echo="symmetric"), Design(construction="lean", gate_set="cnot")]
)
def test_round_trip_keeps_gates_angles_and_marks(tmp_path, version, design):
    circuit = build_circuit(ODD_Y, tau=1e-10, depth=8, design=design)
    write_qasm(circuit, tmp_path / "c.qasm", version=version)
    assert read_qasm(tmp_path / "c.qasm") == circuit


def test_a_version_given_as_text_is_the_one_written(tmp_path):
    circuit = build_circuit(ODD_Y, tau=1, depth=4)
    write_qasm(circuit, tmp_path / "text.qasm", version="2")
    write_qasm(circuit, tmp_path / "number.qasm", version=2)
    assert (tmp_path / "text.qasm").read_text() == (tmp_path / "number.qasm").read_text()


def test_qiskit_reads_both_versions_alike(tmp_path):
    circuit = build_circuit(ODD_Y, tau=1, depth=4, design=Design(construction="lean"))
    for version in (2, 3):
        write_qasm(circuit, tmp_path / f"{version}.qasm", version=version)
    two = qasm2.load(tmp_path / "2.qasm", strict=True)
    three = qasm3.load(tmp_path / "3.qasm")
    assert [register.name for register in two.qregs] == ["tgt", "ctl", "phs", "anc"]
    assert two.count_ops()["measure"] == two.num_qubits - 2
    assert two.size() - two.count_ops()["measure"] == circuit.counts()["gates"]
    two.global_phase = circuit.global_phase  # which only a mark holds in version 2
    assert Operator(two.remove_final_measurements(False)) == Operator(
        three.remove_final_measurements(False)
    )


@pytest.mark.parametrize(
    "added",
    ["rz(pi/8) tgt[1];", "h tgt;", "cx tgt[0],\n  tgt[1];", "ry(0.3) anc[0]; // note", "x ctl[0];"],
)
@pytest.mark.parametrize("noise", [Noise(), Noise.of("over-rotation", 1e-3, subcircuits="select")])
def test_edited_files_are_simulated_as_edited(exported, added, noise):
    mark = "// qspcap: select\n"
    edited = exported.read_text().replace(mark, f"{mark}{added}\n", 1)
    exported.write_text(edited, encoding="utf-16")
    circuit = read_qasm(exported)
    state = random_state(2)
    ours = simulate_circuit(circuit, noise, state=state)
    assert (ours.failure, ours.infidelity) == pytest.approx(
        aer_scores(circuit, state, noise), abs=1e-9
    )
    assert circuit.counts()["gates"] > build_circuit(ODD_Y, tau=1, depth=6).counts()["gates"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("cx ", "cnot ", r"line \d+: cannot read 'cnot ctl.*'cnot' is not defined"),
        ("ctl[1]", "ctl[9]", "out-of-range for register 'ctl'"),
        ("ry(", "ry(__import__('os')+", "cannot read"),
        ("// qspcap: tau", "// tau", r"no '// qspcap: tau' mark.*give --tau \(or --time\)$"),
        ("qspcap: select", "qspcap: selct", "did you mean 'select'"),
        ("qreg anc[2]", "qreg anc[99999999]", "size of anc"),
        ("measure anc -> anc_out;", "x ctl[0];", r"follows a measurement of ctl\[0\]"),
        ("measure anc -> anc_out;", "x tgt[0];", r"anc\[0\] is never measured"),
    ],
)
def test_bad_edits_name_their_cause(exported, old, new, cause):
    exported.write_text(exported.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        read_qasm(exported)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("measure anc -> anc_out;", "", r"does not measure anc\[0\], anc\[1\], but"),
        ("measure ctl -> ctl_out;", "measure ctl[0] -> ctl_out[0];", r"measure ctl\[1\], but"),
        ("qelib1.inc", "lib/qelib1.inc", "'lib/qelib1.inc' is not read"),
    ],
)
def test_edits_that_leave_the_circuit_alone_are_only_noted(exported, old, new, note):
    unedited = read_qasm(exported)
    exported.write_text(exported.read_text().replace(old, new, 1))
    with pytest.warns(UserWarning, match=note):
        assert read_qasm(exported) == unedited


def test_a_truncated_file_is_refused(exported):
    exported.write_text("\n".join(exported.read_text().splitlines()[:60]))
    with pytest.raises(InputError, match="cut short"):
        read_qasm(exported)
