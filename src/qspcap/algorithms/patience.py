"""How long an answer may spend on simulation.

The seconds are those of the cost models in `simulate/`, for one core. Nothing is timed, so an
answer is given or refused alike on every machine.
"""

import math
from dataclasses import dataclass

from qspcap.errors import InputError


class TooSlowError(InputError):
    """The refusal of runs that would take longer than was allowed."""


@dataclass
class Patience:
    """An allowance of time.

    Attributes:
        seconds: The whole allowance.
        advice: How a user can allow more.
        spent: The seconds used so far.
    """

    seconds: float = math.inf
    advice: str = ""
    spent: float = 0.0

    def allows(self, seconds: float) -> bool:
        """Whether this much more time is left."""
        return self.spent + seconds <= self.seconds

    def require(self, seconds: float, complaint: str) -> None:
        """Raise TooSlowError unless it is."""
        if not self.allows(seconds):
            raise TooSlowError(f"{complaint} ({self.advice})")

    def spend(self, seconds: float, complaint: str, *, to_follow: float = 0.0) -> None:
        """Use up this much time, if that and the time `to_follow` are left."""
        self.require(seconds + to_follow, complaint)
        self.spent += seconds
