"""Placing a circuit's qubits on a machine so that every pair that shares a gate is coupled.

A product formula joins only the qubits that its terms do, and so may need no SWAP at all.
"""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from qspcap.hamiltonian.lattices import Edges
from qspcap.noise.coupling import connected_qubits, most_neighbours

# The steps of the search for a fit, times the machine's pairs, since a step is slower on a larger
# map. It is a round choice, which gives up within a second.
_EFFORT = 180_000_000
# The rings of a heavy hexagon lattice have 12, 20, 24, 28, ... qubits. A longer detour than this
# does no better than a general layout.
_MOST_SPARES = 3


def as_graph(edges: Edges) -> Any:
    """A rustworkx graph whose nodes have the qubits' numbers. Those with no edge stand alone."""
    import rustworkx

    graph = rustworkx.PyGraph(multigraph=False)
    graph.extend_from_edge_list(edges)
    return graph


# One Hamiltonian joins the same pairs at every order and depth. The size is a round choice.
@lru_cache(maxsize=256)
def fit(pairs: Edges, qubits: int, machine: Edges, effort: int = _EFFORT) -> tuple[int, ...] | None:
    """The machine's qubit for each of the circuit's, or None if no fit is found."""
    import rustworkx

    wanted, offered = as_graph(pairs), as_graph(machine)
    wanted.remove_nodes_from(rustworkx.isolates(wanted))
    # An odd ring has no place on a lattice with only even loops, as a search is slow to find.
    if rustworkx.is_bipartite(offered) and not rustworkx.is_bipartite(wanted):
        return None
    if most_neighbours(pairs) > most_neighbours(machine) or qubits > connected_qubits(machine):
        return None
    search = rustworkx.vf2_mapping(
        offered,
        wanted,
        subgraph=True,
        induced=False,
        id_order=False,
        call_limit=effort // len(machine),
    )
    if (found := next(iter(search), None)) is None:
        return None
    places = {qubit: place for place, qubit in found.items()}
    free = iter(sorted({place for edge in machine for place in edge} - set(places.values())))
    return tuple(places[qubit] if qubit in places else next(free) for qubit in range(qubits))


def near_fit(pairs: Edges, qubits: int, machine: Edges) -> tuple[int, ...] | None:
    """A fit with the fewest spare qubits between one pair, as a ring of the wrong length needs."""
    *others, (first, last) = pairs
    for spares in range(1, _MOST_SPARES + 1):
        detour = pairwise((first, *range(qubits, qubits + spares), last))
        if places := fit((*others, *detour), qubits + spares, machine, _EFFORT // 40):
            return places[:qubits]
    return None
