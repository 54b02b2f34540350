"""Phases for the lean circuit, whose steps are F = diag(1/w, w) with w = exp(i theta).

With h² = F and G = R_K F ... F R_0 = [[P, Q], [-Q*, P*]], <+|h⁻¹ G h|+> = Re P + i Im(Q w).
These are set to the even and odd parts of the series. The other parts B = Im P and D = Re(Q w)
must be even and odd in w too, so B + iD is not the outer complement: it is built from the roots
of 1 - |f|². Stripping such a pair is unstable, so both steps run in multiprecision.
"""

import cmath
import math

import gmpy2
import numpy as np
from numpy.polynomial.chebyshev import chebroots
from numpy.typing import NDArray

from qspcap.errors import InputError
from qspcap.phases.bounds import error_bound, last_order, least_depth, numerical_bound
from qspcap.phases.kernels import Reals, bessel_sequence
from qspcap.phases.precise import (
    Numbers,
    complexes,
    conjugate,
    gap_coefficients,
    reals,
    working_bits,
)
from qspcap.phases.solution import Phases

Complexes = NDArray[np.complex128]
MAX_DEPTH = 4096
# The series is held in doubles, so it is shrunk by this much more to stay under 1.
_ROUNDING = 1e-13
_TOLERANCE = 1e-11
_HADAMARD = np.array([[1, 1], [1, -1]]) * 1j / math.sqrt(2)
_FLIP = np.array([[0, 1j], [1j, 0]])


def _newton_steps(gap: Numbers, roots: Numbers) -> Numbers:
    """Clenshaw's recurrence for a Chebyshev series and its slope, at all the roots at once."""
    twice, value, older = 2 * roots, 0 * roots, 0 * roots
    slope, older_slope = value, value
    for order in range(gap.size - 1, 0, -1):
        value, older = twice * value - older + gap[order], value
        slope, older_slope = twice * slope - older_slope + order * gap[order], slope
    return (roots * value - older + gap[0] / 2) / slope


def _roots(gap: Numbers, bits: int) -> Numbers:
    """In cos(2 theta): Aberth's method from double-precision guesses, doubling the precision."""
    guesses = chebroots(np.append(gap[0] / 2, gap[1:]).astype(float)).astype(complex)
    roots, known = complexes(guesses + 1e-13j * (1 + 0.5j)), 40
    for _ in range(200):
        with working_bits(min(bits, 2 * known) + 128):
            steps = _newton_steps(gap, roots)
            if known < 100:
                rough = roots.astype(complex)
                apart = rough[:, None] - rough + np.diag(np.full(rough.size, np.inf))
                steps = steps / (1 - steps * complexes((1 / apart).sum(axis=1)))
            roots = roots - steps
            largest = max(abs(step / (1 + abs(x))) for step, x in zip(steps, roots, strict=True))
        known = max(40, -2 * gmpy2.get_exp(largest) - 24) if largest else bits
        if known >= bits:
            break
    return roots


def _complement(gap: Numbers, bits: int) -> Numbers:
    """B + iD, as the product of 1 - |r|² + 2i Im(r* w) over the square roots r of inner roots."""
    inner = [min(x + s, x - s, key=abs) for x in _roots(gap, bits) for s in [gmpy2.sqrt(x * x - 1)]]
    halves = sorted(map(gmpy2.sqrt, inner), key=gmpy2.phase)
    # Far-apart roots in turn keep the partial products near 1 in size.
    order = sorted(range(len(halves)), key=lambda index: f"{index:020b}"[::-1])
    product = complexes([1])
    for index in order:
        root = halves[index] * (-1) ** index
        grown = np.append(product * -root, complexes([0, 0]))
        grown[1:-1] += product * (1 - gmpy2.norm(root))
        grown[2:] += product * gmpy2.mpc(root.real, -root.imag)
        product = grown
    return product * gmpy2.sqrt(gap[0] / sum(map(gmpy2.norm, product)))


def _rotations(series: Reals, bits: int) -> list[Complexes]:
    """R_0 .. R_K, by stripping the first column of G."""
    with working_bits(bits):
        exact = reals(series)
        complement = _complement(gap_coefficients(exact)[::2], bits)
        upper = exact[::2] + 1j * complement[::2]
        lower = -conjugate(np.append(exact[1::2] - 1j * complement[1::2], complexes([0])))[::-1]
        matrices = []
        while True:
            a, b = upper[-1], lower[-1]
            if (
                gmpy2.norm(a) + gmpy2.norm(b) < gmpy2.norm(upper[0]) + gmpy2.norm(lower[0])
                or upper.size == 1
            ):
                a, b = conjugate(np.array([-lower[0], upper[0]]))
            a, b = np.array([a, b]) / gmpy2.sqrt(gmpy2.norm(a) + gmpy2.norm(b))
            a_star, b_star = conjugate(np.array([a, b]))
            matrices.append(np.array([[b_star, a], [-a_star, b]]).astype(complex))
            if upper.size == 1:
                return matrices[::-1]
            upper, lower = upper[:-1] * b - lower[:-1] * a, upper[1:] * a_star + lower[1:] * b_star


def _euler_angles(matrices: list[Complexes]) -> list[float]:
    """Ry then Rz for each; a leading Rz commutes back through the step into the one before."""
    angles = [0.0]
    for (a, _), (b, _) in matrices:
        angles[-1] += -cmath.phase(a) - cmath.phase(b)
        angles += [2 * math.atan2(abs(b), abs(a)), cmath.phase(b) - cmath.phase(a)]
    return angles[1:]


def directional_response(angles: Reals, theta: Reals) -> Complexes:
    """<0|Rz Ry h⁻¹ Rz Ry F ... F Rz Ry h Rz Ry|0>, which is the series up to a global phase."""
    depth = angles.size // 2 - 1
    upper, lower = np.ones(theta.size, dtype=complex), np.zeros(theta.size, dtype=complex)
    for layer, (about_y, about_z) in enumerate(angles.reshape(-1, 2)):
        cosine, sine = math.cos(about_y / 2), math.sin(about_y / 2)
        step = {0: 0.5, depth - 1: -0.5, depth: 0}.get(layer, 1)
        turn = np.exp(1j * (about_z / 2 + step * theta))
        upper, lower = (
            (cosine * upper - sine * lower) / turn,
            (sine * upper + cosine * lower) * turn,
        )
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
    points = 8 << order.bit_length()
    spectrum = np.bincount(np.arange(-order, order + 1) % points, series / (1 + epsilon), points)
    target, theta = np.fft.ifft(spectrum) * points, 2 * np.pi * np.arange(points) / points
    for bits in (256 + order // 2, 512 + 2 * order, 1024 + 8 * order, 2048 + 32 * order):
        core = _rotations(series / (1 + margin), bits)
        angles = np.array(
            _euler_angles([_HADAMARD, *core, *[_FLIP] * (depth - 2 - order), _HADAMARD])
        )
        response = directional_response(angles, theta)
        angles[-1] += 2 * cmath.phase(np.vdot(target, response))
        residual = float(np.abs(directional_response(angles, theta) - target).max())
        if residual <= _TOLERANCE:
            return Phases(float(tau), epsilon, tuple(angles.tolist()), residual, directional=True)
    raise InputError(f"the lean phases met their series only to {residual:.1e}; try another depth")
