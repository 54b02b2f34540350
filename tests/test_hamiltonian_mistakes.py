"""Files that could be misread, that hold several operators, or that are no Pauli operator."""

import gzip
import json
import marshal
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest
from qiskit.quantum_info import SparseObservable, SparsePauliOp
from writers import hdf5, saved, zipped

from qspcap import InputError, read_hamiltonian
from qspcap.hamiltonian.read import inspect_file
from qspcap.hamiltonian.readers import archives, checks
from qspcap.hamiltonian.readers.text import items, size


@pytest.fixture
def file(tmp_path):
    def write(content, name="operator"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def terms(path, **options):
    found = read_hamiltonian(path, **options).terms
    return ", ".join(f"{term.coefficient:g} {term.label}" for term in found)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def briefly(value):
    """Name a case. Archives hold the time, and a name must be the same in every process."""
    return "binary" if isinstance(value, bytes) else value[:40]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        # Dashes that are plainly bullets, and dashes that are plainly signs.
        ("model:\n- 0.75 X0 Z1\n- -0.5 Y2", "0.75 X0 Z1, -0.5 Y2"),
        ("- XZI: 0.75\n- IIY: 2", "0.75 X0 Z1, 2 Y2"),
        ('- "0.75 XZI"\n- "2 IIY"', "0.75 X0 Z1, 2 Y2"),
        ("(a) Terms\n- `0.75 XZI`\n- `2 IIY`", "0.75 X0 Z1, 2 Y2"),
        ("- 0.75 X0 Z1 + 2 Y2", "-0.75 X0 Z1, 2 Y2"),
        ("- 0.75 X0 Z1\n+ 2 Y2", "-0.75 X0 Z1, 2 Y2"),
        ("-0.75 * XZI\n- 2 * IIY", "-0.75 X0 Z1, -2 Y2"),
        ("H =\n- 0.75 X0 Z1\n- 2 Y2", "-0.75 X0 Z1, -2 Y2"),
        # Ones that are identities, and ones that are qubits.
        ("(2.0 + 0.0im) Z11", "2 Z0"),
        ('{"X11": 2, "1YZ": 3, "111": 4}', "2 X0, 3 Y1 Z2"),
        ("2 X11\n3 Z10", "2 X11, 3 Z10"),
        ("2 [X11] +\n3 [Z11]", "2 X11, 3 Z11"),
        ("1XZ + 2ZI", "1 X0 Z1, 2 Z0"),
        (workbook(a=[["X11", 2], ["1YZ", 3]]), "2 X0, 3 Y1 Z2"),
        (saved(lambda f: np.save(f, [["X11", "2"], ["1YZ", "3"]])), "2 X0, 3 Y1 Z2"),
        ("2 X0 + 3 Z0\n{}", "2 X0, 3 Z0"),
        ("2 X_11", "2 X11"),
        ("2 X1\n3 Z1", "2 X1, 3 Z1"),
        # Coefficients that are left out.
        ("XZI\nIIY", "1 X0 Z1, 1 Y2"),
        ('["XZI", "IIY"]', "1 X0 Z1, 1 Y2"),
        ("PauliList(['IZX', '-YII'])", "1 X0 Z1, -1 Y2"),
        ("X0 Z1\n0.5 Y2\nY2 Z3", "1 X0 Z1, 0.5 Y2, 1 Y2 Z3"),
        ("2*X(q(0))\nZ(q(1))\n-Y(q(2))", "2 X0, 1 Z1, -1 Y2"),
        # Commas and spaces within a string, and between strings.
        ("Z 0 Z 1\nX 2", "1 Z0 Z1, 1 X2"),
        ("2 XZ [0, 2]", "2 X0 Z2"),
        (r"2 \sigma^x_0 \sigma_{1}^{z}", "2 X0 Z1"),
        ("X0,Z1,2\nY2,3", "2 X0 Z1, 3 Y2"),
        ("[X0, Z1], [2, 3]", "2 X0, 3 Z1"),
        ("2 XZ 0 1\n3 Y 2", "2 X0 Z1, 3 Y2"),
        ("X 2\nZ 3", "2 X0, 3 Z0"),
        ("QubitOperator('X0 Z1', 2) + QubitOperator('Y2', 3)", "2 X0 Z1, 3 Y2"),
        ("[(Pauli('-IZX'), 2), (Pauli('YII'), 3)]", "-2 X0 Z1, 3 Y2"),
        ("2 * spin.x(0) * spin.z(1) - 3 * spin.y(2)", "2 X0 Z1, -3 Y2"),
        ("([2], [X(0) @ Z(1)])", "2 X0 Z1"),
        ("((2+0j)) [X0 Z1]\n+ ((-3+0j)) [Y2]", "2 X0 Z1, -3 Y2"),
        ("PauliList(['IZX', 'YII'])\n[1.+0.j 2.+0.j]", "1 X0 Z1, 2 Y2"),
        # Words beside the terms.
        ("Hamiltonian: 0.5 XZI\n-0.25 IIY", "0.5 X0 Z1, -0.25 Y2"),
        ("The Hamiltonian is  2 * (X(0) @ Z(1)) + 3 * Y(2)", "2 X0 Z1, 3 Y2"),
        ("Out[3]: SparsePauliOp(['IZX'],\n  coeffs=[2.+0.j])", "2 X0 Z1"),
        ("Pauli: XZI, Coefficient: 0.5\nPauli: IIY, Coefficient: 2", "0.5 X0 Z1, 2 Y2"),
        ("coeffs = [2, 3]\nops = ['X0 Z1', 'Y2']", "2 X0 Z1, 3 Y2"),
        ("Model\n-----\n2 X0 Z1\n3 Y2\n-----", "2 X0 Z1, 3 Y2"),
        # What a header says of its columns.
        ("   Coefficient Pauli string\n0          0.5          XZI", "0.5 X0 Z1"),
        ("pauli,J\nXZI,2", "2 X0 Z1"),
        ("pauli,coeff,weight\nXZI,0.5,2\nIIY,3,1", "0.5 X0 Z1, 3 Y2"),
        ("pauli,q0,q1,coeff\nXZ,0,2,0.5\nY,1,,3", "0.5 X0 Z2, 3 Y1"),
        ('[{"pauli": "XZ", "qargs": [2, 0], "coeff": 2}]', "2 Z0 X2"),
        ('{"pauli": "XZ", "qubits": [2, 0], "coeff": 2}', "2 Z0 X2"),
        ("op,a,b,coeff\nXZ,0,2,0.5\nYY,1,2,3", "0.5 X0 Z2, 3 Y1 Y2"),
        ('[{"pauli": "X", "on": [2], "coeff": 2}]', "2 X2"),
        ("([tensor(2.0, requires_grad=True)], [PauliX(wires=[1])])", "2 X1"),
        ("Hamiltonian: 0.5 * XZI\n- 0.25 * IIY", "0.5 X0 Z1, -0.25 Y2"),
        ("# H2 in sto3 basis\n1. 1. 3. 0.\n2. 0. 0. 2.", "1 X0 Z1, 2 Y2"),
        (",XZI\n0,0.5", "0.5 X0 Z1"),
        ("q2,q1,q0,coeff\n0,3,1,2\n2,0,0,3", "2 X0 Z1, 3 Y2"),
        (",re,im,q0,q1\n0,2,0,1,3\n1,3,0,0,2", "2 X0 Z1, 3 Y1"),
        # Columns and repeats that do not make a second operator.
        ("kind,pauli,coeff\nbond,XZ,2\nbond,ZZ,3\nfield,YI,4", "2 X0 Z1, 3 Z0 Z1, 4 Y0"),
        ("c,q2,q1,q0\n2,I,Z,X", "2 X0 Z1"),
        ("1 X0\n2 Z0\n1 X0\n3 Y1\n4 Z1", "2 X0, 2 Z0, 3 Y1, 4 Z1"),
        ("1 X0 + 2 Z0 + 1 X0 + 2 Z0", "2 X0, 4 Z0"),
        ('[{"name": "XY", "R": 2, "terms": {"XZ": 3}}]', "3 X0 Z1"),
    ],
    ids=briefly,
)
def test_what_has_one_meaning_is_read_so(file, text, wanted):
    assert terms(file(text)) == wanted


def test_dashes_in_a_file_named_yaml_are_bullets(file):
    text = "model:\n  - 0.75 X0 Z1\n  - 2 Y2\n"
    assert terms(file(text, "h.yaml")) == "0.75 X0 Z1, 2 Y2"
    assert terms(file(gzip.compress(text.encode()), "h.yml.gz")) == "0.75 X0 Z1, 2 Y2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("model:\n  - 0.75 X0 Z1\n  - 2 Y2", "line 2.*bullets or minus signs"),
        ("# Terms\n\n- 0.75 * XZI\n- 2 * IIY", "line 3.*bullets or minus signs"),
        ("- 0.75,XZI\n- 2,IIY", "bullets or minus signs"),
        ("- 0.75 1 3\n- 2 0 2", "bullets or minus signs"),
        ("0.75 X0 Z1\n2 Y2\n-1.13", "line 3.*no Pauli string.*saved energy"),
        ("0.75 X0 Z1\n+ 2 Y2\n-1.13", "line 3.*no Pauli string"),
        ("0.75 X0 Z1 0.01\n2 Y2", "line 1.*no Pauli string"),
        ("0.75,X0 Z1\n2,Y2\n1.13", "line 3.*no Pauli string"),
        ("XZI,0.75\nIIY,2\n,2.75", "line 3.*a total"),
        ("Z0 Z1\n0.5 X0\n1.5", "line 3.*no Pauli string"),
        ("2 Z11\n3 Y11", "'Z11' are identities or a qubit's number"),
        ("pauli,coeff\nZ111,2", "'Z111' are identities"),
        ("0.5 X0\nZ1", "line 2.*a term of its own"),
        ("XZ\n0.5\nZZ", "line 1.*no coefficient"),
        ("XXZ\n0.5 XZI", "line 1.*no coefficient"),
        ("X0, Z1\nY2, Z3", "commas part terms or"),
        ("c,q0,q1,q2\n2,X,Z,I\n3,Z,I", "line 3: an empty cell"),
        ('[{"pauli": "X0", "coeff": 2}, {"coeff": 3}]', "entry 2.*no Pauli string"),
        ("XZI 0.5 hopping\nIIY 2", "line 1.*'hopping'"),
        ("XZI - 0.5\nIIY - 2", "a dash stands before every coefficient"),
        ("pauli,coeff\nXZ,\nZI,", "no column holds coefficients"),
        (workbook(a=[["Pauli", "Coefficient"], ["XZ", "=1/3"]]), "never computed"),
        ("# R = 0.5\n2 XZ\n# R = 0.7\n3 YY", "line 4.*second operator"),
        ("XZ & 2\nZI 3", "line 2"),
        ("[[2. 1. 3.]\n]", "line 2: expected a coefficient"),
        ("pauli,h,weight\nXZI,0.5,2\nIIY,3,1", "which column is the coefficient"),
        ("XZI,1,5", "decimal comma"),
        ("coeff,x0,x1,z0,z1\n2,1,0,0,1", "symplectic"),
        ('{"endianness": "little", "terms": {"XZI": 2}}', "--qubit-order"),
        ("labels = ['XZI', 'IIY']\nweights = [2, 3]", "--qubit-order"),
        ("g,pauli,coeff\n0.5,XZ,2\n0.7,XZ,3", "'g' separates 2 operators"),
        ("2*X(0)+3*Z(1)\n-4*Y(0)+5*Y(1)", "line 2.*second operator"),
        ("0 XZI\n1 IIY\n2 ZZZ", "count the rows"),
        (",pauli\n0,XZI\n1,IIY", "no column holds coefficients"),
        ("pauli,sign,coeff\nXZ,-1,2\nZI,1,3", "'sign' is not read"),
        ("pauli,coeff\nXZ,0,5\nZI,1,25", "line 2.*decimal comma"),
        ("pauli,coeff\nXZ,2\nZI,1,25", "line 3: 3 columns"),
        ("- {pauli: XZ, coeff: 0,5}", "line 1.*decimal comma"),
        ('[{"pauli": "XZ", "re": 2, "im": 0, "imag": 1}]', "'im' and 'imag'"),
        ("0 1 1\n1 2 1\n2 3 1", "list of edges"),
        ("2 XZ\n3 ZI\n\n4 XZ\n5 ZI", "line 4.*second operator"),
        ("2 1 3\n3 3 0\n4 1 3\n5 3 0", "line 3.*second operator"),
        ("2*X0+3*Z1\n-4*X0+5*Z1", "line 2.*second operator"),
        ("pauli,coeff\nXZ,2\npauli,coeff\nZI,3", "line 3.*second operator"),
        # Other things than a Pauli operator.
        ("(0.5,0) 1^ 0 + (0.5,0) 0^ 1", "fermion operator.*map it to qubits"),
        ("0.5 * a⁺(0) a(1)\n+ 0.5 * a⁺(1) a(0)", "fermion operator"),
        ('{"+_0 -_1": 0.5, "+_1 -_0": 0.5}', "fermion operator"),
        ("term,coeff\n0^ 1,0.5", "fermion operator"),
        ("{((0, 1), (1, 0)): 1.0}", "fermion operator"),
        ("0.5 (0, 1) +\n0.5 (1, 2)", "Majorana"),
        ("&FCI NORB=2,NELEC=2\n ISYM=1\n&END\n0.6 1 1 1 1\n0.2 2 1 2 1", "molecule's data"),
        ("2\nhydrogen\nH 0.0 0.0 0.0\nH 0.0 0.0 0.74\n", "molecule's data"),
        ('{"one_body": [[1, 0], [0, 1]], "two_body": []}', "molecule's data"),
        (hdf5(name="H2", two_body_integrals=np.eye(2)), "molecule's data"),
        ("0.5 0.25\n0.25 -0.5", "matrix.*from_operator"),
        (saved(lambda f: np.save(f, np.eye(4))), "matrix"),
        ("OPENQASM 2.0;\nqreg q[1];\nh q[0];", "circuit, not a Hamiltonian"),
        ("<Hamiltonian: terms=6, wires=[0, 1, 2]>", r"str\(operator\)"),
        (repr(SparseObservable("0+")), "as_paulis"),
        ("weight\n0.25\n2", "no column holds Pauli strings"),
        ("coeff,pauli\n#REF!,XZ\n2,ZI", "line 2: '#REF!' is a spreadsheet's error"),
        ("Term;Wert\nXZ;2\nZI;#WERT!", "line 3: '#WERT!' is a spreadsheet's error"),
        ("#DIV/0! X0\n2 Z1", "line 1: '#DIV/0!' is a spreadsheet's error"),
        (workbook(a=[["XZ", 2], ["ZI", "#N/A"]]), "row 2: '#N/A' is a spreadsheet's error"),
        (workbook(a=[["XZ", 2], ["ZI", "=B1"]]), "row 2: an empty cell"),
        (str(pd.DataFrame({"pauli": ["XZ"] * 99, "coeff": 0.5})), "cut out.*to_csv"),
        # Binary formats that are not read, and ones that are damaged.
        (marshal.dumps(("QubitOperator", {((0, "X"),): 1j})), "plain_text=True"),
        (marshal.dumps(("FermionOperator", {((0, 1),): 1j})), "fermion operator"),
        (pickle.dumps({"XZ": 2}), "pickle.*as_pauli_sum"),
        (saved(lambda f: np.save(f, {"XZ": 2})), "Python objects"),
        (b"PAR1\x15\x04\x00", "Parquet.*to_csv"),
        (b"\xd0\xcf\x11\xe0\x00", r"save it as \.xlsx"),
        (bytes(range(32)), "not a text file"),
        (gzip.compress(b"0.5 X0" * 99)[:-12], "damaged or cut short"),
        (zipped({"h": "0.5 X0"})[:-30], "damaged or cut short"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
        (saved(lambda f: np.save(f, np.ones((9, 3))))[:-99], "damaged or cut short"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 X0")))), "nested over"),
    ],
    ids=briefly,
)
def test_the_rest_is_refused_with_its_cause(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_hamiltonian(file(content))


SCAN = pd.DataFrame({"R": [0.5, 0.5, 0.7, 0.7], "pauli": ["XZ", "ZI"] * 2, "coeff": [1, 2, 3, 4]})
FIRST, SECOND = SparsePauliOp(["ZX", "IZ"], [1, 2]), SparsePauliOp(["ZX", "IZ"], [3, 4])


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (SCAN.to_csv(), "R=0.7"),
        (SCAN.to_string(), "0.7"),
        (SCAN.to_json(), "R=0.7"),
        (SCAN.to_json(orient="records"), "R=0.7"),
        (saved(SCAN.to_excel), "R=0.7"),
        (zipped({"scan.csv": SCAN.to_csv()}), "R=0.7"),
        (SCAN.pivot(index="pauli", columns="R", values="coeff").to_csv(), "0.7"),
        (SCAN.pivot(index="R", columns="pauli", values="coeff").to_csv(), "R=0.7"),
        ("step,pauli,coeff\na,XZ,1\n,ZI,2\nb,XZ,3\n,ZI,4", "b"),
        (f"{FIRST}\n{SECOND}", "1"),
        ("1 XZ\n2 ZI\n---\n3 XZ\n4 ZI", "1"),
        ("H one: 1 XZ + 2 ZI\nH two: 3 XZ + 4 ZI", "H_two"),
        (str([FIRST, SECOND]), "1"),
        (str([FIRST.to_list(), SECOND.to_list()]), "1"),
        (f"{SparseObservable(FIRST)}\n{SparseObservable(SECOND)}", "1"),
        ("1*X(0)*Z(1)+2*Z(0)\n3*X(0)*Z(1)+4*Z(0)", "1"),
        ("  (1) [X0 Z1]\n+ (2) [Z0]\n  (3) [X0 Z1]\n+ (4) [Z0]", "1"),
        ("{(Xq[0], Zq[1]): 1, (Zq[0]): 2}\n{(Xq[0], Zq[1]): 3, (Zq[0]): 4}", "1"),
        ("a:\n  XZ: 1\n  ZI: 2\nb:\n  XZ: 3\n  ZI: 4", "b"),
        (workbook(a=[["XZ", 1], ["ZI", 2]], b=[["XZ", 3], ["ZI", 4]]), "b"),
        (zipped({"a.txt": "1 XZ\n2 ZI", "d/b.txt": "3 XZ\n4 ZI"}), "b.txt"),
    ],
    ids=briefly,
)
def test_several_operators_are_chosen_or_summed_only_when_asked(file, content, key):
    with pytest.raises(InputError, match=f"choose with --key from .*{key}'"):
        read_hamiltonian(file(content))
    assert terms(file(content), key=key) == "3 X0 Z1, 4 Z0"
    assert terms(file(content), key="all") == "4 X0 Z1, 6 Z0"
    with pytest.raises(InputError, match="'other' names no operators"):
        read_hamiltonian(file(content), key="other")


def test_keys_nest_and_the_message_gives_them_whole(file):
    path = file(zipped({"scan.csv": SCAN.to_csv(), "h.txt": "1 XZ"}))
    with pytest.raises(InputError, match=r"'scan\.csv/R=0\.5', 'scan\.csv/R=0\.7'"):
        read_hamiltonian(path, key="scan.csv")
    assert terms(path, key="scan.csv/R=0.7") == "3 X0 Z1, 4 Z0"


def test_a_list_that_repeats_is_summed_when_asked(file):
    assert terms(file("1 XZ\n2 ZI\n3 XZ\n4 ZI"), key="all") == "4 X0 Z1, 6 Z0"


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame([("XZI", 2)]).to_json(orient="values"),
        pd.DataFrame({"label": ["XZI"], "coeff": [2]}).to_json(orient="records"),
        "terms:\n- [XZI, 2]",
    ],
)
def test_pairs_that_need_not_be_qiskits_ask_for_the_order(file, text):
    with pytest.raises(InputError, match="--qubit-order left or right"):
        read_hamiltonian(file(text))
    assert terms(file(text), qubit_order="left") == "2 X0 Z1"
    assert terms(file(text), qubit_order="right") == "2 Z1 X2"
    assert terms(file(text.replace("XZI", "XZX"))) == "2 X0 Z1 X2"


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("2 * X('b') @ Z('a')", "qubits numbered by name: 'a' is 0, 'b' is 1"),
        ("0.500*X(q(0, 0))", "Cirq prints three decimals"),
        ("XZ\nZI", "terms with no coefficient were given 1"),
        ("1.5\n2 X0", "line 1 has only a number"),
    ],
)
def test_what_is_supplied_is_noted(file, text, note):
    assert any(found.startswith(note) for found in inspect_file(file(text)).notes)


LABELS = ["".join("XYZ"[int(digit)] for digit in np.base_repr(n, 3).zfill(9)) for n in range(99)]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(f"1 {label}" for label in LABELS) + "\nnot reached",
        "\n".join(f"1 [Z{n} X{n + 1}] +" for n in range(99)) + "\nnot reached",
        "\n".join(f"1 sigma_z{n}" for n in range(99)) + "\nnot reached",
        "\n".join(f"{label},1" for label in LABELS) + "\nnot,reached",
        json.dumps(dict.fromkeys(LABELS, 1) | {"not": "reached"}),
    ],
    ids=briefly,
)
@pytest.mark.parametrize("counts_first", [True, False])
def test_reading_stops_where_the_limit_on_terms_is_passed(file, monkeypatch, text, counts_first):
    for module in (checks, items, size) if counts_first else (checks, items):
        monkeypatch.setattr(module, "MAX_TERMS", 50)
    with pytest.raises(InputError, match=r"(line 52|entry 52|line 1): over the limit"):
        read_hamiltonian(file(text))


def test_unpacking_stops_at_the_limit_on_size(file, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 1000)
    for packed in (gzip.compress(b" " * 1001), zipped({"h": " " * 1001}), workbook(a=[["XZ", 1]])):
        with pytest.raises(InputError, match="unpacked, it is over the limit"):
            read_hamiltonian(file(packed))
