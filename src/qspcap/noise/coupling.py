"""Which pairs of a machine's qubits can share a gate. This goes beyond the paper."""

import math
from collections import Counter
from functools import lru_cache

from qspcap.errors import InputError, quote, require_choice
from qspcap.hamiltonian.lattices import LATTICES, Edges

ALL_TO_ALL = "all-to-all"
# A round choice, far above any machine. The router holds the distance between every two qubits.
MAX_QUBITS = 5000
# Round choices. A lattice of unknown size has so many times the qubits needed, and so many more.
_ROOM_FACTOR = 2
_ROOM_QUBITS = 20

# `ALL_TO_ALL`, one of `LATTICES`, or the pairs of coupled qubits.
Coupling = str | Edges


def as_coupling(value: object) -> Coupling:
    """Check a coupling. Pairs are sorted, with one entry for both directions.

    >>> as_coupling([[1, 0], [0, 1], [2, 1]])
    ((0, 1), (1, 2))
    """
    if isinstance(value, str):
        require_choice("coupling", value, (ALL_TO_ALL, *LATTICES))
        return value
    if not isinstance(value, list | tuple) or not value:
        raise InputError("a coupling is a lattice's name, or pairs of qubits like [[0, 1], [1, 2]]")
    for pair in value:
        if not _is_pair_of_qubits(pair):
            raise InputError(
                f"{quote(pair)} is not a pair of different qubits from 0 to {MAX_QUBITS - 1:,}"
            )
    return tuple(sorted({(min(pair), max(pair)) for pair in value}))


def _is_pair_of_qubits(pair: object) -> bool:
    if not isinstance(pair, list | tuple) or len(pair) != 2 or pair[0] == pair[1]:
        return False
    return all(type(qubit) is int and 0 <= qubit < MAX_QUBITS for qubit in pair)


def largest_component(edges: Edges) -> Edges:
    """The edges of the largest connected group of qubits, which is all that one circuit can use."""
    group_of: dict[int, set[int]] = {}
    for first, second in edges:
        smaller, larger = sorted(
            (group_of.setdefault(first, {first}), group_of.setdefault(second, {second})), key=len
        )
        if smaller is not larger:
            larger |= smaller
            group_of.update(dict.fromkeys(smaller, larger))
    largest = max(group_of.values(), key=len)
    return tuple(edge for edge in edges if edge[0] in largest)


def connected_qubits(edges: Edges) -> int:
    """The number of qubits in the largest connected group."""
    return len({qubit for edge in largest_component(edges) for qubit in edge})


def most_neighbours(edges: Edges) -> int:
    """The greatest number of pairs that any qubit is in."""
    return max(Counter(qubit for edge in edges for qubit in edge).values(), default=0)


def _nearest_lattice(edges: Edges) -> str:
    """The lattice whose qubits have as many neighbours, at most, as these do."""
    if 1 < len(edges) == math.comb(connected_qubits(edges), 2):
        return ALL_TO_ALL
    return {1: "line", 2: "line", 3: "heavy-hex"}.get(most_neighbours(edges), "grid")


# A search asks for the same machine at every size. The size of the cache is a round choice.
@lru_cache(maxsize=16)
def machine_edges(coupling: Coupling, size: int | None, needed: int) -> Edges | None:
    """The connected pairs of a machine of this size, or None if any two qubits can share a gate.

    A machine that has no size, or fewer qubits than are needed, gives way to a larger lattice.
    """
    if needed > MAX_QUBITS:
        raise InputError(f"routing {needed:,} qubits is over the limit of {MAX_QUBITS:,}")
    if not isinstance(coupling, str):
        if connected_qubits(coupling) >= needed:
            return largest_component(coupling)
        coupling, size = _nearest_lattice(coupling), None
    if coupling == ALL_TO_ALL:
        return None
    if size is None or size < max(2, needed):
        size = min(MAX_QUBITS, _ROOM_FACTOR * needed + _ROOM_QUBITS)
    return LATTICES[coupling](size)
