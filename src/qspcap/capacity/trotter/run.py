"""How one product formula does under one noise, as an `Answer`.

With the hazards h of the coherent errors and g of the faults, and the dimension d,

    F = q exp(−h) + (1 − q) / d²,    q = exp(−g / (1 − 1/d²)),    infidelity = (1 − F) d / (d + 1).

F is the process fidelity. It is exp(−h − g) at first, and the faults take it down to that of a
wholly mixed state. The last equation is the mean over random inputs (Nielsen, quant-ph/0205035).
"""

import math

from qspcap.capacity.answer import Answer, Budget
from qspcap.capacity.budget import shares
from qspcap.capacity.fits import Value
from qspcap.capacity.trotter.model import Model
from qspcap.circuit.design import TROTTER
from qspcap.circuit.model import STEP
from qspcap.circuit.trotter.formula import Formula
from qspcap.noise.channels import Noise

# The relative error of counting a circuit's SWAPs and waits on a shorter one. It is a round choice.
_SCHEDULE_ERROR = 0.15


def _with_fault_error(hazards: dict[str, float], qubits: int) -> Value:
    """The faults' whole hazard g. Those that undo each other can lower it by at most g²/2n."""
    hazard = sum(hazards.values())
    undone = hazard * min(0.5, hazard / (2 * qubits))
    scheduled = hazards.get("routing", 0.0) + hazards.get("idling", 0.0)
    return Value(hazard, math.hypot(undone, _SCHEDULE_ERROR * scheduled))


def _infidelity(coherent: Value, faults: Value, model: Model) -> Value:
    mixed = 0.25 ** len(model.active_qubits)
    to_average = 1 / (1 + 0.5**model.hamiltonian.qubits)
    hit = -math.expm1(-faults.value / (1 - mixed))
    process_infidelity = (1 - hit) * -math.expm1(-coherent.value) + hit * (1 - mixed)
    slope = (1 - hit) * math.exp(-coherent.value)
    return Value(process_infidelity, slope * coherent.plus(faults).stderr).scaled(to_average)


def run_answer(model: Model, formula: Formula, tau: float, noise: Noise) -> Answer:
    """The infidelity of this formula, averaged over random inputs, with its budget."""
    formula = model.as_built(formula, tau)
    infidelity = Value(0.0)
    own = 0.0
    of_noise = {}
    if formula.steps:
        faults = model.fault_hazards(formula, noise)
        of_faults = _with_fault_error(faults, len(model.active_qubits))
        infidelity = _infidelity(model.coherent_hazard(formula, tau, noise), of_faults, model)
        own = model.own_hazard(formula, tau).value
        of_noise = faults | {"over-rotation": model.over_rotation_hazard(formula, tau, noise).value}
    budget = Budget(
        of="infidelity",
        sources=shares(of_noise | {"formula": own}),
        subcircuits=shares({STEP: sum(of_noise.values()), "formula": own}),
    )
    return Answer(
        method=model.method,
        construction=TROTTER,
        echo="none",
        tau=tau,
        depth=formula.steps,
        failure=0.0,
        failure_stderr=0.0,
        infidelity=infidelity.value,
        infidelity_stderr=infidelity.stderr,
        outside=model.outside(tau, noise) or None,
        qubits=model.hamiltonian.qubits,
        repeats=1.0,
        budget=budget,
        trotter_order=formula.order,
        reading=noise.reading,
    )
