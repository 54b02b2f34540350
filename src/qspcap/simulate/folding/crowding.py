"""How hard a circuit is folded, in the two numbers on which a fold's bias depends."""

import math
import operator
from typing import NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError, require_range
from qspcap.hamiltonian.pauli_sum import MAX_QUBITS

DEFAULT_WIDTH = 7
LEAST_FOLDS = 4
# The power of time that slow modes add. It is 0 with none, and 1/2 for diffusion along a chain.
# This value fits exact runs of five systems of 12 to 16 qubits, at u from 0.4 to 27.
_SLOW_MODES = 0.3


def folded_width(fold: int | None, sites: int) -> int | None:
    """The width to fold onto, or None if none was asked for or the sites fit in it."""
    if fold is None:
        return None
    try:
        require_range("the width of a fold", operator.index(fold), 2, MAX_QUBITS)
    except TypeError:
        raise InputError(f"the width of a fold is a whole number of qubits, not {fold!r}") from None
    return int(fold) if fold < sites else None


class Folding(NamedTuple):
    """`local_time` is u = t √(Σ_k a_k² |k| / n): the time, in units of one site's own motion.

    There a_k is a term's coefficient, and |k| the number of sites that it acts on. `sites` is
    n, the number that some term acts on.
    """

    sites: int
    width: int
    local_time: float

    @classmethod
    def of(cls, circuit: Circuit, width: int) -> "Folding":
        hamiltonian = circuit.hamiltonian
        sites = len({site for term in hamiltonian.terms for site, _ in term.paulis})
        squares = sum(
            (term.coefficient / hamiltonian.one_norm) ** 2 * len(term.paulis)
            for term in hamiltonian.terms
        )
        return cls(sites, width, abs(circuit.tau) * math.sqrt(squares / sites))

    @property
    def crowding(self) -> float:
        """c: how many sites are on a site's qubit, on average, when they are spread evenly.

        >>> Folding(sites=12, width=4, local_time=1).crowding
        3.0
        """
        least, fuller = divmod(self.sites, self.width)
        return (fuller * (least + 1) ** 2 + (self.width - fuller) * least**2) / self.sites

    @property
    def strain(self) -> float:
        """What a fold's bias grows with:  (c − 1) / (n − 1) · (1 + u)^(1/4).

        The first factor is the share of pairs of sites that are on one qubit, near 1/W − 1/n. The
        second is there because a longer run resolves finer detail of the spectrum.
        """
        return (self.crowding - 1) / max(1, self.sites - 1) * (1 + self.local_time) ** 0.25

    @property
    def coherent_gain(self) -> float:
        """By how much a scrambled fold understates the infidelity that over-rotation causes.

            √[(1 + c u²) / (1 + u²)] · (1 + u)^(0.3 min(1, c − 1))

        A coherent error builds up until the sites that it acts on have moved. Crowded sites move
        √c times sooner, which is the first factor. The second stands for the real system's slow
        modes, such as the diffusion of energy, which a scrambled fold does not have.
        """
        crowding, time = self.crowding, self.local_time
        faster = math.sqrt((1 + crowding * time**2) / (1 + time**2))
        return faster * (1 + time) ** (_SLOW_MODES * min(1, crowding - 1))
