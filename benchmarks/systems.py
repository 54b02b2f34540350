"""Hamiltonians other than the paper's chain, on which the benchmarks check the approximations."""

from itertools import combinations, product

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qspcap import PauliSum, as_pauli_sum, lattice_model
from qspcap.hamiltonian.read_lattice import read_lattice


def ising(rows: int, columns: int) -> PauliSum:
    """The transverse-field Ising model −Σ ZZ − 2 Σ X, on an open square lattice."""
    return lattice_model("ising", f"{rows}x{columns}", h=2)


def hubbard(rows: int, columns: int) -> PauliSum:
    """The Hubbard model at t = 1, U = 4 and half filling, on an open square lattice.

    It is in the Jordan–Wigner encoding, with the orbitals of one spin before those of the other.
    """
    sites = rows * columns
    terms = [(1.0, [(site, "Z"), (site + sites, "Z")]) for site in range(sites)]
    for spin in (0, sites):
        for i, j in read_lattice(f"{rows}x{columns}"):
            string = [(spin + between, "Z") for between in range(i + 1, j)]
            terms += [(-0.5, [(spin + i, end), *string, (spin + j, end)]) for end in "XY"]
    return PauliSum.from_terms(terms)


def molecule(modes: int, seed: int) -> PauliSum:
    """Random orbital energies, hopping and two-body terms, in the Jordan–Wigner encoding."""
    random = np.random.default_rng(seed)

    def lowering(mode: int) -> SparsePauliOp:
        ends = [("Z" * mode + "X", range(mode + 1), 0.5), ("Z" * mode + "Y", range(mode + 1), 0.5j)]
        return SparsePauliOp.from_sparse_list(ends, modes)

    a = [lowering(mode) for mode in range(modes)]
    terms = [random.normal() * (one.adjoint() @ one) for one in a]
    for (p, q), (r, s) in product(combinations(range(modes), 2), repeat=2):
        if (p + q) % 2 == (r + s) % 2 and ((p, q) == (r, s) or random.random() < 0.1):
            size = 0.3 if (p, q) == (r, s) else 0.05
            terms.append(size * random.normal() * (a[p].adjoint() @ a[q].adjoint() @ a[r] @ a[s]))
    half = SparsePauliOp.sum(terms)
    return as_pauli_sum((half + half.adjoint()).simplify())


def strings(qubits: int, terms: int, seed: int) -> PauliSum:
    """Random Pauli strings of any length, with random coefficients."""
    random = np.random.default_rng(seed)
    labels = ["".join(random.choice(list("IXYZ"), qubits)) for _ in range(terms)]
    return as_pauli_sum(SparsePauliOp(labels, random.normal(size=terms)))
