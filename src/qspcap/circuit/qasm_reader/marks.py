"""What a file's marks say, and the Hamiltonian and tau that a caller gives in their place."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from qspcap.circuit.model import ALL_PARTS, REGISTERS
from qspcap.circuit.qasm_numbers import read_real
from qspcap.circuit.qasm_unmarked import UNMARKED
from qspcap.errors import InputError, quote, require_choice
from qspcap.hamiltonian.pauli_sum import MAX_TERMS, PauliSum
from qspcap.phases.bounds import check_tau

# As in "X0".
_PAULI_FACTOR = re.compile(r"[XYZ][0-9]{1,9}")
_PLACES = re.compile(rf"({'|'.join(REGISTERS)})( [0-9]{{1,9}})+")
_OTHER_MARKS = ("end", "complete", "global-phase", "start", "finish", "state", "observable")
# A number that is given agrees with its mark if they are this close, relative to their size. It is
# a round choice, which allows for a number that was printed to ten digits.
_AGREEMENT = 1e-9


class Label(NamedTuple):
    """What a mark says of the gates below it, as the fields of a `Block`."""

    part: str
    echo: bool = False


NO_LABEL = Label(UNMARKED)


@dataclass
class Marks:
    """The marks that speak of the whole file.

    Attributes:
        tau: The time multiplied by the 1-norm, if a mark gives it.
        terms: Each term's coefficient and factors.
        complete: Whether the file says that it has lost no subcircuit's mark.
        steps: The number of steps that a product formula was written with, if a mark gives it.
        has_end: Whether the mark that closes a product formula, or a machine's circuit, is there.
        global_phase: The circuit's global phase, if a mark gives it.
        places: Under "start" and "finish", the machine's qubits that hold each register.
        options: The "state" and the "observable" that the file was written for, if any.
    """

    tau: float | None = None
    terms: list[tuple[float, list[tuple[int, str]]]] = field(default_factory=list)
    complete: bool = False
    steps: int | None = None
    has_end: bool = False
    global_phase: float | None = None
    places: dict[str, dict[str, list[int]]] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)

    def read(self, text: str) -> Label | None:
        """Take in the text after "qspcap:". If it names a subcircuit, return that."""
        keyword, *words = text.split() or [""]
        if keyword in (*ALL_PARTS, UNMARKED):
            return Label(keyword, echo="echo" in words)
        if keyword == "swapped":  # one that is whole has been taken for a statement
            raise InputError("expected two qubits, as in 'swapped 4 5'")
        require_choice("mark", keyword, (*ALL_PARTS, "tau", "term", "depth", *_OTHER_MARKS))
        if keyword == "tau":
            self._read_tau(words)
        elif keyword == "term":
            self._read_term(words)
        elif keyword == "depth":
            self._read_depth(words)
        elif keyword == "global-phase":
            self.global_phase = read_real(" ".join(words))
        elif keyword in ("start", "finish"):
            self._read_places(keyword, words)
        elif keyword in ("state", "observable"):
            self.options[keyword] = " ".join(words)
        elif keyword == "end":
            self.has_end = True
        else:
            self.complete = True
        return None

    def _read_tau(self, words: list[str]) -> None:
        tau = read_real(" ".join(words))
        check_tau(tau)
        if self.tau not in (None, tau):
            raise InputError(f"tau is marked as {tau} here, but as {self.tau} above")
        self.tau = tau

    def _read_depth(self, words: list[str]) -> None:
        text = " ".join(words)
        if not re.fullmatch(r"[0-9]{1,9}", text):
            raise InputError("expected a number of steps, as in 'depth 10'")
        self.steps = int(text)

    def _read_places(self, when: str, words: list[str]) -> None:
        if not _PLACES.fullmatch(" ".join(words)):
            raise InputError(f"expected a register and its qubits, as in '{when} tgt 4 5 6'")
        register, *places = words
        if register in self.places.setdefault(when, {}):
            raise InputError(f"the {when} of {register} is marked twice")
        self.places[when][register] = list(map(int, places))

    def _read_term(self, words: list[str]) -> None:
        factors = words[1:]
        if not factors or not all(_PAULI_FACTOR.fullmatch(factor) for factor in factors):
            raise InputError("expected a term such as '0.5 X0 X1'")
        if len(self.terms) == MAX_TERMS:
            raise InputError(f"the Hamiltonian is over the limit of {MAX_TERMS:,} terms")
        paulis = [(int(factor[1:]), factor[0]) for factor in factors]
        self.terms.append((read_real(words[0]), paulis))


class Evolution(NamedTuple):
    """The evolution against which a circuit is scored."""

    hamiltonian: PauliSum
    tau: float


def settle_evolution(
    marks: Marks, hamiltonian: PauliSum | None, tau: float | None, time: float | None
) -> Evolution:
    """Take the Hamiltonian and tau from the marks or from the caller. If from both, they agree."""
    if tau is not None and time is not None:
        raise InputError("give only one of --tau and --time")
    if marks.terms:
        marked = PauliSum.from_terms(marks.terms)
        if hamiltonian is not None:
            _require_same_terms(marked, hamiltonian)
        hamiltonian = marked
    if time is not None and hamiltonian is not None:
        tau = time * hamiltonian.one_norm
    if marks.tau is not None:
        if tau is not None and not math.isclose(tau, marks.tau, rel_tol=_AGREEMENT):
            raise InputError(
                f"its mark says that tau is {marks.tau}, but the tau given is {tau}: "
                "leave out --tau and --time, or delete the mark"
            )
        tau = marks.tau
    if hamiltonian is None or tau is None:
        raise _lacking(hamiltonian=hamiltonian is None, tau=tau is None and time is None)
    check_tau(tau)
    # The marks hold no identity term, which is only a global phase.
    return Evolution(replace(hamiltonian, identity=0.0), float(tau))


def _lacking(*, hamiltonian: bool, tau: bool) -> InputError:
    marks, options = [], []
    if hamiltonian:
        marks.append("'// qspcap: term'")
        options.append("--hamiltonian FILE (or --chain N)")
    if tau:
        marks.append("'// qspcap: tau'")
        options.append("--tau (or --time)")
    return InputError(
        f"it has no {' or '.join(marks)} mark, as happens when another program saves it. "
        f"To say which evolution it should perform, give {' and '.join(options)}"
    )


def _require_same_terms(marked: PauliSum, given: PauliSum) -> None:
    in_marks = {term.label: term.coefficient for term in marked.terms}
    in_given = {term.label: term.coefficient for term in given.terms}
    tolerance = _AGREEMENT * marked.one_norm
    for label in in_marks | in_given:
        ours, theirs = in_marks.get(label, 0), in_given.get(label, 0)
        if abs(ours - theirs) > tolerance:
            raise InputError(
                f"its marks give {quote(label)} the coefficient {ours}, but the Hamiltonian given "
                f"has {theirs}: leave out --hamiltonian and --chain, or delete the 'term' marks"
            )
