"""Which pairs of a machine's qubits can share a gate. This goes beyond the paper."""

import math
from collections import Counter
from typing import TYPE_CHECKING

from qspcap.errors import InputError, quote, require_choice

if TYPE_CHECKING:
    from qiskit.transpiler import CouplingMap

ALL_TO_ALL = "all-to-all"
LATTICES = ("line", "heavy-hex", "grid")
# A round choice, far above any machine. The router holds the distance between every two qubits.
MAX_QUBITS = 5000

Edges = tuple[tuple[int, int], ...]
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


def nearest_lattice(edges: Edges) -> str:
    """The lattice whose qubits have as many neighbours, at most, as these do."""
    most_neighbours = max(Counter(qubit for edge in edges for qubit in edge).values())
    return {1: "line", 2: "line", 3: "heavy-hex"}.get(most_neighbours, "grid")


def coupling_map(coupling: Coupling, qubits: int) -> "CouplingMap":
    """A connected map of at least so many qubits. One that is too small gives way to a lattice."""
    from qiskit.transpiler import CouplingMap

    if qubits > MAX_QUBITS:
        raise InputError(f"routing {qubits:,} qubits is over the limit of {MAX_QUBITS:,}")
    if not isinstance(coupling, str):
        if connected_qubits(coupling) < qubits:
            return coupling_map(nearest_lattice(coupling), qubits)
        edges = largest_component(coupling)
        used = sorted({qubit for edge in edges for qubit in edge})
        number_of = {qubit: number for number, qubit in enumerate(used)}
        connected = CouplingMap([(number_of[first], number_of[second]) for first, second in edges])
        connected.make_symmetric()
        return connected
    if coupling == "line":
        return CouplingMap.from_line(qubits)
    if coupling == "grid":
        side = math.isqrt(qubits) + 2
        return CouplingMap.from_grid(side, side)
    # A heavy-hex code of odd distance d has (5d² − 2d − 1) / 2 qubits. The least has no hexagon.
    distance = 5
    while (5 * distance**2 - 2 * distance - 1) // 2 < qubits:
        distance += 2
    return CouplingMap.from_heavy_hex(distance)
