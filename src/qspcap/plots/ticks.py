"""The ticks of a logarithmic axis, however narrow it is.

Within a power of ten or two, Matplotlib labels minor ticks as "4 × 10⁻²", and they run into each
other. Here such an axis gets a few round ticks, which are written as decimals where they can be.
"""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import MaxNLocator, NullFormatter, NullLocator

from qspcap.plots.words import LEAST_PLAIN, MOST_PLAIN

# The multiples of each power of ten that may be labelled. The first set that gives enough ticks,
# and not too many, is used.
_MULTIPLES = ((1,), (1, 2, 5), (1, 3), (1, 2, 3, 5, 7), (1, 1.5, 2, 3, 5, 7))
_FEWEST_TICKS = 3
_MOST_TICKS = 7
# So many letters fit under the narrowest panel, and so many lines beside one.
_LETTERS_ACROSS = 27
_LINES_DOWN = 12
# An axis that would otherwise read "3 × 10⁻²" has decimals down to this.
_LEAST_DECIMAL = 1e-4
# Matplotlib's own ticks do well on an axis of more powers of ten than this.
_MOST_DECADES = 4
# A narrower axis is widened, or values that differ only by rounding would fill it.
_NARROWEST_RATIO = 1.01


def _candidates(low: float, high: float) -> Iterator[list[float]]:
    """Yield sets of round ticks, from powers of ten to evenly spaced ones, and last only two."""
    exponents = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)

    def on_axis(ticks: Iterable[float]) -> list[float]:
        return [tick for tick in ticks if low <= tick <= high]

    def evenly_spaced(intervals: int) -> list[float]:
        return on_axis(MaxNLocator(intervals, steps=[1, 2, 5, 10]).tick_values(low, high))

    for multiples in _MULTIPLES:
        yield on_axis(float(f"{digit}e{power}") for power in exponents for digit in multiples)
    yield evenly_spaced(5)
    yield evenly_spaced(3)
    first, *_, last = evenly_spaced(10)
    yield [first, last]


def _round_ticks(low: float, high: float, *, is_across: bool) -> list[float]:
    """The first set that is neither sparse nor crowded, or else the fullest that is not crowded."""

    def is_roomy(ticks: list[float]) -> bool:
        rooms = [_room(label, is_across=is_across) for label in _labels(ticks)]
        places = [math.log(tick / low, high / low) for tick in ticks]
        gaps = zip(pairwise(places), pairwise(rooms), strict=True)
        are_apart = all(right - left >= sum(both) / 2 for (left, right), both in gaps)
        return are_apart and len(ticks) <= _MOST_TICKS

    roomy = filter(is_roomy, _candidates(low, high))
    return max(roomy, key=lambda ticks: min(len(ticks), _FEWEST_TICKS), default=[])


def _room(label: str, *, is_across: bool) -> float:
    """The share of an axis that a label needs, with a space after it."""
    if not is_across:
        return 1 / _LINES_DOWN
    letters = len(re.findall(r"[\d.-]|times", label))
    return (letters + 1) / _LETTERS_ACROSS


def _labels(ticks: list[float]) -> list[str]:
    """Write all the ticks as decimals, or else all with powers of ten."""
    are_powers = all(math.log10(tick).is_integer() for tick in ticks)
    least = LEAST_PLAIN if are_powers else _LEAST_DECIMAL
    if all(least <= tick <= MOST_PLAIN for tick in ticks):
        return [f"{tick:g}" for tick in ticks]
    return [_with_power(tick) for tick in ticks]


def _with_power(tick: float) -> str:
    mantissa, exponent = f"{tick:.5e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\!\times\!"
    return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def _label_axis(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    if math.log10(high / low) > _MOST_DECADES:
        return
    if high < _NARROWEST_RATIO * low:
        low, high = low / _NARROWEST_RATIO, high * _NARROWEST_RATIO
        axis.set_view_interval(low, high)
    ticks = _round_ticks(low, high, is_across=isinstance(axis, XAxis))
    axis.set_ticks(ticks, _labels(ticks))
    axis.set_minor_formatter(NullFormatter())
    if high < 2 * low:
        axis.set_minor_locator(NullLocator())


def label_logarithmic_axes(axes: Axes) -> None:
    """Set the ticks of whichever axes are logarithmic. Call it once their limits are final."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _label_axis(axis)
