"""The limit that a capacity question sets: on failure, or on infidelity."""

import math
from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import hazard
from qspcap.capacity.fits import Value
from qspcap.errors import InputError, require_range
from qspcap.simulate.quantities import Quantity

# This is the limit that the paper uses in its section 5.
DEFAULT_MAX_FAILURE = 0.1
# A round choice, well above the rounding of the runs.
LEAST_LIMIT = 1e-9
MOST_LIMIT = 0.999999
# The cap on a hazard's relative error. It is a round choice that only keeps an exponential finite.
_MOST_RELATIVE_ERROR = 100


def predicted(answer: Answer, quantity: Quantity) -> Value:
    """An answer's failure or infidelity, with its standard error."""
    if quantity == Quantity.FAILURE:
        return Value(answer.failure, answer.failure_stderr)
    # With no success to measure it in, infidelity is undefined, and can meet no limit.
    if math.isnan(answer.infidelity):
        return Value(1.0)
    return Value(answer.infidelity, answer.infidelity_stderr)


class NoRateError(InputError):
    """The error raised when even the least rate misses the limit."""


class Limit(NamedTuple):
    """The most failure, or the most infidelity, that a run may have."""

    most: float
    quantity: Quantity = Quantity.FAILURE

    @classmethod
    def of(cls, max_failure: float | None, max_infidelity: float | None) -> "Limit":
        """The limit that was asked for, or else the paper's."""
        if max_infidelity is None:
            limit = cls(DEFAULT_MAX_FAILURE if max_failure is None else max_failure)
        elif max_failure is None:
            limit = cls(max_infidelity, Quantity.INFIDELITY)
        else:
            raise InputError("give one limit: the most failure, or the most infidelity")
        require_range(f"the most {limit.quantity} allowed", limit.most, LEAST_LIMIT, MOST_LIMIT)
        return limit

    @property
    def hazard(self) -> float:
        """The limit as a hazard, −log(1 − most)."""
        return -math.log1p(-self.most)

    @property
    def text(self) -> str:
        """The limit in words.

        >>> Limit(0.1).text
        '10% failure'
        """
        return f"{100 * self.most:.6g}% {self.quantity}"

    def is_met(self, answer: Answer, standard_errors: float = 0) -> bool:
        """Whether the answer keeps to the limit, once its hazard is raised by so many errors.

        The hazard is moved in its logarithm, so that it stays positive.
        """
        central = hazard(predicted(answer, self.quantity))
        relative_error = min(central.stderr / (central.value or 1), _MOST_RELATIVE_ERROR)
        return central.value * math.exp(standard_errors * relative_error) <= self.hazard
