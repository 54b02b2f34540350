"""The phases for a response of the user's own, such as a sign function or a filter (section 2).

Unlike the series of time evolution, such a response often has a peak of exactly 1. It is then
shrunk by a small part of the tolerance, so that its complement has no zero on the unit circle. The
default solver is tried first, and what that cannot meet goes to precise_complement.py.
"""

import math
from collections.abc import Iterable
from typing import SupportsComplex, SupportsFloat

import numpy as np

from qspcap.errors import InputError
from qspcap.phases.any_response.coefficients import as_series
from qspcap.phases.any_response.peak import grid_heights, true_peak
from qspcap.phases.any_response.precise_complement import MAX_DEPTH as MAX_PRECISE_DEPTH
from qspcap.phases.any_response.precise_complement import precise_complement
from qspcap.phases.double.solver import best_solution, tolerance
from qspcap.phases.kernels import Reals, strip_layers
from qspcap.phases.response import response_series
from qspcap.phases.series import on_circle

# Both are round shares of the tolerance, and what they leave is for rounding in the phases. A peak
# may be over 1 by the first, and the precise complement keeps it under 1 by the second.
_EXCESS_SHARE = 0.75
_MARGIN_SHARE = 0.05
# The margin in double precision is wider than for time evolution, since this gap is found by
# subtraction. It is a round choice.
_DOUBLE_MARGIN = 1e-13


def solve_response(coefficients: Iterable[SupportsFloat | SupportsComplex]) -> tuple[float, ...]:
    """Find the QSP phases for any response that is a real Fourier series bounded by 1.

    This is QSP for functions other than time evolution, as in section 2 of the paper, and
    `unitary_qsp` builds a circuit for it. For every θ, the phases satisfy

        <+|Rz(φ_m) Rx(−θ) ... Rx(θ) Rz(φ_0)|+> = Σ_(|k| ≤ m/2) f_k exp(ikθ)

    They do so to 1e-12 up to m = 1,024, and beyond that to an error that grows in step with m.
    The series may touch 1 in modulus, or stay at 1 over a band as a sign function does, up to
    m = 32,768. One that keeps well under 1 may have an m of up to 250,000.

    Rounding in the input is allowed for. The peak may be over 1 by three quarters of the error
    above, and imaginary parts that add up to under half of it are dropped.

    Args:
        coefficients: The real numbers f_k, for k from −m/2 to m/2. The depth m is even, so there
            is an odd number of them. Any sequence or vector serves, and any kind of number, such
            as a Fraction, a Decimal, or one of mpmath's or gmpy2's. They are rounded to doubles.
            An FFT puts f_0 first, so pass its output through `np.fft.fftshift`.

    Returns:
        The m + 1 angles φ_0 .. φ_m, in radians.

    Raises:
        InputError: If the coefficients are not real numbers, their number is even or over the
            limit, the solution fails its check, or the series exceeds 1 in modulus. In the last
            case the message gives the peak, by which to divide.

    Example:
        >>> import qspcap
        >>> angles = qspcap.solve_response([0.1, 0.5, 0.1])  # 0.5 + 0.2 cos θ
        >>> [round(angle, 3) for angle in angles]
        [-0.235, 2.062, -0.235]
    """
    series = as_series(coefficients)
    depth = series.size - 1
    peak = true_peak(series)
    if peak > 1 + _EXCESS_SHARE * tolerance(depth):
        raise InputError(
            f"a response must be bounded by 1, and the peak of this one is over by {peak - 1:.3g}: "
            f"divide the coefficients, in double precision, by {peak!r}"
        )
    if depth == 0:  # with no query, the response is the constant cos(φ_0 / 2)
        return (2 * math.acos(series[0] / max(1, peak)),)

    angles = _angles_in_doubles(series)
    if _residual(angles, series) > tolerance(depth):
        angles = _precise_angles(series, peak)
    return tuple(angles.tolist())


def _angles_in_doubles(series: Reals) -> Reals:
    """Return the best phases that the default solver finds, which may be poor, or none at all."""
    shrunk = series / max(1, grid_heights(series).max() + _DOUBLE_MARGIN)

    def gap(points: int) -> Reals:
        return 1 - np.abs(on_circle(shrunk, points)) ** 2

    # Between the grid's points the gap may be negative, and then Wilson's iteration can diverge.
    try:
        with np.errstate(all="ignore"):
            return best_solution(shrunk, gap, target=series).angles
    except np.linalg.LinAlgError:
        return np.empty(0)


def _precise_angles(series: Reals, peak: float) -> Reals:
    """Return checked phases from the precise complement."""
    depth = series.size - 1
    if depth > MAX_PRECISE_DEPTH:
        raise InputError(
            f"a response that comes this near to 1 (its peak is {peak:.6g}) may have up to "
            f"{MAX_PRECISE_DEPTH + 1:,} coefficients, and this one has {series.size:,}: "
            "shorten it, or scale it down"
        )
    shrunk = series / max(1, peak + _MARGIN_SHARE * tolerance(depth))
    angles = strip_layers(shrunk, precise_complement(shrunk))
    residual = _residual(angles, series)
    if residual > tolerance(depth):
        raise InputError(
            f"the phases met the response only to {residual:.1e}, and must meet it to "
            f"{tolerance(depth):.1e}: scale it down a little, to keep it further from 1"
        )
    return angles


def _residual(angles: Reals, series: Reals) -> float:
    """Return the largest difference, at any θ, between the phases' response and the series."""
    if angles.size == 0 or not np.isfinite(angles).all():
        return math.inf
    return true_peak(response_series(angles) - series)
