"""What the benchmarks share. Each part of a script prints one Markdown table, and nothing else."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from qspcap import Answer, Estimate
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value, hazard

Result = TypeVar("Result")

# The headings of the cells that `agreement` gives.
AGREEMENT = ("Failure", "Covered", "Infidelity", "Covered")


def run_part(*parts: Callable[[], None]) -> None:
    """Run the part that the command line names."""
    by_name = {part.__name__: part for part in parts}
    if len(sys.argv) != 2 or sys.argv[1] not in by_name:
        raise SystemExit(f"name one of: {', '.join(by_name)}")
    by_name[sys.argv[1]]()


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least time of several runs, since other load on the machine only adds to it."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def require_agreement(name: str, difference: float, allowed: float) -> None:
    if not difference <= allowed:
        raise SystemExit(f"{name} disagrees with qspcap by {difference:.1e}; no time is reported")


def shown(cell: object) -> str:
    """A real number has two significant digits."""
    if isinstance(cell, float):
        short = float(f"{cell:.2g}")
        return f"{short:,.0f}" if abs(short) >= 10 else f"{short:g}".replace("e-0", "e-")
    return f"{cell:,}" if isinstance(cell, int) else str(cell)


def with_error(value: Value) -> str:
    """A value to the first digit of its error, or to the second if that starts with 1 or 2.

    A model's error is one of the logarithm, so a large one is given as a factor.
    """
    if value.relative_error > 0.5:
        return f"{shown(value.value)}, within ×{shown(math.exp(value.relative_error))}"
    if not 0.01 < value.value < 1000:
        exponent = math.floor(math.log10(value.value))
        return f"({with_error(value.scaled(10.0**-exponent))})e{exponent}"
    places = -math.floor(math.log10(value.stderr / 3))
    return " ± ".join(f"{round(number, places):.{max(0, places)}f}" for number in value)


def highest_rate(answer: Answer) -> Value:
    return Value(answer.max_rate or 0.0, answer.max_rate_stderr or 0.0)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def heading(*columns: str) -> None:
    row(*columns)
    print("|---" * len(columns) + "|", flush=True)


class Pair(NamedTuple):
    """One of our hazards, beside that of a more exact run."""

    ours: Value
    true: Value


def hazard_in(result: Answer | Estimate, quantity: Quantity) -> Value:
    return hazard(Value(getattr(result, quantity), getattr(result, f"{quantity}_stderr")))


def pairs_of(ours: Answer | Estimate, true: Answer | Estimate) -> list[Pair]:
    """A pair for failure, and one for infidelity."""
    return [Pair(hazard_in(ours, quantity), hazard_in(true, quantity)) for quantity in Quantity]


def _ratio(ratio: float) -> str:
    """With enough digits to show a small miss."""
    digits = 3 if abs(ratio - 1) < 0.03 else 2
    return f"{ratio:.{digits}f}" if 0.1 < ratio < 2 else shown(ratio)


def misses(pairs: Iterable[Pair]) -> tuple[str, str]:
    """The typical factor with the range of ours / true, and how often two errors cover the gap.

    The typical factor is exp √⟨ln²(ours / true)⟩. A product formula's failure has no cells.
    """
    known = [pair for pair in pairs if pair.true.value > 0]
    if not known:
        return "", ""
    ratios = np.array([ours.value / true.value for ours, true in known])
    typical = math.exp(math.sqrt(np.mean(np.log(ratios) ** 2)))
    gaps = [ours.minus(true) for ours, true in known]
    covered = sum(abs(gap.value) <= 2 * gap.stderr for gap in gaps)
    spread = f"{_ratio(typical)} ({_ratio(ratios.min())} to {_ratio(ratios.max())})"
    return spread, f"{covered} of {len(gaps)}"


def agreement(runs: Iterable[Sequence[Pair]]) -> list[str]:
    """The cells under `AGREEMENT`, from each run's pairs."""
    return [cell for pairs in zip(*runs, strict=True) for cell in misses(pairs)]
