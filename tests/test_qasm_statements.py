"""Each kind of OpenQASM statement is read as it is meant, or is refused with its cause and line."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from qspcap import Gate, InputError
from qspcap.circuit.qasm_import import inspect_qasm

MARKS = "// qspcap: tau 1\n// qspcap: term 1 X0\n"
# The body of each starts on line 6. Qubits 0 and 1 are tgt, and 2 is phs.
PROGRAMS = {
    2: 'OPENQASM 2.0;\ninclude "qelib1.inc";\n{marks}qreg tgt[2]; qreg phs[1]; creg out[1];\n'
    "{body}\nmeasure phs -> out;\n",
    3: 'OPENQASM 3.0;\ninclude "stdgates.inc";\n{marks}qubit[2] tgt; qubit phs; bit[1] out;\n'
    "{body}\nbit b = measure phs;\n",
}
BOTH = (2, 3)
DOUBLINGS = "gate g0 a { x a; }" + "".join(
    f"gate g{level + 1} a {{ g{level} a; g{level} a; }}" for level in range(60)
)
CHAIN = "gate g0 a { x a; }" + "".join(
    f"gate g{level + 1} a {{ g{level} a; }}" for level in range(60)
)


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "c.qasm").write_text(text, encoding="utf-8")
        return inspect_qasm(tmp_path / "c.qasm")

    return read_text


def program(version, body):
    return PROGRAMS[version].format(marks=MARKS, body=body)


def gates_of(reading):
    return [gate for block in reading.circuit.sequence() for gate in block.gates]


def in_each_version(cases):
    return [
        pytest.param(version, body, outcome, id=f"{version}-{body[:40]}")
        for versions, body, outcome in cases
        for version in versions
    ]


def on_phs(name, angle=0.0):
    return Gate(name, (2,), angle)


READ_AS = [
    (BOTH, "CX_BACK phs,tgt[0];", [Gate("cx", (2, 0), backward=True)]),
    (BOTH, "RZ (+.5) tgt[01];; CX phs,tgt[1];", [Gate("rz", (1,), 0.5), Gate("cx", (2, 1))]),
    (BOTH, "rz(−π/2)\N{NO-BREAK SPACE}phs;", [on_phs("rz", -math.pi / 2)]),
    (BOTH, "barrier tgt,phs; id phs; h tgt;", [Gate("h", (0,)), Gate("h", (1,))]),
    (BOTH, "/* x phs;\n// qspcap: tau 3\n*/ y /* here */ phs;", [on_phs("y")]),
    (BOTH, "barrier q; id tgt[0],tgt[1]; x phs;", [on_phs("x")]),
    (BOTH, "gate f a { H a; X a; } f phs;", [on_phs("h"), on_phs("x")]),
    (BOTH, "gate id a { y a; } id phs;", [on_phs("y")]),
    (
        BOTH,
        "gate x_back a { x a; } gate x_back q { x q; } x_back phs;",
        [Gate("x", (2,), backward=True)],
    ),
    (BOTH, "reset phs; x phs;", [on_phs("x")]),
    (BOTH, "measure phs -> out; y tgt[1];", [Gate("y", (1,))]),
    (BOTH, "sx phs; sxdg phs;", [on_phs("rx", math.pi / 2), on_phs("rx", -math.pi / 2)]),
    (BOTH, "u3(2,-pi/2,pi/2) phs; p(1) phs;", [on_phs("rx", 2), on_phs("rz", 1)]),
    ((2,), "rx(2^3/sqrt(4)) phs; rz(1/2) phs;", [on_phs("rx", 4), on_phs("rz", 0.5)]),
    ((3,), "rx(2**3/sqrt(4)) phs; rz(tau) phs;", [on_phs("rx", 4), on_phs("rz", math.tau)]),
    ((2,), "opaque delay(t) a; delay(8) phs; x phs;", [on_phs("x")]),
    ((3,), "delay[8ns] phs; gphase(1); x phs;", [on_phs("x")]),
    ((3,), "ctrl @ x phs, tgt[1:1]; inv @ s phs;", [Gate("cx", (2, 1)), on_phs("sdg")]),
    # A definition means what its body says, whatever its name.
    (BOTH, "gate cx_back a,b { cx b,a; } cx_back phs,tgt[0];", [Gate("cx", (0, 2))]),
    (BOTH, "gate x_back a { x a; x a; } x_back phs;", [on_phs("x"), on_phs("x")]),
    (BOTH, "gate x a { y a; } gate x_back a { x a; } x_back phs;", [on_phs("y")]),
    (BOTH, "gate swap a,b { cz a,b; } swap phs,tgt[0];", [Gate("cz", (2, 0))]),
    ((3,), "gate s a { x a; } ctrl @ s phs, tgt[0];", [Gate("cx", (2, 0))]),
    (BOTH, "gate x_back_0 q {\n x q;\n}\nx_back_0 phs;", [Gate("x", (2,), backward=True)]),
    (
        BOTH,
        "gate f(z,a) q { rx(z+1) q; ry(a/2) q; } f(1,6) phs;",
        [on_phs("rx", 2), on_phs("ry", 3)],
    ),
]


@pytest.mark.parametrize(("version", "body", "gates"), in_each_version(READ_AS))
def test_statements_give_these_gates(read, version, body, gates):
    assert gates_of(read(program(version, body))) == gates


REFUSED_FOR = [
    (BOTH, "sxx phs;", "'sxx' is not defined[^?]*$"),
    (BOTH, "rx phs;", "takes 1 parameter"),
    (BOTH, "rx(1e999) phs;", "not a finite number"),
    (BOTH, "rx(theta) phs;", "'theta'"),
    (BOTH, "x phs\nx tgt;", "needed ';'|lacks a semicolon"),
    (BOTH, "creg more[1]\nx phs;", "lacks a semicolon"),
    (BOTH, "x phs\n// qspcap: select", "no semicolon before the next mark"),
    (BOTH, "x tgt[99999999999999999999];", "past the end"),
    (BOTH, f"rx({'-' * 5000}1) phs;", "over 1,000 characters"),
    (BOTH, "x phs; reset phs;", r"reset of phs\[0\]"),
    (BOTH, "reset tgt;", "tgt must not be reset"),
    (BOTH, "measure tgt[0] -> out[0]; x tgt[0];", "follows a measurement"),
    ((3,), "bit c = measure phs; x phs;", "follows a measurement"),
    (BOTH, "if (out == 1) x phs;", "depends on a measured bit"),
    ((3,), "for int i in [0:999999999] { x phs; }", "loops are not read"),
    ((3,), "input float a; rx(a) phs;", "free parameter"),
    ((3,), "@note\nx phs;", "annotations"),
    ((3,), "x $0;", "a device's qubits"),
    ((3,), "rx(1/2) phs;", r"write 1\.0/2"),
    ((3,), "rx(2^3) phs;", r"write \*\*"),
    ((3,), "ctrl(999999999999) @ x phs, tgt[0];", "at most 8 qubits"),
    ((2,), "opaque f a; f phs;", "'f' is opaque"),
    (BOTH, "gate f a { f a; }", "'f' is not defined"),
    (BOTH, "gate f a { x a; } gate f a { y a; }", "defined twice"),
    (BOTH, "gate x_back a { x a; } gate x_back a { y a; }", "defined twice"),
    (BOTH, "barrier tgt\nx phs;", "needed ';'|lacks a semicolon"),
    (BOTH, "h phs; gate h a { y a; }", "defined after it is used"),
    (BOTH, "gate f a { // qspcap: select\nx a; }", "put it where the gate is used"),
    (BOTH, DOUBLINGS, "over 100,000 gates"),
    (BOTH, CHAIN, "50 nested definitions"),
    (BOTH, "qreg anc[999999999999];", "size of anc"),
    (BOTH, "qreg extra[1];", "'extra' is not tgt, ctl, phs or anc"),
    (BOTH, "/* qspcap: term 1 Z0 */", "meant or commented out"),
    (BOTH, "/* x phs;", "never closed"),
    (BOTH, "// qspcap: tau 2", "but as 1.0 above"),
]


@pytest.mark.parametrize(("version", "body", "cause"), in_each_version(REFUSED_FOR))
def test_refusals_give_the_cause_and_the_line(read, capfd, version, body, cause):
    with pytest.raises(InputError, match=f"line 6: .*({cause})"):
        read(program(version, body))
    assert not capfd.readouterr().err


@pytest.mark.parametrize("version", BOTH)
def test_the_line_is_that_of_the_statement_at_fault(read, version):
    start = "x phs;\n/* two\nlines */ ry(1+2) phs; // note\n// qspcap: select\n"
    with pytest.raises(InputError, match="line 11: cannot read 'nope phs'"):
        read(program(version, f"{start}rz(1+1) phs;\nnope phs;\nrx(1+3) phs;"))
    with pytest.raises(InputError, match="line 11: a gate follows"):
        read(program(version, f"{start}measure phs -> out;\nx phs;"))


@pytest.mark.parametrize("version", BOTH)
def test_another_file_is_never_included(read, tmp_path, monkeypatch, version):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.inc").write_text("gate mine a { x a; }")
    with pytest.raises(InputError, match=r"'mine\.inc' is not read"):
        read(program(version, 'include "mine.inc"; mine phs;'))
    with pytest.raises(InputError, match=r"not defined.*save the circuit with qelib1\.inc"):
        read(program(version, 'include "mine.inc"; Mine(1,2) phs;'))


@pytest.mark.parametrize("version", BOTH)
@pytest.mark.parametrize(
    "declared",
    [
        'include "hqslib1.inc";',
        "gate U1q(t,p) a { rz(-p) a; rx(t) a; rz(p) a; } gate Mine a { U1q(1,2) a; }",
    ],
)
def test_quantinuums_gates_are_read(read, version, declared):
    calls = "U1q(0.3,0.4) tgt[0]; RZZ(0.5) tgt[0],tgt[1]; ZZ tgt[0],tgt[1]; Rz(0.6) tgt[1];"
    text = program(version, f"{declared} {calls} Rxxyyzz(0.1,0.2,0.3) tgt[0],tgt[1];")
    ours, expected = QuantumCircuit(2), QuantumCircuit(2)
    for name, qubits, angle, _ in read(text).circuit.blocks[0].gates:
        getattr(ours, name)(*[angle] * name.startswith("r"), *qubits)
    expected.r(0.3, 0.4, 0)
    expected.rzz(0.5 + math.pi / 2, 0, 1)
    expected.rz(0.6, 1)
    for rotate, angle in ((expected.rxx, 0.1), (expected.ryy, 0.2), (expected.rzz, 0.3)):
        rotate(angle, 0, 1)
    assert Operator(ours).equiv(Operator(expected))


def test_a_file_needs_no_header_and_no_bits(read):
    reading = read(f"{MARKS}qubit[1]phs; qreg tgt[1]; y_back tgt; measure phs;")
    assert gates_of(reading) == [Gate("y", (0,), backward=True)]


def test_only_rewritten_gates_are_noted(read):
    marked = "// qspcap: prepare\nx_back tgt[0]; barrier tgt; id phs;"
    assert read(program(2, marked)).notes == []
    (note,) = read(program(2, f"{marked} sx tgt; swap tgt[0],tgt[1];")).notes
    assert note.startswith("rewrote 'swap', 'sx' in")


@pytest.mark.parametrize("writer", [qasm2, qasm3])
@pytest.mark.parametrize("seed", range(2))
def test_random_circuits_of_every_standard_gate_keep_their_unitary(read, writer, seed):
    random = np.random.default_rng(seed)
    sizes = {"tgt": 2, "ctl": 1, "phs": 1, "anc": 1}
    registers = {name: QuantumRegister(size, name) for name, size in sizes.items()}
    original = QuantumCircuit(*registers.values())
    for name, kind in sorted(get_standard_gate_name_mapping().items()):
        if name not in ("measure", "reset", "delay", "global_phase") and random.random() < 0.6:
            gate = kind.base_class(*random.uniform(-4, 4, len(kind.params)))
            original.append(gate, random.permutation(5)[: gate.num_qubits].tolist())
    shuffled = QuantumCircuit(*(registers[name] for name in random.permutation(list(sizes))))
    shuffled.compose(original, original.qubits, inplace=True)

    text = f"{MARKS}{writer.dumps(shuffled)}\nmeasure ctl; measure phs; measure anc;"
    ours = QuantumCircuit(5)
    for gate in gates_of(read(text)):
        angles = [gate.angle] if gate.name in ("rx", "ry", "rz") else []
        getattr(ours, gate.name)(*angles, *gate.qubits)
    assert Operator(ours).equiv(Operator(original))


@pytest.mark.parametrize(
    ("body", "is_noted"),
    [
        ("ctrl @ U(1,2,3) phs, tgt[0];", True),
        ("gate f a { u2(1,2) a; } gate g a,b { negctrl @ inv @ f a,b; } g phs, tgt[0];", True),
        ("u3(1,2,3) phs; ctrl @ x phs, tgt[0]; inv @ U(1,2,3) phs;", False),
    ],
)
def test_a_modifier_that_exposes_the_phase_of_u_is_noted(read, body, is_noted):
    assert any("Qiskit's phase" in note for note in read(program(3, body)).notes) == is_noted
