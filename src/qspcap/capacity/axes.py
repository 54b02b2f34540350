"""The values of size, rate, time and scale that a search may try. All are round choices."""

import math
from typing import NamedTuple

from qspcap.algorithms.question import Sought
from qspcap.values import DOWN, UP, rounded


class Axis(NamedTuple):
    """The values that a search may try.

    Attributes:
        least: The least of them.
        most: The greatest.
        stride: The longest step, in the logarithm.
        tolerance: The fraction to which the limit is found.
        spacing: If it is not 0, the values are whole multiples of this.
        digits: The most that a value has, so that one that is printed is the very one tried.
        power: The power of the value with which harm usually rises.
        steepest: The greatest such power, where harm may dip. A series' error is steep in time.
    """

    least: float
    most: float
    stride: float
    tolerance: float = 0
    spacing: int = 0
    digits: int = 17
    power: float = 1
    steepest: float = 4

    def moved(self, value: float, step: float) -> float:
        """The value after a step in its logarithm, and no nearer than its neighbour."""
        moved = value * math.exp(max(-self.stride, min(self.stride, step)))
        if self.spacing:
            places = round((moved - value) / self.spacing) or math.copysign(1, step)
            moved = value + places * self.spacing
        moved = rounded(moved, self.digits, UP if step > 0 else DOWN)
        return max(self.least, min(self.most, moved))


AXES = {
    # 300 sites are far beyond the calibration's runs.
    Sought.SIZE: Axis(least=2, most=300, stride=2, spacing=1, power=3),
    # At a rate of 0.5 a flipped qubit is wholly random.
    Sought.RATE: Axis(least=1e-30, most=0.5, stride=10, tolerance=1e-6),
    # The least depth serves for times well over the least, and at the most, the best depth is near
    # the greatest that can be built.
    Sought.TIME: Axis(least=1e-3, most=1e5, stride=2, tolerance=1e-3, digits=4, steepest=8),
    Sought.SCALE: Axis(least=1e-20, most=1, stride=10, tolerance=1e-3),
}
# Chains of 2 and 3 sites can do far worse than longer ones.
FIRST_SIZE = 4
