"""The bonds of a model's lattice, from a name, a file of edges, or a list of them."""

import os
import re
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import Any

from qspcap.errors import InputError, quote, under
from qspcap.hamiltonian.lattices import Edges, heavy_hex
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS
from qspcap.hamiltonian.readers.text.spelling import plain
from qspcap.settings import MAX_FILE_BYTES, as_number
from qspcap.storage import PathLike
from qspcap.text_files import read_text

# A name, the path of a file of edges, or the pairs of sites themselves.
Lattice = PathLike | Iterable[Iterable[int]]

# Each of these is followed by its number of sites, as in ring-32.
SIZED_LATTICES = ("line", "ring", "heavy-hex")
_SIZE = "([0-9]{1,18})"
_ROW = re.compile(rf"({'|'.join(SIZED_LATTICES)})-{_SIZE}")
_GRID = re.compile(rf"{_SIZE}[x×]{_SIZE}(-periodic)?")
_FORMS = "line-10, ring-32, 6x6, 6x6-periodic, heavy-hex-127, or a CSV file of edges"
_CELL = re.compile(r"""[^\s,;"'()\[\]]+""")


def is_named(lattice: Lattice) -> bool:
    """Whether this is a lattice's name, and not a file or a list."""
    return isinstance(lattice, str) and any(
        form.fullmatch(lattice.lower()) for form in (_ROW, _GRID)
    )


def read_lattice(lattice: Lattice) -> Edges:
    """The bonds, each once however often it is listed, with the shortest in site numbers first.

    >>> read_lattice("ring-4"), read_lattice("2x2-periodic")
    (((0, 1), (1, 2), (2, 3), (0, 3)), ((0, 1), (2, 3), (0, 2), (1, 3)))
    """
    if is_named(lattice):
        bonds = set(map(_bond, _named(str(lattice).lower())))
    elif isinstance(lattice, str | os.PathLike):
        bonds = set(_in_file(lattice))
    elif isinstance(lattice, Iterable):
        bonds = set(map(_bond, lattice))
    else:
        raise InputError(f"a lattice is a list of pairs of sites, or {_FORMS}")
    if not bonds:
        raise InputError("the lattice has no edges")
    return tuple(sorted(bonds, key=lambda bond: (bond[1] - bond[0], bond)))


def _named(name: str) -> Iterable[tuple[int, int]]:
    if grid := _GRID.fullmatch(name):
        kind, rows, columns = grid[3], int(grid[1]), int(grid[2])
    else:
        kind, _, size = name.rpartition("-")
        rows, columns = 1, int(size)
    sites = rows * columns
    if not 2 <= sites <= MAX_QUBITS:
        raise InputError(
            f"the lattice {name} has {sites:,} site(s), and the limits are 2 and {MAX_QUBITS:,}"
        )
    if kind == "heavy-hex":
        return heavy_hex(sites)

    from rustworkx.generators import grid_graph

    edges = list(grid_graph(rows, columns).edge_list())
    if kind in ("ring", "-periodic"):
        edges += [(start, start + columns - 1) for start in range(0, sites, columns)]
        edges += [(column, sites - columns + column) for column in range(columns)]
    return [(first, last) for first, last in edges if first != last]


def _in_file(path: PathLike) -> Iterator[tuple[int, int]]:
    if not os.path.exists(path):
        raise InputError(f"unknown lattice {quote(path, 200)}, and no such file: give {_FORMS}")
    lines = plain(read_text(path, limit=MAX_FILE_BYTES)).split("\n")
    is_above_edges = True
    for number, line in enumerate(lines, 1):
        cells = [as_number(cell) for cell in _CELL.findall(line)]
        is_heading = is_above_edges and all(isinstance(cell, str) for cell in cells)
        if cells and not is_heading:
            is_above_edges = False
            with under(f"{quote(path, 200)}, line {number}"):
                yield _bond(cells)


def _bond(edge: Any) -> tuple[int, int]:
    sites = list(edge) if isinstance(edge, Iterable) else [edge]
    if len(sites) != 2:
        raise InputError(
            f"an edge is two sites, with no weight, label or row number, and not {quote(edge)}"
        )
    for site in sites:
        if not (isinstance(site, Real) and site in range(MAX_QUBITS)):
            raise InputError(
                f"a site is a whole number from 0 to {MAX_QUBITS - 1:,}, not {quote(site)}"
            )
    first, last = sorted(map(int, sites))
    if first == last:
        raise InputError(f"an edge joins site {first} to itself")
    return first, last
