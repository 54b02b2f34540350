"""What the questions need to know about one measure of error."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from qspcap.algorithms.run import Run
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value, hazard, rounded

_LEAST_PERCENT = 1e-4


@dataclass(frozen=True, kw_only=True)
class Merit:
    """A figure of merit: a number for each run, which is never negative, and best when low.

    Attributes:
        name: One word. It is limited by `--max-NAME`, and by `max_NAME` in Python and configs.
        score: Finds it for a run, with its standard error.
        guide: The quantity that the best depth minimizes, and that the error budget divides.
        phrase: What a sentence says that a run does, with {} for the score.
        stand_in: The merit that takes its place for a construction with no post-selection.
    """

    name: str
    score: Callable[[Run], Value]
    guide: Quantity = Quantity.INFIDELITY
    phrase: str = ""
    stand_in: "Merit | None" = None
    # The range of a limit. Both are round choices, and the least is well above the runs' rounding.
    least: ClassVar[float] = 1e-9
    most: ClassVar[float] = 1e30
    needs_observable: ClassVar[bool] = False

    def harm(self, score: Value) -> Value:
        """The score on a scale that does not saturate, along which limits are sought."""
        return score

    def text(self, score: float, digits: int = 2) -> str:
        """Write a score."""
        return f"{rounded(score, digits):g}"

    def outcome(self, run: Run) -> str:
        """Say how a run does."""
        return (self.phrase or f"has {{}} {self.name}").format(self.text(self.score(run).value))


@dataclass(frozen=True, kw_only=True)
class Probability(Merit):
    """A merit that lies between 0 and 1."""

    most: ClassVar[float] = 0.999999

    def harm(self, score: Value) -> Value:
        """Its hazard."""
        return hazard(score)

    def text(self, score: float, digits: int = 2) -> str:
        """Write it as a percentage unless it is tiny, and never as 100% unless it is.

        >>> [MERITS["failure"].text(score) for score in (0.1, 0.0234, 0.9912, 0.99999, 2e-7)]
        ['10%', '2.3%', '99.1%', 'over 99.9%', '2e-07']
        """
        if score < _LEAST_PERCENT:
            return super().text(score, digits)
        if score <= 0.99 or digits > 2:
            return f"{100 * score:.{digits}g}%"
        return "over 99.9%" if score > 0.999 else f"{score:.1%}"


@dataclass(frozen=True, kw_only=True)
class ObservedMerit(Merit):
    """A merit of the question's observable, whose runs are those of an algorithm's `observer`."""

    needs_observable: ClassVar[bool] = True

    def harm(self, score: Value) -> Value:
        """The score, with the error at which two in its logarithm are two of its own.

        That matters where it is so small that its error is far larger.
        """
        return Value(score.value).widened(math.log1p(2 * score.relative_error) / 2)


MERITS: dict[str, Merit] = {}


def register(merit: Merit) -> Merit:
    """Offer a merit, under its name, to `find_capacity`, the command line and configs."""
    MERITS[merit.name] = merit
    return merit
