"""Arrays of gmpy2 numbers, and the few operations that the multiprecision solvers share."""

from collections.abc import Iterable
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.object_]


def working_bits(bits: int) -> Any:
    return gmpy2.context(precision=bits)


def reals(values: Iterable[Any]) -> Numbers:
    return np.array([gmpy2.mpfr(value) for value in values], dtype=object)


def complexes(values: Iterable[Any]) -> Numbers:
    return np.array([gmpy2.mpc(value) for value in values], dtype=object)


def conjugate(values: Numbers) -> Numbers:
    return np.array([gmpy2.mpc(value.real, -value.imag) for value in values], dtype=object)


def gap_coefficients(series: Numbers) -> Numbers:
    """Fourier coefficients 0 .. m of 1 - |f|^2, for a series with real coefficients."""
    gap = -np.array([series[lag:] @ series[: series.size - lag] for lag in range(series.size)])
    gap[0] += 1
    return gap
