"""A user's Fourier coefficients, in any usual container and kind of number, as checked doubles."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np

from qspcap.errors import InputError, quote
from qspcap.phases.any_response.peak import true_peak
from qspcap.phases.bounds import MAX_DEPTH
from qspcap.phases.double.solver import tolerance
from qspcap.phases.kernels import Reals

MAX_COEFFICIENTS = MAX_DEPTH + 1
# A round choice, so far under the largest double that no sum of coefficients overflows.
_LARGEST_NUMBER = 1e300
_WANTED = "a response is one list of Fourier coefficients, f_k for k from −m/2 to m/2"


def as_series(coefficients: Any) -> Reals:
    """Return f_−K .. f_K as real doubles, or raise an InputError that names what is wrong."""
    entries = _entries(coefficients)
    values = np.array([_as_complex(entry, index) for index, entry in enumerate(entries)])
    if values.size == 0:
        raise InputError(f"{_WANTED}, and this one is empty")
    if values.size % 2 == 0:
        raise InputError(
            f"a response has an odd number of coefficients, with f_0 in the middle, and this one "
            f"has an even number, {values.size:,}: add a zero on the side of f_0 that has fewer. "
            "If they come from an FFT, take an odd number of samples and apply np.fft.fftshift"
        )
    _check_real(values)
    return values.real.copy()


def _entries(coefficients: Any) -> list[Any]:
    """List the entries of a sequence, or of a matrix that is one row or one column."""
    kind = type(coefficients).__name__
    # These can be iterated, but what comes out is not the f_k in their order.
    is_other_basis = type(coefficients).__module__.startswith("numpy.polynomial")
    if is_other_basis or isinstance(coefficients, str | bytes | Mapping | Set):
        raise InputError(f"{_WANTED}, not a {kind}")

    if hasattr(coefficients, "columns") or getattr(coefficients, "ndim", 1) > 1:
        coefficients = np.asarray(coefficients)  # a data frame would give its columns' names
    shape = _shape(coefficients)
    if sum(length > 1 for length in shape) > 1:
        raise InputError(f"{_WANTED}, not a table of {' × '.join(map(str, shape))}")
    if isinstance(coefficients, np.ndarray) and coefficients.ndim > 1:
        coefficients = coefficients.flat

    try:
        iterator = iter(coefficients)
    except TypeError:
        raise InputError(f"{_WANTED}, not the single value {quote(coefficients)}") from None
    entries = list(islice(iterator, MAX_COEFFICIENTS + 1))
    if len(entries) > MAX_COEFFICIENTS:
        raise InputError(f"the response is over the limit of {MAX_COEFFICIENTS:,} coefficients")
    return entries


def _shape(coefficients: Any) -> tuple[int, ...]:
    if hasattr(coefficients, "rows") and hasattr(coefficients, "cols"):  # mpmath's matrix
        return coefficients.rows, coefficients.cols
    return tuple(getattr(coefficients, "shape", ()))


def _as_complex(entry: Any, index: int) -> complex:
    name = f"the coefficient at index {index}"
    if isinstance(entry, str | bytes):
        raise InputError(f"{name} is the text {quote(entry)}, and must be a number")
    if isinstance(entry, Iterable) and getattr(entry, "ndim", 1) > 0:
        raise InputError(f"{_WANTED}, but {name} is itself a list, {quote(entry)}")
    if entry is np.ma.masked:
        raise InputError(f"{name} is masked, and must be a number")
    try:
        value = complex(entry)
    except OverflowError:
        raise InputError(f"{name} is too large for a double") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {quote(entry)}") from None
    if not (abs(value.real) <= _LARGEST_NUMBER and abs(value.imag) <= _LARGEST_NUMBER):
        raise InputError(f"{name} must be finite and under {_LARGEST_NUMBER}, not {quote(entry)}")
    return value


def _check_real(values: np.ndarray) -> None:
    """Refuse imaginary parts, unless dropping them moves f(θ) by under half of the tolerance."""
    allowed = tolerance(values.size - 1) / 2
    if true_peak(values.imag) <= allowed:
        return
    index = int(np.abs(values.imag).argmax())
    raise InputError(
        f"the coefficients must be real, so that f(−θ) is the conjugate of f(θ), but the one at "
        f"index {index} is complex, with an imaginary part of {values.imag[index]:.3g}. "
        "If that is only numerical error, pass the real parts"
    )
