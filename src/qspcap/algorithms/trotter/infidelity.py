"""A product formula's infidelity, from the hazards of its causes.

With the hazards h of the coherent errors and g of the faults, and the dimension d,

    F = q exp(−h) + (1 − q) / d²,    q = exp(−g / (1 − 1/d²)),    infidelity = (1 − F) d / (d + 1).

F is the process fidelity. It is exp(−h − g) at first, and the faults take it down to that of a
wholly mixed state. The last equation is the mean over random inputs (Nielsen, quant-ph/0205035).
"""

import math

from qspcap.algorithms.accuracy import SCHEDULE_ERROR
from qspcap.algorithms.run import Run
from qspcap.algorithms.trotter.causes import Causes
from qspcap.circuit.trotter.formula import Formula, splittings
from qspcap.noise.channels import Noise
from qspcap.noise.exposure import Cause
from qspcap.values import Value


def _with_fault_error(hazards: dict[str, float], qubits: int) -> Value:
    """The faults' whole hazard g. Those that undo each other can lower it by at most g²/2n."""
    total = sum(hazards.values())
    undone = total * min(0.5, total / (2 * qubits))
    scheduled = hazards.get(Cause.SWAPS, 0.0) + hazards.get(Cause.WAITING, 0.0)
    return Value(total, math.hypot(undone, SCHEDULE_ERROR * scheduled))


def _infidelity(coherent: Value, faults: Value, causes: Causes) -> Value:
    mixed = 0.25 ** len(causes.hamiltonian.active_qubits)
    to_average = 1 / (1 + 0.5**causes.hamiltonian.qubits)
    hit = -math.expm1(-faults.value / (1 - mixed))
    process_infidelity = (1 - hit) * -math.expm1(-coherent.value) + hit * (1 - mixed)
    slope = (1 - hit) * math.exp(-coherent.value)
    return Value(process_infidelity, slope * coherent.plus(faults).stderr).scaled(to_average)


def formula_infidelity(causes: Causes, formula: Formula, tau: float, noise: Noise) -> Value:
    """The infidelity of this formula, averaged over random inputs."""
    if not formula.steps:
        return Value(0.0)
    hazards = causes.fault_hazards(formula, tau, noise, is_chosen=True)
    faults = _with_fault_error(hazards, len(causes.hamiltonian.active_qubits))
    faults = faults.widened(causes.fault_gain.relative_error)
    return _infidelity(causes.coherent_hazard(formula, tau, noise), faults, causes)


def formula_of(run: Run) -> Formula:
    """The formula that a run describes."""
    return Formula.of(splittings(run.trotter_order, run.trotter_scheme)[0], run.depth)
