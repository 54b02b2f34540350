"""The error of describing a real machine by its medians. This goes beyond the paper.

A circuit runs on a few of the machine's qubits, which may be better or worse than its typical one.
docs/validation.md gives the comparison with Qiskit Aer from which these errors come.
"""

import math
from dataclasses import replace
from typing import Any, TypeVar

from qspcap.simulate.accuracy import FORMULA_MEDIANS_ERROR, QSP_MEDIANS_ERROR
from qspcap.values import Value, hazard

MEDIANS = "every qubit and gate is given the machine's medians, and the errors cover that"

# An `Estimate` or a `Run`.
Result = TypeVar("Result", bound=Any)


def _widened(probability: float, stderr: float, relative_error: float) -> float:
    """An error δ in the hazard −log(1 − P) moves the probability P by (1 − P) δ."""
    if not probability < 1:
        return stderr
    return math.hypot(stderr, (1 - probability) * relative_error * hazard(Value(probability)).value)


def with_device_error(result: Result, size: int, *, is_post_selected: bool) -> Result:
    """Add the error of this kind of circuit, on `size` system qubits, to the result's own."""
    by_size = QSP_MEDIANS_ERROR if is_post_selected else FORMULA_MEDIANS_ERROR
    error = by_size[max(least for least in by_size if least <= size)]
    failure = _widened(result.failure, result.failure_stderr, error.failure)
    infidelity = _widened(result.infidelity, result.infidelity_stderr, error.infidelity)
    if seen := result.observable:
        # The shift from noise is as uncertain as its hazard. It is NaN where it is not known.
        shifts = (max(0.0, abs(seen.noisy - seen.noiseless)), seen.noise_share * seen.worst_bias)
        seen = seen.with_errors(*(error.infidelity * shift for shift in shifts))
    if trace := getattr(result, "trace", None):
        result = replace(result, trace=tuple(one.widened(error.infidelity) for one in trace))
    return replace(result, failure_stderr=failure, infidelity_stderr=infidelity, observable=seen)
