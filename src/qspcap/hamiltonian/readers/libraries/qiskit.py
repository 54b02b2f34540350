"""Qiskit: SparsePauliOp, SparseObservable, Pauli and PauliList, and the old opflow classes.

SparsePauliOp(['IZX', 'YII'], coeffs=[0.5+0.j, -0.25+0.j])
[(Pauli('IZX'), 0.5), (Pauli('YII'), -0.25)]
<SparseObservable with 2 terms on 3 qubits: (0.5+0j)(Z_1 X_0) + (-0.25+0j)(Y_2)>
SummedOp([PauliOp(Pauli('IZX'), coeff=0.5), PauliOp(Pauli('YII'), coeff=-0.25)], coeff=1.0)
"""

from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.readers.libraries.adapter import Adapter, Pairs
from qspcap.hamiltonian.readers.raw import MAX_ENTRIES
from qspcap.hamiltonian.readers.text.tokens import START

_COEFFICIENT = r"coeff=(\([^()]*\)|[^,()]+)"


def _from_object(operator: Any) -> Pairs | None:
    if hasattr(operator, "paulis") and hasattr(operator, "to_list"):  # SparsePauliOp
        return ((coefficient, label) for label, coefficient in operator.to_list())
    if hasattr(operator, "bit_terms") and hasattr(operator, "to_sparse_list"):
        return _from_observable(operator)
    if hasattr(operator, "to_label") and hasattr(operator, "phase"):  # Pauli
        return [((-1j) ** int(operator.phase), operator.to_label().lstrip("-i"))]
    if hasattr(operator, "to_labels") and hasattr(operator, "phase"):  # PauliList
        return _scaled(1, operator)
    if hasattr(operator, "primitive") and hasattr(operator, "coeff"):  # PauliOp or PauliSumOp
        return _scaled(operator.coeff, [operator.primitive])
    if type(operator).__name__ == "SummedOp":
        return _scaled(operator.coeff, operator.oplist)
    return None


def _scaled(scale: Any, operators: Any) -> Pairs:
    for operator in operators:
        pairs = _from_object(operator)
        if pairs is None:
            raise InputError(f"a {type(operator).__name__} is not a sum of Pauli strings")
        yield from ((scale * coefficient, string) for coefficient, string in pairs)


def _from_observable(observable: Any) -> Pairs:
    """Expand each projector of a SparseObservable into its two Paulis, as |0><0| = (I + Z) / 2."""
    entries = observable.to_sparse_list()
    projectors = [sum(letter not in "XYZ" for letter in letters) for letters, _, _ in entries]
    if any(projectors):
        if sum(2**count for count in projectors) > MAX_ENTRIES:
            raise InputError(f"its projectors expand past the limit of {MAX_ENTRIES:,} entries")
        entries = observable.as_paulis().to_sparse_list()
    for letters, qubits, coefficient in entries:
        yield coefficient, list(zip(qubits, letters, strict=True))
    if observable.num_qubits:
        yield 0, [(observable.num_qubits - 1, "I")]  # this keeps qubits that no term acts on


QISKIT = Adapter(
    name="Qiskit",
    qubit_order="right",
    # One of its classes, or one of its pairs such as `('IZX', 0.5)`.
    printout=(
        r"(?:Pauli(?:List|SumOp|Op(?:\.from_\w+)?)?|SummedOp|ListOp)\(|<SparseObservable"
        r"|[\[(]\s*['\"][IXYZ]+['\"]\s*,|\['[IXYZ]+'\]\s*\[[^\]]*j\]"
    ),
    respellings={
        r"\bqiskit\.(?:quantum_info\.)?": "",
        r"<SparseObservable with \d+ terms? on (\d+) qubits?:([^<>]*)>": (
            rf"{START}(num_qubits=\1 \2)"
        ),
        r"<SparseObservable\.Term on (\d+) qubits?:([^<>]*)>": r"num_qubits=\1 \2",
        r"\bPauliOp\(Pauli\('([IXYZ]+)'\), " + _COEFFICIENT + r"\)": r"\2 * \1",
        r"\bPauliSumOp\(SparsePauliOp(\([^()]*\)), " + _COEFFICIENT + r"\)": rf"{START}(\2 * \1)",
        r"\bSummedOp\((\[[^\[\]]*\]), " + _COEFFICIENT + r", abelian=\w+\)": rf"{START}(\2 * \1)",
        r",? ?\bcoeff=1(?:\.0*)?(?:, abelian=\w+)?(?=\))": "",
        r"\b(?:SparsePauliOp(?:\.from_(?:sparse_)?list)?|SummedOp)(?=\()": START,
        r"\b(?:PauliSumOp|ListOp|PauliList)(?=\()": "",
        r"\bPauli\(('[-+]?[IXYZ]+')\)": r"\1",
        r"\bPauli(?=\()": "",
    },
    from_object=_from_object,
)
