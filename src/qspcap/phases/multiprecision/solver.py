"""The multiprecision solver: for an ε below what doubles reach, and to check the default solver.

It solves the equations of double/solver.py, for the same phases (section 3.1 of the paper). To be a
fair check it shares no numerical code with that solver. Its Bessel values start from mpmath's, its
complement comes from Wilson's iteration alone, and it strips and multiplies out its own layers.
kernels.py explains layers and stripping.
"""

import math

import gmpy2
import mpmath
import numpy as np

from qspcap.errors import InputError
from qspcap.phases.bounds import MIN_EPSILON, last_order, numerical_bound
from qspcap.phases.precise import Numbers, reals, working_bits
from qspcap.phases.solution import Phases

# Both are round choices that bound the time taken. The depth is twice the paper's greatest.
MAX_DEPTH = 2048
_MAX_TAU = 8 * MAX_DEPTH
# The series is always shrunk at least this much, which bounds the precision needed. It is the least
# ε that can be asked for.
_LEAST_MARGIN = MIN_EPSILON


def solve_multiprecision(tau: float, depth: int) -> Phases:
    """Find the phases for f = Σ_(|k| ≤ m/2) J_k(−τ) exp(ikθ) / (1 + ε), to 1e-12 of ε.

    The residual is the sum of the errors in the coefficients, so it bounds the error at every θ.
    """
    epsilon_estimate = max(numerical_bound(tau, depth), _LEAST_MARGIN)
    if depth > MAX_DEPTH or abs(tau) > _MAX_TAU:
        raise InputError(
            f"the multiprecision solver's limits are depth {MAX_DEPTH:,} and tau {_MAX_TAU:,}"
        )
    # The gap 1 − |f|² is of order ε, so finding it cancels log2(1/ε) bits. The allowances beyond
    # that are round choices, and the check at the end shows whether they were enough.
    cancelled_bits = max(0, math.ceil(-math.log2(epsilon_estimate)))
    bits = 192 + 3 * cancelled_bits
    complement_bits = 96 + cancelled_bits
    with working_bits(bits):
        series, epsilon = _rescaled_series(tau, depth // 2, bits)
        complement = _wilson_complement(_gap_coefficients(series), complement_bits)
        half_angles = _strip_layers(series, complement)
        residual = float(np.abs(_response_series(half_angles) - series).sum())
        digits = tuple(str(2 * half_angle) for half_angle in half_angles)
    if residual > 1e-12 * min(epsilon_estimate, 1e-6):
        raise InputError(f"the multiprecision solver met the series only to {residual:.1e}")
    return Phases(float(tau), float(epsilon), tuple(map(float, digits)), residual, digits)


def _rescaled_series(tau: float, order: int, bits: int) -> tuple[Numbers, gmpy2.mpfr]:
    """Return f_−order .. f_order, and the numerical bound ε by which they were rescaled."""
    bessel = _bessel_sequence(-float(tau), last_order(tau, order + 1), bits)
    kept = bessel[: order + 1]
    tail = np.abs(bessel[order + 1 :])
    epsilon = 2 * gmpy2.hypot(tail[::2].sum(), tail[1::2].sum())
    signs = (-1) ** np.arange(order + 1)
    negative_orders = (kept * signs.tolist())[:0:-1]  # J_−k = (−1)^k J_k
    margin = max(epsilon, gmpy2.mpfr(_LEAST_MARGIN))
    return np.append(negative_orders, kept) / (1 + margin), epsilon


def _bessel_sequence(tau: float, count: int, bits: int) -> Numbers:
    """Return J_0 .. J_(count−1), by the stable downward recurrence from two of mpmath's values."""
    if tau == 0:
        return reals([1] + [0] * (count - 1))
    decimal_digits = bits // 3
    with mpmath.workprec(bits):
        highest = [
            mpmath.besselj(k, tau, maxterms=10**7, maxprec=10**6) for k in (count, count - 1)
        ]
        descending = list(reals(mpmath.nstr(value, decimal_digits) for value in highest))
    for order in range(count - 1, 0, -1):
        descending.append(2 * order * descending[-1] / tau - descending[-2])
    return np.array(descending[:0:-1])


def _gap_coefficients(series: Numbers) -> Numbers:
    """Return the Fourier coefficients 0 .. m of 1 − |f|², which are δ_k0 − Σ_j f_j f_(j+k)."""
    size = series.size
    autocorrelation = np.array([series[lag:] @ series[: size - lag] for lag in range(size)])
    gap = -autocorrelation
    gap[0] += 1
    return gap


def _wilson_complement(gap: Numbers, bits: int) -> Numbers:
    """Solve Σ_j g_j g_(j+k) = gap_k by Wilson's iteration (SIAM J. Numer. Anal. 6, 1, 1969).

    This is Newton's method. Only the residual is found in multiprecision. The linear step is solved
    in doubles, so near the solution each one gains about 40 bits.
    """
    from scipy.linalg import hankel, toeplitz

    wanted = gap / gap[0]
    zeros = np.zeros(gap.size - 1)
    guess = reals([1, *zeros])
    most_steps = 100 + bits // 4  # a generous round choice
    for _ in range(most_steps):
        # This is `wanted` less the autocorrelation of the guess.
        residual = wanted + _gap_coefficients(guess)
        residual[0] -= 1
        size = max(map(abs, residual))
        if size < gmpy2.exp2(-bits):
            break
        doubles = guess.astype(float)
        jacobian = toeplitz(np.append(doubles[0], zeros), doubles) + hankel(doubles)
        step = np.linalg.solve(jacobian, (residual / size).astype(float))
        guess = guess + reals(step) * size
    return guess * gmpy2.sqrt(gap[0])


def _rotated(upper: Numbers, lower: Numbers, half_angle: gmpy2.mpfr) -> tuple[Numbers, Numbers]:
    """Undo Rz(2 × half_angle) on the column (f, g)."""
    sine, cosine = gmpy2.sin_cos(half_angle)
    return upper * cosine + lower * sine, lower * cosine - upper * sine


def _strip_layers(upper: Numbers, lower: Numbers) -> list[gmpy2.mpfr]:
    """Return φ_0 / 2 .. φ_m / 2 from the column (f, g), as `kernels.strip_layers` does."""
    half_angles = []
    for layer in range(upper.size - 1, 0, -1):
        forward = layer % 2 == 1
        adjacent = upper[0] if forward else lower[0]
        opposite = lower[0] if forward else -upper[0]
        if adjacent >= 0:
            half_angle = gmpy2.atan2(opposite, adjacent)
        else:  # the same tangent, with φ kept between −π and π
            half_angle = gmpy2.atan2(-opposite, -adjacent)
        half_angles.append(half_angle)
        upper, lower = _rotated(upper, lower, half_angle)
        if forward:
            upper = upper[:-1]
            lower = lower[1:]
        else:
            upper = upper[1:]
            lower = lower[:-1]
    half_angles.append(gmpy2.atan2(lower[0], upper[0]))
    return half_angles[::-1]


def _response_series(half_angles: list[gmpy2.mpfr]) -> Numbers:
    """Multiply the layers out, and return f."""
    upper, lower = _rotated(reals([1]), reals([0]), -half_angles[0])
    for layer, half_angle in enumerate(half_angles[1:], 1):
        if layer % 2 == 1:
            upper = np.insert(upper, upper.size, 0)
            lower = np.insert(lower, 0, 0)
        else:
            upper = np.insert(upper, 0, 0)
            lower = np.insert(lower, lower.size, 0)
        upper, lower = _rotated(upper, lower, -half_angle)
    return upper
