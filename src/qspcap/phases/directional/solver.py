"""The solver for the lean phase convention, which goes beyond the paper.

In the lean circuit the phase qubit chooses the direction in which each query steps the walk, after
Berry, Motlagh, Pantaleoni and Wiebe (arXiv:2401.10321). With w = exp(iθ), such a *step* acts on the
phase qubit as F = diag(1/w, w). The first and last queries are controlled ones, which act as h and
h⁻¹, where h² = F. Between them are K = m − 2 steps, and general rotations R_j of SU(2):

    G = R_K F ... F R_0 = [[P, Q], [−Q*, P*]]
    <+|h⁻¹ G h|+> = Re P + i Im(Q w)

P has only even powers of w, and Q w only odd ones. So Re P is set to the even orders of the series
f = Σ_(|k| ≤ K) J_k(−τ) w^k / (1 + ε), and i Im(Q w) to its odd orders. This reaches order m − 2,
where the paper's circuit reaches m/2.

layers.py finds the R_j. This module chooses the series and the precision, turns the
rotations into angles, and checks those.
"""

import cmath
import math

import numpy as np

from qspcap.errors import InputError
from qspcap.phases.bounds import error_bound, least_depth, least_even_order, numerical_bound
from qspcap.phases.directional.layers import find_rotations
from qspcap.phases.directional.root_kernels import Complexes
from qspcap.phases.kernels import Reals
from qspcap.phases.series import evolution_coefficients, with_negative_orders
from qspcap.phases.solution import Phases

# A round choice that bounds the time taken, which was measured as 200 s at depth 10,000.
MAX_DEPTH = 16_384
# The series is held in doubles, so it is shrunk by this much more than ε to stay under 1. It is a
# round allowance for the rounding of thousands of coefficients.
_ROUNDING = 1e-13
# The largest residual allowed: a round choice, 100 times the residual that is measured at depths
# of 2,558 and 10,000.
_TOLERANCE = 1e-11
# The Hadamard and X gates, each times i so as to be in SU(2).
_HADAMARD = np.array([[1, 1], [1, -1]]) * 1j / math.sqrt(2)
_FLIP = np.array([[0, 1j], [1j, 0]])


def solve_directional(tau: float, depth: int) -> Phases:
    """Find the lean circuit's angles, raising the precision until they pass their check."""
    epsilon = error_bound(tau, depth, "lean")
    if depth > MAX_DEPTH:
        raise InputError(f"depth {depth:,} is over the lean construction's limit of {MAX_DEPTH:,}")
    steps = depth - 2
    order = _useful_order(tau, steps)
    series = _truncated_series(tau, order)
    margin = numerical_bound(tau, 2 * order) + _ROUNDING
    target = np.pad(series / (1 + epsilon), depth - 1 - order)  # as wide as the response
    # Spare steps are made to cancel in pairs, since X F X F is the identity.
    flips = [_FLIP] * (steps - order)

    for bits in _precisions_to_try(order, margin):
        rotations = find_rotations(series / (1 + margin), bits)
        angles = _euler_angles([_HADAMARD, *rotations, *flips, _HADAMARD])
        # The last Rz only multiplies the response by a phase, which is set to match the target's.
        angles[-1] += 2 * cmath.phase(np.vdot(target, _response_series(angles)))
        errors = np.fft.fft(_response_series(angles) - target, 8 << depth.bit_length())
        residual = float(np.abs(errors).max())
        if residual <= _TOLERANCE:
            return Phases(float(tau), epsilon, tuple(angles.tolist()), residual, directional=True)
    raise InputError(f"the lean phases met their series only to {residual:.1e}; try another depth")


def _useful_order(tau: float, steps: int) -> int:
    """Return the order that the steps reach, less any orders too small for doubles to see."""
    if abs(tau) >= steps:
        return steps
    return min(steps, least_even_order(least_depth(tau, _ROUNDING)))


def _truncated_series(tau: float, order: int) -> Reals:
    bessel = evolution_coefficients(tau, order)[: order + 1]
    # Root finding and stripping both need a highest coefficient that is not zero.
    bessel[-1] = math.copysign(max(abs(bessel[-1]), _ROUNDING / 100), bessel[-1])
    return with_negative_orders(bessel)


def _precisions_to_try(order: int, margin: float) -> list[int]:
    """List precisions in bits: the one that usually serves, and then three doublings of it.

    Stripping loses bits as (order × log(1 / margin))^(2/3), as measured up to depth 10,000.
    """
    lost_bits = round((order * (3 - math.log(min(1, margin)))) ** (2 / 3))
    usual = 128 + lost_bits
    return [usual, 2 * usual, 4 * usual, 8 * usual]


def _euler_angles(rotations: list[Complexes]) -> Reals:
    """Return an Ry angle and then an Rz angle for each matrix of SU(2).

    A matrix is Rz Ry Rz in general. But the Rz that acts first commutes with the query before it,
    which is diagonal, and so joins the previous rotation. At the very start it acts on |0>, where
    it is only a phase, and is dropped.
    """
    angles = [0.0]  # this collects the Rz that is dropped
    for rotation in rotations:
        a, b = rotation[:, 0]
        angles[-1] += -cmath.phase(a) - cmath.phase(b)
        angles.append(2 * math.atan2(abs(b), abs(a)))
        angles.append(cmath.phase(b) - cmath.phase(a))
    return np.array(angles[1:])


def _response_series(angles: Reals) -> Complexes:
    """Return <0|Rz Ry h⁻¹ Rz Ry F ... F Rz Ry h Rz Ry|0>, as its orders 1 − m .. m − 1 in w."""
    depth = angles.size // 2 - 1
    # Up to one power of w overall, F is diag(1, w²) and h is diag(1, w), so each shifts `lower`.
    shifts = [1] + [2] * (depth - 2) + [-1, 0]
    # The amplitudes of |0> and |1>. The start is at index 1, which centres the result.
    upper, lower = np.zeros((2, 2 * depth - 1), dtype=complex)
    upper[1] = 1
    for (y_angle, z_angle), shift in zip(angles.reshape(-1, 2), shifts, strict=True):
        cosine = math.cos(y_angle / 2)
        sine = math.sin(y_angle / 2)
        phase = cmath.exp(0.5j * z_angle)
        upper, lower = (
            cosine / phase * upper - sine / phase * lower,
            sine * phase * upper + cosine * phase * lower,
        )
        lower = np.roll(lower, shift)
    return upper
