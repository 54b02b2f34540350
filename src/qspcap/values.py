"""Numbers with standard errors, and the hazard of a probability."""

import decimal
import math
from typing import NamedTuple

# This is near the least positive double. It keeps a logarithm finite at zero.
TINY = 1e-300
DOWN, UP = decimal.ROUND_DOWN, decimal.ROUND_UP


class Value(NamedTuple):
    """A number with its standard error. Errors are taken to be independent, and small."""

    value: float
    stderr: float = 0.0

    def scaled(self, factor: float) -> "Value":
        """This value times an exact factor."""
        return Value(self.value * factor, self.stderr * abs(factor))

    def plus(self, other: "Value") -> "Value":
        """The sum, with the errors added in quadrature."""
        return Value(self.value + other.value, math.hypot(self.stderr, other.stderr))

    def minus(self, other: "Value") -> "Value":
        """The difference, with the errors added in quadrature."""
        return self.plus(other.scaled(-1))

    def over(self, other: "Value") -> "Value":
        """The quotient, with the relative errors added in quadrature."""
        ratio = self.value / other.value
        return Value(ratio, math.hypot(self.stderr, ratio * other.stderr) / abs(other.value))

    @property
    def relative_error(self) -> float:
        """The standard error as a fraction of the value, or 0 if that is 0."""
        return self.stderr / abs(self.value) if self.value else 0.0

    def widened(self, *relative_errors: float) -> "Value":
        """The same value, with these further errors added in quadrature."""
        return self.plus(Value(0.0, self.value * math.hypot(*relative_errors)))

    def logarithm(self) -> "Value":
        """The natural logarithm, which is kept finite at zero."""
        return Value(math.log(max(self.value, TINY)), self.relative_error)


def hazard(probability: Value) -> Value:
    """The hazard −log(1 − probability), in which independent causes add and nothing saturates."""
    success = 1 - probability.value
    if success <= 0:
        return Value(-math.log(TINY))  # a certainty has no error that can be told
    return Value(-math.log(success), probability.stderr / success)


def probability(hazard: Value) -> Value:
    """1 − exp(−hazard), which is the inverse of `hazard`."""
    exponent = -max(0.0, hazard.value)
    return Value(-math.expm1(exponent), hazard.stderr * math.exp(exponent))


def rounded(number: float, digits: int = 2, way: str = decimal.ROUND_HALF_EVEN) -> float:
    """A number to so many significant digits. A limit is rounded toward the side that meets it.

    >>> rounded(1.289e-6), rounded(1.289e-6, way=DOWN), rounded(41_234.5, way=UP)
    (1.3e-06, 1.2e-06, 42000.0)
    """
    return float(decimal.Context(digits, way).create_decimal(str(number)))
