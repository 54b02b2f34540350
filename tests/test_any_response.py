"""Reference: the phases of a user's response, multiplied out as 2 x 2 matrices."""

import itertools
import math
from collections import deque
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy.signal import firwin
from scipy.signal.windows import chebwin
from scipy.special import erf

from qspcap import InputError, solve_response
from qspcap.phases.any_response import solver as any_response
from qspcap.phases.any_response.peak import true_peak

THETA = np.linspace(0, np.pi, 401).astype(np.longdouble)


def error(angles, series):
    """The largest |<+|Rz(φ_m) Rx(-θ) ... Rx(θ) Rz(φ_0)|+> - f(θ)|, in extended precision."""
    assert len(angles) == len(series)
    cosine, sine = np.cos(THETA / 2), 1j * np.sin(THETA / 2)
    upper = lower = np.ones(THETA.size, dtype=np.clongdouble)
    for query, angle in enumerate(np.array(angles, dtype=np.longdouble)):
        if query:
            sine = -sine
            upper, lower = cosine * upper + sine * lower, sine * upper + cosine * lower
        upper, lower = upper * np.exp(-0.5j * angle), lower * np.exp(0.5j * angle)
    wanted = np.polyval(series[::-1], np.exp(1j * THETA)) * np.exp(-1j * THETA * (len(series) // 2))
    return np.abs((upper + lower) / 2 - wanted).max()


def fourier(function, order):
    """The coefficients of a function of x = cos θ, with the imaginary parts that an FFT leaves."""
    points = 16 * order
    values = function(np.cos(2 * np.pi * np.arange(points) / points))
    return np.fft.fft(values)[np.arange(-order, order + 1)] / points


def normalised(series):
    return series / true_peak(series.real)


def one_term(order, k):
    return 1.0 * (np.arange(-order, order + 1) == k)


TOUCHING = {
    "sign": lambda order: normalised(fourier(lambda x: erf(order / 12 * x), order)),
    "step": lambda order: normalised(fourier(lambda x: 1 + erf(order / 12 * (x - 0.3)), order)),
    "1 - x^8": lambda order: fourier(lambda x: 1 - x**8, order),
    "flatter": lambda order: fourier(lambda x: 1 - x**order, order),
    "cos^k": lambda order: fourier(lambda x: x**order, order),
    "Chebyshev": lambda order: (one_term(order, order) + one_term(order, -order)) / 2,
    "one wave": lambda order: one_term(order, 3),
    "constant": lambda order: one_term(order, 0),
    "zero": lambda order: np.zeros(2 * order + 1),
    "Fejér": lambda order: np.bartlett(2 * order + 3)[1:-1] / (order + 1),
    "Dolph": lambda order: normalised(chebwin(2 * order + 1, 100)),
    "low pass": lambda order: normalised(firwin(2 * order + 1, 0.4, window=("kaiser", 25))),
}


@pytest.mark.parametrize("order", [8, 100])
@pytest.mark.parametrize("name", TOUCHING)
def test_responses_with_a_peak_of_one(name, order):
    series = TOUCHING[name](order)
    assert error(solve_response(series), series) < 1e-12


def test_a_deep_step():
    series = TOUCHING["step"](1100)
    assert error(solve_response(series), series) < 1e-12 * 2200 / 1024


@pytest.mark.parametrize("seed", range(20))
def test_random_series_solve_once_divided_as_the_message_says(seed):
    random = np.random.default_rng(seed)
    series = 3 * random.normal(size=2 * random.integers(2, 40) + 1)
    with pytest.raises(InputError, match="bounded by 1") as refusal:
        solve_response(series)
    peak = float(str(refusal.value).split()[-1])
    assert peak == pytest.approx(np.abs(np.fft.rfft(series, 2**18)).max(), rel=1e-6)
    series *= (1 + random.choice([0, 7e-13, -1e-9])) / peak
    assert error(solve_response(series), series) < 1e-12


def test_a_peak_between_the_points_of_any_grid_is_found():
    series = np.array([-0.25, 0.3, 0.32, 0.3, -0.25])  # 0.91 - (cos θ - 0.3)²
    assert true_peak(series) == pytest.approx(0.91, abs=1e-15)
    with pytest.raises(InputError, match=r"over by 2e-09: divide .* by 1\.00000000(2|19)"):
        solve_response(series / 0.91 * (1 + 2e-9))


@pytest.mark.parametrize("value", [1, -1, 0, 0.3, 1 + 1e-15])
def test_a_constant_needs_no_query(value):
    assert error(solve_response([value]), [value]) < 1e-14


EXACT = [0.125, 0.5, -0.25]


@pytest.mark.parametrize(
    "coefficients",
    [
        *(list(map(kind, EXACT)) for kind in (Fraction, Decimal, mpmath.mpf, mpmath.mpc)),
        *(list(map(kind, EXACT)) for kind in (gmpy2.mpfr, gmpy2.mpq, gmpy2.mpc, np.array)),
        *(holder(EXACT) for holder in (tuple, deque, iter, pd.Series, pd.DataFrame, np.float32)),
        mpmath.matrix(EXACT),
        mpmath.matrix([EXACT]),
        np.array([EXACT]),
        np.array(EXACT) + 1e-16j,
        [Fraction(1, 8), mpmath.mpc(0.5, 1e-30), Decimal("-0.25")],
    ],
)
def test_every_kind_of_number_and_sequence(coefficients):
    assert solve_response(coefficients) == solve_response(EXACT)


@pytest.mark.parametrize(
    ("coefficients", "cause"),
    [
        ([0.5, 0.5], "even number, 2: add a zero"),
        ([], "empty"),
        ([0, 0.1 + 1e-6j, 0], "index 1 is complex, with an imaginary part of 1e-06"),
        ([mpmath.mpc(0, 0.5), 0, 0], "index 0 is complex"),
        (["a", 1, 2], "index 0 is the text 'a'"),
        (np.array(["0.1", "0.5", "0.1"]), "text '0.1'"),
        ("0.1 0.5 0.1", "not a str"),
        ({-1: 0.1, 0: 0.5, 1: 0.1}, "not a dict"),
        (np.polynomial.Chebyshev([0, 0, 1]), "not a Chebyshev"),
        (0.5, "single value"),
        ([0, None, 0], "index 1 must be a number"),
        ([0, 0, math.nan], "index 2 must be finite"),
        ([10**400, 0, 0], "too large"),
        ([[0.1, 0.2], 0, 0], "itself a list"),
        (np.zeros((3, 3)), "table of 3 × 3"),
        (mpmath.eye(3), "table of 3 × 3"),
        (itertools.repeat(0), "limit of 250,001 coefficients"),
    ],
)
def test_bad_responses_name_their_cause(coefficients, cause):
    with pytest.raises(InputError, match=cause):
        solve_response(coefficients)


def test_a_response_that_touches_one_has_its_own_limit(monkeypatch):
    monkeypatch.setattr(any_response, "MAX_PRECISE_DEPTH", 100)
    series = TOUCHING["step"](100)
    with pytest.raises(InputError, match=r"up to 101 coefficients.*scale it down"):
        solve_response(series * (1 + 7e-13))
    assert error(solve_response(0.9 * series), 0.9 * series) < 1e-12
