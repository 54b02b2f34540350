"""Multiprecision polynomials, multiplied as whole numbers.

Coefficients are rounded to integers and laid side by side in one large integer (Kronecker's
substitution). One product of GMP's then does the work of a whole convolution. A result is accurate
to the working precision, relative to the largest coefficients that went into it.
"""

import math
from collections.abc import Iterable, Sequence

import gmpy2
import numpy as np

from qspcap.phases.precise import Numbers, complexes

# Room in each slot for the sum of many products.
_SPARE_BITS = 24


def _unit(arrays: Iterable[Numbers]) -> int:
    """The power of 2 that makes the largest of these numbers a whole one of the working size."""
    parts = (part for array in arrays for value in array for part in (value.real, value.imag))
    largest = max(map(gmpy2.get_exp, filter(None, parts)), default=0)
    return int(gmpy2.get_context().precision - largest)


def _whole(values: Iterable[gmpy2.mpfr], unit: int) -> list[gmpy2.mpz]:
    return [
        gmpy2.mpz(gmpy2.mul_2exp(value, unit) if unit >= 0 else value / 2**-unit)
        for value in values
    ]


class _Slots:
    """Packs and unpacks up to `count` signed integers."""

    def __init__(self, count: int) -> None:
        self.width = 2 * gmpy2.get_context().precision + _SPARE_BITS
        self._middle = gmpy2.mpz(1) << self.width - 1
        self._middles = gmpy2.pack([self._middle] * count, self.width)

    def pack(self, values: Sequence[gmpy2.mpz]) -> gmpy2.mpz:
        raised = gmpy2.pack([value + self._middle for value in values], self.width)
        return raised - gmpy2.f_mod_2exp(self._middles, self.width * len(values))

    def unpack(self, real: gmpy2.mpz, imaginary: gmpy2.mpz, unit: int, wanted: slice) -> Numbers:
        parts = (
            gmpy2.unpack(part + self._middles, self.width)[wanted] for part in (real, imaginary)
        )
        middle, scale = self._middle, gmpy2.exp2(-unit)
        values = (gmpy2.mpc(a - middle, b - middle) for a, b in zip(*parts, strict=True))
        return complexes(values) * scale


def matrix_times(
    matrix: Sequence[Sequence[Numbers]], vector: Sequence[Numbers], wanted: slice = slice(None)
) -> list[Numbers]:
    """A matrix of polynomials times a vector of them. Only the `wanted` coefficients are returned.

    >>> (product,) = matrix_times([[complexes([1, 2j])]], [complexes([3, -1])])
    >>> product.astype(complex).tolist()
    [(3+0j), (-1+6j), -2j]
    """
    entries = [entry for row in matrix for entry in row]
    slots = _Slots(max(map(len, entries)) + max(map(len, vector)) - 1)
    units = _unit(entries), _unit(vector)

    def packed(polynomial: Numbers, unit: int) -> tuple[gmpy2.mpz, gmpy2.mpz]:
        real = slots.pack(_whole((value.real for value in polynomial), unit))
        return real, slots.pack(_whole((value.imag for value in polynomial), unit))

    factors, products = [packed(polynomial, units[1]) for polynomial in vector], []
    for row in matrix:
        real = imaginary = gmpy2.mpz(0)
        for entry, (c, d) in zip(row, factors, strict=True):
            a, b = packed(entry, units[0])
            shared = c * (a + b)  # Gauss's three products in place of four
            real, imaginary = real + shared - b * (c + d), imaginary + shared + a * (d - c)
        products.append(slots.unpack(real, imaginary, sum(units), wanted))
    return products


def times(first: Numbers, second: Numbers) -> Numbers:
    return matrix_times([[first]], [second])[0]


def chebyshev_values(series: Numbers, points: Numbers) -> Numbers:
    """Σ_k c_k T_k(x) for real c_k, by Paterson and Stockmeyer's baby and giant steps.

    With B near √K it is Σ_a v_a T_a(T_B(x)), where v_a = Σ_(b<B) C_ab T_b(x). All the v_a are
    summed at once, packed, so that each point takes only about √K operations of Python's.
    """
    step = math.isqrt(series.size) + 1
    table = np.append(series, [gmpy2.mpfr(0)] * (-series.size % step)).reshape(-1, step)
    for giant in range(len(table) - 1, 0, -1):  # T_(aB+b) = 2 T_aB T_b − T_(aB−b)
        table[giant - 1, :0:-1] -= table[giant, 1:]
        table[giant, 1:] *= 2
    slots, unit = _Slots(len(table)), _unit(table)
    columns = [slots.pack(_whole(column, unit)) for column in table.T]
    babies, twice = [complexes([1] * points.size), points], 2 * points
    while len(babies) <= step:
        babies.append(twice * babies[-1] - babies[-2])
    sums = []
    for own in np.transpose(babies[:step]):
        own_unit = _unit([own[[0, -2, -1]]]) - 1  # away from the real axis, T_b grows with b
        real = sum(map(gmpy2.mul, columns, _whole((value.real for value in own), own_unit)))
        imaginary = sum(map(gmpy2.mul, columns, _whole((value.imag for value in own), own_unit)))
        sums.append(slots.unpack(real, imaginary, unit + own_unit, slice(None)))
    value, older, twice = 0 * points, 0 * points, 2 * babies[step]
    first, *others = np.transpose(sums)
    for coefficients in reversed(others):  # Clenshaw's recurrence
        value, older = twice * value - older + coefficients, value
    return np.asarray(babies[step] * value - older + first)
