"""All the roots of a real Chebyshev series p, to any precision. None may lie in [−1, 1].

The lean solver needs these, and they take the place of the paper's use of MPSolve (section 3.1).
First every root is estimated in doubles, by Aberth's method (Math. Comp. 27, 339, 1973). It is
Newton's method with a repulsion between the estimates, so that no two settle on the same root:

    x_i  becomes  x_i − N_i / (1 − N_i Σ_(j ≠ i) 1 / (x_i − x_j)),    N_i = p(x_i) / p'(x_i)

Newton's method then refines the estimates in multiprecision, doubling their digits at each step.
"""

import gmpy2
import numpy as np
from numpy.polynomial.chebyshev import chebder

from qspcap.phases.directional.chebyshev import chebyshev_values
from qspcap.phases.directional.root_kernels import Complexes, horner, repulsion
from qspcap.phases.kernels import Reals
from qspcap.phases.precise import Numbers, complexes, conjugate, reals, working_bits

# Both are generous round choices. Roots that have not converged fail the solver's own check.
_MOST_ABERTH_STEPS = 2000
_MOST_NEWTON_STEPS = 100
# The bits of an estimate that are taken to be right: a round choice below a double's 53.
_ESTIMATE_BITS = 40
# Coefficients differ in size by up to 2^60, and a root may be as ill-conditioned again.
_GUARD_BITS = 128
# A Newton step of size 2^−b leaves an error of about 2^−2b over the distance to the next root.
# That distance is taken to be at least 2^−this, which is 1 / K² at the greatest depth allowed.
_SEPARATION_BITS = 28
# Two estimates are taken for conjugates if they match so many times better than any other pair.
# It is a round choice, on the safe side: a pair that is overlooked costs only time.
_CLEAR_MATCH = 1000


def chebyshev_roots(series: Numbers, bits: int) -> Numbers:
    """Return the roots of Σ_k c_k T_k(x), for the real c_k in `series`, to this many bits."""
    estimates = _estimate_roots(series.astype(float))
    # Only one root of each conjugate pair is refined, which halves the work.
    partners = _conjugate_partners(estimates)
    refined = [index for index in range(estimates.size) if index not in partners]
    roots = complexes(estimates)
    with working_bits(bits + _GUARD_BITS):
        derivative = reals(chebder(series))

    known_bits = _ESTIMATE_BITS
    for _ in range(_MOST_NEWTON_STEPS):
        wanted_bits = min(bits, 2 * known_bits)
        # The slope need only be as precise as the bits that this step adds.
        with working_bits(wanted_bits - known_bits + _GUARD_BITS):
            slopes = chebyshev_values(derivative, roots[refined])
        with working_bits(wanted_bits + _GUARD_BITS):
            steps = chebyshev_values(series, roots[refined]) / slopes
            if known_bits <= _ESTIMATE_BITS:
                # Aberth's correction keeps poor estimates from meeting on one root.
                estimates = roots.astype(complex)
                steps = steps / (1 - steps * complexes(repulsion(estimates[refined], estimates)))
            roots[refined] -= steps
            roots[list(partners)] = conjugate(roots[list(partners.values())])
            largest_step = _largest_relative_step(steps, roots[refined])
        known_bits = _bits_known_after(largest_step, wanted_bits)
        if known_bits >= bits:
            break
    return roots


def _estimate_roots(series: Reals) -> Complexes:
    """Run Aberth's method in doubles, moving each root until rounding hides the value there.

    With x = (z + 1/z) / 2, the series is q(z) / (2 z^K) for an ordinary polynomial q. It is q that
    is evaluated, at the z inside the unit circle, where it cannot overflow.
    """
    degree = series.size - 1
    polynomial = np.concatenate([series[:0:-1], [2 * series[0]], series[1:]])
    # The start is a thin ellipse round [−1, 1]. Its offset of 0.3 breaks the mirror symmetry.
    roots = np.cos(2 * np.pi * (np.arange(degree) + 0.3) / degree + 3j / degree)
    moving = np.arange(degree)
    for _ in range(_MOST_ABERTH_STEPS):
        x = roots[moving]
        z = 1 / (x + np.sqrt(x - 1) * np.sqrt(x + 1))
        value, slope, size = horner(polynomial, z)
        newton_step = value * (1 - z**-2) / (2 * (slope - degree * value / z))  # p(x) / p'(x)
        roots[moving] -= newton_step / (1 - newton_step * repulsion(x, roots))
        rounding_level = np.sqrt(degree) * 1e-15 * size
        moving = moving[np.abs(value) > rounding_level]
        if not moving.size:
            break
    return roots


def _conjugate_partners(roots: Complexes) -> dict[int, int]:
    """Map the index of each root below the real axis to that of its conjugate, if that is clear."""
    partners: dict[int, int] = {}
    if roots.size < 2:
        return partners
    for below in np.flatnonzero(roots.imag < 0).tolist():
        distances = np.abs(roots - roots[below].conjugate())
        nearest, second = np.argpartition(distances, 1)[:2]
        if roots[nearest].imag > 0 and _CLEAR_MATCH * distances[nearest] < distances[second]:
            partners[below] = int(nearest)
    return partners


def _largest_relative_step(steps: Numbers, roots: Numbers) -> gmpy2.mpfr:
    return max(abs(step) / (1 + abs(root)) for step, root in zip(steps, roots, strict=True))


def _bits_known_after(largest_step: gmpy2.mpfr, wanted_bits: int) -> int:
    """Estimate the bits of the roots that are right, from the size of Newton's last step."""
    if not largest_step:
        return max(_ESTIMATE_BITS, wanted_bits)
    by_convergence = -2 * gmpy2.get_exp(largest_step) - _SEPARATION_BITS
    by_precision = wanted_bits + _GUARD_BITS // 2
    return max(_ESTIMATE_BITS, min(by_convergence, by_precision))
