"""Two small records that stages store and figures read.

They stand apart from those stages so that reading one imports no engine.
"""

from typing import Any, NamedTuple


class CircuitSummary(NamedTuple):
    """What a batch of circuits turned out to be. Files hold it under the key "about".

    Attributes:
        size: The number of qubits that the Hamiltonian acts on.
        tau: The simulated time, multiplied by the Hamiltonian's 1-norm.
        depth: The number of queries, or of a product formula's steps.
        epsilon: The bound on the error of the series that the phases implement. A product formula
            has no series, and so None.
        gates: The number of gates in the batch's first circuit, divided by its depth.
        trotter_order: A product formula's order, or None for QSP.
    """

    size: int
    tau: float
    depth: int
    epsilon: float | None
    gates: float
    trotter_order: int | None = None

    def to_record(self) -> dict[str, Any]:
        """The stored form, in which only a product formula has an order."""
        record = self._asdict()
        if self.trotter_order is None:
            del record["trotter_order"]
        return record

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "CircuitSummary":
        """Take the summary's own keys from a stored record, which may have more."""
        return cls(**{name: record[name] for name in cls._fields if name in record})


class TimedRun(NamedTuple):
    """The time of one run of a chain."""

    size: int
    seconds: float


class Timings(NamedTuple):
    """One engine's run times at one rate of over-rotation. `stopped` says which cap ended them."""

    engine: str
    rate: float
    runs: list[TimedRun]
    stopped: str

    def to_record(self) -> dict[str, Any]:
        """The stored form, in which each run is a pair."""
        return self._asdict()

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Timings":
        """The inverse of `to_record`."""
        runs = [TimedRun(size, seconds) for size, seconds in record["runs"]]
        return cls(record["engine"], record["rate"], runs, record["stopped"])
