"""The error of describing a real machine by its medians. This goes beyond the paper.

A circuit runs on a few of the machine's qubits, which may be better or worse than its typical one.
docs/devices.md gives the comparison with Qiskit Aer from which these errors come.
"""

import math
from dataclasses import replace
from typing import Any, TypeVar

from qspcap.simulate.accuracy import MEDIANS_ERROR
from qspcap.values import Value, hazard

MEDIANS = "every qubit and gate is given the machine's medians, and the errors cover that"

# An `Estimate` or a `Run`.
Result = TypeVar("Result", bound=Any)


def _widened(probability: float, stderr: float, relative_error: float) -> float:
    """An error δ in the hazard −log(1 − P) moves the probability P by (1 − P) δ."""
    if not probability < 1:
        return stderr
    return math.hypot(stderr, (1 - probability) * relative_error * hazard(Value(probability)).value)


def with_device_error(result: Result) -> Result:
    """The result with this error added to its own, in quadrature."""
    failure = _widened(result.failure, result.failure_stderr, MEDIANS_ERROR.failure)
    infidelity = _widened(result.infidelity, result.infidelity_stderr, MEDIANS_ERROR.infidelity)
    return replace(result, failure_stderr=failure, infidelity_stderr=infidelity)
