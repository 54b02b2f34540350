"""What a capacity question returns."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Answer:
    """At the best depth. `method` is "simulated", "calibrated" (chains) or "estimated".

    Standard errors of the last two are the fits' own: docs/limitations.md gives the further
    error of scaling to another size. `max_size` is 0 if even two sites fail too often.
    """

    method: str
    construction: str
    echo: str
    tau: float
    depth: int
    failure: float
    failure_stderr: float
    infidelity: float
    infidelity_stderr: float
    max_rate: float | None = None
    max_rate_stderr: float | None = None
    max_size: int | None = None
    max_size_range: tuple[int, int] | None = None
