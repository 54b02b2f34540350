"""How tightly a circuit is folded, in the few numbers on which a fold's bias depends.

This goes beyond the paper. docs/method.md motivates each formula, under "The coherent gain" and
"The error bar", and says which parts of them are fits.
"""

import math
import operator
from typing import NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError, require_range
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS
from qspcap.simulate.accuracy import BIAS_POWER, SLOW_MODE_POWER

# The width at which docs/validation.md checks folds. A narrower fold has more bias, and each
# further qubit up to doubles the time.
DEFAULT_WIDTH = 7
# The fewest folds in a result. It is a round choice: a few are needed to show their own scatter.
LEAST_FOLDS = 4
FOLDED = (
    "every gate was run, with the system folded onto {fold} qubits; "
    "the errors cover the spread between folds and their bias"
)


def folded_width(fold: int | None, sites: int) -> int | None:
    """Check a requested width. Return it, or None if there is none or the sites fit in it."""
    if fold is None:
        return None
    try:
        require_range("the width of a fold", operator.index(fold), 2, MAX_QUBITS)
    except TypeError:
        raise InputError(f"the width of a fold is a whole number of qubits, not {fold!r}") from None
    return int(fold) if fold < sites else None


class Folding(NamedTuple):
    """What all the folds of one circuit onto one width have in common.

    Attributes:
        sites: n, the number of sites that some term acts on.
        width: W, the number of qubits that they are folded onto.
        local_time: u = τ √(Σ_k a_k² |k| / n), the time in units of one site's own motion. Here
            term k acts on |k| sites, and its coefficient a_k is divided by the 1-norm.
    """

    sites: int
    width: int
    local_time: float

    @classmethod
    def of(cls, circuit: Circuit, width: int) -> "Folding":
        """The folding of a real circuit onto `width` qubits."""
        hamiltonian = circuit.hamiltonian
        sites = len({site for term in hamiltonian.terms for site, _ in term.paulis})
        squared_rates = sum(
            (term.coefficient / hamiltonian.one_norm) ** 2 * len(term.paulis)
            for term in hamiltonian.terms
        )
        local_time = abs(circuit.tau) * math.sqrt(squared_rates / sites)
        return cls(sites, width, local_time)

    @property
    def crowding(self) -> float:
        """The mean number c of sites on a site's qubit, when they are spread evenly.

        With n_q sites on qubit q, it is Σ_q n_q² / n.

        >>> Folding(sites=12, width=4, local_time=1).crowding
        3.0
        """
        per_qubit, fuller_qubits = divmod(self.sites, self.width)
        other_qubits = self.width - fuller_qubits
        return (fuller_qubits * (per_qubit + 1) ** 2 + other_qubits * per_qubit**2) / self.sites

    @property
    def bias_scale(self) -> float:
        """The number b to which a fold's relative bias is taken to be proportional.

            b = (c − 1) / (n − 1) · (1 + u)^(1/4)

        The first factor is the share of pairs of sites that are on one qubit, near 1/W − 1/n. The
        second is there because a longer run resolves finer detail of the spectrum.
        """
        share_of_pairs = (self.crowding - 1) / max(1, self.sites - 1)
        return share_of_pairs * (1 + self.local_time) ** BIAS_POWER

    @property
    def coherent_gain(self) -> float:
        """The factor g by which a scrambled fold understates the infidelity from over-rotation.

            g = √[(1 + c u²) / (1 + u²)] · (1 + u)^(0.3 min(1, c − 1))

        A coherent error builds up until the sites that it acts on have moved. Crowded sites move
        √c times sooner, which gives the first factor. The second is a fit. It stands for the real
        system's slow modes, such as the diffusion of energy, which a scrambled fold does not have.
        """
        crowding = self.crowding
        time = self.local_time
        faster_motion = math.sqrt((1 + crowding * time**2) / (1 + time**2))
        slow_modes = (1 + time) ** (SLOW_MODE_POWER * min(1, crowding - 1))
        return faster_motion * slow_modes
