"""The best order and number of steps: where more gates stop paying for the noise that they add.

With r steps of order k, the formula's own hazard falls as a r^−2k and that of faults grows as b r.
Their sum is least where the first is 1/2k of the second. A search measures a and b, goes to that r,
and repeats, since the power law holds only for short steps. It then tries the neighbours.

Over-rotation can cancel part of the formula's own error, at one number of steps and one rate. The
search does not count on that, and adds the two hazards.
"""

from functools import cache
from typing import NamedTuple

from qspcap.capacity.trotter.model import Model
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
    """One formula's hazards. `growing` is the derivative of `noise` by the log of the steps."""

    formula: Formula
    own: float
    noise: float
    growing: float

    @property
    def score(self) -> float:
        """What the search minimizes."""
        hazard = self.own + self.noise + _NEGLIGIBLE_HAZARD
        return float(hazard * self.formula.stages**_PRICE_OF_GATES)

    def projected(self) -> "_Tried":
        """The steps at which the power laws put the least score, with the hazards they predict."""
        order, steps = self.formula
        rising = self.growing + _PRICE_OF_GATES * (self.noise + _NEGLIGIBLE_HAZARD)
        # The part that rises is either in proportion to the steps, or constant.
        exponent = 2 * order + self.growing / rising
        factor = (2 * order * self.own / rising) ** (1 / exponent)
        if self.own > _SATURATED:
            factor = max(2, factor)
        new_steps = min(MAX_STEPS, max(1, round(steps * factor)))
        ratio = new_steps / steps
        return _Tried(
            Formula(order, new_steps),
            own=self.own / ratio ** (2 * order),
            noise=max(0.0, self.noise + self.growing * (ratio - 1)),
            growing=self.growing * ratio,
        )


def choose_formula(model: Model, tau: float, noise: Noise) -> Formula:
    """The steps of least infidelity, and the order too unless the model's design fixes that."""

    @cache
    def tried(formula: Formula) -> _Tried:
        faults = sum(model.fault_hazards(formula, noise).values())
        over_rotation = model.over_rotation_hazard(formula, tau, noise).value
        # Without hidden inverses, the over-rotations of all the steps add in amplitude.
        growing = faults if model.design.turns_back else faults + 2 * over_rotation
        return _Tried(
            formula, model.own_hazard(formula, tau).value, faults + over_rotation, growing
        )

    def best_from(start: _Tried) -> _Tried:
        path = [start]
        for _ in range(_MOST_JUMPS):
            target = path[-1].projected().formula
            if any(abs(target.steps / run.formula.steps - 1) < model.resolution for run in path):
                break
            path.append(tried(target))
        best = min(path, key=lambda run: run.score)
        order, steps = best.formula
        stride = max(1, round(2 * model.resolution * steps))
        for change in (stride, -stride):
            while 1 <= (steps := best.formula.steps + change) <= MAX_STEPS:
                neighbour = tried(Formula(order, steps))
                if neighbour.score >= best.score:
                    break
                best = neighbour
        return best

    fixed_order = model.design.trotter_order
    first_order, *other_orders = (fixed_order,) if fixed_order else _ORDERS_BY_PROMISE
    best = best_from(tried(model.first_guess(first_order, tau)))
    for order in other_orders:
        faults_of_one_step = sum(model.fault_hazards(Formula(order, 1), noise).values())
        if faults_of_one_step >= best.score:
            continue
        start = tried(model.first_guess(order, tau))
        if _is_worth_a_search(start, best):
            best = min(best, best_from(start), key=lambda run: run.score)
    return best.formula


def _is_worth_a_search(start: _Tried, best: _Tried) -> bool:
    """Whether another order could win. The margins, for a poor projection, are round choices."""
    hoped = start.projected()
    has_fewer_gates = hoped.formula.stages < 1.5 * best.formula.stages
    return has_fewer_gates or hoped.score < 0.8 * best.score
