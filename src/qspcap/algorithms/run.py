"""How one circuit does under one noise, whatever its algorithm."""

import math
from dataclasses import dataclass, field

from qspcap.simulate.observed import BOUNDED, Moment, Observed
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value


@dataclass(frozen=True, kw_only=True)
class Run:
    """One run's circuit and scores. An `Answer` is a run, and describes these fields."""

    method: str
    construction: str
    echo: str = "none"
    tau: float
    depth: int
    failure: float = 0.0
    failure_stderr: float = 0.0
    infidelity: float
    infidelity_stderr: float = 0.0
    trotter_order: int | None = None
    trotter_scheme: str | None = None
    reading: str | None = None
    qubits: int | None = None
    fold: int | None = None
    outside: tuple[str, ...] | None = None
    precision: float | None = None
    state: str | None = None
    observable: Observed | None = None
    trace: tuple[Moment, ...] | None = field(default=None, repr=False)

    @property
    def is_bounded(self) -> bool:
        """Whether its observable has only an upper bound on its bias."""
        return self.observable is not None and self.observable.method == BOUNDED


def predicted(run: Run, quantity: Quantity) -> Value:
    """A run's failure or infidelity, with its standard error."""
    if quantity == Quantity.FAILURE:
        return Value(run.failure, run.failure_stderr)
    # With no success to measure it in, infidelity is undefined, and can meet no limit.
    if math.isnan(run.infidelity):
        return Value(1.0)
    return Value(run.infidelity, run.infidelity_stderr)


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The shares of a run's failure or infidelity, each as a fraction, with the largest first.

    Attributes:
        of: "failure", "infidelity" or "worst_bias", whichever the best depth minimizes.
        sources: By source of error. The ideal circuit's own is "series", or "formula".
        subcircuits: By subcircuit. That error and readout belong to none, and are listed again.
    """

    of: str
    sources: dict[str, float]
    subcircuits: dict[str, float]


def shares(hazards: dict[str, float]) -> dict[str, float]:
    """Each hazard above zero as a fraction of their sum, with the largest first."""
    positive = {name: hazard for name, hazard in hazards.items() if hazard > 0}
    largest_first = sorted(positive, key=positive.__getitem__, reverse=True)
    return {name: positive[name] / sum(positive.values()) for name in largest_first}
