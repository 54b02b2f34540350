"""The exact product of two matrices of long integers, done in doubles, for the lean solver.

An integer is a polynomial in 2^16, whose coefficients are its *limbs*, and a product of integers is
a convolution of limbs. After a Fourier transform along the limbs, the whole product is one ordinary
matrix product for each frequency. The limbs of the result are then rounded, and carried.
"""

import math

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qspcap.phases.precise import Numbers

# A whole number of bytes, for which a product of two limbs takes 30 of a double's 53 bits. The
# rest is room for the sums, and for the rounding of the transforms.
LIMB_BITS = 16
_LIMB_BYTES = LIMB_BITS // 8
_LIMB_TYPE = "<u2"
_HALF_LIMB = 1 << (LIMB_BITS - 1)
# The right matrix is taken so many columns at a time, a round choice that keeps its spectra small.
_COLUMNS_AT_ONCE = 64


def integer_product(left: Numbers, right: Numbers, bits: int, dropped: int = 0) -> Numbers:
    """Return ⌊left @ right / 2^(16 × dropped)⌋, which is the product without its lowest limbs.

    Every entry must be under 2^bits in size, and `left` must have fewer than 2^15 columns.

    >>> left, right = np.array([[gmpy2.mpz(3), -(2**70)]]), np.array([[gmpy2.mpz(5)], [7]])
    >>> integer_product(left, right, 71)[0, 0] == 15 - 7 * 2**70
    True
    """
    least_limbs = bits // LIMB_BITS + 2  # with room for the sign and the carry
    limbs = 4 * math.ceil(least_limbs / 4)  # a length that transforms quickly
    left_spectra = _spectra(left, limbs)
    batches = []
    for first in range(0, right.shape[1], _COLUMNS_AT_ONCE):
        columns = right[:, first : first + _COLUMNS_AT_ONCE]
        product = left_spectra @ _spectra(columns, limbs)
        limb_sums = np.rint(np.fft.irfft(product, axis=0)).astype(np.int64)
        batches.append(_integers(limb_sums, dropped))
    return np.hstack(batches)


def _spectra(matrix: Numbers, limbs: int) -> NDArray[np.complex128]:
    """Transform each entry along its limbs. The result is indexed by (frequency, row, column)."""
    # Limbs of both signs keep the rounding errors tiny. They are made by adding half the base to
    # every limb of the integer, and taking it off each limb again once they have been split.
    offset = gmpy2.mpz.from_bytes(_HALF_LIMB.to_bytes(_LIMB_BYTES, "little") * limbs, "little")
    raised = matrix + offset
    data = b"".join(value.to_bytes(_LIMB_BYTES * limbs, "little") for value in raised.flat)
    unsigned = np.frombuffer(data, _LIMB_TYPE).reshape(*matrix.shape, limbs)
    spectra = np.fft.rfft(unsigned - float(_HALF_LIMB), 2 * limbs)
    return np.moveaxis(spectra, 2, 0).copy()


def _integers(limb_sums: NDArray[np.int64], dropped: int) -> Numbers:
    """Make integers of limbs of any size, which are indexed by (limb, row, column)."""
    for limb in range(len(limb_sums) - 1):
        limb_sums[limb + 1] += limb_sums[limb] >> LIMB_BITS
    # The conversion keeps each limb's low 16 bits, which is what the carries have left of it.
    kept = np.moveaxis(limb_sums[dropped:], 0, 2).astype(_LIMB_TYPE, order="C")
    rows, columns, limbs = kept.shape
    data = kept.tobytes()
    size = _LIMB_BYTES * limbs
    values = (
        gmpy2.mpz.from_bytes(data[start : start + size], "little", signed=True)
        for start in range(0, len(data), size)
    )
    return np.fromiter(values, object).reshape(rows, columns)
