"""What happens to a circuit's qubits on a real machine, beside the gates that it was built with.

The engines run the circuit as it was built, and the errors of the machine's own gates are placed
among its gates. That is exact for depolarizing noise, which commutes with any gate on its qubits:
the errors of all the gates that stand for a CNOT, or for a SWAP, can act together after it.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from qspcap.circuit.model import Block
from qspcap.noise.idling import UPRIGHT


class Cause(StrEnum):
    """What a qubit is exposed to, by its name in an error budget."""

    GATES = "two-qubit gates"
    SWAPS = "routing"
    PULSES = "one-qubit gates"
    TRANSPORT = "transport"
    WAITING = "idling"
    READOUT = "readout"


class Place(NamedTuple):
    """A qubit, just after the gate of this number in a block. The gate need not act on it."""

    gate: int
    qubit: int


class Exposure(NamedTuple):
    """One chance of a fault.

    Attributes:
        cause: What it is due to.
        places: Where it acts. The fault of a two-qubit gate strikes two places together.
        amount: How much of it there is: the weight of the two-qubit gates, or the number of pulses,
            layers or nanoseconds.
        ground: For a wait, the direction in which the qubit relaxes. A machine's gates leave it in
            another basis than the circuit's own do.
    """

    cause: Cause
    places: tuple[Place, ...]
    amount: float
    ground: str = UPRIGHT


@dataclass(frozen=True, eq=False)
class ScheduledBlock(Block):
    """A block as a machine runs it."""

    exposures: tuple[Exposure, ...] = ()


def exposures_of(block: Block) -> tuple[Exposure, ...]:
    """Return a block's exposures, of which it has none unless it has been scheduled."""
    return block.exposures if isinstance(block, ScheduledBlock) else ()
