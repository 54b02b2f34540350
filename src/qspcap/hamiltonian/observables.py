"""What an experiment measures: a named mean, a Pauli string, or any sum of those.

This goes beyond the paper, which judges a run by its whole state.
"""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qspcap.errors import InputError, quote, suggestion, under
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.neel import neel_bits
from qspcap.hamiltonian.pauli_sum import PauliSum, Term
from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.records import Recordable

NAMED_OBSERVABLES = ("mean-X", "mean-Y", "mean-Z", "staggered-Z")
# A round choice. The time to score a state, and to group the terms, grows with their number.
MAX_OBSERVED_TERMS = 20_000

_FACTOR = re.compile(r"([XYZ])_?([0-9]{1,9})(?![0-9])[\s*,]*", re.IGNORECASE)
_STRING = re.compile(f"(?:{_FACTOR.pattern})+", re.IGNORECASE)

# The letter in which each qubit is measured.
Basis = dict[int, str]


@dataclass(frozen=True)
class Observable(Recordable):
    """An operator O = identity + Σ_j c_j P_j, and what an answer calls it."""

    name: str
    operator: PauliSum

    @cached_property
    def settings(self) -> list[tuple[Basis, list[Term]]]:
        """The terms in groups, each of which is measured in one basis, and so by the same shots."""
        settings: list[tuple[Basis, list[Term]]] = []
        for term in self.operator.terms:
            for basis, terms in settings:
                if all(basis.get(qubit, letter) == letter for qubit, letter in term.paulis):
                    basis.update(term.paulis)
                    terms.append(term)
                    break
            else:
                settings.append((dict(term.paulis), [term]))
        return settings


def observable_name(observable: object) -> str | None:
    """The one of `NAMED_OBSERVABLES` that this is, in any case and with `_` or a space for `-`."""
    if not isinstance(observable, str):
        return None
    written = re.sub(r"[\s_]+", "-", observable.strip()).lower()
    return next((name for name in NAMED_OBSERVABLES if name.lower() == written), None)


def is_observable_file(observable: object) -> bool:
    """Whether this stands for a file, since it is neither a named mean nor a Pauli string."""
    if isinstance(observable, str):
        return not (observable_name(observable) or _STRING.fullmatch(observable.strip()))
    return isinstance(observable, os.PathLike)


def checked_observable(observable: Any, hamiltonian: PauliSum) -> Observable:
    """Make an `Observable` for this system from a name, a string, a file or an operator.

    A mean is over the qubits that the Hamiltonian acts on. The staggered one is 1 in Néel's state.

    >>> from qspcap import lattice_model
    >>> staggered = checked_observable("staggered-Z", lattice_model("ising", "line-2"))
    >>> [(term.coefficient, term.label) for term in staggered.operator.terms]
    [(0.5, 'Z0'), (-0.5, 'Z1')]
    """
    if not isinstance(observable, Observable):
        observable = _made(observable, hamiltonian)
    terms, last = observable.operator.terms, observable.operator.active_qubits[-1]
    if last >= hamiltonian.qubits:
        raise InputError(
            f"the observable acts on qubit {last}, and the system's are 0 to "
            f"{hamiltonian.qubits - 1}"
        )
    if len(terms) > MAX_OBSERVED_TERMS:
        raise InputError(f"the observable is over the limit of {MAX_OBSERVED_TERMS:,} terms")
    return observable


def _made(observable: Any, hamiltonian: PauliSum) -> Observable:
    if name := observable_name(observable):
        sites = hamiltonian.active_qubits
        bits = neel_bits(hamiltonian) if name == "staggered-Z" else "0" * hamiltonian.qubits
        terms = [((-1) ** int(bits[site]) / len(sites), [(site, name[-1])]) for site in sites]
        return Observable(name, PauliSum.from_terms(terms))
    if is_observable_file(observable):
        if not os.path.exists(observable):
            advice = suggestion(observable, NAMED_OBSERVABLES)
            raise InputError(
                f"the observable {quote(observable, 200)} is not a file, a Pauli string such as "
                f"'Z3 Z4', or a named mean: {advice}"
            )
        return Observable(os.path.basename(observable), read_hamiltonian(observable))
    if isinstance(observable, str):
        factors = [(int(qubit), letter.upper()) for letter, qubit in _FACTOR.findall(observable)]
        operator = PauliSum.from_terms([(1.0, factors)])
        return Observable(operator.terms[0].label, operator)
    with under("the observable"):
        return Observable("the observable", as_pauli_sum(observable))
