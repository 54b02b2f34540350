"""A Hamiltonian as a real combination of Pauli strings: the paper's signal operator Λ.

This is the form from which the circuit's signal unitary is built (section 3.2.1 of the paper).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.records import Recordable, RecordForm, store_as

# Both limits are round choices, far above the paper's 50 qubits and 200 terms. They turn a
# mistyped index or a huge file into a message, where it would otherwise exhaust the memory.
MAX_QUBITS = 1024
MAX_TERMS = 200_000
# A round choice, on the Pauli factors of all the terms. Each is a Python object, and then a gate.
MAX_PAULIS = 4_000_000
# A sum so small beside its largest part is what rounding leaves of zero. It is some 50 roundings.
_RESIDUE = 1e-14

# A Pauli string, as (qubit, letter) pairs in rising order of qubit and without identities.
Paulis = tuple[tuple[int, str], ...]
IDENTITY: Paulis = ()


class Term(NamedTuple):
    """One Pauli string of a Hamiltonian, with its real coefficient."""

    coefficient: float
    paulis: Paulis

    @property
    def label(self) -> str:
        """The Pauli string as text, such as "X0 Z1"."""
        return " ".join(f"{letter}{qubit}" for qubit, letter in self.paulis)


@dataclass(frozen=True)
class PauliSum(Recordable):
    """A Hamiltonian, written as a real combination of distinct Pauli strings P_j.

        H = identity + Σ_j c_j P_j

    The circuits encode the sum, which is the paper's Λ, one term at a time, so its number of terms
    and its one-norm set their size. The multiple of the identity is kept apart and is not
    simulated, since it changes only the global phase. Make a `PauliSum` with `from_terms`,
    `spin_chain`, `read_hamiltonian` or `as_pauli_sum`, all of which check their input.

    Attributes:
        qubits: The number of qubits of the system, including any that no term acts on.
        terms: The terms other than the identity. Each has a `coefficient`, in any unit of energy;
            its `paulis`, as (qubit, letter) pairs; and a `label`, such as "X0 Z1".
        identity: The coefficient of the identity, in the same unit.

    Example:
        >>> import qspcap
        >>> hamiltonian = qspcap.PauliSum.from_terms(
        ...     [(0.5, [(0, "X"), (1, "Z")]), (-0.25, [(2, "Y")]), (1.5, [])]
        ... )
        >>> hamiltonian.qubits, hamiltonian.one_norm, hamiltonian.identity
        (3, 0.75, 1.5)
        >>> [term.label for term in hamiltonian.terms]
        ['X0 Z1', 'Y2']
    """

    qubits: int
    terms: tuple[Term, ...]
    identity: float = 0.0
    _form = RecordForm(kept=("qubits", "identity", "terms"))

    @classmethod
    def from_terms(
        cls, terms: Iterable[tuple[float, Iterable[tuple[int, str]]]], *, qubits: int = 0
    ) -> "PauliSum":
        """Build a Hamiltonian from its terms, summing repeated strings and leaving out zeros.

        Args:
            terms: Pairs of a real coefficient and a Pauli string. A string is a list of
                (qubit, letter) pairs, with the letters "X", "Y" and "Z". The empty list is the
                identity.
            qubits: The least number of qubits. More are taken if a term needs them.

        Returns:
            The Hamiltonian, with its strings in the order in which they first appeared.

        Raises:
            InputError: If a string is malformed, a coefficient is not finite, only the identity
                is left, or there are over 1,024 qubits or 200,000 terms.

        Example:
            >>> import qspcap
            >>> qspcap.PauliSum.from_terms([(0.5, [(1, "X")]), (2.0, []), (0.25, [(1, "X")])])
            PauliSum(qubits=2, terms=(Term(coefficient=0.75, paulis=((1, 'X'),)),), identity=2.0)
        """
        totals: dict[Paulis, float] = {}
        largest_parts: dict[Paulis, float] = {}
        for coefficient, factors in terms:
            paulis = _checked_string(factors)
            totals[paulis] = totals.get(paulis, 0.0) + float(coefficient)
            largest_parts[paulis] = max(largest_parts.get(paulis, 0.0), abs(float(coefficient)))
            if paulis:
                last_qubit, _ = paulis[-1]
                qubits = max(qubits, last_qubit + 1)
            allowed = MAX_TERMS + 1 if IDENTITY in totals else MAX_TERMS
            if len(totals) > allowed:
                raise InputError(f"the Hamiltonian is over the limit of {MAX_TERMS:,} terms")
        if qubits > MAX_QUBITS:
            raise InputError(f"{qubits:,} qubits is over the limit of {MAX_QUBITS:,}")
        if not math.isfinite(sum(abs(value) for value in totals.values())):
            raise InputError("the Hamiltonian's coefficients and their sum must be finite")
        totals = {key: without_residue(value, largest_parts[key]) for key, value in totals.items()}
        identity = totals.pop(IDENTITY, 0.0)
        nonzero = tuple(Term(value, paulis) for paulis, value in totals.items() if value)
        if not nonzero:
            raise InputError("the Hamiltonian has no term other than zero or the identity")
        return cls(qubits, nonzero, identity)

    @cached_property
    def one_norm(self) -> float:
        """The sum Σ_j |c_j|, without the identity. A time t corresponds to tau = t × one_norm."""
        return math.fsum(abs(term.coefficient) for term in self.terms)

    @cached_property
    def active_qubits(self) -> list[int]:
        """The qubits on which some term acts, in rising order."""
        return sorted({qubit for term in self.terms for qubit, _ in term.paulis})

    @cached_property
    def local_norm(self) -> float:
        """The greatest Σ |c_j| over the terms on one qubit, which bounds how fast that can turn."""
        norms: dict[int, float] = defaultdict(float)
        for coefficient, paulis in self.terms:
            for qubit, _ in paulis:
                norms[qubit] += abs(coefficient)
        return max(norms.values())


def without_residue(total: float, largest_part: float) -> float:
    """The sum of a repeated term's coefficients, or exactly 0 if they cancel but for rounding.

    >>> without_residue(0.1 + 0.2 - 0.3, 0.3)
    0.0
    """
    return 0.0 if abs(total) < _RESIDUE * largest_part else total


def renumbered(terms: Iterable[Term], numbers: Mapping[int, int]) -> list[Term]:
    """Those of the terms that act only on these qubits, under the qubits' new numbers."""
    return [
        Term(coefficient, tuple((numbers[qubit], letter) for qubit, letter in paulis))
        for coefficient, paulis in terms
        if all(qubit in numbers for qubit, _ in paulis)
    ]


def compacted(hamiltonian: PauliSum, least_qubits: int = 0) -> PauliSum:
    """The same terms on the lowest qubits, with only as many idle ones as make up that number."""
    if least_qubits <= hamiltonian.qubits == len(hamiltonian.active_qubits):
        return hamiltonian
    numbers = {qubit: number for number, qubit in enumerate(hamiltonian.active_qubits)}
    terms = tuple(renumbered(hamiltonian.terms, numbers))
    return PauliSum(max(least_qubits, len(numbers)), terms, hamiltonian.identity)


def tau_of(hamiltonian: PauliSum, tau: float | None, time: float | None) -> float:
    """Whichever of the two is given, as tau = t × one_norm."""
    if tau is not None and time is None:
        return tau
    if time is not None and tau is None:
        return float(time * hamiltonian.one_norm)
    raise InputError("give one of --tau and --time")


def _factors_of(label: str) -> list[tuple[int, str]]:
    """Turn a label such as "X0 Z1" back into (qubit, letter) pairs."""
    return [(int(factor[1:]), factor[0]) for factor in label.split()]


store_as(
    Term,
    write=lambda term: [term.coefficient, term.label],
    read=lambda record: Term(record[0], _checked_string(_factors_of(record[1]))),
)


def _checked_string(factors: Iterable[tuple[int, str]]) -> Paulis:
    """Sort the factors by qubit, and refuse any that do not make a Pauli string."""
    paulis = tuple(sorted(factors))
    previous = -1
    for qubit, letter in paulis:
        if letter not in ("X", "Y", "Z") or qubit < 0:
            raise InputError(f"{letter!r} on qubit {qubit} is not a Pauli operator")
        if qubit == previous:
            raise InputError(f"qubit {qubit} appears twice in one term")
        previous = qubit
    return paulis
