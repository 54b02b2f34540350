"""Weighted least squares for the few shapes that the paper fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
# No point is trusted more than this, relatively, so that one exact point cannot own a fit.
_LEAST_RELATIVE_ERROR = 0.003


class Value(NamedTuple):
    value: float
    stderr: float = 0.0

    def scaled(self, factor: float) -> "Value":
        return Value(self.value * factor, self.stderr * abs(factor))

    def plus(self, other: "Value") -> "Value":
        return Value(self.value + other.value, math.hypot(self.stderr, other.stderr))

    def over(self, other: "Value") -> "Value":
        ratio = self.value / other.value
        return Value(ratio, math.hypot(self.stderr, ratio * other.stderr) / abs(other.value))


def _columns(shape: str, x: Reals, exponent: float = 1.0) -> Reals:
    one = np.ones_like(x)
    return np.stack({"constant": [one], "proportional": [x]}.get(shape, [x**exponent, one]), -1)


@dataclass(frozen=True)
class Fit:
    """constant: a. proportional: a·x. linear: a·x + b. power: a·x^c + b."""

    shape: str
    parameters: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...] = ()

    def parameter(self, index: int = 0) -> Value:
        variance = self.covariance[index][index] if self.covariance else 0.0
        return Value(self.parameters[index], math.sqrt(max(0.0, variance)))

    def gradient(self, x: Reals) -> Reals:
        columns = _columns(self.shape, x, *self.parameters[2:])
        if self.shape != "power":
            return columns
        slope = self.parameters[0] * columns[..., :1] * np.log(np.maximum(x, 1e-300))[..., None]
        return np.concatenate([columns, slope], -1)

    def at(self, x: float) -> Value:
        gradient = self.gradient(np.array(float(x)))
        variance = gradient @ np.array(self.covariance) @ gradient if self.covariance else 0.0
        return Value(float(gradient[:2] @ self.parameters[:2]), math.sqrt(max(0.0, variance)))

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Fit":
        covariance = tuple(map(tuple, record["covariance"]))
        return cls(record["shape"], tuple(record["parameters"]), covariance)


def fit(shape: str, x: ArrayLike, y: Sequence[Value]) -> Fit:
    """Errors are widened by the misfit, where the points scatter more than they claim to.

    >>> found = fit("power", [1, 2, 4, 8], [Value(4), Value(13), Value(49), Value(193)])
    >>> [round(parameter, 5) for parameter in found.parameters]
    [3.0, 1.0, 2.0]
    """
    from scipy.optimize import minimize_scalar

    places, (values, errors) = np.asarray(x, dtype=float), np.array(y, dtype=float).T
    errors = np.maximum(errors, _LEAST_RELATIVE_ERROR * np.abs(values) + 1e-300)
    if np.unique(places).size < {"power": 3, "linear": 2}.get(shape, 1):
        return fit("linear" if shape == "power" else "constant", x, y)

    def solve(exponent: float) -> tuple[float, Reals]:
        columns = _columns(shape, places, exponent) / errors[:, None]
        solution = np.linalg.lstsq(columns, values / errors)[0]
        return float(np.sum((columns @ solution - values / errors) ** 2)), solution

    exponent = 1.0
    if shape == "power":
        options = {"xatol": 1e-10}
        exponent = minimize_scalar(lambda c: solve(c)[0], bounds=(0.1, 3), options=options).x
    misfit, solution = solve(exponent)
    parameters = (*solution.tolist(), *[float(exponent)] * (shape == "power"))
    pseudo_inverse = np.linalg.pinv(Fit(shape, parameters).gradient(places) / errors[:, None])
    widening = max(1.0, misfit / max(1, places.size - len(parameters)))
    covariance = pseudo_inverse @ pseudo_inverse.T * widening
    return Fit(shape, parameters, tuple(map(tuple, covariance.tolist())))


def mean(values: Sequence[Value]) -> Value:
    return fit("constant", np.zeros(len(values)), values).parameter()
