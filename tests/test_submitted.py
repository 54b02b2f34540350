"""A file with a state and an observable, run by Qiskit as a machine would run it."""

import json
import re
import warnings

import numpy as np
import pytest
from click.testing import CliRunner
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import SparsePauliOp, Statevector
from scipy.linalg import expm

from qspcap import Design, Device, InputError, PauliSum, build_circuit, read_qasm, write_qasm
from qspcap.circuit.qasm_import import inspect_qasm
from qspcap.cli.main import main
from qspcap.machines.export import MachineCircuit

# A triangle, which needs SWAPs on a line, with no symmetry that could hide a wrong qubit or sign.
TERMS = [(0.9, "XY", [0, 1]), (0.7, "ZX", [1, 2]), (-0.6, "YZ", [0, 2]), (0.8, "X", [0])]
TIME = 0.4
ERRORS = {"error_2q": 1e-3, "error_1q": 1e-4, "readout": 0.01}
DEVICES = {
    "none": None,
    "all-to-all": Device(two_qubit_gate="zz", **ERRORS),
    "line": Device(two_qubit_gate="cz", one_qubit_gate="sx", coupling="line", qubits=8, **ERRORS),
}
SUM = [(0.5, "YX", [0, 1]), (-1.5, "XZ", [1, 2]), (0.25, "Y", [0]), (2.0, "", [])]


def pauli_sum(terms):
    return PauliSum.from_terms(
        (weight, list(zip(qubits, letters, strict=True))) for weight, letters, qubits in terms
    )


def mean(letter, signs=(1, 1, 1)):
    return [(sign / 3, letter, [qubit]) for qubit, sign in enumerate(signs)]


# A state and an observable as we take them, and then as Qiskit does, with qubit 0 rightmost.
CASES = [
    ("zero", "mean-Y", "000", mean("Y")),
    ("plus", "mean-X", "+++", mean("X")),
    ("neel", "staggered-Z", "010", mean("Z", (1, -1, 1))),
    ("110", "Y0 Z2", "011", [(1, "YZ", [0, 2])]),
    ("100", pauli_sum(SUM), "001", SUM),
]


@pytest.fixture(scope="module", params=[("trotter", 5), ("lean", 8)], ids=["trotter", "qsp"])
def circuit(request):
    construction, depth = request.param
    hamiltonian, design = pauli_sum(TERMS), Design(construction=construction, gate_set="cnot")
    return build_circuit(hamiltonian, tau=TIME * hamiltonian.one_norm, depth=depth, design=design)


def exact(label, observed):
    hamiltonian, observable = (
        SparsePauliOp.from_sparse_list([(p, q, c) for c, p, q in terms], 3).to_matrix()
        for terms in (TERMS, observed)
    )
    final = expm(-1j * TIME * hamiltonian) @ Statevector.from_label(label).data
    return np.vdot(final, observable @ final).real


def load(text):
    return (qasm3 if text.startswith("OPENQASM 3") else qasm2).loads(text)


def measured_value(text):
    """Do as the file's comments say, with the exact chance of each outcome."""
    loaded = load(text)
    gates, read_into = QuantumCircuit(loaded.qubits), {}
    for step in loaded.data:
        if step.name == "measure":
            register, index = loaded.find_bit(step.clbits[0]).registers[0]
            read_into[register.name, index] = loaded.find_bit(step.qubits[0]).index
        else:
            assert not read_into
            gates.append(step)
    chances = Statevector(gates).probabilities()
    bits = {name: np.arange(len(chances)) >> qubit & 1 for name, qubit in read_into.items()}
    for (register, _), bit in bits.items():
        chances = chances if register == "tgt_out" else chances * (1 - bit)
    value = 0
    for weight, factors in re.findall(r"^//   (\S+)(.*)$", text, re.MULTILINE):
        ones = sum(bits["tgt_out", int(factor[1:])] for factor in factors.split())
        value += float(weight) * np.sum(chances * (-1) ** ones)
    return value / chances.sum()


def written(tmp_path, circuit, **options):
    write_qasm(circuit, tmp_path / "c.qasm", **options)
    return (tmp_path / "c.qasm").read_text()


def command(line, *more):
    return CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize(("state", "observable", "label", "terms"), CASES)
def test_the_counts_give_the_exact_value(
    tmp_path, circuit, device, state, observable, label, terms
):
    text = written(tmp_path, circuit, device=DEVICES[device], state=state, observable=observable)
    assert abs(exact(label, terms)) > 0.02
    assert measured_value(text) == pytest.approx(exact(label, terms), abs=2e-3)


@pytest.mark.parametrize("device", DEVICES)
def test_version_3_gives_it_too(tmp_path, device):
    design = Design(construction="trotter", trotter_order=4)
    short = build_circuit(pauli_sum(TERMS), tau=3 * TIME, depth=1, design=design)
    options = {"device": DEVICES[device], "state": "100", "observable": pauli_sum(SUM)}
    text = written(tmp_path, short, version=3, **options)
    assert measured_value(text) == pytest.approx(exact("001", SUM), abs=5e-3)


def test_the_line_moves_the_qubits(circuit):
    places = MachineCircuit(circuit, DEVICES["line"]).places()
    assert places["start"]["tgt"] != places["finish"]["tgt"]


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("device", DEVICES)
def test_the_evolution_alone_is_read_back(tmp_path, circuit, device, version):
    options = {"device": DEVICES[device], "version": version}
    if version == 3 and device == "all-to-all":
        # The parser of version 3 is slow on defined gates.
        options["device"] = Device(two_qubit_gate="cz", **ERRORS)
    plain = written(tmp_path, circuit, **options)
    expected = inspect_qasm(tmp_path / "c.qasm")
    assert written(tmp_path, circuit, state="random", **options) == plain

    text = written(tmp_path, circuit, state="neel", observable="y0 x2", **options)
    lines = iter(text.splitlines())
    assert all(line in lines for line in plain.splitlines())
    with warnings.catch_warnings(record=True, action="always") as caught:
        back = read_qasm(tmp_path / "c.qasm")
    assert (back, back.global_phase) == (expected.circuit, expected.circuit.global_phase)
    (note,) = {str(warning.message) for warning in caught} - set(expected.notes)
    assert "preparation and change of basis are left out" in note
    assert note.endswith("--state 'neel' --observable 'Y0 X2'")


SYSTEM = "circuit --chain 4 --tau 1 --construction trotter --depth 2"


@pytest.mark.parametrize("device", ["", "--device quantinuum-h2", "--device google-willow"])
def test_the_command_counts_the_gates_that_it_writes(tmp_path, device):
    path = tmp_path / "c.qasm"
    plain = json.loads(command(f"{SYSTEM} {device} --json").stdout)
    result = command(f"{SYSTEM} {device} --json --state plus --observable mean-Y --output", path)
    fields, gates = json.loads(result.stdout), load(path.read_text()).count_ops()
    assert gates.pop("measure") == 4
    assert fields["gates"] == sum(gates.values()) > plain["gates"]
    changed = {name for name in fields if fields[name] != plain[name]}
    assert changed <= {"gates", "single", "rotation", "slots", "native_gates"}


def test_a_files_name_is_not_written_and_simulate_has_one_note(tmp_path):
    path, terms = tmp_path / "c.qasm", tmp_path / "my\nterms.txt"
    terms.write_text("0.5 X0 X1\n0.25 Z3\n")
    command(f"{SYSTEM} --output", path)
    expected = command("simulate --json", path).stdout
    command(f"{SYSTEM} --state 0110 --output", path, "--observable", terms)
    assert "terms.txt" not in path.read_text()
    result = command("simulate --json", path)
    assert json.loads(result.stdout)["infidelity"] == json.loads(expected)["infidelity"]
    (note,) = result.stderr.splitlines()
    assert "--state '0110' --observable FILE" in note
    result = command(f"{SYSTEM} --output", terms, "--observable", terms)
    assert "the observable's own file" in result.stderr


def test_only_a_named_mean_lets_idle_qubits_go(tmp_path):
    path, terms = tmp_path / "c.qasm", tmp_path / "h.txt"
    terms.write_text("1.0 X0 X59\n0.5 Z59\n")
    line = "circuit --tau 1 --construction trotter --depth 2 --device quantinuum-h2 --state"
    more = ["0" * 59 + "1", "--hamiltonian", terms, "--output", path, "--observable"]
    assert "left out, for room" in command(line, *more, "mean-Z").stderr
    assert "// qspcap: state 01\n" in path.read_text()
    assert "//   0.5 Z1\n" in path.read_text()
    assert "needs 60 qubits" in command(line, *more, "Z1").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--state psi.npy", "only a product state"),
        ("--state psi.npy --device quantinuum-h2", "only a product state"),
        ("--state 011", "3 bits, for 4 qubits"),
        ("--observable Z4", "acts on qubit 4"),
        ("--observable mean-Q", "is not a file"),
        ("--observable o.txt", "3 measurement settings.*'Z1 Z2' and 'X0 X1'.*one file for each"),
    ],
)
def test_refusals(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    np.save("psi.npy", np.ones(16))
    (tmp_path / "o.txt").write_text("1 Z3\n1 Z1 Z2\n1 X0 X1\n1 Y1\n")
    result = command(f"{SYSTEM} {options} --output c.qasm")
    assert result.exit_code == 1
    assert re.search(message, result.stderr)
    assert not (tmp_path / "c.qasm").exists()


def test_amplitudes_are_refused_in_python(tmp_path, circuit):
    with pytest.raises(InputError, match="not amplitudes"):
        written(tmp_path, circuit, state=np.ones(8))
