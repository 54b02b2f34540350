"""Gate counts of the spin chain's circuits, the model fitted to them, and each pass's saving.

This is section 4.2 of the paper. Every count is taken from a circuit that is really built.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from qspcap.algorithms.cost import query_counts
from qspcap.circuit.design import Design
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.chain import TERMS_PER_SITE, spin_chain

# The chains over which counts are averaged. The paper takes 64. Three are a round choice, since
# chains of one size differ only by one gate for each negative field.
_SEEDS = range(3)


class ModelTerms(NamedTuple):
    """The variables of the paper's gate model: n, d and 2^d, for a `ctl` register of d qubits."""

    size: int
    controls: int
    control_states: int


@cache
def chain_counts(size: int, design: Design, part: str | None = None) -> dict[str, float]:
    """Return the count of each kind of gate per query, averaged over a few random chains.

    With `part`, only the gates of that subcircuit are counted.
    """
    by_chain = [query_counts(spin_chain(size, seed=seed), design, part) for seed in _SEEDS]
    means = {}
    for kind in by_chain[0]:
        means[kind] = sum(counts[kind] for counts in by_chain) / len(by_chain)
    return means


def model_terms(size: int) -> ModelTerms:
    """Return the variables of the gate model for a chain of this size."""
    controls = Layout.indexing(size, TERMS_PER_SITE * size).controls
    return ModelTerms(size, controls, 2**controls)


def gate_model(sizes: Iterable[int]) -> list[float]:
    """Return the coefficients a, b and c of the paper's gate model, by least squares over `sizes`.

    The model is that of section 4.2, where the paper finds 24.0, 2.3 and 2.9:

        gates per query = a n + b d + c 2^d
    """
    terms = []
    gates = []
    for size in sizes:
        terms.append(model_terms(size))
        gates.append(chain_counts(size, Design())["gates"])
    coefficients = np.linalg.lstsq(np.array(terms, dtype=float), np.array(gates))[0]
    return list(coefficients.tolist())


def savings(size: int) -> dict[str, float]:
    """Return the share of gates that each optimizing pass removes, and under "all" their total.

    The passes of section 3.2 are turned on one after another, so each share is of the gates that
    the earlier passes have left.
    """

    def gates(*, annihilate: bool, merge_toffolis: bool, peephole: bool) -> float:
        design = Design(annihilate=annihilate, merge_toffolis=merge_toffolis, peephole=peephole)
        return chain_counts(size, design)["gates"]

    unoptimized = gates(annihilate=False, merge_toffolis=False, peephole=False)
    annihilated = gates(annihilate=True, merge_toffolis=False, peephole=False)
    merged = gates(annihilate=True, merge_toffolis=True, peephole=False)
    optimized = gates(annihilate=True, merge_toffolis=True, peephole=True)
    return {
        "annihilate": 1 - annihilated / unoptimized,
        "merge_toffolis": 1 - merged / annihilated,
        "peephole": 1 - optimized / merged,
        "all": 1 - optimized / unoptimized,
    }
