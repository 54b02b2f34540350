"""Two small records that stages store and figures read.

They stand apart from those stages so that reading one imports no engine.
"""

from dataclasses import dataclass
from typing import NamedTuple

from qspcap.records import Recordable, RecordForm


@dataclass(frozen=True)
class CircuitSummary(Recordable):
    """What a batch of circuits turned out to be. Files hold it under the key "about".

    Attributes:
        size: The number of qubits that the Hamiltonian acts on.
        tau: The simulated time, multiplied by the Hamiltonian's 1-norm.
        depth: The number of queries, or of a product formula's steps.
        epsilon: The bound on the error of the series that the phases implement, and of any
            synthesis. A product formula has no series, and so None.
        gates: The number of gates in the batch's first circuit, divided by its depth.
        trotter_order: A product formula's order, or None for QSP.
        trotter_scheme: Its scheme. Older files, whose formulas are all Suzuki's, lack it.
    """

    size: int
    tau: float
    depth: int
    epsilon: float | None
    gates: float
    trotter_order: int | None = None
    trotter_scheme: str | None = None
    _form = RecordForm(if_given=("trotter_order", "trotter_scheme"))


class TimedRun(NamedTuple):
    """The time of one run of a chain."""

    size: int
    seconds: float


@dataclass(frozen=True)
class Timings(Recordable):
    """One engine's run times at one rate of over-rotation. `stopped` says which cap ended them."""

    engine: str
    rate: float
    runs: list[TimedRun]
    stopped: str
