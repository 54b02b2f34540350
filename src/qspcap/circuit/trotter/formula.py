"""The order in which a product formula applies the groups H_1, ..., H_G, and for how long.

One step of length δ is, at orders 1 and 2 and then by Suzuki's recursion (J. Math. Phys. 32, 400),

    S_1(δ) = exp(−iδH_G) ··· exp(−iδH_1),
    S_2(δ) = exp(−iδH_1/2) ··· exp(−iδH_G) ··· exp(−iδH_1/2),
    S_k(δ) = S_(k−2)(uδ)² S_(k−2)((1 − 4u)δ) S_(k−2)(uδ)²,    u = 1 / (4 − 4^(1/(k−1))).

After r steps of δ = t/r, the error of order k falls as r^−k, and so the infidelity as r^−2k. A
*layer* is one of these exponentials. A *stage* is one S_2, or at order 1 one S_1.
"""

import operator
from typing import NamedTuple

from qspcap.errors import InputError

ORDERS = (1, 2, 4, 6)
DEFAULT_ORDER = 2
# A round choice, far more steps than any device could run.
MAX_STEPS = 10_000_000


class Formula(NamedTuple):
    """A product formula's order, and its number of steps."""

    order: int
    steps: int

    @property
    def stages(self) -> int:
        """The number of stages in all the steps, to which the count of gates is proportional.

        >>> Formula(order=6, steps=2).stages
        50
        """
        return self.steps * len(_stage_lengths(self.order))


class Layer(NamedTuple):
    """The evolution under one group, for this fraction of a step. The fraction may be negative."""

    group: int
    fraction: float


def check_steps(steps: int) -> None:
    """Raise InputError unless this is a whole number of steps within the limit."""
    try:
        is_valid = 1 <= operator.index(steps) <= MAX_STEPS
    except TypeError:
        is_valid = False
    if not is_valid:
        raise InputError(f"depth must be a number of steps from 1 to {MAX_STEPS:,}, not {steps}")


def _stage_lengths(order: int) -> list[float]:
    if order <= 2:
        return [1.0]
    u = 1 / (4 - 4 ** (1 / (order - 1)))
    inner = _stage_lengths(order - 2)
    return [scale * length for scale in (u, u, 1 - 4 * u, u, u) for length in inner]


def step_layers(order: int, groups: int) -> list[Layer]:
    """The layers of one step in the order in which they act, with neighbours of one group merged.

    >>> step_layers(2, 2)
    [Layer(group=0, fraction=0.5), Layer(group=1, fraction=1.0), Layer(group=0, fraction=0.5)]
    """
    if order == 1:
        return [Layer(group, 1.0) for group in range(groups)]
    there_and_back = [*range(groups), *reversed(range(groups))]
    layers: list[Layer] = []
    for length in _stage_lengths(order):
        for group in there_and_back:
            fraction = length / 2
            if layers and layers[-1].group == group:
                fraction += layers.pop().fraction
            layers.append(Layer(group, fraction))
    return layers
