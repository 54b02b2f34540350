"""The paper's benchmark system: a periodic Heisenberg chain with random couplings."""

import numpy as np

from qspcap.errors import require_range
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS, PauliSum


def spin_chain(size: int, *, seed: int = 0) -> PauliSum:
    """XX, YY and ZZ couplings uniform in (0, 2) on each bond, then Z fields uniform in (-1, 1).

    >>> len(spin_chain(11).terms)
    44
    """
    require_range("the chain's size", size, 2, MAX_QUBITS)
    require_range("the seed", seed, 0, 2**64)
    random = np.random.default_rng(seed)
    couplings = random.uniform(0, 2, (size, 3))
    fields = random.uniform(-1, 1, size)
    bonds = [
        (coupling, [(site, letter), ((site + 1) % size, letter)])
        for site in range(size)
        for coupling, letter in zip(couplings[site], "XYZ", strict=True)
    ]
    return PauliSum.from_terms([*bonds, *((fields[site], [(site, "Z")]) for site in range(size))])
