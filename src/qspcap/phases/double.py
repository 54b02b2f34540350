"""The double-precision solver: Weiss's complement, then layer stripping."""

from collections.abc import Sequence

import numpy as np

from qspcap.errors import InputError
from qspcap.phases.bounds import check_depth, last_order, numerical_bound
from qspcap.phases.complement import Gap, complements
from qspcap.phases.kernels import Reals, bessel_sequence, strip_layers
from qspcap.phases.response import largest_difference, on_circle, response_series
from qspcap.phases.solution import Phases

# Stripping loses accuracy when |f| is nearer 1 than this, so f is always shrunk at least so much.
LEAST_GAP = 2e-14


def tolerance(depth: int) -> float:
    """The largest residual a solution may have; rounding grows in step with depth."""
    return 1e-12 * max(1.0, depth / 1024)


def _solve(series: Reals, gap: Gap, target: Reals) -> tuple[Reals, float]:
    depth = series.size - 1
    best = (np.empty(0), np.inf)
    for complement in complements(gap, depth):
        angles = strip_layers(series, complement)
        residual = largest_difference(response_series(angles), target)
        if residual < best[1]:
            best = (angles, residual)
        if residual <= tolerance(depth) / 2:
            break
    if best[1] > tolerance(depth):
        raise InputError(
            f"double precision met the series only to {best[1]:.1e} at depth {depth}; "
            "use the multiprecision solver or another depth"
        )
    return best


def solve_double(tau: float, depth: int) -> Phases:
    """Phases for exp(-i tau sin(theta)) = sum of J_k(-tau) exp(i k theta), cut at |k| = m/2."""
    epsilon = numerical_bound(tau, depth)
    margin = max(epsilon, LEAST_GAP)
    half = depth // 2
    bessel = bessel_sequence(-float(tau), last_order(tau, half) + 30)
    whole = np.concatenate([(bessel * (-1.0) ** np.arange(bessel.size))[:0:-1], bessel])
    kept = slice(bessel.size - 1 - half, bessel.size + half)
    series, tail = whole[kept], whole.copy()
    tail[kept] = 0

    def gap(points: int) -> Reals:
        # |series + tail| = 1 exactly, which gives 1 - |series|^2 with nothing cancelling.
        omitted = on_circle(tail, points)
        shortfall = (omitted.conj() * (2 * on_circle(series, points) + omitted)).real
        return (margin * (2 + margin) + shortfall) / (1 + margin) ** 2

    angles, residual = _solve(series / (1 + margin), gap, series / (1 + epsilon))
    return Phases(float(tau), epsilon, tuple(angles.tolist()), residual)


def solve_response(coefficients: Sequence[float]) -> tuple[float, ...]:
    """Phases for any f(theta) = sum of f_k exp(i k theta), k = -m/2 .. m/2, with |f| <= 1.

    The coefficients must be real, as in the paper's section 2.
    """
    given = np.asarray(coefficients)
    if given.ndim != 1 or np.iscomplex(given).any() or not np.isfinite(given).all():
        raise InputError("a response is a list of finite real Fourier coefficients")
    series = given.real.astype(float)
    check_depth(series.size - 1)
    peak = float(np.abs(on_circle(series, 16 << series.size.bit_length())).max())
    if peak > 1 + 1e-13:
        raise InputError(f"a response must be bounded by 1, and this one reaches {peak:.6g}")
    shrunk = series / max(1, peak + 5 * LEAST_GAP)
    angles, _ = _solve(shrunk, lambda points: 1 - np.abs(on_circle(shrunk, points)) ** 2, series)
    return tuple(angles.tolist())
