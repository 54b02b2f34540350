"""The complement g of a series f, with |g|² = 1 − |f|² at every θ, in double precision.

This is the unitarity condition of the paper's section 2.1. The paper solves it by finding roots in
multiprecision, which is its bottleneck (section 3.1). Of the many solutions, the one found here is
the *outer* polynomial, which has no zeros inside the unit circle. It needs no roots, and with it
stripping stays accurate in doubles. The function 1 − |f|² is called the *gap*.
"""

from collections.abc import Callable, Iterator

import numpy as np

from qspcap.phases.kernels import Reals

# Given a number of equally spaced angles, it returns the gap at those from 0 to π.
Gap = Callable[[int], Reals]

# The next five are round choices. The grid has at least this many angles for each query, and is
# refined by each factor in turn, since a smaller gap makes its logarithm sharper.
_POINTS_PER_QUERY = 12
_REFINEMENTS = (1, 4, 32)
# An array of this many doubles takes 64 MiB.
_MOST_POINTS = 2**23
# Each step of Wilson's iteration solves a dense linear system, in depth³ operations.
_MOST_WILSON_DEPTH = 2048
_MOST_WILSON_STEPS = 80
# Rounding can make the gap zero or negative, so for its logarithm it is raised to this fraction of
# its largest value, which is just under what a double resolves.
_GAP_FLOOR = 1e-17


def complements(gap: Gap, depth: int) -> Iterator[Reals]:
    """Yield ever more careful complements until the caller stops. The first usually serves."""
    coarsest = 1 << (_POINTS_PER_QUERY * depth).bit_length()
    for refinement in _REFINEMENTS:
        points = refinement * coarsest
        if points <= _MOST_POINTS:
            yield _weiss(gap(points), depth)
    if depth <= _MOST_WILSON_DEPTH:
        yield _wilson(gap(coarsest), depth)


def _weiss(gap: Reals, depth: int) -> Reals:
    """Find g by Weiss's algorithm (Alexis et al., arXiv:2407.05634).

    The logarithm of an outer polynomial has no negative frequencies, and its real part is half the
    logarithm of the gap. So, with the Fourier coefficients c_k known as the cepstrum,

        log(1 − |f|²) = Σ_k c_k exp(ikθ)    gives    log g = c_0 / 2 + Σ_(k > 0) c_k exp(ikθ)
    """
    scale = gap.max()
    log_gap = np.log(np.maximum(gap / scale, _GAP_FLOOR))
    cepstrum = np.fft.irfft(log_gap)
    cepstrum[0] /= 2
    cepstrum[cepstrum.size // 2 :] = 0
    values = np.exp(np.fft.rfft(cepstrum))
    return np.sqrt(scale) * np.fft.irfft(values)[: depth + 1]


def _wilson(gap: Reals, depth: int) -> Reals:
    """Find g by Wilson's iteration (SIAM J. Numer. Anal. 6, 1, 1969), where |f| comes close to 1.

    It is Newton's method, from a constant g, on the equations

        Σ_j g_j g_(j+k) = the gap's Fourier coefficient k,    for k = 0 .. m

    Their Jacobian, g_(j−k) + g_(j+k), is a Toeplitz matrix plus a Hankel matrix.
    """
    from scipy.linalg import hankel, toeplitz

    wanted = np.fft.irfft(gap)[: depth + 1]
    rounding_level = 1e-15 * wanted[0] * np.sqrt(depth + 1)
    zeros = np.zeros(depth)
    guess = np.append(np.sqrt(wanted[0]), zeros)
    for _ in range(_MOST_WILSON_STEPS):
        shifted = toeplitz(np.append(guess[0], zeros), guess)
        residual = wanted - shifted @ guess
        if np.abs(residual).sum() < rounding_level:
            break
        jacobian = shifted + hankel(guess)
        guess = guess + np.linalg.solve(jacobian, residual)
    return guess
