"""Random asymmetric operators, written in every supported form, come back as they were."""

import numpy as np
import pytest
from writers import WRITERS, factors

from qspcap import PauliSum, read_hamiltonian


def random_terms(seed):
    """Distinct labels that use every qubit, and coefficients that print exactly in 3 decimals."""
    random = np.random.default_rng(seed)
    width = (3, 12, 5, 4)[seed % 4]
    count = (2, 25, 7, 12)[seed % 4]
    labels = {"X" + "Z" * (width - 1), "Y" + "I" * (width - 1)}
    while len(labels) < count:
        labels.add("".join(random.choice(list("IIXYZ"), width)))
    if seed % 2:
        labels.add("I" * width)
    sizes = random.integers(1, 40, len(labels)) / (1 if seed % 3 == 2 else 8)
    signs = random.choice([(-1, 1), (1, 1), (-1, -1), (-1, 1)][seed // 2 % 4], len(labels))
    return list(
        zip((signs * sizes).tolist(), random.permutation(sorted(labels)).tolist(), strict=True)
    )


@pytest.mark.parametrize("form", WRITERS)
def test_signs_and_qubit_order_survive(tmp_path, form):
    path = tmp_path / "operator"
    for seed in range(8):
        terms = random_terms(seed)
        wanted = PauliSum.from_terms((c, factors(label)) for c, label in terms)
        content = WRITERS[form](terms)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        found = read_hamiltonian(path)
        assert set(found.terms) == set(wanted.terms), seed
        assert (found.qubits, found.identity) == (wanted.qubits, wanted.identity), seed
