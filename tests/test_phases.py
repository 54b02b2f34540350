"""References: Bessel values from mpmath, and the phases multiplied out as 2 x 2 matrices."""

from random import Random

import mpmath
import numpy as np
import pytest
from gmpy2 import mpz
from scipy.special import jv

from qspcap import InputError, solve_phases, solve_response
from qspcap.phases.bounds import (
    asymptotic_bound,
    least_depth,
    longest_tau,
    numerical_bound,
    true_error,
)
from qspcap.phases.directional.limbs import integer_product

THETA = np.linspace(-np.pi, np.pi, 101) + 0.0123


def response(angles):
    """<+|Rz(φ_m) Rx(-θ) ... Rx(θ) Rz(φ_0)|+>, in extended precision."""
    theta = THETA.astype(np.longdouble)
    upper = lower = np.ones(theta.size, dtype=np.clongdouble)
    for query, angle in enumerate(np.array(angles, dtype=np.longdouble)):
        if query:
            cosine, sine = np.cos(theta / 2), 1j * np.sin(theta / 2) * (-1) ** query
            upper, lower = cosine * upper + sine * lower, sine * upper + cosine * lower
        upper, lower = upper * np.exp(-0.5j * angle), lower * np.exp(0.5j * angle)
    return (upper + lower) / 2


def lean_response(angles):
    """<0|Rz Ry h⁻¹ Rz Ry F ... F Rz Ry h Rz Ry|0>, with F = h² = diag(exp(-iθ), exp(iθ))."""
    layers = np.array(angles, dtype=np.longdouble).reshape(-1, 2)
    steps = [0.5, *[1] * (len(layers) - 3), -0.5, 0]
    upper, lower = np.ones(THETA.size, dtype=np.clongdouble), 0
    for step, (y_angle, z_angle) in zip(steps, layers, strict=True):
        cosine, sine = np.cos(y_angle / 2), np.sin(y_angle / 2)
        turn = np.exp(1j * (z_angle / 2 + step * THETA.astype(np.longdouble)))
        upper, lower = (
            (cosine * upper - sine * lower) / turn,
            (sine * upper + cosine * lower) * turn,
        )
    return upper


def series(tau, order):
    bessel = np.array([float(mpmath.besselj(k, -tau)) for k in range(order + 1)])
    orders = np.arange(-order, order + 1)
    coefficients = bessel[np.abs(orders)] * np.where(orders < 0, (-1.0) ** orders, 1)
    return np.exp(1j * np.outer(THETA.astype(np.longdouble), orders)) @ coefficients


@pytest.mark.parametrize("depth", [2, 6, 64, 256, 1024])
@pytest.mark.parametrize("epsilon", [1e-1, 1e-4, 1e-8, 1e-12])
def test_phases_meet_their_series(depth, epsilon):
    tau = longest_tau(depth, epsilon)
    phases = solve_phases(tau, depth=depth)
    wanted = series(tau, depth // 2) / (1 + phases.epsilon)
    assert np.abs(response(phases.angles) - wanted).max() < 1e-12


@pytest.mark.parametrize(
    ("tau", "depth"), [(0, 2), (0, 64), (1e-300, 8), (1e-9, 8), (-7, 40), (3, 600), (200, 10)]
)
def test_unusual_times_and_depths(tau, depth):
    phases = solve_phases(tau, depth=depth)
    assert (
        np.abs(response(phases.angles) - series(tau, depth // 2) / (1 + phases.epsilon)).max()
        < 1e-12
    )


def test_time_runs_forward():
    angles = solve_phases(5, epsilon=1e-10).angles
    assert np.abs(response(angles) - np.exp(-5j * np.sin(THETA))).max() < 3e-10


@pytest.mark.parametrize(("tau", "depth"), [(1, 4), (20, 64), (50, 128), (400, 884), (10, 120)])
def test_bounds_are_ordered_and_match_mpmath(tau, depth):
    tail = [abs(mpmath.besselj(k, tau)) for k in range(depth // 2 + 1, depth // 2 + 150)]
    exact = 2 * mpmath.hypot(sum(tail[::2]), sum(tail[1::2]))
    assert numerical_bound(tau, depth) == pytest.approx(float(exact), rel=1e-10, abs=0)
    assert true_error(tau, depth) <= numerical_bound(tau, depth) <= asymptotic_bound(tau, depth)


def test_true_error_is_the_largest_difference():
    sampled = np.abs(series(20, 26) - np.exp(-20j * np.sin(THETA))).max()
    assert 0.9 * true_error(20, 52) < sampled <= true_error(20, 52)


def test_least_depth_is_least():
    random = np.random.default_rng(1)
    for tau, epsilon in zip(
        random.uniform(-600, 600, 30), 10 ** random.uniform(-30, -1, 30), strict=True
    ):
        depth = least_depth(tau, epsilon)
        assert numerical_bound(tau, depth) <= epsilon < numerical_bound(tau, depth - 2)


@pytest.mark.parametrize(("tau", "depth"), [(20, 64), (-50, 10), (110, 256)])
def test_the_two_solvers_agree(tau, depth):
    fast, precise = (solve_phases(tau, depth=depth, solver=s) for s in ("double", "multiprecision"))
    assert fast.angles == pytest.approx(precise.angles, abs=1e-10)
    assert fast.epsilon == pytest.approx(precise.epsilon, rel=1e-10)


def test_multiprecision_reaches_thirty_digits():
    tau = longest_tau(256, 1e-30)
    phases = solve_phases(tau, depth=256, solver="multiprecision")
    assert phases.epsilon <= 1.000001e-30
    with mpmath.workdps(70):
        for theta in map(mpmath.mpf, (0.3, 1.7, -2.9)):
            upper = lower = mpmath.mpf(1)
            for query, angle in enumerate(map(mpmath.mpf, phases.digits)):
                if query:
                    cosine, sine = mpmath.cos(theta / 2), 1j * mpmath.sin(theta / 2) * (-1) ** query
                    upper, lower = cosine * upper + sine * lower, sine * upper + cosine * lower
                upper, lower = upper * mpmath.expj(-angle / 2), lower * mpmath.expj(angle / 2)
            assert abs((upper + lower) / 2 - mpmath.expj(-tau * mpmath.sin(theta))) < 2.1e-30


@pytest.mark.parametrize("seed", range(6))
def test_any_bounded_response(seed):
    random = np.random.default_rng(seed)
    coefficients = random.normal(size=2 * random.integers(1, 40) + 1)
    coefficients /= np.abs(np.fft.fft(coefficients, 2**16)).max() * (1.001 + seed)
    orders = np.arange(coefficients.size) - coefficients.size // 2
    wanted = np.exp(1j * np.outer(THETA, orders)) @ coefficients
    assert np.abs(response(solve_response(coefficients)) - wanted).max() < 1e-12


@pytest.mark.parametrize("coefficients", [[0.5, 0, 0.5], [0, 0, 1], [0.25, 0.5, 0.25]])
def test_responses_that_touch_one(coefficients):
    wanted = np.exp(1j * np.outer(THETA, [-1, 0, 1])) @ coefficients
    assert np.abs(response(solve_response(coefficients)) - wanted).max() < 1e-12


@pytest.mark.parametrize(
    ("tau", "depth"), [(0, 4), (5, 14), (-30, 44), (3, 100), (50, 10), (121, 150)]
)
def test_lean_phases_meet_the_series_of_twice_their_depth(tau, depth):
    phases = solve_phases(tau, depth=depth, construction="lean")
    wanted = series(tau, depth - 2) / (1 + phases.epsilon)
    assert np.abs(lean_response(phases.angles) - wanted).max() < 1e-11


@pytest.mark.parametrize("seed", range(12))
def test_lean_phases_of_random_times_and_errors(seed):
    random = np.random.default_rng(seed)
    tau, epsilon = 10 ** random.uniform(-2, 2.3), 10 ** random.uniform(-12, -1)
    phases = solve_phases(tau, epsilon=epsilon, construction="lean")
    wanted = series(tau, phases.depth - 2) / (1 + phases.epsilon)
    assert np.abs(lean_response(phases.angles) - wanted).max() < 1e-11


@pytest.mark.slow
def test_lean_phases_at_the_headline_size():
    phases = solve_phases(2500, depth=2558, construction="lean")
    orders = np.arange(-2556, 2557)
    waves = np.exp(1j * np.outer(THETA.astype(np.longdouble), orders))
    wanted = waves @ jv(orders, -2500) / (1 + phases.epsilon)
    assert np.abs(lean_response(phases.angles) - wanted).max() < 1e-11


@pytest.mark.parametrize("bits", [1, 15, 16, 700, 9000])
def test_products_of_long_integers_are_exact(bits):
    draw = Random(bits)
    extremes = [2**bits - 1, 1 - 2**bits, 0]
    values = extremes * 20 + [draw.randrange(1 - 2**bits, 2**bits) for _ in range(360)]
    right = np.array(list(map(mpz, values)), dtype=object).reshape(70, 6).T
    left = right.T[5:15]
    assert (integer_product(left, right, bits) == left @ right).all()
    assert (integer_product(left, right, bits, 2) == left @ right >> 32).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: solve_phases(1, depth=7), "even"),
        (lambda: solve_phases(1, depth=10**7), "limit"),
        (lambda: solve_phases(float("nan"), depth=8), "tau"),
        (lambda: solve_phases(9e5, epsilon=1e-3), "limit"),
        (lambda: solve_phases(1), "either"),
        (lambda: solve_phases(1, depth=2, construction="lean"), "4 or more"),
        (lambda: solve_response([1, 1, 1]), "bounded by 1"),
        (lambda: solve_response([0.1j, 0, 0]), "real"),
    ],
)
def test_bad_requests_name_their_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
