"""Random folds of a Hamiltonian, of two kinds. docs/folding.md says what each is good for.

A *wound* fold lays the sites on the qubits in turn, in Pauli frames. It keeps neighbours and axes.
A *scrambled* fold lays them at random, in any Clifford frames. It keeps the terms distinct.
"""

import numpy as np

from qspcap.circuit.bonds import find_bonds
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.simulate.folding.fold import FRAMES, Factors, Fold, Integers, Reals

_PAULI_FRAMES = 4
# The search for frames tries so many changes a site, and reads at most so many factors in all,
# which takes a few seconds.
_TRIES_A_SITE = 25
_MOST_FACTORS_READ = 10**8


def _couplings(factors: Factors, sites: int) -> Reals:
    """For each pair of sites, the weight of the terms that hold both. Long strings count less."""
    holds = np.zeros((factors.weights.size, sites))
    holds[factors.terms, factors.sites] = 1
    share = np.abs(factors.weights) / factors.lengths**2
    couplings = holds.T @ (share[:, None] * holds)
    np.fill_diagonal(couplings, 0)
    return couplings


def _place(couplings: Reals, width: int, order: Integers, *, scrambled: bool) -> Integers:
    """Each site in turn goes to the qubit with room that it is least coupled to, then the emptiest.

    Among equals a wound fold takes the next in the cycle. A scrambled one takes that where the
    site's bonds coincide least with those already laid.
    """
    qubits, bonds = np.full(len(couplings), -1), np.zeros((width, width))
    chosen = width - 1
    for site in order:
        placed = qubits >= 0
        coupled = np.bincount(qubits[placed], couplings[site, placed], width)
        load = np.bincount(qubits[placed], minlength=width)
        full = load >= -(-order.size // width)
        ahead = (np.arange(width) - chosen - 1) % width
        coinciding = bonds @ coupled if scrambled else ahead
        chosen = qubits[site] = np.lexsort((ahead, coinciding, load, coupled, full))[0]
        bonds[chosen] += coupled
        bonds[:, chosen] += coupled
    return np.maximum(qubits, 0)  # a site that no term acts on may go anywhere


def _frames(
    factors: Factors, qubits: Integers, choices: int, random: np.random.Generator
) -> Integers:
    """Frames, from a random start, in which terms that become one string neither add nor cancel.

    That keeps tr H² and tr H = 0, through which the control registers feel the Hamiltonian.
    """

    def miss(frames: Integers) -> float:
        weights, strings = factors.folded(qubits, frames)
        groups = np.unique(strings, return_inverse=True)[1]
        excess = np.bincount(groups, weights) ** 2 - np.bincount(groups, weights**2)
        return float(excess @ excess + excess.sum() ** 2 + weights[strings == 0].sum() ** 4)

    frames = random.integers(choices, size=qubits.size)
    least = miss(frames)
    for _ in range(min(_TRIES_A_SITE * qubits.size, _MOST_FACTORS_READ // factors.sites.size)):
        changed = frames.copy()
        changed[random.integers(qubits.size)] = random.integers(choices)
        if (found := miss(changed)) <= least:
            frames, least = changed, found
    return frames


def draw_fold(hamiltonian: PauliSum, width: int, seed: int, *, scrambled: bool = False) -> Fold:
    """A random fold of this Hamiltonian's sites onto `width` qubits."""
    random, factors = np.random.default_rng(seed), Factors(hamiltonian)
    factors.weights /= hamiltonian.one_norm
    couplings = _couplings(factors, hamiltonian.qubits)
    sites = np.unique(factors.sites)
    order = random.permutation(sites) if scrambled else np.roll(sites, random.integers(sites.size))
    qubits = _place(couplings, width, order, scrambled=scrambled)
    # SELECT over bonds is a reflection only if two sites of a bond on one qubit share their axes.
    bond_on_one_qubit = couplings[qubits[:, None] == qubits].any() and find_bonds(hamiltonian)
    choices = len(FRAMES) if scrambled and not bond_on_one_qubit else _PAULI_FRAMES
    crowding = float(np.bincount(qubits[sites])[qubits[sites]].mean())
    return Fold(width, qubits, _frames(factors, qubits, choices, random), crowding)
