"""The checks that turn any reader's terms into a Hamiltonian, with notes on what was dropped."""

import cmath
from typing import NamedTuple

from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS, MAX_TERMS, Paulis, PauliSum, without_residue
from qspcap.hamiltonian.readers.choice import ALL
from qspcap.hamiltonian.readers.qubit_names import keep_own_numbers, note_on_numbers, numbers_of
from qspcap.hamiltonian.readers.raw import TOO_MANY_TERMS, Factors, Qubit, RawOperator, RawTerm

QUBIT_ORDERS = ("left", "right")
# An imaginary part this small, beside the largest coefficient, is taken for rounding error. It is
# a round choice that leaves the program which wrote the file six digits to lose in doubles.
_IMAGINARY_TOLERANCE = 1e-10
_IDLE = "qubit(s) that no term acts on"


class Reading(NamedTuple):
    """A Hamiltonian, with how it was read.

    Attributes:
        hamiltonian: What the file holds.
        format: The name of the format that was recognized.
        qubit_order: The end of a label that was taken as qubit 0, "left" or "right". It is
            "indexed" if the file has no labels, because each Pauli names its qubit.
        notes: A remark on everything that was left out or merged.
    """

    hamiltonian: PauliSum
    format: str
    qubit_order: str
    notes: tuple[str, ...]

    @classmethod
    def of_model(cls, hamiltonian: PauliSum) -> "Reading":
        """The same report on a Hamiltonian that was built. A file of edges may leave sites out."""
        idle = hamiltonian.qubits - len(hamiltonian.active_qubits)
        return cls(hamiltonian, "model", "indexed", (f"{idle} {_IDLE}",) if idle else ())


# A Pauli string in a form that is the same however it was written: a label, with qubit 0 on the
# left, or the set of its factors. The identity is the empty set.
_Key = str | frozenset[tuple[Qubit, str]]
_IDENTITY: _Key = frozenset()


class _Tally:
    """Takes the terms one at a time, and adds up those with the same string.

    Attributes:
        coefficients: The sum for each string so far.
        largest_parts: The size of the largest real part in each of those sums.
        first_imaginary: Where each string first had an imaginary part.
        entries: Every term's string, in the file's order.
        first_repeat: Where a string first came again, if one has.
        label_length: The length of the labels, 0 for factors, or None until a term shows which.
        numbered_qubits: How many qubits the labels and the numbered factors span.
        names: The qubits that have names in place of numbers.
    """

    def __init__(self, order: str) -> None:
        self.order = order
        self.coefficients: dict[_Key, complex] = {}
        self.largest_parts: dict[_Key, float] = {}
        self.first_imaginary: dict[_Key, str] = {}
        self.entries: list[_Key] = []
        self.first_repeat = ""
        self.label_length: int | None = None
        self.numbered_qubits = 0
        self.names: set[str] = set()

    def add(self, term: RawTerm) -> None:
        if not cmath.isfinite(term.coefficient):
            raise InputError(f"{term.where}: the coefficient is not finite")
        self._require_one_style(term)
        if isinstance(term.string, str):
            key = self._key_of_label(term.string)
        else:
            key = self._key_of_factors(term.string, term.where)
        if key in self.coefficients and not self.first_repeat:
            self.first_repeat = term.where
        self.entries.append(key)
        self.coefficients[key] = self.coefficients.get(key, 0) + term.coefficient
        self.largest_parts[key] = max(self.largest_parts.get(key, 0), abs(term.coefficient.real))
        if term.coefficient.imag:
            self.first_imaginary.setdefault(key, term.where)

        qubits = max(self.numbered_qubits, len(self.names))
        if qubits > MAX_QUBITS:
            raise InputError(f"{term.where}: {qubits:,} qubits is over the limit of {MAX_QUBITS:,}")
        if len(self.coefficients) > MAX_TERMS + 1:  # one of them may be the identity
            raise InputError(f"{term.where}: {TOO_MANY_TERMS}")

    def real_sums(self) -> dict[_Key, float]:
        return {
            key: without_residue(total.real, self.largest_parts[key])
            for key, total in self.coefficients.items()
        }

    def _require_one_style(self, term: RawTerm) -> None:
        """Refuse labels mixed with factors, and labels of unequal length."""
        if term.string in ("I", []):  # the identity in either style
            return
        length = len(term.string) if isinstance(term.string, str) else 0
        if self.label_length in (None, length):
            self.label_length = length
        elif length and self.label_length:
            problem = f"this label has {length} letters, the first {self.label_length}"
            raise InputError(f"{term.where}: {problem}")
        else:
            raise InputError(f"{term.where}: labels such as XXI are mixed with such as X0 X1")

    def _key_of_label(self, label: str) -> _Key:
        if label != "I":
            self.numbered_qubits = len(label)
        if not label.strip("I"):
            return _IDENTITY
        return label if self.order == "left" else label[::-1]

    def _key_of_factors(self, factors: Factors, where: str) -> _Key:
        for qubit, _ in factors:
            if isinstance(qubit, str):
                self.names.add(qubit)
            elif qubit >= self.numbered_qubits:
                self.numbered_qubits = qubit + 1
        acting = [factor for factor in factors if factor[1] != "I"]
        if len(dict(acting)) < len(acting):
            raise InputError(f"{where}: a qubit appears twice in one term")
        return frozenset(acting)


def checked_reading(raw: RawOperator, qubit_order: str | None = None) -> Reading:
    """Check a reader's terms and sum them. A `qubit_order` overrides that of the format."""
    order = qubit_order or raw.qubit_order
    require_choice("qubit order", order, QUBIT_ORDERS)
    tally = _Tally(order)
    for term in raw.terms:
        tally.add(term)
    if not tally.entries:
        raise InputError("it holds no terms")
    _refuse_row_numbers(tally)
    if raw.is_open_ended:
        _refuse_second_listing(tally)
    _require_hermitian(tally)
    if raw.order_doubt and not qubit_order and _changes_when_mirrored(tally):
        raise InputError(f"{raw.order_doubt}; say which with --qubit-order left or right")

    numbers = numbers_of(tally.names, tally.numbered_qubits)
    stated = 0 if tally.label_length else raw.qubits  # labels show their width themselves
    qubits = max(stated, tally.numbered_qubits, *(number + 1 for number in numbers.values()))
    sums = tally.real_sums()
    real_terms = ((value, _paulis(key, numbers)) for key, value in sums.items())
    hamiltonian = PauliSum.from_terms(real_terms, qubits=qubits)

    notes = [*raw.notes, *_notes_on_changes(tally, sums, hamiltonian)]
    if numbers and not keep_own_numbers(numbers, tally.numbered_qubits):
        notes.append(note_on_numbers(numbers))
    if qubit_order and not tally.label_length:
        notes.append("the qubit order given has no effect: each Pauli names its qubit")
    order_used = order if tally.label_length else "indexed"
    return Reading(hamiltonian, raw.format, order_used, tuple(notes))


def _paulis(key: _Key, numbers: dict[str, int]) -> Paulis:
    if isinstance(key, str):
        return tuple((qubit, letter) for qubit, letter in enumerate(key) if letter != "I")
    return tuple(
        (numbers[qubit] if isinstance(qubit, str) else qubit, letter) for qubit, letter in key
    )


def _refuse_row_numbers(tally: _Tally) -> None:
    values = tally.coefficients.values()
    if len(values) > 2 and all(value == row for row, value in enumerate(values)):
        raise InputError(
            "its only numbers are 0, 1, 2 and so on, which count the rows; "
            "save the coefficients with the strings, or leave the row numbers out"
        )


def _refuse_second_listing(tally: _Tally) -> None:
    """Refuse a list that goes through most of its strings, and then through most of them again.

    That is how a scan looks, or a program that ran twice. Strings that repeat here and there are
    only an operator that has not been simplified.
    """
    first = _until_a_repeat(tally.entries)
    second = _until_a_repeat(tally.entries[len(first) :])
    shared = len(first & second)
    if shared > 1 and 2 * shared >= len(tally.coefficients):
        raise InputError(
            f"{tally.first_repeat}: the strings above start to repeat, as if a second operator "
            f"followed; keep one operator in the file, or give --key {ALL} for the sum of all terms"
        )


def _until_a_repeat(keys: list[_Key]) -> set[_Key]:
    seen: set[_Key] = set()
    for key in keys:
        if key in seen:
            break
        seen.add(key)
    return seen


def _require_hermitian(tally: _Tally) -> None:
    """Refuse imaginary parts, unless they cancel between repeats or are of rounding size."""
    largest = max((abs(value.real) for key, value in tally.coefficients.items() if key), default=0)
    for key, where in tally.first_imaginary.items():
        value = tally.coefficients[key]
        if abs(value.imag) > _IMAGINARY_TOLERANCE * max(largest, abs(value.real)):
            raise InputError(
                f"{where}: the coefficient {value:.6g} is not real, "
                "so the operator is not Hermitian"
            )


def _changes_when_mirrored(tally: _Tally) -> bool:
    labels = {key: value for key, value in tally.coefficients.items() if isinstance(key, str)}
    return any(labels.get(label[::-1]) != value for label, value in labels.items())


def _notes_on_changes(tally: _Tally, sums: dict[_Key, float], hamiltonian: PauliSum) -> list[str]:
    zeros = [key for key, value in sums.items() if key and not value]
    rounded = [key for key in tally.first_imaginary if tally.coefficients[key].imag]
    counts = {
        "repeated term(s) summed": len(tally.entries) - len(tally.coefficients),
        "zero term(s) left out": len(zeros),
        "imaginary part(s) of rounding size": len(rounded),
        _IDLE: hamiltonian.qubits - len(hamiltonian.active_qubits),
    }
    return [f"{count} {what}" for what, count in counts.items() if count]
