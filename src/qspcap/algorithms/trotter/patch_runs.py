"""A product formula's coherent errors on a lattice of any size, from exact runs of patches.

Let h(S) be the hazard of the terms within the sites S. Add the sites one by one, in the order of
their numbers, and the whole hazard is the sum of what each adds:

    h = Σ_i [h(sites up to i) − h(sites below i)].

What a site adds depends only on the sites near it. So it is taken from a patch of those, run with
and without it from the same random state. `simulate/patches/cover.py` does the sum.
"""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula
from qspcap.circuit.trotter.groups import piece_of
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise
from qspcap.noise.hardware import Hardware
from qspcap.noise.weights import Reals
from qspcap.seeds import derive_seed
from qspcap.simulate.patches.cover import Draw, OutOfReach, widening_sum
from qspcap.simulate.patches.neighbours import Proximity
from qspcap.values import Value

# All of these are round choices.
# Each width, and the most patches that are run at it. A search has only so many, of the first.
_MOST_PATCHES = {7: 32, 10: 12, 13: 8}
_SEARCH_PATCHES = 6
# The qubits of every run, beside which one random state tells what a site adds to about 15%.
_QUBITS = 13
_SCATTER = 0.15
# Patches give no infidelity if their error is over this share of the whole hazard.
_MOST_ERROR = 0.5


class PatchRuns(Causes):
    """The causes for a local Hamiltonian, from a random input.

    Raises:
        OutOfReach: If the Hamiltonian is not local.
    """

    method = "patches"
    resolution = 0.05
    # In radians. It is about as far as patches have been checked against whole runs.
    most_turn = 100

    def __init__(
        self,
        hamiltonian: PauliSum,
        design: Design,
        hardware: Hardware,
        *,
        seed: int,
        patience: Patience,
    ) -> None:
        super().__init__(hamiltonian, design, hardware)
        self._proximity = proximity = Proximity(hamiltonian)
        sites, (*_, middle, widest) = hamiltonian.active_qubits, _MOST_PATCHES
        for site in sites:
            if len(touched := proximity.touching([site])) > middle:
                raise OutOfReach(
                    f"patches need a local Hamiltonian: qubit {site} shares terms with "
                    f"{len(touched) - 1:,} others, and the limit is {middle - 1}"
                )
        around = (proximity.nearest([site], widest, among=site) for site in sites)
        kinds = proximity.kinds({one: one == near[0] for one in near} for near in around)
        alike = {sites[kind]: float(count) for kind, count in Counter(kinds).items()}

        def draw(width: int, most: int) -> tuple[int, Draw[int]]:
            return width, Draw.of(alike, most, derive_seed(seed, "sites", width))

        self._levels = [draw(*level) for level in _MOST_PATCHES.items()]
        self._search_level = draw(min(_MOST_PATCHES), _SEARCH_PATCHES)

        @lru_cache(maxsize=256)
        def runs(sites: frozenset[int], added: int) -> ExactRuns | None:
            # The site that is added has the highest number, so the others keep their qubits.
            piece = piece_of(hamiltonian, list(sites), _QUBITS)
            own_seed = derive_seed(seed, "patch", added)
            return (
                ExactRuns(piece, design, seed=own_seed, patience=patience) if piece.terms else None
            )

        self._runs = runs

    def _sum(self, hazard_of: Callable[[ExactRuns], Value], *, is_final: bool) -> Value:
        def added(site: int, width: int) -> Reals:
            near = frozenset(self._proximity.nearest([site], width, among=site)[:width])
            pair = (self._runs(sites, site) for sites in (near, near - {site}))
            with_it, without = (hazard_of(runs).value if runs else 0.0 for runs in pair)
            # A site can lower the hazard. A search's small sample might then sum to nothing.
            return np.array([with_it - without if is_final else abs(with_it - without)])

        levels = self._levels if is_final else [self._search_level]
        (total,), (stderr,) = widening_sum(levels, added, tolerance=0.0)
        weights = np.array(list(levels[-1][1].weights.values()))
        scatter = _SCATTER * np.linalg.norm(weights) / weights.sum()
        return Value(max(0.0, float(total)), float(stderr)).widened(float(scatter))

    def own_hazard(self, formula: Formula, tau: float) -> Value:
        """The formula's own error, from the few narrow patches of a search."""
        return self._sum(
            lambda runs: runs.own_hazard(formula, self._its(runs, tau)), is_final=False
        )

    def over_rotation_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """That of over-rotation alone, likewise."""
        return self._sum(
            lambda runs: runs.over_rotation_hazard(formula, self._its(runs, tau), noise),
            is_final=False,
        )

    def coherent_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The two together, from patches of every width."""
        return self._sum(
            lambda runs: runs.coherent_hazard(formula, self._its(runs, tau), noise), is_final=True
        )

    def require_converged(self, formula: Formula, tau: float, noise: Noise) -> None:
        """Refuse a run whose infidelity the patches cannot tell."""
        coherent = self.coherent_hazard(formula, tau, noise)
        whole = coherent.value + sum(self.fault_hazards(formula, tau, noise).values())
        if coherent.stderr > max(_MOST_ERROR * whole, self.negligible):
            raise OutOfReach(
                f"the patches have not converged at a time of {tau / self.hamiltonian.one_norm:.3g}"
                ", so they give no infidelity there"
            )

    def _its(self, runs: ExactRuns, tau: float) -> float:
        """The tau at which a patch runs for the same time as the whole."""
        return tau * runs.hamiltonian.one_norm / self.hamiltonian.one_norm
