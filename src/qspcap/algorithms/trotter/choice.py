"""The best order, scheme and steps: where more gates stop paying for the noise that they add.

With r steps of order k, the formula's own hazard falls as a r^−2k and that of faults grows as b r.
Their sum is least where the first is 1/2k of the second. A search measures a and b, goes to that r,
and repeats, since the power law holds only for short steps. It then tries the neighbours.
A bias falls only as r^−k, and so is least where the first is 1/k of the second.

Over-rotation interferes with the formula's own error, and at just the right steps and rate can
cancel much of it. The search does not count on such luck, and adds the two in amplitude.
"""

from functools import cache
from typing import NamedTuple

from qspcap.algorithms.descent import descend
from qspcap.algorithms.trotter.causes import Causes
from qspcap.circuit.trotter.formula import BLANES_MOAN, MAX_STEPS, Formula, Splitting, splittings
from qspcap.noise.channels import Noise

# All of these are round choices.
# Where further gates do no harm, as with no noise, the search would never stop. So e times as many
# gates must lower the hazard by this fraction.
_PRICE_OF_GATES = 0.01
# Order 4 is most often the best, and once it is known the others may need no search.
_BY_PROMISE = (Splitting(4, BLANES_MOAN), *map(Splitting, (2, 4, 6, 1)))
_MOST_JUMPS = 8


class _Tried(NamedTuple):
    """One formula's hazards."""

    formula: Formula
    own: float
    faults: float
    over_rotation: float
    causes: Causes

    @property
    def score(self) -> float:
        """What the search minimizes."""
        power = self.causes.power
        coherent = (self.own ** (1 / power) + self.over_rotation ** (1 / power)) ** power
        hazard = coherent + self.faults + self.causes.negligible
        return float(hazard * self.formula.stages**_PRICE_OF_GATES)

    def projected(self) -> "_Tried":
        """The steps at which the power laws put the least score, with the hazards they predict.

        With hidden inverses, the hazard of over-rotation hardly depends on the steps.
        """
        order, steps, _ = self.formula
        power = self.causes.power
        fall = power * order
        # The score's rise with the log of the steps is in proportion to them, or else constant.
        rise = self.faults + _PRICE_OF_GATES * (self.over_rotation + self.causes.negligible)
        growth = self.faults / rise
        interference = (self.own * self.over_rotation ** (power - 1)) ** (1 / power)
        factor = max(
            (fall * self.own / rise) ** (1 / (fall + growth)),
            (fall * interference / rise) ** (1 / (order + growth)),
            2 if self.own > self.causes.saturated else 0,
        )
        new_steps = min(MAX_STEPS, max(1, round(steps * factor)))
        ratio = new_steps / steps
        return self._replace(
            formula=self.formula._replace(steps=new_steps),
            own=self.own / ratio**fall,
            faults=self.faults * ratio,
        )


def choose_formula(causes: Causes, tau: float, noise: Noise) -> Formula:
    """The steps of least infidelity, and any order and scheme that the design leaves open."""
    causes = causes.under(tau, noise)

    @cache
    def tried(formula: Formula) -> _Tried:
        faults = sum(causes.fault_hazards(formula, tau, noise).values())
        over_rotation = causes.over_rotation_hazard(formula, tau, noise).value
        return _Tried(formula, causes.own_hazard(formula, tau).value, faults, over_rotation, causes)

    def best_from(start: _Tried) -> _Tried:
        best = start
        for _ in range(_MOST_JUMPS):
            target = best.projected().formula
            if abs(target.steps / best.formula.steps - 1) < causes.resolution:
                break
            jumped = tried(target)
            if jumped.score >= best.score and best.own < causes.saturated:
                break
            best = jumped
        near = min(start, best, key=lambda run: run.score).formula

        def with_steps(steps: int) -> _Tried:
            return tried(near._replace(steps=steps))

        stride = max(1, round(2 * causes.resolution * near.steps))
        steps = descend(
            lambda steps: with_steps(steps).score, near.steps, (1, MAX_STEPS), stride, growth=2
        )
        return with_steps(steps)

    allowed = splittings(causes.design.trotter_order, causes.design.trotter_scheme)
    first, *others = sorted(allowed, key=_BY_PROMISE.index)
    best = best_from(tried(causes.first_guess(first, tau)))
    for splitting in others:
        if splitting.order == 1 and _least_at_order_1(causes, tau, noise) > 2 * best.score:
            continue
        faults_of_one_step = sum(
            causes.fault_hazards(Formula.of(splitting, 1), 0.0, noise).values()
        )
        if faults_of_one_step >= best.score:
            continue
        start = tried(causes.first_guess(splitting, tau))
        if _is_worth_a_search(start, best):
            best = min(best, best_from(start), key=lambda run: run.score)
    return best.formula


def _least_at_order_1(causes: Causes, tau: float, noise: Noise) -> float:
    """The score to hope for, without compiling it: a sweep has at least half a stage's faults."""
    guess = causes.first_guess(Splitting(1), tau)
    faults = sum(causes.fault_hazards(guess._replace(order=2), tau, noise).values()) / 2
    return _Tried(guess, causes.own_hazard(guess, tau).value, faults, 0.0, causes).projected().score


def _is_worth_a_search(start: _Tried, best: _Tried) -> bool:
    """Whether another splitting could win. The margins allow for a poor projection."""
    hoped = start.projected()
    has_fewer_gates = hoped.formula.stages < 1.5 * best.formula.stages
    return has_fewer_gates or hoped.score < 0.8 * best.score
