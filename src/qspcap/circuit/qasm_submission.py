"""What a file needs around the evolution to be run: an input, and a basis to be measured in."""

from collections.abc import Iterator
from typing import Any

from qspcap.circuit.gates import Gates, gate
from qspcap.circuit.qasm_export import MARK, Submission
from qspcap.circuit.qasm_numbers import spell_real
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.neel import neel_bits
from qspcap.hamiltonian.observables import NAMED_OBSERVABLES, Basis, Observable, checked_observable
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.hamiltonian.states import State, checked_name, state_name

# The gates after which a measurement of Z is one of this letter.
_TO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}
_HOW_TO_READ = (
    "// The observable is the sum of the terms below. In each shot, a factor on qubit k is +1 if\n"
    "// tgt_out[k] is 0, and -1 if it is 1. Average over the shots whose other bits are all 0.\n"
)


def submission_for(hamiltonian: PauliSum, state: State, observable: Any) -> Submission:
    """The gates and comments for a product state, or "random" for none, and for any observable."""
    name = state_name(state)
    if name is None:
        given = f" or {quote(state, 200)}" if isinstance(state, str) else ""
        raise InputError(
            "a circuit's file can prepare only a product state: give zero, plus, neel, or bits "
            f"such as 0110, and not amplitudes{given}"
        )
    before = _preparation(checked_name(name, hamiltonian.qubits), hamiltonian)
    comments = "" if name == "random" else f"{MARK} state {name}\n"
    if observable is None:
        return Submission(comments, before)
    observable = checked_observable(observable, hamiltonian)
    basis = sorted(_one_basis(observable).items())
    after = tuple(gate(turn, qubit) for qubit, letter in basis for turn in _TO_Z[letter])
    comments += "".join(_described(observable, hamiltonian))
    return Submission(comments, before, after, measures_tgt=True)


def _preparation(name: str, hamiltonian: PauliSum) -> Gates:
    if name == "plus":
        return tuple(gate("h", qubit) for qubit in range(hamiltonian.qubits))
    if name in ("random", "zero"):
        return ()
    bits = neel_bits(hamiltonian) if name == "neel" else name
    return tuple(gate("x", qubit) for qubit, bit in enumerate(bits) if bit == "1")


def _one_basis(observable: Observable) -> Basis:
    (basis, terms), *others = observable.settings
    if others:
        # A term is in a later group only because it clashes with one of the first.
        late = others[0][1][0]
        qubit = next(qubit for qubit, letter in late.paulis if basis.get(qubit, letter) != letter)
        early = next(term for term in terms if qubit in dict(term.paulis))
        raise InputError(
            f"the observable needs {1 + len(others):,} measurement settings, and a file has one: "
            f"{quote(early.label)} and {quote(late.label)} measure qubit {qubit} in different "
            "bases. Write one file for each group of terms that agree on every qubit"
        )
    return basis


def _described(observable: Observable, hamiltonian: PauliSum) -> Iterator[str]:
    operator = observable.operator
    # Only our own spellings are written, and never the name of a user's file.
    spellings = (*NAMED_OBSERVABLES, operator.terms[0].label)
    same = (name for name in spellings if checked_observable(name, hamiltonian) == observable)
    yield f"{MARK} observable {next(same, 'FILE')}\n"
    yield _HOW_TO_READ
    if operator.identity:
        yield f"//   {spell_real(operator.identity)}\n"
    yield from (f"//   {spell_real(term.coefficient)} {term.label}\n" for term in operator.terms)
