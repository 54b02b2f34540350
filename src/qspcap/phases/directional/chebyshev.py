"""A real Chebyshev series at many complex points, in multiprecision, for the lean solver's roots.

Clenshaw's recurrence would take K slow multiprecision operations at each point. The baby and giant
steps of Paterson and Stockmeyer (SIAM J. Comput. 2, 60, 1973) take about √K. With B near √K,

    Σ_k c_k T_k(x) = Σ_a v_a(x) T_a(T_B(x)),    where    v_a(x) = Σ_(b < B) C_ab T_b(x)

The T_b(x) are the baby steps, and the sum over a is the giant steps. The rest of the work is to
find every v_a at every point, and that is one matrix product, which limbs.py does quickly.
"""

import math

import gmpy2
import numpy as np

from qspcap.phases.directional.limbs import LIMB_BITS, integer_product
from qspcap.phases.precise import (
    Numbers,
    fixed_point_exponent,
    from_fixed_point,
    real_and_imaginary,
    reals,
    to_fixed_point,
)

# A round choice that bounds the memory: a point holds a few times √K long numbers while in hand.
_POINTS_AT_ONCE = 700


def chebyshev_values(series: Numbers, points: Numbers) -> Numbers:
    """Return Σ_k c_k T_k(x) at each point x, for the real coefficients c_k in `series`."""
    batches = np.array_split(points, math.ceil(points.size / _POINTS_AT_ONCE))
    return np.concatenate([_values_of_batch(series, batch) for batch in batches])


def _values_of_batch(series: Numbers, points: Numbers) -> Numbers:
    stride = math.isqrt(series.size) + 1  # B
    table = _coefficient_table(series, stride)
    *baby_steps, giant_step = _chebyshev_polynomials(points, stride)
    # Away from the real axis T_b grows with b, so in fixed point each point needs its own scale.
    extremes = np.transpose([baby_steps[0], baby_steps[-2], baby_steps[-1]])
    scales = reals(gmpy2.exp2(fixed_point_exponent(at_point) - 1) for at_point in extremes)
    inner_sums = _scaled_inner_sums(table, np.array(baby_steps), scales)
    return np.asarray(_clenshaw(inner_sums, giant_step) / scales)


def _coefficient_table(series: Numbers, stride: int) -> Numbers:
    """Return C_ab, by applying T_(aB+b) = 2 T_aB T_b − T_(aB−b) from the highest order down."""
    padding = [gmpy2.mpfr(0)] * (-series.size % stride)
    table = np.append(series, padding).reshape(-1, stride)
    for a in range(len(table) - 1, 0, -1):
        table[a - 1, :0:-1] -= table[a, 1:]
        table[a, 1:] *= 2
    return table


def _chebyshev_polynomials(points: Numbers, last: int) -> list[Numbers]:
    """Return T_0 .. T_last at the points, by T_(b+1) = 2x T_b − T_(b−1)."""
    polynomials = [points**0, points]
    doubled = 2 * points
    while len(polynomials) <= last:
        polynomials.append(doubled * polynomials[-1] - polynomials[-2])
    return polynomials


def _scaled_inner_sums(table: Numbers, baby_steps: Numbers, scales: Numbers) -> Numbers:
    """Return v_a(x) times each point's scale, indexed by (a, point)."""
    bits = gmpy2.get_context().precision
    parts = [to_fixed_point(part * scales, 0) for part in real_and_imaginary(baby_steps)]
    exponent = fixed_point_exponent(table)
    dropped = bits // LIMB_BITS - 1  # the product has twice the bits that are needed
    product = integer_product(to_fixed_point(table, exponent), np.hstack(parts), bits, dropped)
    real, imaginary = np.hsplit(product, 2)
    return from_fixed_point(real, imaginary, exponent - LIMB_BITS * dropped)


def _clenshaw(coefficients: Numbers, points: Numbers) -> Numbers:
    """Return Σ_a v_a T_a(y) at each point y, by Clenshaw's recurrence."""
    current = 0 * points
    previous = 0 * points
    doubled = 2 * points
    for coefficient in coefficients[:0:-1]:
        current, previous = doubled * current - previous + coefficient, current
    return np.asarray(points * current - previous + coefficients[0])
