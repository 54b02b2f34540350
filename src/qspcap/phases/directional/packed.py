"""Fast products of multiprecision polynomials, for the lean solver.

This is Kronecker's substitution. A polynomial's coefficients are rounded to integers and laid side
by side in one large integer, which is its value at x = 2^width. One product of GMP's then does the
work of a whole convolution. A result is accurate to the working precision, relative to the largest
coefficients that went into it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
import numpy as np

from qspcap.phases.precise import (
    Numbers,
    fixed_point_exponent,
    from_fixed_point,
    real_and_imaginary,
    to_fixed_point,
)

# The room in each coefficient for its sign and for a sum of many products. It is a round choice
# above the 18 bits that the longest polynomials, of 2^15 complex coefficients, can need.
_SPARE_BITS = 24
# Up to this many products of coefficients, packing costs more than it saves. It is a round choice.
_FEW_PRODUCTS = 64


class _Packed(NamedTuple):
    """A complex polynomial, with each of its parts packed into one integer."""

    real: gmpy2.mpz
    imaginary: gmpy2.mpz


class _Packer:
    """Packs and unpacks polynomials of up to `count` coefficients.

    GMP packs only integers that are not negative, so each is raised by an offset on the way.
    """

    def __init__(self, count: int) -> None:
        self._width = 2 * gmpy2.get_context().precision + _SPARE_BITS
        self._offset = gmpy2.mpz(1) << (self._width - 1)
        self._all_offsets = gmpy2.pack([self._offset] * count, self._width)

    def pack(self, polynomial: Numbers, exponent: int) -> _Packed:
        real, imaginary = real_and_imaginary(polynomial)
        return _Packed(
            self._pack_integers(to_fixed_point(real, exponent)),
            self._pack_integers(to_fixed_point(imaginary, exponent)),
        )

    def unpack(self, packed: _Packed, exponent: int, wanted: slice) -> Numbers:
        real = self._unpack_integers(packed.real, wanted)
        imaginary = self._unpack_integers(packed.imaginary, wanted)
        return from_fixed_point(real, imaginary, exponent)

    def _pack_integers(self, integers: Numbers) -> gmpy2.mpz:
        raised = gmpy2.pack((integers + self._offset).tolist(), self._width)
        offsets = gmpy2.f_mod_2exp(self._all_offsets, self._width * len(integers))
        return raised - offsets

    def _unpack_integers(self, packed: gmpy2.mpz, wanted: slice) -> Numbers:
        raised = gmpy2.unpack(packed + self._all_offsets, self._width)[wanted]
        return np.asarray(np.fromiter(raised, object) - self._offset)


def matrix_times(
    matrix: Sequence[Sequence[Numbers]], vector: Sequence[Numbers], wanted: slice = slice(None)
) -> list[Numbers]:
    """Multiply a vector of polynomials by a matrix of them, and return the `wanted` coefficients.

    >>> from qspcap.phases.precise import complexes
    >>> (product,) = matrix_times([[complexes([1, 2j])]], [complexes([3, -1])])
    >>> product.astype(complex).tolist()
    [(3+0j), (-1+6j), -2j]
    """
    entries = [entry for row in matrix for entry in row]
    matrix_length = max(map(len, entries))
    vector_length = max(map(len, vector))
    product_length = matrix_length + vector_length - 1
    if matrix_length * vector_length <= _FEW_PRODUCTS:
        return [_plain_dot(row, vector, product_length)[wanted] for row in matrix]

    packer = _Packer(product_length)
    matrix_exponent = fixed_point_exponent(np.concatenate(entries))
    vector_exponent = fixed_point_exponent(np.concatenate(vector))
    packed_vector = [packer.pack(polynomial, vector_exponent) for polynomial in vector]
    products = []
    for row in matrix:
        packed_row = [packer.pack(polynomial, matrix_exponent) for polynomial in row]
        product = _packed_dot(packed_row, packed_vector)
        products.append(packer.unpack(product, matrix_exponent + vector_exponent, wanted))
    return products


def times(first: Numbers, second: Numbers) -> Numbers:
    """Multiply two polynomials."""
    return matrix_times([[first]], [second])[0]


def _plain_dot(row: Sequence[Numbers], vector: Sequence[Numbers], length: int) -> Numbers:
    total = np.zeros(length, dtype=object)
    for product in map(np.convolve, row, vector):
        total[: product.size] += product
    return total


def _packed_dot(row: list[_Packed], vector: list[_Packed]) -> _Packed:
    """Sum the products (a + ib)(c + id), each by Gauss's three real products in place of four."""
    real = gmpy2.mpz(0)
    imaginary = gmpy2.mpz(0)
    for (a, b), (c, d) in zip(row, vector, strict=True):
        shared = c * (a + b)
        real += shared - b * (c + d)
        imaginary += shared + a * (d - c)
    return _Packed(real, imaginary)
