"""What happens to a qubit on a real machine between one of its gates and the next."""

from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.circuit.model import Block


class Exposure(NamedTuple):
    """All that a qubit goes through after one slot, up to its next gate or the circuit's end.

    Attributes:
        wait_ns: The time for which it waits.
        swap_cnots: The CNOTs of the SWAPs that move it.
        is_measured: Whether it has no more gates, and is read out for post-selection.
    """

    wait_ns: float = 0.0
    swap_cnots: int = 0
    is_measured: bool = False


NO_EXPOSURE = Exposure()
# By the gate's number in its block, and the qubit. A slot that is left out has `NO_EXPOSURE`.
Exposures = dict[tuple[int, int], Exposure]


@dataclass(frozen=True, eq=False)
class ScheduledBlock(Block):
    """A block as a machine runs it, with the exposure that follows each slot."""

    exposures: Exposures = field(default_factory=dict)


def exposures_of(block: Block) -> Exposures:
    """Return a block's exposures, of which it has none unless it has been scheduled."""
    return block.exposures if isinstance(block, ScheduledBlock) else {}
