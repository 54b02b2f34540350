"""The ticks of a logarithmic axis, however narrow it is.

Within a power of ten or two, Matplotlib labels minor ticks as "4 × 10⁻²", and they run into each
other. Here such an axis gets a few round ticks, which are written as decimals where they can be.
"""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import MaxNLocator, NullFormatter, NullLocator

from qspcap.plots.words import LEAST_PLAIN, MOST_PLAIN, number

# The multiples of each power of ten that may be labelled. The first set that gives enough ticks,
# and not too many, is used.
_MULTIPLES = ((1,), (1, 2, 5), (1, 3), (1, 2, 3, 5, 7))
_FEWEST_TICKS = 3
_MOST_TICKS = 7
# So many letters fit under the narrowest panel, with a space after each label.
_LETTERS_ACROSS = 28
# An axis that would otherwise read "3 × 10⁻²" has decimals down to this.
_LEAST_DECIMAL = 1e-4
# Matplotlib's own ticks do well on an axis of more powers of ten than this.
_MOST_DECADES = 5


def _candidates(low: float, high: float) -> Iterator[list[float]]:
    """Yield sets of round ticks, from powers of ten to evenly spaced ones."""
    exponents = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in _MULTIPLES:
        yield [float(f"{digit}e{power}") for power in exponents for digit in multiples]
    for intervals in (5, 3):
        yield list(MaxNLocator(intervals, steps=[1, 2, 5, 10]).tick_values(low, high))


def _round_ticks(low: float, high: float, *, is_across: bool) -> list[float]:
    """The first set that is neither sparse nor crowded, or else the fullest that is not crowded."""
    sets = [[tick for tick in ticks if low <= tick <= high] for ticks in _candidates(low, high)]
    roomy = [ticks for ticks in sets if len(ticks) <= _MOST_TICKS]
    if is_across:
        roomy = [ticks for ticks in roomy if _letters(ticks) <= _LETTERS_ACROSS]
    return max(roomy, key=lambda ticks: min(len(ticks), _FEWEST_TICKS), default=sets[0])


def _are_decimals(ticks: list[float]) -> bool:
    """Whether to write these without powers of ten."""
    are_powers = all(math.log10(tick).is_integer() for tick in ticks)
    least = LEAST_PLAIN if are_powers else _LEAST_DECIMAL
    return all(least <= tick <= MOST_PLAIN for tick in ticks)


def _letters(ticks: list[float]) -> int:
    """The room that labels need if they are evenly spaced."""
    return len(ticks) * max((len(number(tick)) + 1 for tick in ticks), default=0)


def _with_power(tick: float) -> str:
    mantissa, exponent = f"{tick:.5e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\!\times\!"
    return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def _label_axis(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    if math.log10(high / low) > _MOST_DECADES:
        return
    ticks = _round_ticks(low, high, is_across=isinstance(axis, XAxis))
    if _are_decimals(ticks):
        labels = [f"{tick:g}" for tick in ticks]
    else:
        labels = [_with_power(tick) for tick in ticks]
    axis.set_ticks(ticks, labels)
    axis.set_minor_formatter(NullFormatter())
    if high < 2 * low:
        axis.set_minor_locator(NullLocator())


def label_logarithmic_axes(axes: Axes) -> None:
    """Set the ticks of whichever axes are logarithmic. Call it once their limits are final."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _label_axis(axis)
