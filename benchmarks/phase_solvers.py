"""The double-precision solver beside Qualtran and qsppack, each checked on its own series."""

from functools import partial

import numpy as np
from clock import heading, require_agreement, row, timed
from scipy.special import jv

from qspcap import solve_phases
from qspcap.phases.bounds import longest_tau, numerical_bound

EPSILON = 1e-6
_THETA = np.linspace(0.01, 3.1, 97)


def _series(tau: float, depth: int) -> np.ndarray:
    return jv(np.arange(-depth // 2, depth // 2 + 1), -tau) / (1 + numerical_bound(tau, depth))


def _qualtran(series: np.ndarray) -> tuple[float, float]:
    from qualtran.bloqs.basic_gates import SU2RotationGate
    from qualtran.bloqs.qsp.fft_qsp import fft_complementary_polynomial
    from qualtran.bloqs.qsp.generalized_qsp import qsp_phase_factors

    def solve() -> tuple:
        modes = 16 * (series.size - 1)
        complement = fft_complementary_polynomial(series, tolerance=0, num_modes=modes)
        return qsp_phase_factors(series, complement[::-1].conj())

    seconds, (thetas, phis, last) = timed(solve, 3)
    signal, column = np.exp(1j * _THETA), np.outer([1 + 0j, 0], np.ones(_THETA.size))
    for layer, (theta, phi) in enumerate(zip(thetas, phis, strict=True)):
        column[0] *= signal if layer else 1
        column = SU2RotationGate(theta, phi, 0 if layer else last).rotation_matrix @ column
    return seconds, float(np.abs(column[0] - np.polyval(series[::-1], signal)).max())


def _qsppack(tau: float, depth: int) -> tuple[float, float]:
    """It takes one parity only, so it is given cos(tau x) / 2 at the same number of phases."""
    import qsppack

    orders = np.arange(0, depth + 1, 2)
    cosine = (-1.0) ** (orders // 2) * jv(orders, 2 * tau) * np.where(orders, 1, 0.5)
    options = {"method": "NLFT", "N": 16 * depth}
    seconds, (_, report) = timed(lambda: qsppack.solve(cosine, 0, options), 3)
    return seconds, float(report["value"])


def compare() -> None:
    heading("Phases", "depth", "solver", "seconds", "miss", "its time / ours")
    for depth in (1024, 4096, 100_000):
        tau = longest_tau(depth, EPSILON)
        ours, phases = timed(lambda t=tau, m=depth: solve_phases(t, depth=m), 3)  # type: ignore[misc]
        row(depth, "qspcap", ours, phases.residual, 1.0)
        if depth <= 4096:
            for name, (seconds, miss) in (
                ("Qualtran", _qualtran(_series(tau, depth))),
                ("qsppack", _qsppack(tau, depth)),
            ):
                require_agreement(name, miss, 1e-6)
                row(depth, name, seconds, miss, seconds / ours)

    heading("Lean phases, which no peer solves for", "tau", "depth", "seconds", "miss")
    for tau, depth in ((1000, 1040), (2500, 2558), (9900, 10_000)):
        seconds, phases = timed(partial(solve_phases, tau, depth=depth, construction="lean"))
        row(tau, depth, seconds, phases.residual)
