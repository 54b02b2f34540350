"""Other libraries' operators as objects.

Only Qiskit is a dependency. The others are stood in for by objects with their attributes, and are
themselves tested wherever they happen to be installed.
"""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from qiskit.circuit import Parameter
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp

from qspcap import InputError, PauliSum, as_pauli_sum

WANTED = PauliSum.from_terms([(0.5, [(0, "X"), (1, "Z")]), (-0.25, [(2, "Y")]), (1.5, [])])
QISKIT = SparsePauliOp(["IZX", "YII", "III"], [0.5, -0.25, 1.5])
WORDS = [(0.5, {0: "X", 1: "Z"}), (-0.25, {2: "Y"}), (1.5, {})]


def pennylane_like(wires):
    words = [({wires[q]: p for q, p in word.items()}, c) for c, word in WORDS]
    return SimpleNamespace(pauli_rep=SimpleNamespace(items=lambda: words), wires=wires)


def cirq_like(names):
    strings = [
        SimpleNamespace(coefficient=c, items={names[q]: p for q, p in word.items()}.items)
        for c, word in WORDS
    ]
    return type("PauliSum", (list,), {"from_pauli_strings": None})(strings)


def pytket_like():
    entries = [
        {"string": [[["q", [q]], p] for q, p in word.items()], "coefficient": [c, 0]}
        for c, word in WORDS
    ]
    return SimpleNamespace(all_qubits=None, from_list=None, to_list=lambda: entries)


@pytest.mark.parametrize(
    "operator",
    [
        QISKIT,
        SparseObservable(QISKIT),
        SimpleNamespace(terms={tuple(word.items()): c for c, word in WORDS}),  # OpenFermion
        pennylane_like([0, 1, 2]),
        pennylane_like([0, "a", "b"]),
        cirq_like(["q(0)", "q(1)", "q(2)"]),
        cirq_like(["q(0, 2)", "q(0, 10)", "q(1, 0)"]),
        pytket_like(),
    ],
)
def test_each_librarys_operator(operator):
    assert as_pauli_sum(operator) == WANTED


def test_qiskits_projectors_phases_and_idle_qubits():
    observable = SparseObservable.from_list([("I0+X", 0.5), ("IZr1", -2)])
    terms = as_pauli_sum(observable)
    sparse = [
        ("".join(p for _, p in t.paulis), [q for q, _ in t.paulis], t.coefficient)
        for t in terms.terms
    ]
    rebuilt = SparsePauliOp.from_sparse_list(sparse, terms.qubits).to_matrix()
    one, x, z = np.eye(2), np.array([[0, 1], [1, 0]]), np.diag([1, -1])
    right = np.array([[1, -1j], [1j, 1]]) / 2
    wanted = 0.5 * np.kron(np.kron(np.diag([1, 0]), (one + x) / 2), x)
    wanted = wanted - 2 * np.kron(np.kron(z, right), np.diag([0, 1]))
    assert np.allclose(rebuilt, np.kron(one, wanted))
    assert as_pauli_sum(Pauli("-XZI")).terms == ((-1, ((1, "Z"), (2, "X"))),)


@pytest.mark.parametrize(
    ("operator", "cause"),
    [
        (SimpleNamespace(terms={((0, 1), (1, 0)): 1.0}), "fermion operator"),
        (type("FermiSentence", (dict,), {})(), "fermion operator"),
        (type("MajoranaOperator", (), {"terms": {(0, 1): 1.0}})(), "Majorana"),
        (SimpleNamespace(terms={((0, "q"),): 1.0}), "not a Pauli string"),
        (SparsePauliOp(["X"], np.array([Parameter("a")], dtype=object)), "bind any parameters"),
        (SparseObservable("0" * 40), "limit"),
        (np.eye(2), "matrix"),
        (SparsePauliOp, "expected a sum of Pauli strings"),
        ("0.5 X0", "read_hamiltonian"),
    ],
)
def test_anything_else_is_an_input_error(operator, cause):
    with pytest.raises(InputError, match=cause):
        as_pauli_sum(operator)


def test_no_library_is_imported_to_convert():
    program = (
        "import sys, types; from qspcap.hamiltonian.convert import as_pauli_sum;"
        "as_pauli_sum(types.SimpleNamespace(terms={((0, 'X'),): 1}));"
        "print({'qiskit', 'pennylane', 'cirq', 'pytket', 'openfermion'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_pennylane_itself():
    qml = pytest.importorskip("pennylane")
    words = [qml.PauliX(0) @ qml.PauliZ(1), qml.PauliY("a"), qml.Identity(0)]
    assert as_pauli_sum(qml.Hamiltonian([0.5, -0.25, 1.5], words)) == WANTED
    with pytest.raises(InputError, match="pauli_decompose"):
        as_pauli_sum(qml.Hadamard(0))


def test_cirq_itself():
    cirq = pytest.importorskip("cirq")
    for a, b, c in (cirq.LineQubit.range(3), cirq.GridQubit.rect(2, 2)[1:]):
        assert as_pauli_sum(0.5 * cirq.X(a) * cirq.Z(b) - 0.25 * cirq.Y(c) + 1.5) == WANTED


def test_pytket_itself():
    operators = pytest.importorskip("pytket.utils")
    assert as_pauli_sum(operators.QubitPauliOperator.from_list(pytket_like().to_list())) == WANTED
