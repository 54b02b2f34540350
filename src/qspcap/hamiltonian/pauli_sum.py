"""A Hamiltonian as a real combination of Pauli strings."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from qspcap.errors import InputError

MAX_QUBITS = 1024
MAX_TERMS = 200_000

# (qubit, letter) in rising order of qubit, without identities.
Paulis = tuple[tuple[int, str], ...]


class Term(NamedTuple):
    coefficient: float
    paulis: Paulis

    @property
    def label(self) -> str:
        return " ".join(f"{letter}{qubit}" for qubit, letter in self.paulis)


@dataclass(frozen=True)
class PauliSum:
    """H = identity + sum of terms (the paper's Λ). The identity is only a global phase."""

    qubits: int
    terms: tuple[Term, ...]
    identity: float = 0.0

    @classmethod
    def from_terms(
        cls, terms: Iterable[tuple[float, Iterable[tuple[int, str]]]], *, qubits: int = 0
    ) -> "PauliSum":
        """Sum repeated strings, keep first-seen order, and leave out what comes to zero.

        >>> PauliSum.from_terms([(0.5, [(1, "X")]), (2.0, []), (0.25, [(1, "X")])])
        PauliSum(qubits=2, terms=(Term(coefficient=0.75, paulis=((1, 'X'),)),), identity=2.0)
        """
        totals: dict[Paulis, float] = {}
        for coefficient, factors in terms:
            paulis = _checked(factors)
            totals[paulis] = totals.get(paulis, 0.0) + float(coefficient)
            qubits = max(qubits, paulis[-1][0] + 1) if paulis else qubits
            if len(totals) > MAX_TERMS + (() in totals):
                raise InputError(f"the Hamiltonian is over the limit of {MAX_TERMS:,} terms")
        if qubits > MAX_QUBITS:
            raise InputError(f"{qubits:,} qubits is over the limit of {MAX_QUBITS:,}")
        if not math.isfinite(sum(abs(value) for value in totals.values())):
            raise InputError("the Hamiltonian's coefficients and their sum must be finite")
        identity = totals.pop((), 0.0)
        kept = tuple(Term(value, paulis) for paulis, value in totals.items() if value)
        if not kept:
            raise InputError("the Hamiltonian has no term other than zero or the identity")
        return cls(qubits, kept, identity)

    @cached_property
    def one_norm(self) -> float:
        """Sum of the non-identity coefficients' sizes, so that tau = time * one_norm."""
        return math.fsum(abs(term.coefficient) for term in self.terms)

    def to_record(self) -> dict[str, Any]:
        terms = [[term.coefficient, term.label] for term in self.terms]
        return {"qubits": self.qubits, "identity": self.identity, "terms": terms}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "PauliSum":
        terms = [
            (coefficient, [(int(factor[1:]), factor[0]) for factor in label.split()])
            for coefficient, label in [*record["terms"], (record["identity"], "")]
        ]
        return cls.from_terms(terms, qubits=record["qubits"])


def _checked(factors: Iterable[tuple[int, str]]) -> Paulis:
    paulis = tuple(sorted(factors))
    previous = -1
    for qubit, letter in paulis:
        if letter not in ("X", "Y", "Z") or qubit < 0:
            raise InputError(f"{letter!r} on qubit {qubit} is not a Pauli operator")
        if qubit == previous:
            raise InputError(f"qubit {qubit} appears twice in one term")
        previous = qubit
    return paulis
