"""Hamiltonians from other libraries' objects, recognized without importing those libraries."""

from typing import Any

from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.hamiltonian.readers.causes import cause_of_names
from qspcap.hamiltonian.readers.checks import checked_reading
from qspcap.hamiltonian.readers.libraries import ADAPTERS
from qspcap.hamiltonian.readers.libraries.adapter import terms_of
from qspcap.hamiltonian.readers.raw import RawOperator


def as_pauli_sum(operator: Any) -> PauliSum:
    """Convert an operator of Qiskit, PennyLane, Cirq, pytket or OpenFermion to a `PauliSum`.

    This saves writing a file when the Hamiltonian is already in Python. Each library's qubit
    numbers are kept, so the rightmost letter of a Qiskit label is qubit 0. Qubits that have names
    or lie on a grid are numbered in sorted order, after any that have numbers.

    Args:
        operator: A Qiskit `SparsePauliOp`, `SparseObservable` or `Pauli`; a PennyLane operator
            that is a sum of Pauli words; a Cirq `PauliSum` or `PauliString`; a pytket
            `QubitPauliOperator`; an OpenFermion `QubitOperator`; or our own `PauliSum`, which is
            returned as it is.

    Returns:
        The Hamiltonian, with repeated terms summed and zero terms left out.

    Raises:
        InputError: If the object is of another type, is not on qubits, has unbound parameters,
            or is not Hermitian.

    Example:
        >>> import qspcap
        >>> from qiskit.quantum_info import SparsePauliOp
        >>> hamiltonian = qspcap.as_pauli_sum(SparsePauliOp(["IZX", "YII"], [0.5, -0.25]))
        >>> [(term.coefficient, term.label) for term in hamiltonian.terms]
        [(0.5, 'X0 Z1'), (-0.25, 'Y2')]
    """
    if isinstance(operator, PauliSum):
        return operator
    is_class = isinstance(operator, type)  # it has the attributes of its instances
    for adapter in ADAPTERS:
        pairs = adapter.from_object(operator) if adapter.from_object and not is_class else None
        if pairs is not None:
            raw = RawOperator(terms_of(pairs), adapter.name, adapter.qubit_order)
            return checked_reading(raw).hamiltonian

    libraries = ", ".join(adapter.name for adapter in ADAPTERS if adapter.from_object)
    cause = cause_of_names(" ".join(kind.__name__ for kind in type(operator).__mro__)) or (
        f"expected a sum of Pauli strings from one of {libraries}; "
        "for a file use read_hamiltonian, and for a list of terms PauliSum.from_terms"
    )
    raise InputError(f"cannot convert an object of type {type(operator).__name__}: {cause}")
