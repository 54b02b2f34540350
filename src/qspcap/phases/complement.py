"""The outer polynomial g with |g|^2 = 1 - |f|^2 on the circle, without finding roots."""

from collections.abc import Callable, Iterator

import numpy as np

from qspcap.phases.kernels import Reals

# Gives 1 - |f|^2 at the first half of so many equally spaced angles.
Gap = Callable[[int], Reals]

_MOST_POINTS = 2**23
_NEWTON_DEPTH = 2048


def complements(gap: Gap, depth: int) -> Iterator[Reals]:
    """Ever more careful answers. The first nearly always serves; the caller stops at a good one."""
    least = 1 << (12 * depth).bit_length()
    for points in (least, 4 * least, 32 * least):
        if points <= _MOST_POINTS:
            yield _weiss(gap(points), depth)
    if depth <= _NEWTON_DEPTH:
        yield _wilson(gap(least), depth)


def _weiss(gap: Reals, depth: int) -> Reals:
    """log g is the causal half of log |g|^2."""
    scale = gap.max()
    cepstrum = np.fft.irfft(np.log(np.maximum(gap / scale, 1e-17)))
    cepstrum[0] /= 2
    cepstrum[cepstrum.size // 2 :] = 0
    return np.sqrt(scale) * np.fft.irfft(np.exp(np.fft.rfft(cepstrum)))[: depth + 1]


def _wilson(gap: Reals, depth: int) -> Reals:
    """Newton's method on g's autocorrelation; converges even where |f| touches 1."""
    from scipy.linalg import hankel, toeplitz

    wanted = np.fft.irfft(gap)[: depth + 1]
    zeros = np.zeros(depth)
    guess = np.append(np.sqrt(wanted[0]), zeros)
    for _ in range(80):
        shifted = toeplitz(np.append(guess[0], zeros), guess)
        residual = wanted - shifted @ guess
        if np.abs(residual).sum() < 1e-15 * wanted[0] * np.sqrt(depth + 1):
            break
        guess = guess + np.linalg.solve(shifted + hankel(guess), residual)
    return guess
