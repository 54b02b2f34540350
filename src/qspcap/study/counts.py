"""Gate counts of really built chain circuits, the model fitted to them, and each pass's saving."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from qspcap.capacity.cost import query_counts
from qspcap.circuit.design import Design
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.chain import spin_chain

_SEEDS = range(3)


@cache
def chain_counts(size: int, design: Design, part: str | None = None) -> dict[str, float]:
    """Per query, averaged over a few chains: each negative field costs one gate."""
    each = [query_counts(spin_chain(size, seed=seed), design, part) for seed in _SEEDS]
    return {name: sum(counts[name] for counts in each) / len(each) for name in each[0]}


def model_terms(size: int) -> tuple[int, int, int]:
    """The paper's model is linear in n, d and 2^d."""
    controls = Layout.indexing(size, 4 * size).controls
    return size, controls, 2**controls


def gate_model(sizes: Iterable[int]) -> list[float]:
    rows = [(*model_terms(size), chain_counts(size, Design())["gates"]) for size in sizes]
    table = np.array(rows)
    return list(np.linalg.lstsq(table[:, :3], table[:, 3])[0].tolist())


def savings(size: int) -> dict[str, float]:
    """The share of gates that each pass removes, given the passes listed before it."""
    passes = ("annihilate", "merge_toffolis", "peephole")
    gates = []
    for done in range(len(passes) + 1):
        annihilate, merge, peephole = (index < done for index in range(len(passes)))
        design = Design(annihilate=annihilate, merge_toffolis=merge, peephole=peephole)
        gates.append(chain_counts(size, design)["gates"])
    each = {name: 1 - gates[index + 1] / gates[index] for index, name in enumerate(passes)}
    return each | {"all": 1 - gates[-1] / gates[0]}
