"""The recurrences behind the double-precision solver."""

import math

import numpy as np
from numpy.typing import NDArray

from qspcap.accelerate import kernel

Reals = NDArray[np.float64]


@kernel
def _bessel_ratios(tau: float, count: int) -> Reals:
    """The recurrence from the highest order down, which gives each J_k times one unknown factor."""
    values = np.zeros(count)
    if abs(tau) < 1e-30:
        values[0], values[1] = 1.0, tau / 2
        return values
    above, current, live = 0.0, 1e-100, count
    for order in range(count - 1, -1, -1):
        values[order] = current
        above, current = current, 2 * order / tau * current - above
        if abs(current) > 1e100:
            for done in range(order, live):
                values[done] *= 1e-100
            above, current = above * 1e-100, current * 1e-100
            while live > order and values[live - 1] == 0:
                live -= 1
    return values


def bessel_sequence(tau: float, count: int) -> Reals:
    """J_0(tau) .. J_(count-1)(tau) by Miller's method; the last few must be negligible."""
    values = _bessel_ratios(tau, count)
    values /= np.abs(values).max()
    norm = math.sqrt(2 * np.sum(values**2) - values[0] ** 2)
    return values / math.copysign(norm, 2 * values[::2].sum() - values[0])


@kernel
def _rotate(first: Reals, second: Reals, cosine: float, sine: float) -> None:
    for index in range(first.size):
        upper, lower = first[index], second[index]
        first[index] = cosine * upper + sine * lower
        second[index] = cosine * lower - sine * upper


@kernel
def strip_layers(series: Reals, complement: Reals) -> Reals:
    """Peel a rotation and a query at a time from the low-order end, as Schur's algorithm does."""
    depth = series.size - 1
    phases = np.empty(depth + 1)
    upper, lower = series.copy(), complement.copy()
    for layer in range(depth, 0, -1):
        forward = layer % 2 == 1
        along, across = (upper[0], lower[0]) if forward else (lower[0], -upper[0])
        half = math.atan2(across, along) if along >= 0 else math.atan2(-across, -along)
        phases[layer] = 2 * half
        _rotate(upper, lower, math.cos(half), math.sin(half))
        upper, lower = (upper[:-1], lower[1:]) if forward else (upper[1:], lower[:-1])
    phases[0] = 2 * math.atan2(lower[0], upper[0])
    return phases


@kernel
def build_layers(phases: Reals, first_query: int) -> tuple[Reals, Reals]:
    """The inverse of `strip_layers`: both series, from phases. Odd queries run forward."""
    depth = phases.size - 1
    upper, lower = np.zeros(2 * depth + 1), np.zeros(2 * depth + 1)
    top = bottom = depth
    upper[top], lower[bottom] = math.cos(phases[0] / 2), math.sin(phases[0] / 2)
    for layer in range(1, depth + 1):
        if (first_query + layer) % 2 == 0:
            bottom -= 1
        else:
            top -= 1
        half = phases[layer] / 2
        size = layer + 1
        _rotate(
            upper[top : top + size], lower[bottom : bottom + size], math.cos(half), -math.sin(half)
        )
    return upper[top : top + depth + 1], lower[bottom : bottom + depth + 1]
