"""The hazard of a product formula's faults, which needs only a count of its slots.

From a random input, a fault's harm does not depend on where it falls. A Pauli has no trace, and
neither has the Pauli as the rest of the circuit transforms it, so the run's process fidelity is 0.
Each slot thus adds the process infidelity of its channel to the hazard. That leaves out faults that
undo each other.
"""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from qspcap.capacity.components import calibrated_components
from qspcap.capacity.cost import Cost, circuit_cost
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.build import trotter_circuit
from qspcap.circuit.trotter.formula import Formula
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Channel, Noise
from qspcap.noise.hardware import Hardware
from qspcap.noise.scheduling import on_hardware

# The steps of the longer circuit that is counted. It has every distinct block of a deep one.
_COUNTED_STEPS = 5
# Any time serves for counting, unless it makes some angle a special one.
_COUNTED_TAU = 0.1234


class StageCosts(NamedTuple):
    """The slots of a circuit of one stage, and those that each further stage adds."""

    first: Cost
    further: Cost


def _process_infidelity(name: str) -> float:
    """1 − Σ |tr K|²/4 over a channel's Kraus operators K, for each unit of a small rate."""
    if name == "amplitude-damping":
        return 0.5
    return sum(Channel(name, 1.0).pauli_rates)


# The caches serve a search, which asks again and again. Their sizes are round choices.
@lru_cache(maxsize=256)
def _stage_costs(hamiltonian: PauliSum, design: Design, hardware: Hardware) -> StageCosts:
    one, several = (
        circuit_cost(
            on_hardware(trotter_circuit(hamiltonian, _COUNTED_TAU, steps, design), hardware)
        )
        for steps in (1, _COUNTED_STEPS)
    )
    return StageCosts(one, several.added_since(one, _COUNTED_STEPS - 1))


def stage_costs(
    hamiltonian: PauliSum, design: Design, order: int, hardware: Hardware
) -> StageCosts:
    """Count a formula's stages. Those of orders 4 and 6 have the same gates as those of order 2."""
    return _stage_costs(hamiltonian, replace(design, trotter_order=min(order, 2)), hardware)


def fault_hazards(costs: StageCosts, formula: Formula, noise: Noise) -> dict[str, float]:
    """The hazard of each source of faults that has any slot in the circuit."""
    hazards: dict[str, float] = defaultdict(float)
    for component in calibrated_components(noise):
        first = sum(component.counts(costs.first).values())
        further = sum(component.counts(costs.further).values())
        slots = first + further * (formula.stages - 1)
        if harm := _process_infidelity(component.name) * slots:
            hazards[component.source] += component.rate * harm
    return dict(hazards)
