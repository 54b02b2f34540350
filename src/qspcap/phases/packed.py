"""Multiprecision polynomials, multiplied as whole numbers.

Coefficients are rounded to integers and laid side by side in one large integer (Kronecker's
substitution). One product of GMP's then does the work of a whole convolution. A result is accurate
to the working precision, relative to the largest coefficients that went into it.
"""

import math
from collections.abc import Sequence

import gmpy2
import numpy as np

from qspcap.phases.precise import Numbers, from_whole, real_and_imaginary, unit_for, whole

# Room in each slot for the sum of many products.
_SPARE_BITS = 24
# Up to this many products of coefficients, packing costs more than it saves.
_FEW_PRODUCTS = 64


class _Slots:
    """Packs and unpacks up to `count` signed integers."""

    def __init__(self, count: int) -> None:
        self.width = 2 * gmpy2.get_context().precision + _SPARE_BITS
        self._middle = gmpy2.mpz(1) << self.width - 1
        self._middles = gmpy2.pack([self._middle] * count, self.width)

    def pack(self, values: Numbers) -> gmpy2.mpz:
        raised = gmpy2.pack((values + self._middle).tolist(), self.width)
        return raised - gmpy2.f_mod_2exp(self._middles, self.width * len(values))

    def unpack(self, real: gmpy2.mpz, imaginary: gmpy2.mpz, unit: int, wanted: slice) -> Numbers:
        parts = (
            gmpy2.unpack(part + self._middles, self.width)[wanted] for part in (real, imaginary)
        )
        real_parts, imaginary_parts = (np.fromiter(part, object) - self._middle for part in parts)
        return from_whole(real_parts, imaginary_parts, unit)


def _plain_product(row: Sequence[Numbers], vector: Sequence[Numbers], size: int) -> Numbers:
    total = np.zeros(size, dtype=object)
    for product in map(np.convolve, row, vector):
        total[: product.size] += product
    return total


def matrix_times(
    matrix: Sequence[Sequence[Numbers]], vector: Sequence[Numbers], wanted: slice = slice(None)
) -> list[Numbers]:
    """A matrix of polynomials times a vector of them. Only the `wanted` coefficients are returned.

    >>> from qspcap.phases.precise import complexes
    >>> (product,) = matrix_times([[complexes([1, 2j])]], [complexes([3, -1])])
    >>> product.astype(complex).tolist()
    [(3+0j), (-1+6j), -2j]
    """
    entries = [entry for row in matrix for entry in row]
    longest = max(map(len, entries)), max(map(len, vector))
    if math.prod(longest) <= _FEW_PRODUCTS:
        return [_plain_product(row, vector, sum(longest) - 1)[wanted] for row in matrix]
    slots = _Slots(sum(longest) - 1)
    units = unit_for(np.concatenate(entries)), unit_for(np.concatenate(vector))

    def packed(polynomial: Numbers, unit: int) -> tuple[gmpy2.mpz, gmpy2.mpz]:
        real, imaginary = (slots.pack(whole(part, unit)) for part in real_and_imaginary(polynomial))
        return real, imaginary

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
