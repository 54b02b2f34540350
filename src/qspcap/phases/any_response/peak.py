"""The *peak* of a Fourier series: the largest |f(θ)| at any angle, and not only on a grid.

A grid of spacing h can miss the peak of a series of order K by (K h)² / 8 of its height. That is
far more than the 1e-12 to which phases are found, so each summit of the grid is climbed.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from qspcap.phases.kernels import Reals
from qspcap.phases.series import on_circle

# With this many angles for each coefficient, K h is under 0.2, and the grid misses under 0.5%.
_POINTS_PER_COEFFICIENT = 16
_MOST_MISSED = 0.005
# Within one spacing, Taylor's series then leaves out 0.2¹² / 12!, which is 1e-17.
_TAYLOR_TERMS = 12
# Each halving of the step quarters the height that is missed, and 0.005 / 4²⁴ is 2e-17.
_HALVINGS = 24


def grid_heights(series: Reals) -> Reals:
    """Return |f| on a fine grid of angles from 0 to π. It is the same at −θ."""
    return np.abs(on_circle(series, _grid_points(series)))


def true_peak(series: Reals) -> float:
    """Return the largest |f(θ)|, to a few rounding errors."""
    # The search is at a scale of 1, where nothing overflows.
    scale = float(np.abs(series).max())
    if scale == 0:
        return 0.0
    scaled = series / scale
    heights = grid_heights(scaled)
    padded = np.pad(heights, 1, mode="reflect")
    is_summit = (heights >= padded[:-2]) & (heights >= padded[2:])
    may_be_highest = heights >= (1 - _MOST_MISSED) * heights.max()
    summits = np.flatnonzero(is_summit & may_be_highest)
    return scale * float(_climb(_taylor_series(scaled, summits)).max())


def _grid_points(series: Reals) -> int:
    return _POINTS_PER_COEFFICIENT << series.size.bit_length()


def _taylor_series(series: Reals, summits: np.ndarray) -> np.ndarray:
    """Return, in a column for each summit θ, the coefficients of f(θ + t h) as a polynomial in t.

    That of tⁿ is iⁿ Σ_k f_k (k h)ⁿ exp(ikθ) / n!, which one FFT gives at every θ of the grid.
    """
    points = _grid_points(series)
    orders = np.arange(series.size) - series.size // 2
    turns = 2 * np.pi * orders / points
    taylor = np.empty((_TAYLOR_TERMS, summits.size), dtype=complex)
    term = series
    for power in range(_TAYLOR_TERMS):
        taylor[power] = 1j**power * on_circle(term, points)[summits]
        term = term * turns / (power + 1)
    return taylor


def _climb(taylor: np.ndarray) -> Reals:
    """Return each polynomial's largest modulus for |t| ≤ 1, by ever shorter steps uphill."""
    place = np.zeros(taylor.shape[1])
    height = np.abs(taylor[0])
    step = 1.0
    for _ in range(_HALVINGS):
        step /= 2
        for trial in (place - step, place + step):
            trial_height = np.abs(polyval(trial, taylor, tensor=False))
            place = np.where(trial_height > height, trial, place)
            height = np.maximum(trial_height, height)
    return height
