"""The floors under which terms are dropped, when noise alters every gate.

A gate over-rotated by a relative angle ε splits each term into a large one and one of order ε, so
that an exact block has exponentially many. Dropping those under a floor keeps the orders in ε that
matter. docs/method.md says why each floor has its form.

The coefficients below are empirical. Those of a rough run were each raised until failure moved by
about half a percent, on chains of 7 to 50 spins. benchmarks/truncation.py measures the error that
is left, and the error bars include it.
"""

import math
from typing import NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise

# A weight under this is rounding in double precision, and is dropped even from an exact run.
ROUNDING = 1e-15
# The order at which nothing else is dropped.
EXACT_ORDER = 3
# A term this large is a gate's or a fault's doing, not a leak, and is followed into any sector.
# It is a round choice between the two: ε is 0.01 at a rate of 1e-4.
STRONG = 0.05

# Within the clean sector, in units of ε². Terms of second order are needed to keep the norm.
_CLEAN_FLOOR = 0.02
_ROUGH_CLEAN_FLOOR = 0.2
# The same under amplitude damping, in units of its rate; and a cap on both, whatever the noise.
_DAMPING_FLOOR = 1e-4
_HIGHEST_CLEAN_FLOOR = 1e-5
# On leaks and returns, in units of ε. They are of first order.
_LEAK_FLOOR = 0.005
_ROUGH_LEAK_FLOOR = 0.05
_LONG_ROUGH_LEAK_FLOOR = 0.015
# Within a dirty sector, in units of 1 / depth, since a dropped term is missed in every query.
_DIRTY_FLOOR = 0.005
_ROUGH_DIRTY_FLOOR = 0.25
# In units of ε: just over π / 2, by which one over-rotated X gate errs.
_ONE_GATE = 2
# A run is *long* past this value of ε × depth. There the errors that build up within a dirty sector
# change how leaks interfere, and the floors must be finer.
_LONG_RUN = 0.33
# While a long run is compiled coarsely, terms are carried down to this, in units of ε².
_COARSE_CARRIED_FLOOR = 8


class Truncation(NamedTuple):
    """The least size of weight that is kept, for each kind of term.

    Attributes:
        clean: Within the clean sector.
        dirty: Within one dirty sector.
        leak: From one sector to another.
        leak_order: Which leaks are followed at all: see `Method`.
        mixers: Within a dirty sector, for gates on `ctl` and `phs` alone. It is above zero only
            in a rough run.
        carried: While a piece is compiled, small terms may still add up to one that is kept. So
            they are carried down to their sector's least floor, or to this if it is less.
    """

    clean: float = ROUNDING
    dirty: float = ROUNDING
    leak: float = ROUNDING
    leak_order: int = EXACT_ORDER
    mixers: float = 0
    carried: float = math.inf

    @property
    def is_rough(self) -> bool:
        """Whether dirty sectors are held in single precision."""
        return self.mixers > 0


EXACT = Truncation()
# For reading the structure of ideal gates. It is a hundred times `ROUNDING`, so that what a long
# block's rounding adds up to is not taken for a term.
IDEAL = Truncation(clean=1e-13)


def _least_angle(noise: Noise) -> float:
    """ε, or the least of them if several channels over-rotate."""
    return min((channel.epsilon for channel in noise.active("over-rotation")), default=0)


def _clean_floor(noise: Noise, coefficient: float) -> float:
    floors = [coefficient * channel.epsilon**2 for channel in noise.active("over-rotation")]
    floors += [_DAMPING_FLOOR * channel.rate for channel in noise.active("amplitude-damping")]
    return max(ROUNDING, min(_HIGHEST_CLEAN_FLOOR, *floors))


def truncation_at(noise: Noise, leak_order: int, depth: int) -> Truncation:
    """The floors for an order in full."""
    clean = _clean_floor(noise, _CLEAN_FLOOR)
    leak = max(clean, _LEAK_FLOOR * _least_angle(noise))
    dirty = max(clean, min(leak, _DIRTY_FLOOR / max(1, depth)))
    return Truncation(clean=clean, dirty=dirty, leak=leak, leak_order=leak_order)


def rough_truncation(
    noise: Noise, leak_order: int, circuit: Circuit, *, coarse: bool
) -> Truncation:
    """The floors for a rough run, whose dirty sectors keep only errors that add up over the depth.

    The terms that are kept still lose weight to those that are not, and what is lost counts as
    failure. So a dirty sector treats its own errors as order 0 treats leaks. Its floor must fall as
    1 / depth: errors that are kept without their products are not unitary, and grow exponentially.
    """
    angle, depth = _least_angle(noise), circuit.depth
    if angle * depth > _LONG_RUN:
        clean = _clean_floor(noise, _CLEAN_FLOOR)
        leak = _LONG_ROUGH_LEAK_FLOOR * angle
        carried = max(clean, _COARSE_CARRIED_FLOOR * angle**2 if coarse else angle**2)
    else:
        clean = _clean_floor(noise, _ROUGH_CLEAN_FLOOR)
        leak = _ROUGH_LEAK_FLOOR * angle
        carried = math.inf
    dirty = min(STRONG, _ROUGH_DIRTY_FLOOR / max(1, depth))
    return Truncation(
        clean=clean,
        dirty=dirty,
        leak=max(clean, leak),
        leak_order=leak_order,
        mixers=min(dirty, _ONE_GATE * angle),
        carried=carried,
    )
