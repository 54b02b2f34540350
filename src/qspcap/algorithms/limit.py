"""The limit that a capacity question sets on one figure of merit."""

import math
from typing import NamedTuple

from qspcap.algorithms.merits import MERITS
from qspcap.algorithms.merits.failure import FAILURE
from qspcap.algorithms.merits.merit import Merit
from qspcap.algorithms.run import Run
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError, require_choice, require_range
from qspcap.values import Value

# A gap of fewer standard errors than this is not called clear. It is the usual choice.
CLEAR_GAP = 2


class Limit(NamedTuple):
    """The most that a run may score. The default is that of the paper's section 5."""

    most: float = 0.1
    merit: Merit = FAILURE

    @classmethod
    def of(cls, **limits: float | None) -> "Limit":
        """The limit among arguments such as `max_failure`, of which at most one is not None."""
        merits = {f"max_{name}": merit for name, merit in MERITS.items()}
        for argument in limits:
            require_choice("argument", argument, merits)
        given = [cls(most, merits[name]) for name, most in limits.items() if most is not None]
        if len(given) > 1:
            choices = ", or ".join(f"the most {limit.merit.name}" for limit in given)
            raise InputError(f"give one limit: {choices}")
        for most, merit in given:
            require_range(f"the most {merit.name} allowed", most, merit.least, merit.most)
        return given[0] if given else cls()

    @property
    def harm(self) -> float:
        """The harm of a run that is just at the limit."""
        return self.merit.harm(Value(self.most)).value

    @property
    def text(self) -> str:
        """The limit in words.

        >>> Limit().text
        '10% failure'
        """
        most, name = self.merit.text(self.most, 6), self.merit.name
        return f"a {name} of {most}" if self.merit.needs_observable else f"{most} {name}"

    def applied_to(self, construction: str) -> "Limit":
        """The limit that this construction is held to. One that never fails has a stand-in."""
        if CONSTRUCTIONS[construction].post_selected:
            return self
        return self._replace(merit=self.merit.stand_in or self.merit)

    def excess(self, run: Run) -> Value:
        """The logarithm of the run's harm over the limit's. It passes if this is not above 0."""
        return self.merit.harm(self.merit.score(run)).logarithm().minus(Value(math.log(self.harm)))

    def is_met(self, run: Run, standard_errors: float = 0) -> bool:
        """Whether the run keeps to the limit, once its harm is raised by so many errors."""
        excess = self.excess(run)
        return excess.value + standard_errors * excess.stderr <= 0
