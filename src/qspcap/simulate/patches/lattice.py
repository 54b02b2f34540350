"""One system, input and observable, and the patches on which they are run."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.hamiltonian.observables import Observable
from qspcap.hamiltonian.pauli_sum import PauliSum, Term, renumbered
from qspcap.noise.channels import Noise
from qspcap.seeds import derive_seed
from qspcap.simulate.means import Meter
from qspcap.simulate.patches.cover import Draw, OutOfReach
from qspcap.simulate.patches.neighbours import Proximity
from qspcap.simulate.patches.runs import Cut, PatchRun
from qspcap.simulate.patches.steps import NO_QUBIT, ListedStep
from qspcap.simulate.states import State, checked_state, input_state

# Terms of the observable that are read from one patch: a single one, or all of a whole system's.
Part = tuple[Term, ...]
# A width, and the parts that are run at it.
Level = tuple[int, Draw[Part]]

# An error bar needs two changes, and so three widths.
_LEAST_WIDTHS = 3
# A round choice, past which comparing patches would take longer than running a sample of them.
_MOST_COMPARED = 4096


def _sites_of(terms: Sequence[Term]) -> list[int]:
    return sorted({site for term in terms for site, _ in term.paulis})


class Patches:
    """The patches of one system. A width of all its qubits gives the system itself.

    Attributes:
        hamiltonian: The system.
        observable: What is measured.
        seed: The seed of a random input, and of all sampling.
    """

    def __init__(
        self, hamiltonian: PauliSum, state: State, observable: Observable, seed: int
    ) -> None:
        self.hamiltonian = hamiltonian
        self.observable = observable
        self.seed = seed
        self._state = checked_state(state, hamiltonian)
        self._neighbours = Proximity(hamiltonian)
        factors = [factor for group in commuting_groups(hamiltonian) for factor in group]
        self._acts_on = np.zeros((len(factors), hamiltonian.qubits), dtype=bool)
        for number, factor in enumerate(factors):
            self._acts_on[number, _sites_of(factor)] = True
        self._cut = cache(self._find_cut)
        self._weights: dict[Part, float] = {
            (Term(np.sign(coefficient), paulis),): abs(coefficient)
            for coefficient, paulis in observable.operator.terms
        }

    @property
    def whole(self) -> Level:
        """The level of the system itself."""
        return self.hamiltonian.qubits, Draw({self.observable.operator.terms: 1.0})

    def terms(self, width: int, most: int) -> Level:
        """The level at which up to `most` terms are each read from a patch of their own."""
        return self._level(self._weights, width, most)

    def levels(self, most_patches: dict[int, int], *, has_mirrors: bool = True) -> list[Level]:
        """A level for each of these widths, with so many patches at most.

        Patches that are alike count once, if the circuit `has_mirrors`. One whose gates are
        over-rotated has none, since it then matters which qubit of a bond is the control.

        Raises:
            OutOfReach: If the system, its input or the observable does not suit patches.
        """
        if not isinstance(self._state, str) or self._state == "random":
            raise OutOfReach("patches need a product state: give --state zero, plus, neel or bits")
        widths = self._usable(sorted(most_patches))
        weights = self._weights
        if has_mirrors and len(weights) <= _MOST_COMPARED:
            parts = list(weights)
            kinds = self._neighbours.kinds(self._labelled(part, widths[-1]) for part in parts)
            weights = defaultdict(float)
            for part, kind in zip(parts, kinds, strict=True):
                weights[parts[kind]] += self._weights[part]
        return [self._level(weights, width, most_patches[width]) for width in widths]

    def _level(self, weights: dict[Part, float], width: int, most: int) -> Level:
        return width, Draw.of(weights, most, derive_seed(self.seed, "patches", width))

    def cut_strength(self, level: Level) -> float:
        """Σ |c| over the terms that act on a measured one, and are too weak to be in its patch.

        It is summed over the observable's terms, with their weights.
        """
        width, draw = level
        return sum(
            weight * self._neighbours.cut_strength(_sites_of(part), self.sites(part, width))
            for part, weight in draw.weights.items()
        )

    def _usable(self, widths: list[int]) -> list[int]:
        """Those that hold each term. The last two must also hold all that acts on it."""
        terms = self.observable.operator.terms
        widest = max(terms, key=lambda term: len(term.paulis))
        most = widths[-_LEAST_WIDTHS]
        if len(widest.paulis) > most:
            raise OutOfReach(
                f"the observable is too wide for a patch: it has a term on {len(widest.paulis)} "
                f"qubits, and the limit is {most}"
            )
        touched = max(len(self._neighbours.touching(_sites_of([term]))) for term in terms)
        if touched > widths[-2]:
            raise OutOfReach(
                "the observable is too wide for a patch, or the Hamiltonian is not local: one "
                f"measured term is coupled to {touched:,} qubits, and the limit is {widths[-2]}"
            )
        return [width for width in widths if width >= len(widest.paulis)]

    def _labelled(self, part: Part, width: int) -> dict[int, tuple[object, ...]]:
        """The sites that a patch may have, each with its input and with what is measured there."""
        ((sign, paulis),) = part
        measured = {site: (sign, letter) for site, letter in paulis}
        sites = self._neighbours.nearest(list(measured), width)
        return {site: (self._input([site]), measured.get(site)) for site in sites}

    def _input(self, sites: Sequence[int]) -> State:
        if len(sites) == self.hamiltonian.qubits or not str(self._state).isdecimal():
            return self._state
        return "".join(self._state[site] for site in sites)

    def sites(self, part: Part, width: int) -> list[int]:
        """The sites of a part's patch, in rising order."""
        return np.flatnonzero(self._cut(part, width).numbers != NO_QUBIT).tolist()

    def _find_cut(self, part: Part, width: int) -> Cut:
        qubits, centre = self.hamiltonian.qubits, _sites_of(part)
        sites = (
            range(qubits) if width >= qubits else self._neighbours.nearest(centre, width)[:width]
        )
        numbers = np.full(qubits + 1, NO_QUBIT)
        numbers[sorted(sites)] = range(len(sites))
        kept = np.asarray(~self._acts_on[:, numbers[:-1] == NO_QUBIT].any(axis=1))
        return Cut(numbers, kept, kept & self._acts_on[:, centre].any(axis=1))

    def within(self, terms: Sequence[Term], part: Part, width: int) -> list[Term]:
        """Those of these terms that lie within a part's patch, on its own qubits."""
        numbers = {site: number for number, site in enumerate(self.sites(part, width))}
        return renumbered(terms, numbers)

    def run(self, part: Part, width: int, steps: Sequence[ListedStep], noise: Noise) -> PatchRun:
        """The run of these steps that reads one part."""
        sites = self.sites(part, width)
        state = input_state(self._input(sites), len(sites), derive_seed(self.seed, "state"))
        meter = Meter(self.within(part, part, width), noise.hardware.readout)
        return PatchRun(steps, self._cut(part, width), noise, state, meter)
