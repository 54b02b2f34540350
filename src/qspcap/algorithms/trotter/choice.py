"""The best order and number of steps: where more gates stop paying for the noise that they add.

With r steps of order k, the formula's own hazard falls as a r^−2k and that of faults grows as b r.
Their sum is least where the first is 1/2k of the second. A search measures a and b, goes to that r,
and repeats, since the power law holds only for short steps. It then tries the neighbours.

Over-rotation interferes with the formula's own error, and at just the right steps and rate can
cancel much of it. The search does not count on such luck, and adds the two in amplitude.
"""

import math
from functools import cache
from typing import NamedTuple

from qspcap.algorithms.descent import descend
from qspcap.algorithms.trotter.causes import Causes
from qspcap.circuit.trotter.formula import MAX_STEPS, Formula
from qspcap.noise.channels import Noise

# All of these are round choices.
# Where further gates do no harm, as with no noise, the search would never stop. So e times as many
# gates must lower the hazard by this fraction, and a hazard below the next figure counts as none.
_PRICE_OF_GATES = 0.01
_NEGLIGIBLE_HAZARD = 1e-13
# Order 4 is most often the best, and once it is known the others may need no search.
_ORDERS_BY_PROMISE = (4, 2, 6, 1)
_MOST_JUMPS = 8
# Past this hazard an error has saturated, and says only that the steps are far too long.
_SATURATED = 1.0


class _Tried(NamedTuple):
    """One formula's hazards."""

    formula: Formula
    own: float
    faults: float
    over_rotation: float

    @property
    def score(self) -> float:
        """What the search minimizes."""
        coherent = (math.sqrt(self.own) + math.sqrt(self.over_rotation)) ** 2
        hazard = coherent + self.faults + _NEGLIGIBLE_HAZARD
        return float(hazard * self.formula.stages**_PRICE_OF_GATES)

    def projected(self) -> "_Tried":
        """The steps at which the power laws put the least score, with the hazards they predict.

        With hidden inverses, the hazard of over-rotation hardly depends on the steps.
        """
        order, steps = self.formula
        # The score's rise with the log of the steps is in proportion to them, or else constant.
        rise = self.faults + _PRICE_OF_GATES * (self.over_rotation + _NEGLIGIBLE_HAZARD)
        power = self.faults / rise
        interference = math.sqrt(self.own * self.over_rotation)
        factor = max(
            (2 * order * self.own / rise) ** (1 / (2 * order + power)),
            (2 * order * interference / rise) ** (1 / (order + power)),
            2 if self.own > _SATURATED else 0,
        )
        new_steps = min(MAX_STEPS, max(1, round(steps * factor)))
        ratio = new_steps / steps
        return self._replace(
            formula=Formula(order, new_steps),
            own=self.own / ratio ** (2 * order),
            faults=self.faults * ratio,
        )


def choose_formula(causes: Causes, tau: float, noise: Noise) -> Formula:
    """The steps of least infidelity, and the order too unless the design fixes that."""

    @cache
    def tried(formula: Formula) -> _Tried:
        faults = sum(causes.fault_hazards(formula, noise).values())
        over_rotation = causes.over_rotation_hazard(formula, tau, noise).value
        return _Tried(formula, causes.own_hazard(formula, tau).value, faults, over_rotation)

    def best_from(start: _Tried) -> _Tried:
        best = start
        for _ in range(_MOST_JUMPS):
            target = best.projected().formula
            if abs(target.steps / best.formula.steps - 1) < causes.resolution:
                break
            jumped = tried(target)
            if jumped.score >= best.score and best.own < _SATURATED:
                break
            best = jumped
        order, near = min(start, best, key=lambda run: run.score).formula
        stride = max(1, round(2 * causes.resolution * near))
        steps = descend(
            lambda steps: tried(Formula(order, steps)).score, near, (1, MAX_STEPS), stride, growth=2
        )
        return tried(Formula(order, steps))

    fixed_order = causes.design.trotter_order
    first_order, *other_orders = (fixed_order,) if fixed_order else _ORDERS_BY_PROMISE
    best = best_from(tried(causes.first_guess(first_order, tau)))
    for order in other_orders:
        faults_of_one_step = sum(causes.fault_hazards(Formula(order, 1), noise).values())
        if faults_of_one_step >= best.score:
            continue
        start = tried(causes.first_guess(order, tau))
        if _is_worth_a_search(start, best):
            best = min(best, best_from(start), key=lambda run: run.score)
    return best.formula


def _is_worth_a_search(start: _Tried, best: _Tried) -> bool:
    """Whether another order could win. The margins, for a poor projection, are round choices."""
    hoped = start.projected()
    has_fewer_gates = hoped.formula.stages < 1.5 * best.formula.stages
    return has_fewer_gates or hoped.score < 0.8 * best.score
