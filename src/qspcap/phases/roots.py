"""All the roots of a real Chebyshev series, to any precision. None may lie in [−1, 1]."""

import math

import gmpy2
import numpy as np
from numpy.polynomial.chebyshev import chebder

from qspcap.phases.limbs import LIMB_BITS, integer_product
from qspcap.phases.precise import (
    Numbers,
    complexes,
    conjugate,
    from_whole,
    real_and_imaginary,
    reals,
    unit_for,
    whole,
    working_bits,
)
from qspcap.phases.root_kernels import Complexes, Reals, horner, repulsion

_MOST_SWEEPS = 2000
_MOST_REFINEMENTS = 100
# Each point holds a few times √K long numbers while it is worked on.
_POINTS_AT_ONCE = 700
# Coefficients differ in size by up to 2^60, and a root may be as ill-conditioned again.
_GUARD_BITS = 128
# A step of 2^-b leaves an error of 2^-2b, over the distance to the next root: at least 2^-this.
_CROWDING_BITS = 28


def _rough_roots(series: Reals) -> Complexes:
    """Aberth's method, until rounding hides each root.

    With x = (z + 1/z) / 2 and |z| < 1, z^K times the series is a polynomial that cannot overflow.
    """
    degree = series.size - 1
    polynomial = np.concatenate([series[:0:-1], [2 * series[0]], series[1:]])
    roots = np.cos(2 * np.pi * (np.arange(degree) + 0.3) / degree + 3j / degree)
    moving = np.arange(degree)
    for _ in range(_MOST_SWEEPS):
        x = roots[moving]
        z = 1 / (x + np.sqrt(x - 1) * np.sqrt(x + 1))
        value, slope, size = horner(polynomial, z)
        newton = value * (1 - z**-2) / (2 * (slope - degree * value / z))
        roots[moving] -= newton / (1 - newton * repulsion(x, roots))
        moving = moving[np.abs(value) > np.sqrt(degree) * 1e-15 * size]
        if not moving.size:
            break
    return roots


def _mirrors(roots: Complexes) -> dict[int, int]:
    """For each root below the real axis that plainly has a conjugate above it, that one."""
    mirrors = {}
    for below in np.flatnonzero(roots.imag < 0).tolist():
        distances = np.abs(roots - roots[below].conjugate())
        nearest, second = np.argpartition(distances, 1)[:2] if roots.size > 1 else (below, below)
        if roots[nearest].imag > 0 and 1000 * distances[nearest] < distances[second]:
            mirrors[below] = int(nearest)
    return mirrors


def _chebyshev_values(series: Numbers, points: Numbers) -> Numbers:
    shares = np.array_split(points, -(-points.size // _POINTS_AT_ONCE))
    return np.concatenate([_by_baby_and_giant_steps(series, share) for share in shares])


def _by_baby_and_giant_steps(series: Numbers, points: Numbers) -> Numbers:
    """Σ_k c_k T_k(x) for real c_k, by Paterson and Stockmeyer's baby and giant steps.

    With B near √K it is Σ_a v_a T_a(T_B(x)), where v_a = Σ_(b<B) C_ab T_b(x). The v_a are one
    matrix product, so that each point takes only about √K operations of Python's.
    """
    step, bits = math.isqrt(series.size) + 1, gmpy2.get_context().precision
    table = np.append(series, [gmpy2.mpfr(0)] * (-series.size % step)).reshape(-1, step)
    for giant in range(len(table) - 1, 0, -1):  # T_(aB+b) = 2 T_aB T_b − T_(aB−b)
        table[giant - 1, :0:-1] -= table[giant, 1:]
        table[giant, 1:] *= 2
    babies, twice = [points**0, points], 2 * points
    while len(babies) <= step:
        babies.append(twice * babies[-1] - babies[-2])
    # Away from the real axis T_b grows with b, so each point has a scale of its own.
    units = [unit_for(own) - 1 for own in np.transpose([babies[0], *babies[-3:-1]])]
    scales = reals(map(gmpy2.exp2, units))
    parts = [whole(part * scales, 0) for part in real_and_imaginary(np.array(babies[:step]))]
    unit, dropped = unit_for(table), bits // LIMB_BITS - 1
    product = integer_product(whole(table, unit), np.hstack(parts), bits, dropped)
    real, imaginary = np.hsplit(product, 2)
    first, *others = from_whole(real, imaginary, unit - LIMB_BITS * dropped)
    value, older, twice = 0 * points, 0 * points, 2 * babies[step]
    for coefficients in reversed(others):  # Clenshaw's recurrence
        value, older = twice * value - older + coefficients, value
    return np.asarray((babies[step] * value - older + first) / scales)


def chebyshev_roots(series: Numbers, bits: int) -> Numbers:
    """Newton's method from double-precision guesses, doubling the precision at each step."""
    rough = _rough_roots(series.astype(float))
    mirrors = _mirrors(rough)
    own = [number for number in range(rough.size) if number not in mirrors]
    roots, known = complexes(rough), 40
    with working_bits(bits + _GUARD_BITS):
        derivative = reals(chebder(series))
    for _ in range(_MOST_REFINEMENTS):
        wanted = min(bits, 2 * known)
        with working_bits(wanted - known + _GUARD_BITS):
            slopes = _chebyshev_values(derivative, roots[own])
        with working_bits(wanted + _GUARD_BITS):
            steps = _chebyshev_values(series, roots[own]) / slopes
            if known <= 40:  # Aberth's correction keeps poor guesses from meeting on one root
                rough = roots.astype(complex)
                steps = steps / (1 - steps * complexes(repulsion(rough[own], rough)))
            roots[own] -= steps
            roots[list(mirrors)] = conjugate(roots[list(mirrors.values())])
            largest = max(
                abs(step) / (1 + abs(x)) for step, x in zip(steps, roots[own], strict=True)
            )
        gained = -2 * gmpy2.get_exp(largest) - _CROWDING_BITS if largest else wanted
        known = max(40, min(gained, wanted + _GUARD_BITS // 2))
        if known >= bits:
            break
    return roots
