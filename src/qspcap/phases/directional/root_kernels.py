"""The two sums in a step of Aberth's method (roots.py), each of which takes K² operations.

Real and imaginary parts are held apart, and the points are the inner loop, so that it vectorizes.
"""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import kernel
from qspcap.phases.kernels import Reals

Complexes = NDArray[np.complex128]

# Added to a squared distance, this changes none but zero, and turns 0 / 0 into 0 with no branch.
_TINY = 1e-300


@kernel
def horner(coefficients: Reals, points: Complexes) -> tuple[Complexes, Complexes, Reals]:
    """Evaluate a real polynomial, with its highest coefficient first, by Horner's rule.

    At each point z it returns p(z), p'(z), and Σ |c_k| |z|^k, which sets the rounding error in p.
    """
    x = points.real.copy()
    y = points.imag.copy()
    radius = np.abs(points)
    value_re, value_im, slope_re, slope_im, size = np.zeros((5, points.size))
    for coefficient in coefficients:
        for i in range(points.size):
            slope_re[i], slope_im[i] = (  # p' becomes p' z + p
                slope_re[i] * x[i] - slope_im[i] * y[i] + value_re[i],
                slope_re[i] * y[i] + slope_im[i] * x[i] + value_im[i],
            )
            value_re[i], value_im[i] = (  # p becomes p z + c
                value_re[i] * x[i] - value_im[i] * y[i] + coefficient,
                value_re[i] * y[i] + value_im[i] * x[i],
            )
        for i in range(points.size):
            size[i] = size[i] * radius[i] + abs(coefficient)
    return value_re + 1j * value_im, slope_re + 1j * slope_im, size


@kernel
def repulsion(points: Complexes, roots: Complexes) -> Complexes:
    """Return Σ 1 / (point − root) for each point, over the roots that are not at that point."""
    x = points.real.copy()
    y = points.imag.copy()
    real = np.zeros(points.size)
    imaginary = np.zeros(points.size)
    for root in roots:
        for i in range(points.size):
            dx = x[i] - root.real
            dy = y[i] - root.imag
            inverse_square = 1 / (dx * dx + dy * dy + _TINY)
            real[i] += dx * inverse_square
            imaginary[i] -= dy * inverse_square
    return real + 1j * imaginary
