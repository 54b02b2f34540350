"""Named models on a lattice: Ising, XXZ and Hubbard. This goes beyond the paper."""

import math
from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import NamedTuple

from qspcap.errors import InputError, quote, require_choice
from qspcap.hamiltonian.lattices import Edges
from qspcap.hamiltonian.pauli_sum import MAX_PAULIS, MAX_QUBITS, PauliSum
from qspcap.hamiltonian.read_lattice import Lattice, read_lattice

Terms = Iterator[tuple[float, list[tuple[int, str]]]]
Parameters = Mapping[str, float]


def _ising(sites: list[int], bonds: Edges, values: Parameters) -> Terms:
    for bond in bonds:
        yield -values["J"], [(site, "Z") for site in bond]
    for site in sites:
        yield -values["h"], [(site, "X")]


def _xxz(sites: list[int], bonds: Edges, values: Parameters) -> Terms:
    for bond in bonds:
        for letter, weight in zip("XYZ", (1, 1, values["delta"]), strict=True):
            yield values["J"] * weight, [(site, letter) for site in bond]
    for site in sites:
        yield values["h"], [(site, "Z")]


def _hubbard(sites: list[int], bonds: Edges, values: Parameters) -> Terms:
    """By Jordan and Wigner, c†_p c_q + c†_q c_p = (X Z…Z X + Y Z…Z Y)/2, and n = (1 − Z)/2."""
    if (qubits := 2 * (sites[-1] + 1)) > MAX_QUBITS:
        raise InputError(f"{qubits:,} qubits, two a site, is over the limit of {MAX_QUBITS:,}")
    if sum(4 * (2 * (last - first) + 1) for first, last in bonds) > MAX_PAULIS:
        raise InputError(f"the hopping terms would be over the limit of {MAX_PAULIS:,} Paulis")
    for bond in bonds:
        for spin in (0, 1):
            first, last = (2 * site + spin for site in bond)
            between = [(qubit, "Z") for qubit in range(first + 1, last)]
            for letter in "XY":
                yield -values["t"] / 2, [(first, letter), *between, (last, letter)]
    quarter = values["U"] / 4
    for site in sites:
        up, down = (2 * site, "Z"), (2 * site + 1, "Z")
        yield from [(quarter, [up, down]), (-quarter, [up]), (-quarter, [down]), (quarter, [])]


class _Model(NamedTuple):
    """A model's name in print, what makes its terms, and the default of each parameter."""

    title: str
    terms: Callable[[list[int], Edges, Parameters], Terms]
    defaults: dict[str, float]


MODELS = {
    "ising": _Model("Ising", _ising, {"J": 1, "h": 1}),
    "xxz": _Model("XXZ", _xxz, {"J": 1, "delta": 1, "h": 1}),
    "hubbard": _Model("Hubbard", _hubbard, {"t": 1, "U": 4}),
}
PARAMETERS = tuple(dict.fromkeys(name for model in MODELS.values() for name in model.defaults))


def model_title(model: str, lattice: object) -> str:
    """Name a model for a plot, as in "XXZ on ring-8"."""
    return MODELS[model].title + (f" on {lattice}" if isinstance(lattice, str) else "")


def lattice_model(model: str, lattice: Lattice, /, **parameters: float) -> PauliSum:
    """Build a named model on a lattice.

    X, Y and Z are Pauli matrices, and not spins of a half. The first sums are over bonds:

        ising      H = −J Σ Z Z − h Σ X
        xxz        H = J Σ (X X + Y Y + delta Z Z) + h Σ Z
        hubbard    H = −t Σ (c†_iσ c_jσ + c†_jσ c_iσ) + U Σ n_i↑ n_i↓

    Site i is qubit i. In the Hubbard model it is qubits 2i (up) and 2i + 1 (down), in the
    Jordan–Wigner encoding, and a qubit is 1 where its orbital is filled.

    Args:
        model: "ising", "xxz" or "hubbard".
        lattice: A name, as in "line-10", "ring-32", "3x4", "3x4-periodic" or "heavy-hex-127"; a
            list of pairs of sites; or a CSV file of those. A grid has 3 rows of 4, and is numbered
            row by row. Two sites share at most one bond, also across a periodic side of 2.
        **parameters: Any of the model's. `J`, `h`, `delta` and `t` are 1 by default, and `U` is 4.

    Returns:
        The Hamiltonian, with the terms of its bonds first.

    Raises:
        InputError: If a name is unknown, an edge is malformed, a parameter is not a finite number,
            or there would be over 1,024 qubits or 200,000 terms.

    Example:
        >>> import qspcap
        >>> ring = qspcap.lattice_model("xxz", "ring-8", delta=0.5, h=0)
        >>> ring.qubits, len(ring.terms), ring.one_norm
        (8, 24, 20.0)
        >>> [term.label for term in qspcap.lattice_model("ising", [(0, 1)]).terms]
        ['Z0 Z1', 'X0', 'X1']
    """
    require_choice("model", model, MODELS)
    _, terms, defaults = MODELS[model]
    for name, value in parameters.items():
        require_choice(f"{model} parameter", name, defaults)
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"the parameter {name} must be a finite number, not {quote(value)}")
    bonds = read_lattice(lattice)
    sites = sorted({site for bond in bonds for site in bond})
    return PauliSum.from_terms(terms(sites, bonds, defaults | parameters))
