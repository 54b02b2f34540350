"""The complement of a series whose modulus touches 1, where double precision is not enough.

Where |f| is within 1e-13 of 1, a double holds only three digits of the gap 1 − |f|². Stripping
magnifies that error, most of all if |f| stays near 1 over a band of angles, as a sign function
does. So the gap and its outer complement (see complement.py) are found here to about 32 digits.
Rounded to doubles at the end, the complement is right even where it is tiny, and strips accurately.
"""

import numpy as np

from qspcap.phases.any_response.double_double_kernels import (
    gap_coefficients,
    solve_symmetric,
    subtract_multiple,
)
from qspcap.phases.kernels import Reals

# A round choice that bounds the time, which grows as the square of the depth, to a few minutes.
MAX_DEPTH = 32_768
# A generous round choice. At first each step halves |g| where the gap is least, so about 25 serve.
_MOST_STEPS = 100
# After a step δ, |g|² is off by exactly |δ|², so this leaves 1e-26.
_LAST_STEP = 1e-13


def precise_complement(series: Reals) -> Reals:
    """Return the outer g with |g|² = 1 − |f|², for a series f that is everywhere under 1.

    This is Wilson's iteration (SIAM J. Numer. Anal. 6, 1, 1969), which is Newton's method from a
    constant g. It is Heron's rule for a square root, with polynomials in place of numbers:

        g  becomes  g / 2 + y,    where    g y* + y g* = 1 − |f|²
    """
    gap = gap_coefficients(series)
    guess = np.zeros_like(gap)
    guess[0, 0] = np.sqrt(gap[0, 0])
    for _ in range(_MOST_STEPS):
        improved = solve_symmetric(guess, gap)
        subtract_multiple(improved, (-0.5, 0.0), guess, series.size)
        step = np.abs(improved[0] - guess[0]).sum()
        guess = improved
        if step < _LAST_STEP:
            break
    return guess[0]
