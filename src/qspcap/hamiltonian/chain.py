"""The paper's benchmark system, a random periodic Heisenberg chain (sections 1 and 4.1)."""

from numbers import Integral

import numpy as np

from qspcap.errors import InputError, require_range
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS, PauliSum

# Each site has XX, YY and ZZ couplings to its neighbour, and a field along Z.
TERMS_PER_SITE = 4
# The mean 1-norm for each site: three couplings of mean 1, and a field of mean ½.
MEAN_NORM_PER_SITE = 3.5


def spin_chain(size: int, *, seed: int = 0) -> PauliSum:
    """Build the paper's benchmark Hamiltonian, a ring of spins with random couplings and fields.

    Every result of the paper is for this model, so it is the system to use for a comparison:

        H = Σ_k (a_k X_k X_(k+1) + b_k Y_k Y_(k+1) + c_k Z_k Z_(k+1)) + Σ_k h_k Z_k

    Site `size` is site 0 again. As in section 4.1 of the paper, the couplings a, b and c are
    uniform in (0, 2), and the fields h are uniform in (−1, 1).

    Args:
        size: The number of spins, each of which is one qubit, from 2 to 1,024.
        seed: The seed of the random coefficients. The same seed gives the same chain.

    Returns:
        A Hamiltonian of 4 × `size` terms: XX, YY and ZZ for each bond in turn, and then the
        fields. A ring of two spins has 5 terms, since its two bonds join the same pair.

    Raises:
        InputError: If the size or the seed is out of range.

    Example:
        >>> import qspcap
        >>> chain = qspcap.spin_chain(11)
        >>> chain.qubits, len(chain.terms)
        (11, 44)
        >>> [term.label for term in chain.terms[:4]]
        ['X0 X1', 'Y0 Y1', 'Z0 Z1', 'X1 X2']
    """
    if not (isinstance(size, Integral) and isinstance(seed, Integral)):
        raise InputError(f"the chain's size and seed must be whole numbers, not {size!r}, {seed!r}")
    require_range("the chain's size", size, 2, MAX_QUBITS)
    require_range("the seed", seed, 0, 2**64)
    random = np.random.default_rng(seed)
    couplings = random.uniform(0, 2, (size, 3))
    fields = random.uniform(-1, 1, size)

    terms = []
    for site in range(size):
        neighbour = (site + 1) % size
        for coupling, letter in zip(couplings[site], "XYZ", strict=True):
            terms.append((coupling, [(site, letter), (neighbour, letter)]))
    for site in range(size):
        terms.append((fields[site], [(site, "Z")]))
    return PauliSum.from_terms(terms)
