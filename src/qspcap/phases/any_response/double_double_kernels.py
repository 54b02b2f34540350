"""Compiled arithmetic in *double-double*, and the steps of Wilson's iteration in it.

A double-double is the unevaluated sum of two doubles, high + low, and carries about 32 digits
(Dekker, Numer. Math. 18, 224, 1971). Unlike gmpy2's numbers it can be compiled, which the m² steps
of these kernels need. One number is a `Pair`. A polynomial is an array of two rows, which hold the
high and the low parts of its coefficients. For a polynomial a(z), a* means a(1/z).
"""

import numpy as np

from qspcap.accelerate import inline, kernel
from qspcap.phases.kernels import Reals

Pair = tuple[float, float]

# Multiplying by this parts a double into two halves, whose products are exact.
_SPLITTER = 2.0**27 + 1


@inline
def _halves(value: float) -> Pair:
    scaled = _SPLITTER * value
    high = scaled - (scaled - value)
    return high, value - high


@inline
def _minus_product(start: Pair, left: Pair, right: Pair) -> Pair:
    """Return start − left × right, by finding the rounding error of each operation exactly."""
    product = left[0] * right[0]
    a, b = _halves(left[0])
    c, d = _halves(right[0])
    product_error = ((a * c - product) + a * d + b * c) + b * d
    product_error += left[0] * right[1] + left[1] * right[0]

    difference = start[0] - product
    taken = start[0] - difference
    error = (start[0] - (difference + taken)) + (taken - product)
    error += start[1] - product_error

    high = difference + error
    return high, error - (high - difference)


@kernel
def _quotient(numerator: Pair, denominator: Pair) -> Pair:
    high = numerator[0] / denominator[0]
    remainder, _ = _minus_product(numerator, (high, 0.0), denominator)
    return high, remainder / denominator[0]


@inline
def _coefficient(polynomial: Reals, order: int) -> Pair:
    return polynomial[0, order], polynomial[1, order]


@kernel
def subtract_multiple(target: Reals, factor: Pair, source: Reals, count: int) -> None:
    """Subtract factor × source from the target in place, in the first `count` coefficients."""
    high, low = target[0], target[1]
    source_high, source_low = source[0], source[1]
    for j in range(count):
        high[j], low[j] = _minus_product((high[j], low[j]), factor, (source_high[j], source_low[j]))


@kernel
def _reverse_into(target: Reals, source: Reals, degree: int) -> None:
    """Write z^degree source* into the target, so that the loops over it can run forward."""
    for part in range(2):
        backward = source[part, degree::-1]
        for j in range(degree + 1):
            target[part, j] = backward[j]


@kernel
def gap_coefficients(series: Reals) -> Reals:
    """Return the coefficients 0 .. m of 1 − |f|², which are δ_k0 − Σ_j f_j f_(j+k)."""
    gap = np.zeros((2, series.size))
    high, low = gap[0], gap[1]
    high[0] = 1.0
    for j in range(series.size):
        factor = (series[j], 0.0)
        later = series[j:]
        for k in range(later.size):
            high[k], low[k] = _minus_product((high[k], low[k]), factor, (later[k], 0.0))
    return gap


@kernel
def solve_symmetric(outer: Reals, right_side: Reals) -> Reals:
    """Return the polynomial y with a y* + y a* = b, where a is `outer` and b is `right_side`.

    As b is symmetric, it is given by its coefficients 0 .. m. The Schur–Cohn recursion lowers the
    degree n of the equation one at a time, so it takes m² operations where a matrix takes m³:

        r = a_n / a_0,    a' = a − r zⁿ a*,    y = u − r zⁿ u*    give    a' u* + u a'* = b

    Since a' has degree n − 1, the highest coefficient of u is b_n / a'_0. With its share taken out
    of b, the rest of u solves the same equation of degree n − 1.
    """
    depth = outer.shape[1] - 1
    a = outer.copy()
    b = right_side.copy()
    y = np.zeros_like(a)
    ratios = np.zeros_like(a)
    mirrored = np.zeros_like(a)
    for n in range(depth, 0, -1):
        ratio = _quotient(_coefficient(a, n), _coefficient(a, 0))
        ratios[0, n], ratios[1, n] = ratio
        _reverse_into(mirrored, a, n)
        subtract_multiple(a, ratio, mirrored, n + 1)
        highest = _quotient(_coefficient(b, n), _coefficient(a, 0))
        y[0, n], y[1, n] = highest
        _reverse_into(mirrored, a, n)
        subtract_multiple(b, highest, mirrored, n)
    y[0, 0], y[1, 0] = _quotient(_coefficient(b, 0), (2 * a[0, 0], 2 * a[1, 0]))
    for n in range(1, depth + 1):
        _reverse_into(mirrored, y, n)
        subtract_multiple(y, _coefficient(ratios, n), mirrored, n + 1)
    return y
