"""The multiprecision solver: for epsilon below what doubles reach, and to check the fast one.

It shares no numerical code with that one: Bessel values come from mpmath, the complement from
Newton's method on its autocorrelation, and the check from multiplying the phases out again.
"""

import math

import gmpy2
import mpmath
import numpy as np

from qspcap.errors import InputError
from qspcap.phases.bounds import last_order, numerical_bound
from qspcap.phases.precise import Numbers, gap_coefficients, reals, working_bits
from qspcap.phases.solution import Phases

MAX_DEPTH = 2048
# The series is always shrunk at least this much, which bounds the precision needed.
_LEAST_MARGIN = 1e-250


def _bessel(tau: float, count: int, bits: int) -> Numbers:
    """J_0 .. J_(count-1), by the stable downward recurrence from two of mpmath's values."""
    if tau == 0:
        return reals([1] + [0] * (count - 1))
    with mpmath.workprec(bits):
        seeds = [mpmath.besselj(k, tau, maxterms=10**7, maxprec=10**6) for k in (count, count - 1)]
        values = list(reals(mpmath.nstr(seed, bits // 3) for seed in seeds))
    for order in range(count - 1, 0, -1):
        values.append(2 * order * values[-1] / tau - values[-2])
    return np.array(values[:0:-1])


def _complement(gap: Numbers, bits: int) -> Numbers:
    """Wilson's iteration. Its linear steps are solved in doubles, so each gains about 40 bits."""
    from scipy.linalg import hankel, toeplitz

    wanted, zeros = gap / gap[0], np.zeros(gap.size - 1)
    guess = reals([1, *zeros])
    for _ in range(100 + bits // 4):
        residual = wanted + gap_coefficients(guess)
        residual[0] -= 1
        size = max(map(abs, residual))
        if size < gmpy2.exp2(-bits):
            break
        rough = guess.astype(float)
        jacobian = toeplitz(np.append(rough[0], zeros), rough) + hankel(rough)
        guess = guess + reals(np.linalg.solve(jacobian, (residual / size).astype(float))) * size
    return guess * gmpy2.sqrt(gap[0])


def _turned(upper: Numbers, lower: Numbers, half: object) -> tuple[Numbers, Numbers]:
    sine, cosine = gmpy2.sin_cos(half)
    return upper * cosine + lower * sine, lower * cosine - upper * sine


def _strip(upper: Numbers, lower: Numbers) -> list[gmpy2.mpfr]:
    halves = []
    for layer in range(upper.size - 1, 0, -1):
        along, across = (upper[0], lower[0]) if layer % 2 else (lower[0], -upper[0])
        halves.append(gmpy2.atan2(across, along) if along >= 0 else gmpy2.atan2(-across, -along))
        upper, lower = _turned(upper, lower, halves[-1])
        upper, lower = (upper[:-1], lower[1:]) if layer % 2 else (upper[1:], lower[:-1])
    return [gmpy2.atan2(lower[0], upper[0]), *halves[::-1]]


def _response(halves: list[gmpy2.mpfr]) -> Numbers:
    upper, lower = _turned(reals([1]), reals([0]), -halves[0])
    for layer, half in enumerate(halves[1:], 1):
        ends = (upper.size, 0) if layer % 2 else (0, upper.size)
        upper, lower = _turned(np.insert(upper, ends[0], 0), np.insert(lower, ends[1], 0), -half)
    return upper


def solve_multiprecision(tau: float, depth: int) -> Phases:
    """`residual` sums the coefficients' misses, so it bounds the miss at every theta."""
    rough = max(numerical_bound(tau, depth), _LEAST_MARGIN)
    if depth > MAX_DEPTH or abs(tau) > 8 * MAX_DEPTH:
        raise InputError(
            f"the multiprecision solver's limits are depth {MAX_DEPTH:,} and tau {8 * MAX_DEPTH:,}"
        )
    lost = max(0, math.ceil(-math.log2(rough)))
    bits, half = 192 + 3 * lost, depth // 2
    with working_bits(bits):
        bessel = _bessel(-float(tau), last_order(tau, half + 1), bits)
        tail = np.abs(bessel[half + 1 :])
        epsilon = 2 * gmpy2.hypot(tail[::2].sum(), tail[1::2].sum())
        signs = (-1) ** np.arange(half + 1)
        series = np.append((bessel[: half + 1] * signs.tolist())[:0:-1], bessel[: half + 1])
        series = series / (1 + max(epsilon, gmpy2.mpfr(_LEAST_MARGIN)))
        halves = _strip(series, _complement(gap_coefficients(series), 96 + lost))
        residual = float(np.abs(_response(halves) - series).sum())
        digits = tuple(str(2 * value) for value in halves)
    if residual > 1e-12 * min(rough, 1e-6):
        raise InputError(f"the multiprecision solver met the series only to {residual:.1e}")
    return Phases(float(tau), float(epsilon), tuple(map(float, digits)), residual, digits)
