"""The times at which a bias is checked, so that a run cannot pass by the luck of its last one."""

import math

from qspcap.hamiltonian.pauli_sum import PauliSum

# A round choice, of the radians by which the busiest qubit may turn between two checks.
_MOST_TURN = 2.0


def checks_in(hamiltonian: PauliSum, tau: float, most: int) -> int:
    """The number of evenly spaced checks in a stretch of this length, from 1 to `most`."""
    turn = abs(tau) / hamiltonian.one_norm * hamiltonian.local_norm
    return max(1, min(most, math.ceil(turn / _MOST_TURN)))
