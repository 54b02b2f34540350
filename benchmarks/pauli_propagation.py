"""Patches beside Qiskit's pauli-prop at equal accuracy, for noiseless values on a lattice.

Both read every step from one run, and both make use of the lattice's mirrors. Accuracy is the worst
miss over the steps, from a whole run.
"""

import math
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from report import heading, require_agreement, row

from qspcap import Design, Noise, PauliSum, lattice_model
from qspcap.hamiltonian.observables import checked_observable
from qspcap.noise.weights import Reals
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.simulate.patches.widths import Widths

_ROWS, _COLUMNS = 4, 5
_TERMS = (100, 10_000, 1_000_000)
# At the last, the patch is the whole lattice.
_WIDTHS = (6, 8, 10, 12, 14, 16, _ROWS * _COLUMNS)
# Our runs are in single precision.
_ROUNDING = 1e-5


class Case(NamedTuple):
    name: str
    coupling: float
    field: float
    step: float
    steps: int
    # The product of Z over every site, in place of its mean. No patch is wide enough for it.
    is_parity: bool = False


_CASES = (
    Case("Mean Z, a quench of 12 steps", 1, 2, 0.2, 12),
    Case("Mean Z, 2 steps", 1, 2, 0.2, 2),
    Case("Mean Z, 5 kicks near Clifford angles", math.pi / 4, 0.05, 1, 5),
    Case("The product of every Z, those kicks", math.pi / 4, 0.05, 1, 5, is_parity=True),
)


def _ours(hamiltonian: PauliSum, case: Case, width: int) -> Reals:
    parity = " ".join(f"Z{site}" for site in range(hamiltonian.qubits))
    observable = checked_observable(parity if case.is_parity else "mean-Z", hamiltonian)
    tracer = Tracer(hamiltonian, "zero", observable, 0, Widths(noisy_whole=hamiltonian.qubits))
    if width < hamiltonian.qubits:
        # Alike patches are found from the widest, and two narrower ones would give the error bar.
        tracer.scope.levels = tracer.patches.levels({1: 99, max(5, width - 1): 99, width: 99})[-1:]
    tau = case.step * case.steps * hamiltonian.one_norm
    run = FormulaRun(Design(construction="trotter"), tau, case.steps)
    return tracer.noiseless(run, Noise()).values[1:]


def _theirs(hamiltonian: PauliSum, case: Case, terms: int) -> Reals:
    from pauli_prop import circuit_to_rotation_gates, propagate_through_rotation_gates
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import SparsePauliOp

    size, kick = hamiltonian.qubits, -case.field * case.step
    first, later = QuantumCircuit(size), QuantumCircuit(size)
    for circuit, angle in ((first, kick), (later, 2 * kick)):
        for _, paulis in hamiltonian.terms:
            if len(paulis) == 2:
                circuit.rzz(-2 * case.coupling * case.step, paulis[0][0], paulis[1][0])
        circuit.rx(angle, range(size))
    mirrored = Counter(
        min(row, _ROWS - 1 - row) * _COLUMNS + min(column, _COLUMNS - 1 - column)
        for row in range(_ROWS)
        for column in range(_COLUMNS)
    )
    entries = [("Z", [site], count / size) for site, count in mirrored.items()]
    if case.is_parity:
        entries = [("Z" * size, list(range(size)), 1.0)]
    operator, means = SparsePauliOp.from_sparse_list(entries, size), []
    for gates in map(circuit_to_rotation_gates, [first, *[later] * (case.steps - 1)]):
        operator, _ = propagate_through_rotation_gates(operator, gates, terms, 1e-9, "h")
        # The opening half step leaves a product state, in which each Pauli has a known mean.
        x, z = operator.paulis.x, operator.paulis.z
        factors = np.array([1, 0, math.cos(kick), -math.sin(kick)])[x + 2 * z]
        means.append((operator.coeffs.real * factors.prod(axis=1)).sum())
    return np.array(means)


def _timed(work: Callable[[], Reals], truth: Reals) -> tuple[float, float]:
    """The worst miss and the seconds, which are the least of three if that is quick."""
    seconds: list[float] = []
    while len(seconds) < 3 and sum(seconds) < 1:
        start = time.process_time()
        values = work()
        seconds.append(time.process_time() - start)
    return float(abs(values - truth).max()), min(seconds)


def main() -> None:
    heading("Run", "Its terms", "Its miss", "Our width", "Our miss", "Our seconds", "Ratio")
    for case in _CASES:
        hamiltonian = lattice_model("ising", f"{_ROWS}x{_COLUMNS}", J=case.coupling, h=case.field)
        truth = _ours(hamiltonian, case, hamiltonian.qubits)
        first = _theirs(hamiltonian, case._replace(steps=1), _TERMS[-1])
        require_agreement("pauli-prop", abs(first[0] - truth[0]), _ROUNDING)
        widths = _WIDTHS[-1:] if case.is_parity else _WIDTHS
        ours = {width: _timed(partial(_ours, hamiltonian, case, width), truth) for width in widths}
        for terms in _TERMS:
            miss, seconds = _timed(partial(_theirs, hamiltonian, case, terms), truth)
            as_good = (width for width in widths if ours[width][0] <= max(miss, _ROUNDING))
            width = min(as_good, key=lambda width: ours[width][1])
            row(case.name, terms, miss, width, *ours[width], seconds / ours[width][1])
            if miss < _ROUNDING:
                break


if __name__ == "__main__":
    main()
