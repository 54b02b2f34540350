"""The Hamiltonians of an ensemble."""

from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.seeds import derive_seed
from qspcap.storage import load_record

# The depth is chosen on a chain that no result is measured on.
SEARCH_MEMBER = -1


def member_hamiltonian(size: int | None, system: str | None, seed: int, member: int) -> PauliSum:
    """A user's Hamiltonian is the same for every member; its input states differ."""
    if size is None:
        return PauliSum.from_record(load_record(str(system), "hamiltonian"))
    return spin_chain(size, seed=derive_seed(seed, "hamiltonian", member))
