"""All the roots of a Chebyshev series in double precision, by Aberth's method in O(K²) a sweep."""

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import kernel

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


@kernel
def horner(coefficients: Reals, points: Complexes) -> tuple[Complexes, Complexes, Reals]:
    """A real polynomial, its slope, and the sum of its terms' sizes. Points are the inner loop."""
    x, y, radius = points.real.copy(), points.imag.copy(), np.abs(points)
    a, b, c, d, size = np.zeros((5, points.size))
    for coefficient in coefficients:
        for i in range(points.size):
            c[i], d[i] = c[i] * x[i] - d[i] * y[i] + a[i], c[i] * y[i] + d[i] * x[i] + b[i]
            a[i], b[i] = a[i] * x[i] - b[i] * y[i] + coefficient, a[i] * y[i] + b[i] * x[i]
        for i in range(points.size):
            size[i] = size[i] * radius[i] + abs(coefficient)
    return a + 1j * b, c + 1j * d, size


@kernel
def repulsion(points: Complexes, roots: Complexes) -> Complexes:
    """Σ 1 / (point − root), over the roots that are not at the point itself."""
    x, y = points.real.copy(), points.imag.copy()
    real, imaginary = np.zeros(points.size), np.zeros(points.size)
    for root in roots:
        for i in range(points.size):
            across, up = x[i] - root.real, y[i] - root.imag
            inverse = 1 / (across * across + up * up + 1e-300)
            real[i] += across * inverse
            imaginary[i] -= up * inverse
    return real + 1j * imaginary
