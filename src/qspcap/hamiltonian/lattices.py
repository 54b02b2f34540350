"""The neighbouring sites of lattices, for models and for machines, numbered row by row from 0."""

import math
from collections.abc import Callable
from itertools import pairwise

Edges = tuple[tuple[int, int], ...]
# A place in the plane, by its row and its column.
Site = tuple[int, int]

# IBM's Eagle has seven rows of 15 that lack two corners. Its first Heron has the same rows.
_EAGLE_QUBITS = 127
_EAGLE_MISSING = {(0, 14), (12, 0)}
_FIRST_HERON_QUBITS = 133


def line(qubits: int) -> Edges:
    """An open chain."""
    return tuple(pairwise(range(qubits)))


def grid(qubits: int) -> Edges:
    """A square lattice whose last row may be short. For 120 qubits it is IBM's 12 rows of 10."""
    return _neighbours([divmod(number, math.isqrt(qubits)) for number in range(qubits)])


def heavy_hex(qubits: int) -> Edges:
    """Rows that a bridge joins at every fourth column. For 127, 133 and 156 qubits it is IBM's.

    >>> [edge for edge in heavy_hex(156) if 16 in edge]
    [(3, 16), (16, 23)]
    """
    if qubits in (_EAGLE_QUBITS, _FIRST_HERON_QUBITS):
        width, first_bridge = 15, 0
    else:
        width, first_bridge = 4 * max(2, round(math.sqrt(qubits / 10))), 3
    sites: list[Site] = []
    row = 0
    while len(sites) < qubits:
        bridges = range((first_bridge + row - 1) % 4, width, 4)
        # A short last row starts under a bridge, so that it is joined to the rest.
        start = max(0, (first_bridge + row - 2) % 4 + 1 - (qubits - len(sites)))
        columns = bridges if row % 2 else range(start if row else 0, width)
        sites += [(row, column) for column in columns]
        if qubits == _EAGLE_QUBITS:
            sites = [site for site in sites if site not in _EAGLE_MISSING]
        row += 1
    return _neighbours(sites[:qubits])


def _neighbours(sites: list[Site]) -> Edges:
    number_of = {site: number for number, site in enumerate(sites)}
    return tuple(
        (number, number_of[other])
        for (row, column), number in number_of.items()
        for other in ((row, column + 1), (row + 1, column))
        if other in number_of
    )


LATTICES: dict[str, Callable[[int], Edges]] = {"line": line, "heavy-hex": heavy_hex, "grid": grid}
