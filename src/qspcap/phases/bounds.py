"""Three sizes for the error of the depth-m series of exp(-i tau sin(theta)).

true <= numerical <= asymptotic, the last for tau <= m/2. All come from the omitted Bessel
tail: the paper's finite sums are the same quantity, but cancel to noise below 1e-15.
"""

import math
import operator
from bisect import bisect_left
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qspcap.errors import InputError, require_range

MAX_DEPTH = 250_000
MAX_TAU = 1_000_000
MIN_EPSILON = 1e-250


def check_tau(tau: float) -> None:
    require_range("tau", tau, -MAX_TAU, MAX_TAU)


def check_depth(depth: int) -> None:
    try:
        valid = operator.index(depth) >= 2 and depth % 2 == 0
    except TypeError:
        valid = False
    if not valid:
        raise InputError(f"depth must be an even number, 2 or more, not {depth}")
    if depth > MAX_DEPTH:
        raise InputError(f"depth {depth:,} is over the limit of {MAX_DEPTH:,}")


def last_order(tau: float, first: int) -> int:
    """An order beyond which J_k(tau) is under 1e-18 of every tail that starts by `first`."""
    return max(first, math.ceil(abs(tau))) + 30 + math.ceil(13 * abs(tau) ** (1 / 3))


def _tail(tau: float, depth: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    from scipy.special import jv  # slow to import, and most jobs do not need it

    orders = np.arange(depth // 2 + 1, last_order(tau, depth // 2 + 1))
    return orders, jv(orders, abs(tau))


def numerical_bound(tau: float, depth: int) -> float:
    """The paper's ε_num. Summing sizes keeps it a bound for tau > m/2, where signs vary.

    >>> f"{numerical_bound(20, 64):.3e}"
    '1.235e-05'
    """
    check_tau(tau)
    check_depth(depth)
    return _tail_size(float(tau), operator.index(depth))


# Planning a study, or searching for a depth, asks for the same few bounds many times.
@lru_cache(maxsize=4096)
def _tail_size(tau: float, depth: int) -> float:
    sizes = np.abs(_tail(tau, depth)[1])
    return 2 * math.hypot(sizes[::2].sum(), sizes[1::2].sum())


def asymptotic_bound(tau: float, depth: int) -> float:
    """The paper's closed form ε_asy, before Stirling's approximation."""
    check_tau(tau)
    check_depth(depth)
    if tau == 0:
        return 0.0
    order = depth // 2 + 1
    exponent = order * (math.log(abs(tau)) - math.log(2)) - math.lgamma(order + 1)
    return 8 / 3 * math.exp(exponent) * math.hypot(1, tau / depth) if exponent < 690 else math.inf


def true_error(tau: float, depth: int) -> float:
    """The paper's ε_ja: the largest size of the omitted tail over theta."""
    from scipy.optimize import minimize_scalar

    check_tau(tau)
    check_depth(depth)
    orders, values = _tail(tau, depth)
    even = orders % 2 == 0

    def size(theta: float) -> float:
        waves = values * np.where(even, np.cos(orders * theta), np.sin(orders * theta))
        return 2 * math.hypot(waves[even].sum(), waves[~even].sum())

    points = 1 << (8 * int(orders[-1])).bit_length()
    spectrum = np.zeros(points)
    spectrum[orders], spectrum[-orders] = values, np.where(even, values, -values)
    grid = np.abs(np.fft.rfft(spectrum)[: points // 4 + 1])
    step = 2 * np.pi / points
    return max(
        -minimize_scalar(
            lambda shift, peak=peak: -size((peak + shift) * step), bounds=(-1, 1), method="bounded"
        ).fun
        for peak in np.argsort(grid)[-12:]
    )


def least_depth(tau: float, epsilon: float) -> int:
    """The least even depth whose numerical bound is at most `epsilon`.

    >>> least_depth(20, 1e-3)
    56
    """
    check_tau(tau)
    require_range("epsilon", epsilon, MIN_EPSILON, 1)
    # The bound falls with depth; starting at tau keeps the tails short.
    low, high = 1, max(1, min(int(abs(tau)), MAX_DEPTH // 2))
    step = 8
    while (abs(tau) > MAX_DEPTH / 2 and high == MAX_DEPTH // 2) or numerical_bound(
        tau, 2 * high
    ) > epsilon:
        if high == MAX_DEPTH // 2:
            raise InputError(
                f"tau = {tau:g} with epsilon = {epsilon:g} needs a depth over the limit of "
                f"{MAX_DEPTH:,}"
            )
        low, high, step = high + 1, min(high + step, MAX_DEPTH // 2), 2 * step
    halves = range(low, high + 1)
    enough = bisect_left(halves, True, key=lambda half: numerical_bound(tau, 2 * half) <= epsilon)
    return 2 * halves[enough]


def longest_tau(depth: int, epsilon: float) -> float:
    """The largest tau up to m/2 whose numerical bound at this depth is at most `epsilon`."""
    require_range("epsilon", epsilon, MIN_EPSILON, 1)
    low, high = 0.0, depth / 2
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if numerical_bound(middle, depth) <= epsilon else (low, middle)
    return low


def series_depth(depth: int, construction: str) -> int:
    """The depth at which the paper's circuit has the same series as this one."""
    check_depth(depth)
    if construction == "lean" and depth < 4:
        raise InputError("the lean construction needs a depth of 4 or more")
    return 2 * (depth - 2) if construction == "lean" else depth


def error_bound(tau: float, depth: int, construction: str = "paper") -> float:
    return numerical_bound(tau, series_depth(depth, construction))


def depth_for(tau: float, epsilon: float, construction: str = "paper") -> int:
    """The least number of SELECTs whose numerical bound is at most `epsilon`.

    >>> depth_for(121, 1e-4), depth_for(121, 1e-4, "lean")
    (280, 142)
    """
    depth = least_depth(tau, epsilon)
    return (depth + 3) // 4 * 2 + 2 if construction == "lean" else depth
