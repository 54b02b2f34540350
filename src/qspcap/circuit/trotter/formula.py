"""The order in which a product formula applies the groups H_1, ..., H_G, and for how long.

A *sweep* F(δ) = exp(−iδH_G) ··· exp(−iδH_1) applies each group once, and B(δ) is the same backward.
One step of length δ is, at orders 1 and 2 and then by Suzuki's recursion (J. Math. Phys. 32, 400),

    S_1(δ) = F(δ),    S_2(δ) = B(δ/2) F(δ/2),
    S_k(δ) = S_(k−2)(uδ)² S_(k−2)((1 − 4u)δ) S_(k−2)(uδ)²,    u = 1 / (4 − 4^(1/(k−1))).

Blanes and Moan's step of order 4 (J. Comput. Appl. Math. 142, 313) is B(c_12 δ) ··· F(c_1 δ), with
lengths that minimize its leading error. Written in sweeps, it holds for any number of groups
(Ostmeyer, arXiv:2211.02691).

After r steps of δ = t/r, the error of order k falls as r^−k, and so the infidelity as r^−2k. A
*layer* is one of these exponentials. A *stage* is a sweep there and back, or at order 1 one sweep.
"""

import operator
from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from qspcap.errors import InputError, require_choice

SUZUKI = "suzuki"
BLANES_MOAN = "blanes-moan"
SCHEMES = (SUZUKI, BLANES_MOAN)
ORDERS = (1, 2, 4, 6)
# A round choice, far more steps than any device could run.
MAX_STEPS = 10_000_000


class Splitting(NamedTuple):
    """How one step is divided among the groups."""

    order: int
    scheme: str = SUZUKI

    @property
    def name(self) -> str:
        """Its key in a stored table."""
        return str(self.order) if self.scheme == SUZUKI else self.scheme


def _suzuki_sweeps(order: int) -> list[float]:
    if order <= 2:
        return [1 / order] * order
    u = 1 / (4 - 4 ** (1 / (order - 1)))
    inner = _suzuki_sweeps(order - 2)
    return [scale * length for scale in (u, u, 1 - 4 * u, u, u) for length in inner]


def _blanes_moan_sweeps() -> list[float]:
    """Two groups act in turn for the published a_1, b_1, a_2, ..., and each spans two sweeps."""
    a = (0.0792036964311957, 0.353172906049774, -0.0420650803577195)
    b = (0.209515106613362, -0.143851773179818)
    layers = (a[0], b[0], a[1], b[1], a[2], 0.5 - sum(b))
    half = list(accumulate(layers, lambda sweep, layer: layer - sweep))
    return half + half[::-1]


# The lengths of a step's sweeps, which go forward and backward in turn. The default comes first.
_SWEEPS = {
    **{Splitting(order): _suzuki_sweeps(order) for order in (2, 1, 4, 6)},
    Splitting(4, BLANES_MOAN): _blanes_moan_sweeps(),
}
SPLITTINGS = tuple(_SWEEPS)


def splittings(order: int | None, scheme: str | None) -> list[Splitting]:
    """Those that have this order and scheme, where None allows any. The first is the default.

    An order with no scheme is one of Suzuki's.

    >>> splittings(None, "blanes-moan"), splittings(4, None)
    ([Splitting(order=4, scheme='blanes-moan')], [Splitting(order=4, scheme='suzuki')])
    """
    if scheme is not None:
        require_choice("Trotter scheme", scheme, SCHEMES)
    elif order is not None:
        scheme = SUZUKI
    found = [
        one for one in SPLITTINGS if order in (None, one.order) and scheme in (None, one.scheme)
    ]
    if not found:
        raise InputError(
            f"the {scheme} scheme has no formula of order {order}: leave out the order"
        )
    return found


class Formula(NamedTuple):
    """A product formula's order, its number of steps, and its scheme."""

    order: int
    steps: int
    scheme: str = SUZUKI

    @classmethod
    def of(cls, splitting: Splitting, steps: int) -> "Formula":
        """So many steps of one splitting."""
        return cls(splitting.order, steps, splitting.scheme)

    @property
    def splitting(self) -> Splitting:
        """How each of its steps is divided."""
        return Splitting(self.order, self.scheme)

    @property
    def stages(self) -> int:
        """The number of stages in all the steps, to which the count of gates is proportional.

        >>> Formula(order=6, steps=2).stages, Formula(4, 2, "blanes-moan").stages
        (50, 12)
        """
        return self.steps * max(1, len(_SWEEPS[self.splitting]) // 2)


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


def step_layers(splitting: Splitting, groups: int) -> list[Layer]:
    """The layers of one step in the order in which they act, with neighbours of one group merged.

    >>> step_layers(Splitting(2), 2)
    [Layer(group=0, fraction=0.5), Layer(group=1, fraction=1.0), Layer(group=0, fraction=0.5)]
    """
    layers: list[Layer] = []
    for number, length in enumerate(_SWEEPS[splitting]):
        for group in reversed(range(groups)) if number % 2 else range(groups):
            fraction = length
            if layers and layers[-1].group == group:
                fraction += layers.pop().fraction
            layers.append(Layer(group, fraction))
    return layers


def merged_layers(
    splitting: Splitting, groups: int, number: int, *, is_last: bool
) -> list[tuple[Layer, bool]]:
    """The layers of the step of this number in a circuit, and whether each is mirrored.

    A symmetric step leaves its closing layer to the next step, if there is one.
    """
    layers = step_layers(splitting, groups)
    closing = [layers.pop()] if len(layers) > groups else []
    # Only the parity of a group's earlier layers matters, so one step stands for an odd number.
    earlier = Counter(layer.group for layer in layers if number % 2)
    if closing and number > 0:
        layers[0] = layers[0]._replace(fraction=layers[0].fraction + closing[0].fraction)
    merged = []
    for layer in layers + closing * is_last:
        merged.append((layer, earlier[layer.group] % 2 == 1))
        earlier[layer.group] += 1
    return merged
