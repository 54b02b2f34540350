"""Phases for the lean circuit, whose steps are F = diag(1/w, w) with w = exp(i theta).

With h² = F and G = R_K F ... F R_0 = [[P, Q], [-Q*, P*]], <+|h⁻¹ G h|+> = Re P + i Im(Q w).
These are set to the even and odd parts of the series. The other parts B = Im P and D = Re(Q w)
must be even and odd in w too, so B + iD is not the outer complement: it is built from the roots
of 1 - |f|². Stripping such a pair is unstable, so both steps run in multiprecision.
"""

import cmath
import math
from collections.abc import Sequence

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qspcap.errors import InputError
from qspcap.phases.bounds import error_bound, last_order, least_depth, numerical_bound
from qspcap.phases.kernels import Reals, bessel_sequence
from qspcap.phases.packed import matrix_times, times
from qspcap.phases.precise import Numbers, complexes, conjugate, reals, working_bits
from qspcap.phases.roots import chebyshev_roots
from qspcap.phases.solution import Phases

Complexes = NDArray[np.complex128]
MAX_DEPTH = 16_384
# The series is held in doubles, so it is shrunk by this much more to stay under 1.
_ROUNDING = 1e-13
_TOLERANCE = 1e-11
_HADAMARD = np.array([[1, 1], [1, -1]]) * 1j / math.sqrt(2)
_FLIP = np.array([[0, 1j], [1j, 0]])


def _product(factors: Sequence[Numbers]) -> Numbers:
    """Alternate factors go together: with roots all round the circle, none grows large on it."""
    if len(factors) == 1:
        return factors[0]
    return times(_product(factors[::2]), _product(factors[1::2]))


def _complement(series: Numbers, bits: int) -> Numbers:
    """B + iD, as the product of 1 - |r|² + 2i Im(r* w) over the square roots r of inner roots."""
    # 1 - |f|² is even in w, so it is a Chebyshev series in x = cos(2 theta).
    gap = -2 * reals(value.real for value in times(series, series[::-1])[series.size - 1 :: 2])
    gap[0] = 1 + gap[0] / 2
    roots = chebyshev_roots(gap, bits)
    inner = [1 / (x + gmpy2.sqrt(x - 1) * gmpy2.sqrt(x + 1)) for x in roots]
    halves = complexes(sorted(map(gmpy2.sqrt, inner), key=lambda r: cmath.phase(complex(r))))
    halves[1::2] *= -1
    sizes = complexes(1 - gmpy2.norm(root) for root in halves)
    product = _product(list(np.transpose([-halves, sizes, conjugate(halves)])))
    return np.asarray(product * gmpy2.sqrt(gap[0] / sum(map(gmpy2.norm, product))))


def _both_rows(first: Numbers, second: Numbers) -> list[list[Numbers]]:
    """A product of layers from its first row, which fixes the second since it is unitary."""
    zero = complexes([0])
    below = np.append(zero, -conjugate(second[::-1])), np.append(zero, conjugate(first[::-1]))
    return [[first, second], list(below)]


def _strip(upper: Numbers, lower: Numbers, pairs: list[Complexes]) -> tuple[Numbers, Numbers]:
    """Schur's algorithm, by halves. Adds (a, b) to `pairs` for a layer for each coefficient.

    With the highest order first, as power series in x, a layer is  x U' = b U − a L,
    L' = a* U + b* L,  where (a, b) is along (U_0, L_0). So k layers depend on k coefficients
    alone. Returns the first row of the layers' product, which takes (U, L) to x^k U'.
    """
    if upper.size == 1:
        size = gmpy2.sqrt(gmpy2.norm(upper[0]) + gmpy2.norm(lower[0]))
        a, b = upper / size, lower / size
        pairs.append(np.append(a, b).astype(complex))
        return b, -a
    half = upper.size // 2
    early = _both_rows(*_strip(upper[:half], lower[:half], pairs))
    upper, lower = matrix_times(early, [upper, lower], slice(half, upper.size))
    late = _strip(upper, lower, pairs)
    first, second = matrix_times(list(zip(*early, strict=True)), late)
    return first, second


def _rotations(series: Reals, bits: int) -> list[Complexes]:
    """R_0 .. R_K, by stripping the first column of G."""
    with working_bits(bits):
        exact, pairs = complexes(series), list[Complexes]()
        complement = _complement(exact, bits)
        # Either sign will do, but one of them cancels the highest order, where stripping starts.
        if abs(exact[-1] + 1j * complement[-1]) < abs(exact[-1]):
            complement = -complement
        upper = exact[::2] + 1j * complement[::2]
        lower = -conjugate(np.append(exact[1::2] - 1j * complement[1::2], complexes([0])))
        _strip(upper[::-1], lower, pairs)
    a, b = pairs.pop()
    pairs.append(np.conj([-b, a]))  # what is left is R_0's own first column
    return [np.array([[b.conjugate(), a], [-a.conjugate(), b]]) for a, b in reversed(pairs)]


def _bits_to_try(order: int, margin: float) -> list[int]:
    """Stripping loses bits as (order · log margin)^(2/3), as measured to depth 10,000."""
    usual = 128 + round((order * (3 - math.log(min(1, margin)))) ** (2 / 3))
    return [usual, 2 * usual, 4 * usual, 8 * usual]


def _euler_angles(matrices: list[Complexes]) -> list[float]:
    """Ry then Rz for each; a leading Rz commutes back through the step into the one before."""
    angles = [0.0]
    for (a, _), (b, _) in matrices:
        angles[-1] += -cmath.phase(a) - cmath.phase(b)
        angles += [2 * math.atan2(abs(b), abs(a)), cmath.phase(b) - cmath.phase(a)]
    return angles[1:]


def _response_series(angles: Reals) -> Complexes:
    """<0|Rz Ry h⁻¹ Rz Ry F ... F Rz Ry h Rz Ry|0>, as its orders 1 − m .. m − 1 in w."""
    depth = angles.size // 2 - 1
    upper, lower = np.zeros((2, 2 * depth - 1), dtype=complex)
    upper[1] = 1
    for layer, (about_y, about_z) in enumerate(angles.reshape(-1, 2)):
        cosine, sine = math.cos(about_y / 2), math.sin(about_y / 2)
        turn = cmath.exp(0.5j * about_z)
        upper, lower = (
            cosine / turn * upper - sine / turn * lower,
            sine * turn * upper + cosine * turn * lower,
        )
        # Up to a power of w in all, F is diag(1, w²) and h is diag(1, w).
        lower = np.roll(lower, {0: 1, depth - 1: -1, depth: 0}.get(layer, 2))
    return upper


def solve_directional(tau: float, depth: int) -> Phases:
    epsilon = error_bound(tau, depth, "lean")
    if depth > MAX_DEPTH:
        raise InputError(f"depth {depth:,} is over the lean construction's limit of {MAX_DEPTH:,}")
    order = depth - 2
    if abs(tau) < order:
        # Orders that doubles cannot see are left out, and their steps made to cancel in pairs.
        order = min(order, (least_depth(tau, _ROUNDING) // 2 + 1) // 2 * 2)
    bessel = bessel_sequence(-float(tau), last_order(tau, order) + 30)[: order + 1]
    bessel[-1] = math.copysign(max(abs(bessel[-1]), _ROUNDING / 100), bessel[-1])
    series = np.concatenate([(bessel * (-1.0) ** np.arange(order + 1))[:0:-1], bessel])
    margin = numerical_bound(tau, 2 * order) + _ROUNDING
    target = np.pad(series / (1 + epsilon), depth - 1 - order)
    for bits in _bits_to_try(order, margin):
        core = _rotations(series / (1 + margin), bits)
        angles = np.array(
            _euler_angles([_HADAMARD, *core, *[_FLIP] * (depth - 2 - order), _HADAMARD])
        )
        angles[-1] += 2 * cmath.phase(np.vdot(target, _response_series(angles)))
        miss = np.fft.fft(_response_series(angles) - target, 8 << depth.bit_length())
        residual = float(np.abs(miss).max())
        if residual <= _TOLERANCE:
            return Phases(float(tau), epsilon, tuple(angles.tolist()), residual, directional=True)
    raise InputError(f"the lean phases met their series only to {residual:.1e}; try another depth")
