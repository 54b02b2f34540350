"""The product of two matrices of long integers, exactly, in double-precision arithmetic.

An integer is a polynomial in 2^16, whose coefficients are its *limbs*. After a Fourier transform
along the limbs, the whole product is one ordinary matrix product for each frequency.
"""

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qspcap.phases.precise import Numbers

LIMB_BITS = 16
_HALF = 1 << LIMB_BITS - 1
# Columns of the right matrix at a time, so that their spectra stay small.
_COLUMNS_AT_ONCE = 64


def _spectra(matrix: Numbers, limbs: int) -> NDArray[np.complex128]:
    """By (frequency, row, column). Limbs take both signs, so that rounding errors stay tiny."""
    middle = gmpy2.mpz.from_bytes(_HALF.to_bytes(2, "little") * limbs, "little")
    digits = b"".join(value.to_bytes(2 * limbs, "little") for value in (matrix + middle).flat)
    centred = np.frombuffer(digits, "<u2").reshape(*matrix.shape, limbs) - float(_HALF)
    return np.moveaxis(np.fft.rfft(centred, 2 * limbs), 2, 0).copy()


def _integers(sums: NDArray[np.int64], dropped: int) -> Numbers:
    """From limbs of any size, by (limb, row, column). The last must have room for the carry."""
    for limb in range(len(sums) - 1):
        sums[limb + 1] += sums[limb] >> LIMB_BITS
    kept = np.moveaxis(sums[dropped:], 0, 2).astype("<u2", order="C")
    digits, size = kept.tobytes(), 2 * kept.shape[2]
    pieces = (digits[start : start + size] for start in range(0, len(digits), size))
    values = (gmpy2.mpz.from_bytes(piece, "little", signed=True) for piece in pieces)
    return np.fromiter(values, object).reshape(kept.shape[:2])


def integer_product(left: Numbers, right: Numbers, bits: int, dropped: int = 0) -> Numbers:
    """⌊left @ right / 2^(16 dropped)⌋, for entries under 2^bits in size and under 2^15 in a sum.

    >>> left, right = np.array([[gmpy2.mpz(3), -(2**70)]]), np.array([[gmpy2.mpz(5)], [7]])
    >>> integer_product(left, right, 71)[0, 0] == 15 - 7 * 2**70
    True
    """
    limbs = -(-(bits // LIMB_BITS + 2) // 4) * 4  # a length that transforms quickly
    spectra, blocks = _spectra(left, limbs), []
    for first in range(0, right.shape[1], _COLUMNS_AT_ONCE):
        product = spectra @ _spectra(right[:, first : first + _COLUMNS_AT_ONCE], limbs)
        sums = np.rint(np.fft.irfft(product, axis=0)).astype(np.int64)
        blocks.append(_integers(sums, dropped))
    return np.hstack(blocks)
