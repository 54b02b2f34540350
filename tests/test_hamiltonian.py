"""One asymmetric operator, 0.5 X0 Z1 - 0.25 Y2 + 1.5, in every spelling: this pins qubit order."""

import json

import h5py
import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

from qspcap import InputError, PauliSum, as_pauli_sum, read_hamiltonian, spin_chain
from qspcap.hamiltonian import read
from qspcap.hamiltonian.read import inspect_file
from qspcap.hamiltonian.readers.raw import RawOperator, RawTerm

WANTED = PauliSum.from_terms([(0.5, [(0, "X"), (1, "Z")]), (-0.25, [(2, "Y")]), (1.5, [])])
QISKIT = SparsePauliOp(["IZX", "YII", "III"], [0.5, -0.25, 1.5])
OPENFERMION = "(0.5+0j) [X0 Z1] +\n-0.25 [Y2] +\n(1.5-0j) []"
SPELLINGS = {
    "plain": "0.5 X0 Z1\n-0.25 Y2\n1.5 I",
    "identity first": "1.5\n0.5 X0 Z1\n-0.25 Y2",
    "plain labels": "# a comment\n0.5 XZI\n\n-0.25 IIY  # another\n1.5 III\n",
    "label first": "XZI 0.5\nIIY -0.25\nIII 1.5",
    "factors first": "X0 Z1 0.5\nY2 -0.25\nI 1.5",
    "alternating": "XZI\n0.5\nIIY\n-2.5e-1\nIII\n1.5",
    "alternating, number first": "0.5\nXZI\n-0.25\nIIY\n1.5\nIII",
    "openfermion": OPENFERMION,
    "openfermion data": "QubitOperator:\n" + OPENFERMION,
    "openfermion terms": "{((0, 'X'), (1, 'Z')): 0.5, ((2, 'Y'),): (-0.25+0j), (): 1.5}",
    "wrapped": "0.5 [X0\n Z1] + -0.25\n[Y2] + 1.5 []",
    "wrapped sum": "0.5 X0\nZ1 - 0.25 Y2\n+ 1.5",
    "qiskit repr": repr(QISKIT),
    "qiskit list": str(QISKIT.to_list()),
    "qiskit list by lines": "[\n ('IZX', 0.5),\n ('YII', -0.25),\n ('III', 1.5),\n]",
    "qiskit pairs by lines": "('IZX', 0.5)\n('YII', -0.25)\n('III', 1.5)",
    "qiskit sparse": "[('XZ', [0, 1], 0.5), ('Y', [2], -0.25), ('', [], 1.5)]",
    "qiskit source": 'H = SparsePauliOp.from_list([("IZX", 0.5), ("YII", -.25), ("III", 1.5)])',
    "numpy": "[('IZX', np.complex128(0.5+0j)), ('YII', np.float64(-0.25)),"
    " ('III', np.float64(1.5))]",
    "pennylane": "0.5 * (X(0) @ Z(1)) + -0.25 * Y(2) + 1.5 * I(0)",
    "pennylane lines": "(\n    0.5 * (X(0) @ Z(1))\n  + -0.25 * Y(2)\n  + 1.5 * I([0, 1, 2])\n)",
    "pennylane old": "  (0.5) [X0 Z1]\n+ (-0.25) [Y2]\n+ (1.5) [I0]",
    "pennylane wires": "0.5*(PauliX(wires=[0]) @ PauliZ(wires=[1])) + "
    "-0.25*PauliY(wires=[2]) + 1.5*Identity(wires=[0])",
    "cirq": "0.500*X(q(0))*Z(q(1))-0.250*Y(q(2))+1.500*I",
    "expression": "H = 0.5*X0*Z1 − 0.25*Y2 + 1.5",
    "grouped": "0.25*(X_0 Z_1 - Y_2 + 6) + 1/4 Z1 X0",
    "starred": "+ 0.5 * XZI\n\n- 0.25 * IIY\n+ 1.5 * III",
    "number last": "X0*Z1*0.5 - Y2*0.25 + I*1.5",
    "xacc": "(0.5,0) X0 Z1 + (-0.25,0) Y2 + (1.5,0)",
    "titled": "A small model, 3 qubits\nCoefficient Operator\n0.5 X0 Z1 I2\n-0.25 I0 Y2\n1.5 I0",
    "repeats and zeros": "0.25 X0 Z1\n-0.25 y2\n0 Z0\n0.25 Z1 X0\n1.5 I0",
    "fortran": "5.0D-01 XZI\n-2.5d-1 IIY\n+1.5E+00 III",
    "spaced": "0.5 X Z I\n-0.25 I I Y\n1.5 I I I",
    "decimal commas": "0,5 X0 Z1\n-0,25 Y2\n1,5 I0",
    "quest": "0.5 1 3 0\n-0.25 0 0 2\n1.5 0 0 0",
    "csv": "pauli,coefficient\nXZI,0.5\nIIY,-0.25\nIII,1.5",
    "csv bare": "0.5,X0 Z1\n-0.25,Y2\n1.5,",
    "csv from pandas": ",label,coeff\n0,XZI,(0.5+0j)\n1,IIY,(-0.25+0j)\n2,III,(1.5+0j)",
    "csv parts": "term,real,imag\nX0 Z1,0.5,0\nY2,-0.25,0\nI,1.5,0",
    "csv european": "My operator;\nTerm;Wert\nXZI;0,5\nIIY;-0,25\n;\nIII;1,5",
    "csv quoted": '"XZI","0,5"\n"IIY","-0,25"\n"III","1,5"',
    "tsv": "0.5\tX0 Z1\n-0.25\tY2\n1.5\tI",
    "json map": '{"XZI": 0.25, "IIY": -0.25, "III": 1.5, "XZI": 0.25}',
    "json complex": '{"name": "x", "hamiltonian": {"X0 Z1": [0.5, 0], "Y2": "-0.25", "": 1.5}}',
    "json qiskit pairs": '{"paulis": [["IZX", 0.5], ["YII", -0.25], ["III", 1.5]]}',
    "json aqua": json.dumps(
        {
            "paulis": [
                {"label": p, "coeff": {"real": c.real, "imag": 0}} for p, c in QISKIT.to_list()
            ]
        }
    ),
    "json lists": '{"paulis": ["XZI", "IIY", "III"], "coeffs": [0.5, -0.25, 1.5]}',
    "json records": '[{"coefficient": 0.5, "ops": [[0, "X"], [1, "Z"]]}, '
    '{"coefficient": -0.25, "ops": [[2, "Y"]]}, {"coefficient": 1.5, "ops": []}]',
    "json text": json.dumps({"operator": OPENFERMION}),
    "detached signs": "XZI + 0.5\nIIY - 0.25\nIII 1.5",
    "detached in a list": "[('IZX', 0.5), ('YII', - 0.25), ('III', 1.5)]",
    "powers of ten": "H = 5×10^-1 X0 Z1 - 25*10**(-2) Y2 + 15*^-1",
    "square brackets": "0.25*[2 X0 Z1 - Y2] + 1.5",
    "signed operator": "0.5 X0 Z1 + 0.25 * -Y2 + 1.5",
    "scaled factor": "(0.5 * X(0)) @ Z(1) + -0.25 * Y(2) + 1.5 * I(0)",
    "settings above": "bond_length = 0.74\n0.5 X0 Z1\n-0.25 Y2\n1.5 I",
    "equals": "XZI = 0.5\nIIY = -0.25\nIII = 1.5",
    "fenced": "```\n０.５ XZI\n-0.25 IIY\n1.5 III\n```",
    "two parts": "XZI 0.5 0.0\nIIY -0.25 0.0\nIII 1.5 0.0",
    "data frame": "  label coeff\n0  XZI  0.50\n1  IIY -0.25\n2  III  1.50",
    "csv unnamed": ",0,1\n0,XZI,0.5\n1,IIY,-0.25\n2,III,1.5",
    "csv by qubit": "coeff,q0,q1,q2\n0.5,X,Z,I\n-0.25,I,I,Y\n1.5,I,I,I",
    "quest titled": "coeff,q0,q1,q2\n0.5,1,3,0\n-0.25,0,0,2\n1.5,0,0,0",
    "json placed": '{"paulis": ["XZ", "Y", ""], "qubits": [[0, 1], [2], []],'
    ' "coeffs": [0.5, -0.25, 1.5]}',
    "json lines": '{"pauli": "XZ", "targets": [0, 1], "coeff": 0.5}\n'
    '{"pauli": "Y", "qubit": 2, "coeff": -0.25}\n{"pauli": "", "coeff": 1.5}',
    "json columns": '{"term": {"0": "XZI", "1": "IIY", "2": "III"},'
    ' "coeff": {"0": 0.5, "1": -0.25, "2": 1.5}}',
    "json strings": '// a note\n{"terms": ["0.5 XZI", "-0.25 IIY", "1.5 III"]}',
    "json sum": '{"n_qubits": 3, "hamiltonian": "0.5*X0*Z1 - 0.25*Y2 + 1.5"}',
    "python map": "{'XZI': 0.5, 'IIY': -0.25, 'III': 1.5}",
}


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8", newline="\n"):
        (tmp_path / "operator").write_text(text, encoding, newline=newline)
        return tmp_path / "operator"

    return write


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_in_every_encoding(file, text):
    for encoding, newline in (
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-be", "\r"),
    ):
        assert read_hamiltonian(file(text, encoding, newline)) == WANTED


@pytest.mark.parametrize("text", ["H = -Z0 Z1 +2", "2 - Z0*Z1", "-(Z0 Z1) + 2", "-1*Z0*Z1 + 2*I"])
def test_a_constant_in_a_sum(file, text):
    wanted = PauliSum.from_terms([(-1, [(0, "Z"), (1, "Z")]), (2, [])])
    assert read_hamiltonian(file(text)) == wanted


def test_the_order_is_reported_and_can_be_overridden(file):
    path = file(repr(QISKIT))
    assert inspect_file(path).qubit_order == "right"
    assert read_hamiltonian(path, qubit_order="left").terms[0].label == "Z1 X2"


def test_all_that_is_left_out_is_reported(file):
    notes = inspect_file(file("Title here\n0.5 XII\n0.5 XII\n0 IZI")).notes
    assert [note.split()[1] for note in notes] == ["1", "repeated", "zero", "qubit(s)"]


def test_hamlib(tmp_path):
    with h5py.File(tmp_path / "h.hdf5", "w") as library:
        library["group/wanted"], library["other"] = OPENFERMION, "1.0 [Z0]"
    assert read_hamiltonian(tmp_path / "h.hdf5", key="wanted") == WANTED
    with pytest.raises(InputError, match="2 operators; choose with --key"):
        read_hamiltonian(tmp_path / "h.hdf5")


@pytest.mark.parametrize(
    "text",
    [
        '{"a": {"ZZ": 1}, "b": {"XZI": 0.5, "IIY": -0.25, "III": 1.5}}',
        "a = Z0\nb = 0.5 X0 Z1 - 0.25 Y2 + 1.5",
    ],
)
def test_several_operators_need_a_key(file, text):
    assert read_hamiltonian(file(text), key="b") == WANTED
    with pytest.raises(InputError, match="--key"):
        read_hamiltonian(file(text))


def from_toy(source):
    """Read `TOY XZI=0.5 IIY=-0.25`."""
    if not source.text.startswith("TOY "):
        return None
    pairs = [word.split("=") for word in source.text.split()[1:]]
    return RawOperator([RawTerm(float(number), label, label) for label, number in pairs], "toy")


def test_a_reader_added_to_the_list_is_used(file, monkeypatch):
    toy_text = "TOY XZI=0.5 IIY=-0.25 III=1.5"
    with pytest.raises(InputError):
        inspect_file(file(toy_text))
    monkeypatch.setattr(read, "READERS", [*read.READERS, from_toy])
    reading = inspect_file(file(toy_text))
    assert (reading.format, reading.hamiltonian) == ("toy", WANTED)
    assert inspect_file(file(OPENFERMION)).format == "OpenFermion text"
    with pytest.raises(InputError, match=r"operator': ZZZ: this label has 3 letters"):
        inspect_file(file("TOY XX=1 ZZZ=2"))


def test_a_missing_file_is_named_once(tmp_path):
    with pytest.raises(InputError, match=r"^cannot read '[^']*absent': No such file"):
        read_hamiltonian(tmp_path / "absent")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("1.5 III", "other than zero or the identity"),
        ("0.5 X0\n(0.1+0.2j) Y1", "line 2.*not Hermitian"),
        ("0.5 X0\n0.2j Y1", "line 2.*not Hermitian"),
        ("SparsePauliOp(['XX', ...,\n 'ZZ'], coeffs=[1, ..., 2])", "line 1.*cut out"),
        ("0.5 [X0] +\n0.2 [Z1] +", "line 2.*cut short"),
        ("0.5 [X0] +\n0.2 [Z1", "line 2.*cut short"),
        ('{"paulis": [["XX", 0.5], ["ZZ"', "truncated JSON"),
        ("0.5 XX\n0.2 ZZZ", "line 2.*3 letters"),
        ("0.5 XX\n0.2 Z0", "line 2.*mixed"),
        ("0.5 XX\n0.2", "line 2.*no Pauli string"),
        ("0.5 X0\nZ1\n0.2 Y0", "line 2.*no coefficient"),
        ("12\n0.5 X0", "line 1.*no Pauli string"),
        ("0.5 X0 Q1\n0.2 Z0", "line 1.*'Q1'"),
        ("XQ 0.5\nZZ 0.2", "line 1.*'XQ'"),
        ("0.5 X0 Y0", "line 1.*twice"),
        ("nan X0\n1 Z0", "line 1"),
        ("1e999 X0", "not finite"),
        ("(X0 + Z0) * (X1 + Z1)", "line 1"),
        ("XX,0.5\nZZ,oops\n", "line 2.*'oops'"),
        ("a,b,c\n0.1,0.2,XX\n0.3,0.4,ZZ", "which column"),
        ('{"XX": 0.5, "ZZ": 1, "YQ": 2}', "entry 3"),
        ("SparsePauliOp(['XX', 'ZZ', 'YY'], coeffs=[1, 2])", "3 Pauli strings but 2"),
        ("QubitOperator:\n1.0 [X0]\nQubitOperator:\n1.0 [Z0]", "line 4.*second operator"),
        ("FermionOperator:\n1.0 [0^ 1]", "not a qubit operator"),
        ("2**3*X0", "line 1.*powers"),
        ("0.5 -XY\n0.2 ZI", "line 1"),
        ("pauli,qubits,coeff\nZZ,0 1,0.5\nXX,1,0.2", "line 3.*2 Paulis for 1 qubits"),
        ("pauli,coeff\nXX,\nZI,0.2", "line 2.*not a number"),
        ("pauli,coeff\nXX,nan\nZI,0.2", "line 2.*not a number"),
        ("pauli,coeff\noops,0.5\nZI,0.2", "line 2.*not a Pauli"),
        ("pauli,coeff\nXX,(0.5)\nZI,0.2", "line 2.*negative"),
        ("sqrt(2)*X0*X1\n+ 0.2*Z0", "line 1.*'sqrt'"),
        ("J X0 X1\n0.2 Z0", "line 1.*'J'"),
        ('[{"pauli": "XX", "coeff": 0.5, "imag": 0.1}]', "not Hermitian"),
        ('{"paulis": ["XX", "ZI"], "coeffs": [0.5, 0.2], "imag": [0.1, 0]}', "not Hermitian"),
        ("pauli,coeff_re,im_part\nXX,0.5,0.1", "not Hermitian"),
        ("[('XX', 1), ('ZI', 2)]\n[('XX', 3), ('ZI', 4)]", "line 2.*second operator"),
        ('{"XX": 0.5}\n{"XX": 0.2}', "line 2.*second operator"),
        ("0.5 [X0] +\n0.2 [Z0]\n\n0.3 [X0] +\n0.1 [Z1]", "line 4.*second operator"),
        ("0.5 [X0 X1] +\n-0.2", "line 2.*cut short"),
        ("0.5 -0.1 X0 X1\n-0.2 -0.3 Z0", "which column"),
        ("0.5 [0^ 1] +\n0.5 [1^ 0]", "not a qubit operator"),
        ("0.5 X999999999", "limit"),
        ("[" * 100_000, "limit"),
        ("(" * 100_000, "limit"),
        ("0.5 X0 + __import__('os').getcwd()", "cannot read"),
    ],
)
def test_bad_files_name_the_cause_and_line(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_hamiltonian(file(text))


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "large").open("wb") as large:
        large.truncate(2**30)
    with pytest.raises(InputError, match="64 MiB"):
        read_hamiltonian(tmp_path / "large")


@pytest.mark.parametrize("seed", range(5))
def test_random_qiskit_operators_survive_printing(file, seed):
    random = np.random.default_rng(seed)
    labels = ["".join(random.choice(list("IXYZ"), 6)) for _ in range(60)]
    operator = SparsePauliOp(labels, random.normal(size=60) * 10.0 ** random.integers(-9, 3, 60))
    assert read_hamiltonian(file(str(operator.to_list()))) == as_pauli_sum(operator)
    assert read_hamiltonian(file(repr(operator))).one_norm == pytest.approx(
        as_pauli_sum(operator).one_norm
    )


def test_the_chain_is_seeded_and_periodic():
    chain = spin_chain(5, seed=3)
    assert chain == spin_chain(5, seed=3) != spin_chain(5, seed=4)
    assert {"X0 X4", "Z3"} <= {term.label for term in chain.terms}
    assert all(
        0 < t.coefficient < 2 if len(t.paulis) == 2 else abs(t.coefficient) < 1 for t in chain.terms
    )


def test_a_chain_needs_a_whole_number_of_sites():
    with pytest.raises(InputError, match="whole numbers"):
        spin_chain(2.5)


@pytest.mark.parametrize("parts", [(0.1, 0.2, -0.3), (1000.1, -1000, -0.1)])
def test_terms_that_cancel_but_for_rounding_are_left_out(file, parts):
    text = "".join(f"{part} X0 X1\n" for part in parts) + "1e-20 Z0"
    reading = inspect_file(file(text))
    assert [term.label for term in reading.hamiltonian.terms] == ["Z0"]
    assert "1 zero term(s) left out" in reading.notes
    terms = [(part, [(0, "X"), (1, "X")]) for part in parts] + [(1e-20, [(0, "Z")])]
    assert PauliSum.from_terms(terms) == reading.hamiltonian


@pytest.mark.parametrize(
    "text",
    ["0.5 * Z( 2 ) X( 0 )", "0.5 Z[ 2 ] X_{ 0 }", "{(( 0, 'X' ), ( 2, 'Z' )): 0.5}"],
)
def test_spaces_may_stand_inside_a_factors_brackets(file, text):
    assert read_hamiltonian(file(text)) == PauliSum.from_terms([(0.5, [(0, "X"), (2, "Z")])])


@pytest.mark.parametrize(
    "text",
    [
        "# H2\n0.4 ZI\n# 0.3 YY\n0.2 XX\n\n# --- LiH ---\n# at 1.6\n0.7 IZ\n# the end\n",
        "pauli,coefficient\n// H2\nZI,0.4\nXX,0.2\n// LiH\nIZ,0.7\n",
    ],
)
def test_groups_under_comments_are_summed_with_a_note_and_can_be_chosen(file, text):
    whole = inspect_file(file(text))
    assert whole.hamiltonian.one_norm == pytest.approx(1.3)
    assert "choose with --key from 'H2', 'LiH'" in whole.notes[-1]
    assert read_hamiltonian(file(text), key="LiH").one_norm == 0.7
    assert inspect_file(file(text), key="all") == whole._replace(notes=whole.notes[:-1])


@pytest.mark.parametrize("paulis", [[[1, 1, 0], [0, 2, 3]], ["XXI", "IYZ"]])
def test_arrays_in_hdf5_and_in_numpys_files(tmp_path, paulis):
    with h5py.File(tmp_path / "h.h5", "w") as saved:
        for name, coefficients in (("a", [0.5, -0.25]), ("b", [1.0, 2.0])):
            saved[f"{name}/coeffs"], saved[f"{name}/paulis"] = coefficients, paulis
        saved["a"].attrs["offset"] = 1.5
    np.savez(tmp_path / "h.npz", coeffs=[0.5, -0.25], paulis=paulis)
    reading = inspect_file(tmp_path / "h.h5", key="a")
    terms = [(term.coefficient, term.label) for term in reading.hamiltonian.terms]
    assert terms == [(0.5, "X0 X1"), (-0.25, "Y1 Z2")]
    assert "attribute 'offset' ignored" in reading.notes
    assert read_hamiltonian(tmp_path / "h.npz") == reading.hamiltonian
    with pytest.raises(InputError, match="choose with --key from 'a', 'b'"):
        read_hamiltonian(tmp_path / "h.h5")
