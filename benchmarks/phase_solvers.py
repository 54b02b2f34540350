"""The double-precision phase solver timed beside Qualtran and qsppack, and the lean solver alone.

Each solver's residual is measured against its own series, so that only right answers are timed.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from report import heading, require_agreement, row, timed
from scipy.special import jv

from qspcap import solve_phases
from qspcap.phases.bounds import longest_tau, numerical_bound

# The truncation error at every depth, chosen from the middle of the paper's range.
EPSILON = 1e-6
# The rest are round choices. The other solvers are spared the greatest depth, to save time.
_DEPTHS = (4096, 100_000)
_MOST_PEER_DEPTH = 4096
_REPEATS = 3
# The size of the other solvers' Fourier grids, which is close to that of our own first grid.
_POINTS_PER_QUERY = 16
# The angles at which Qualtran's phases are checked.
_THETA = np.linspace(0.01, 3.1, 97)


class Timing(NamedTuple):
    """How long a solver took, and how far its phases' response is from its series."""

    seconds: float
    residual: float


def _series(tau: float, depth: int) -> np.ndarray:
    orders = np.arange(-depth // 2, depth // 2 + 1)
    return jv(orders, -tau) / (1 + numerical_bound(tau, depth))


def _qualtran(series: np.ndarray) -> Timing:
    """Time Qualtran's generalized QSP, with its complement by FFT, on the same series as ours."""
    from qualtran.bloqs.basic_gates import SU2RotationGate
    from qualtran.bloqs.qsp.fft_qsp import fft_complementary_polynomial
    from qualtran.bloqs.qsp.generalized_qsp import qsp_phase_factors

    def solve() -> tuple:
        modes = _POINTS_PER_QUERY * (series.size - 1)
        complement = fft_complementary_polynomial(series, tolerance=0, num_modes=modes)
        return qsp_phase_factors(series, complement[::-1].conj())

    seconds, (thetas, phis, first_lambda) = timed(solve, _REPEATS)

    signal = np.exp(1j * _THETA)
    start = np.outer([1 + 0j, 0], np.ones(_THETA.size))
    column = SU2RotationGate(thetas[0], phis[0], first_lambda).rotation_matrix @ start
    for theta, phi in zip(thetas[1:], phis[1:], strict=True):
        column[0] *= signal
        column = SU2RotationGate(theta, phi, 0).rotation_matrix @ column
    wanted = np.polyval(series[::-1], signal)
    return Timing(seconds, float(np.abs(column[0] - wanted).max()))


def _qsppack(tau: float, depth: int) -> Timing:
    """Time qsppack. It takes one parity only, so it solves cos(2 tau x) / 2 with as many phases."""
    import qsppack

    orders = np.arange(0, depth + 1, 2)
    cosine = (-1.0) ** (orders // 2) * jv(orders, 2 * tau) * np.where(orders, 1, 0.5)
    options = {"method": "NLFT", "N": _POINTS_PER_QUERY * depth}
    seconds, (_, report) = timed(lambda: qsppack.solve(cosine, 0, options), _REPEATS)
    return Timing(seconds, float(report["value"]))


def main() -> None:
    heading("Depth", "Solver", "Seconds", "Residual", "Ratio")
    for depth in _DEPTHS:
        tau = longest_tau(depth, EPSILON)
        our_seconds, phases = timed(partial(solve_phases, tau, depth=depth), _REPEATS)
        row(depth, "Ours", our_seconds, phases.residual, "")
        if depth > _MOST_PEER_DEPTH:
            continue
        peers = {"Qualtran": _qualtran(_series(tau, depth)), "qsppack": _qsppack(tau, depth)}
        for name, timing in peers.items():
            require_agreement(name, timing.residual, 1e-6)
            row(depth, name, timing.seconds, timing.residual, timing.seconds / our_seconds)
    for tau, depth in ((2500, 2558), (9900, 10_000)):
        seconds, phases = timed(partial(solve_phases, tau, depth=depth, construction="lean"))
        row(depth, "Ours, for the lean circuit", seconds, phases.residual, "")


if __name__ == "__main__":
    main()
