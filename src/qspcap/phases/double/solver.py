"""The default solver, in double precision. It takes the place of the paper's section 3.1.

It finds the complement by FFT (complement.py), strips the layers (kernels.py), and checks the
phases by multiplying them out (response.py). If the check fails, it tries a better complement.
"""

from typing import NamedTuple

import numpy as np

from qspcap.errors import InputError
from qspcap.phases.bounds import numerical_bound
from qspcap.phases.double.complement import Gap, complements
from qspcap.phases.kernels import Reals, strip_layers
from qspcap.phases.response import response_series
from qspcap.phases.series import (
    evolution_coefficients,
    largest_difference,
    on_circle,
    with_negative_orders,
)
from qspcap.phases.solution import Phases

# Stripping loses accuracy as |f| nears 1, so f is always shrunk by at least this fraction. It is a
# round choice, of about 100 rounding errors and well under the tolerance on the residual.
_LEAST_MARGIN = 2e-14


class Solution(NamedTuple):
    """Phases, and the largest difference between their response and the one that was wanted."""

    angles: Reals
    residual: float


def tolerance(depth: int) -> float:
    """Return the largest residual that a solution may have.

    It is a round choice of 1e-12, which is also the least ε that the paper uses, up to the paper's
    greatest depth of 1,024. Beyond that it grows with the depth, as rounding errors do.
    """
    return 1e-12 * max(1.0, depth / 1024)


def best_solution(series: Reals, gap: Gap, target: Reals) -> Solution:
    """Find phases for `series`, which is `target` perhaps shrunk a little. They may fail."""
    depth = series.size - 1
    best = Solution(angles=np.empty(0), residual=np.inf)
    for complement in complements(gap, depth):
        angles = strip_layers(series, complement)
        residual = largest_difference(response_series(angles), target)
        if residual < best.residual:
            best = Solution(angles, residual)
        if residual <= tolerance(depth) / 2:
            break
    return best


def solve_double(tau: float, depth: int) -> Phases:
    """Find the phases for f = S / (1 + ε), where S = Σ_(|k| ≤ m/2) J_k(−τ) exp(ikθ).

    The gap 1 − |f|² is of order ε, so subtracting from 1 would lose most of its digits. But S and
    the omitted tail T add up to a function of modulus 1, which gives it with nothing cancelling:

        1 − |S|² = Re(T* (2S + T))
        1 − |f|² = (ε (2 + ε) + 1 − |S|²) / (1 + ε)²
    """
    epsilon = numerical_bound(tau, depth)
    margin = max(epsilon, _LEAST_MARGIN)
    order = depth // 2
    untruncated = with_negative_orders(evolution_coefficients(tau, order))
    centre = untruncated.size // 2
    kept = slice(centre - order, centre + order + 1)
    series = untruncated[kept]
    tail = untruncated.copy()
    tail[kept] = 0

    def gap(points: int) -> Reals:
        omitted = on_circle(tail, points)
        unscaled_gap = (omitted.conj() * (2 * on_circle(series, points) + omitted)).real
        return (margin * (2 + margin) + unscaled_gap) / (1 + margin) ** 2

    solution = best_solution(series / (1 + margin), gap, target=series / (1 + epsilon))
    if solution.residual > tolerance(depth):
        raise InputError(
            f"double precision met the series only to {solution.residual:.1e} at depth {depth}; "
            "try another depth, or the multiprecision solver if the depth is within its limit"
        )
    return Phases(float(tau), epsilon, tuple(solution.angles.tolist()), solution.residual)
