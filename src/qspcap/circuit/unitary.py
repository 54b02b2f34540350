"""QSP with a unitary signal: a Fourier series in U, from controlled U and controlled U†."""

from collections.abc import Sequence

from qspcap.circuit.gates import SHAPES, Gate, Gates, inverse
from qspcap.errors import InputError


def unitary_qsp(controlled: Sequence[Gate], phs: int, angles: Sequence[float]) -> Gates:
    """Gates whose block with `phs` in 0 is the sum of f_k U^k, for the series of these angles.

    `controlled` applies U where `phs` is 1. Forward and backward queries alternate, so that the
    phase of half a step that each leaves behind cancels.
    """
    if len(angles) % 2 == 0:
        raise InputError("QSP needs an odd number of phases, for an even number of queries")
    for step in controlled:
        if step.name not in SHAPES or len(set(step.qubits)) != SHAPES[step.name][0] + 1:
            raise InputError(f"{step.name!r} on {step.qubits} is not in the gate set")
    gates = [Gate("rx", (phs,), angles[0])]
    for query, angle in enumerate(angles[1:]):
        gates += [*(inverse(controlled) if query % 2 else controlled), Gate("rx", (phs,), angle)]
    return tuple(gates)
