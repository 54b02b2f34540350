"""Arrays of gmpy2 numbers, and the few operations that the multiprecision solvers share."""

from collections.abc import Iterable
from operator import attrgetter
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


def real_and_imaginary(values: Numbers) -> tuple[Numbers, Numbers]:
    real, imaginary = np.frompyfunc(attrgetter("real", "imag"), 1, 2)(values)
    return real, imaginary


def unit_for(values: Numbers) -> int:
    """The power of 2 that makes the largest of these numbers a whole one of the working size."""
    parts = (part for value in values.flat for part in (value.real, value.imag))
    largest = max(map(gmpy2.get_exp, filter(None, parts)), default=0)
    return int(gmpy2.get_context().precision - largest)


def whole(values: Numbers, unit: int) -> Numbers:
    """Real numbers times 2^unit, rounded to integers."""
    return np.asarray(np.frompyfunc(gmpy2.mpz, 1, 1)(values * gmpy2.exp2(unit)))


def from_whole(real: Numbers, imaginary: Numbers, unit: int) -> Numbers:
    """The complex numbers whose parts, times 2^unit, are these integers."""
    scale = gmpy2.exp2(-unit)
    return np.asarray(imaginary * gmpy2.mpc(0, scale) + real * scale)


def gap_coefficients(series: Numbers) -> Numbers:
    """Fourier coefficients 0 .. m of 1 - |f|^2, for a series with real coefficients."""
    gap = -np.array([series[lag:] @ series[: series.size - lag] for lag in range(series.size)])
    gap[0] += 1
    return gap
