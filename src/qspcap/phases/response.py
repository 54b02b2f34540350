"""What a list of phases implements, as a Fourier series; the check on every solution."""

import numpy as np

from qspcap.phases.kernels import Reals, build_layers

_DIRECT_DEPTH = 2048


def _columns(phases: Reals, first_query: int) -> tuple[Reals, Reals]:
    if phases.size <= _DIRECT_DEPTH + 1:
        return build_layers(phases, first_query)
    # Each half is [[f, -reversed g], [g, reversed f]]; multiply the two by FFT.
    middle = phases.size // 2
    early = _columns(phases[: middle + 1], first_query)
    late = _columns(np.append(0.0, phases[middle + 1 :]), first_query + middle)
    points = 1 << phases.size.bit_length()
    upper, lower, f, g, f_reversed, g_reversed = (
        np.fft.rfft(part, points) for part in (*early, *late, late[0][::-1], late[1][::-1])
    )
    return (
        np.fft.irfft(f * upper - g_reversed * lower)[: phases.size],
        np.fft.irfft(g * upper + f_reversed * lower)[: phases.size],
    )


def response_series(phases: Reals) -> Reals:
    """Coefficients f_k, k = -m/2 .. m/2, of <+|Rz(φ_m) Rx(-θ) ... Rx(θ) Rz(φ_0)|+>."""
    return _columns(np.ascontiguousarray(phases, dtype=float), 1)[0]


def on_circle(series: Reals, points: int) -> np.ndarray:
    """Values of a centred series at theta = -2 pi j / points, for j up to points / 2."""
    half = series.size // 2
    return np.fft.rfft(np.bincount(np.arange(-half, half + 1) % points, series, points))


def largest_difference(first: Reals, second: Reals) -> float:
    """The largest gap between two series over theta, on a grid of at least 4 m points."""
    return float(np.abs(on_circle(first - second, 4 << first.size.bit_length())).max())
