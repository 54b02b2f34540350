"""Weighted least squares for the few shapes that the paper fits in its sections 4.3 to 4.5."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qspcap.values import TINY, Value

Reals = NDArray[np.float64]
# Every point is given at least this relative error, so that one exact point cannot take all the
# weight. It is a round choice; a larger one would start to hide real differences in precision.
_LEAST_RELATIVE_ERROR = 0.003
# The range in which a power law's exponent is sought. It is chosen to lie well clear of the
# paper's exponents, which are 0.82 and 1.17.
_EXPONENT_BOUNDS = (0.1, 3)


def _basis(shape: str, x: Reals, exponent: float) -> Reals:
    """The functions of x that multiply a and b, along the last axis."""
    if shape == "constant":
        functions = [np.ones_like(x)]
    elif shape == "proportional":
        functions = [x]
    else:
        functions = [x**exponent, np.ones_like(x)]
    return np.stack(functions, -1)


@dataclass(frozen=True)
class Fit:
    """A fitted curve, in one of four shapes.

        "constant"      y = a
        "proportional"  y = a·x
        "linear"        y = a·x + b
        "power"         y = a·x^c + b

    Attributes:
        shape: One of the names above.
        parameters: As many of a, b and c as the shape has, in that order.
        covariance: The parameters' covariance matrix. If it is empty, they count as exact.
    """

    shape: str
    parameters: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...] = ()

    def parameter(self, index: int = 0) -> Value:
        """One parameter with its standard error: a, unless another index is given."""
        variance = self.covariance[index][index] if self.covariance else 0.0
        return Value(self.parameters[index], math.sqrt(max(0.0, variance)))

    def gradient(self, x: Reals) -> Reals:
        """The derivatives of y at x with respect to each parameter, along the last axis."""
        if self.shape != "power":
            return _basis(self.shape, x, exponent=1.0)
        amplitude, _, exponent = self.parameters
        basis = _basis(self.shape, x, exponent)
        power = basis[..., :1]
        log_x = np.log(np.maximum(x, TINY))[..., None]
        return np.concatenate([basis, amplitude * power * log_x], -1)

    def at(self, x: float) -> Value:
        """The curve's value at x, with the standard error that its parameters give it."""
        gradient = self.gradient(np.array(float(x)))
        # Every shape is linear in a and b, so their derivatives also give the value.
        value = float(gradient[:2] @ self.parameters[:2])
        variance = gradient @ np.array(self.covariance) @ gradient if self.covariance else 0.0
        return Value(value, math.sqrt(max(0.0, variance)))


def _supported_shape(shape: str, distinct_points: int) -> str:
    """This shape, or a simpler one if there are too few values of x to fix its parameters."""
    if shape == "power" and distinct_points < 3:
        shape = "linear"
    if shape == "linear" and distinct_points < 2:
        shape = "constant"
    return shape


class _LinearSolution(NamedTuple):
    coefficients: list[float]
    chi_squared: float


def _solve_linear(basis: Reals, values: Reals, errors: Reals) -> _LinearSolution:
    weighted_basis = basis / errors[:, None]
    weighted_values = values / errors
    coefficients = np.linalg.lstsq(weighted_basis, weighted_values)[0]
    residuals = weighted_basis @ coefficients - weighted_values
    return _LinearSolution(coefficients.tolist(), float(np.sum(residuals**2)))


def fit(shape: str, x: ArrayLike, y: Sequence[Value]) -> Fit:
    """Fit one of the shapes of `Fit` to points with standard errors.

    The parameters minimize χ² = Σ ((curve(x) − y) / stderr)². For a fixed exponent that is a linear
    problem, so a power law needs a search over its exponent alone. With J the gradient at each
    point divided by that point's error,

        covariance = (JᵀJ)⁻¹ · max(1, χ² / degrees of freedom).

    The last factor widens the errors where the points scatter more than their own errors allow.

    >>> found = fit("power", [1, 2, 4, 8], [Value(4), Value(13), Value(49), Value(193)])
    >>> [round(parameter, 5) for parameter in found.parameters]
    [3.0, 1.0, 2.0]
    """
    from scipy.optimize import minimize_scalar

    xs = np.asarray(x, dtype=float)
    values, errors = np.array(y, dtype=float).T
    errors = np.maximum(errors, _LEAST_RELATIVE_ERROR * np.abs(values) + TINY)
    shape = _supported_shape(shape, np.unique(xs).size)

    def solve(exponent: float) -> _LinearSolution:
        return _solve_linear(_basis(shape, xs, exponent), values, errors)

    if shape == "power":
        exponent = minimize_scalar(
            lambda c: solve(c).chi_squared, bounds=_EXPONENT_BOUNDS, options={"xatol": 1e-10}
        ).x
        solution = solve(exponent)
        parameters = (*solution.coefficients, float(exponent))
    else:
        solution = solve(1.0)
        parameters = tuple(solution.coefficients)

    jacobian = Fit(shape, parameters).gradient(xs) / errors[:, None]
    pseudo_inverse = np.linalg.pinv(jacobian)
    degrees_of_freedom = max(1, xs.size - len(parameters))
    widening = max(1.0, solution.chi_squared / degrees_of_freedom)
    covariance = pseudo_inverse @ pseudo_inverse.T * widening
    return Fit(shape, parameters, tuple(tuple(row) for row in covariance.tolist()))


def mean(values: Sequence[Value]) -> Value:
    """The mean, weighted by inverse variance as in `fit`."""
    return fit("constant", np.zeros(len(values)), values).parameter()
