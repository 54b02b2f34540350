"""Going downhill to the best depth of QSP, or the best steps of a product formula."""

import math
from collections.abc import Callable
from functools import cache


def descend(
    harm_at: Callable[[int], float],
    start: int,
    bounds: tuple[int, int],
    stride: int,
    growth: int = 1,
) -> int:
    """A local minimum between the bounds, sought first upward from `start` and then downward.

    The stride is multiplied by `growth` while it gains, and otherwise starts afresh.

    >>> descend(lambda depth: abs(depth - 21), 8, (2, 100), stride=2)
    20
    >>> descend(lambda steps: abs(steps - 3.1), 9, (1, 100), stride=1, growth=2)
    3
    """
    least, most = bounds
    harm = cache(lambda depth: harm_at(depth) if least <= depth <= most else math.inf)
    best, settled = start, None
    # A long stride can pass over the minimum, so the search goes on until neither way gains.
    while best != settled:
        settled = best
        for direction in (1, -1):
            step = stride
            while True:
                if harm(best + direction * step) < harm(best):
                    best, step = best + direction * step, growth * step
                elif step > stride:
                    step = stride
                else:
                    break
    return best
