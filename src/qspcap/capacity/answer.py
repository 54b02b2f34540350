"""What a capacity question returns."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Answer:
    """At the best depth. `method` is "simulated", "folded", "calibrated" (chains) or "estimated".

    `fold` is the width of the folded runs behind the answer, if there are any. `outside` names
    what a chain's question asks beyond the calibration's runs: its "size", "time", "rate" or
    "channel". `max_size` is 0 if even two sites fail too often. docs/capacity.md says what each
    method's standard errors cover.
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
    fold: int | None = None
    outside: tuple[str, ...] | None = None
