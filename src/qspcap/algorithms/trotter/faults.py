"""The hazard of a product formula's faults, which needs only a count of its slots.

From a random input, a fault's harm does not depend on where it falls. A Pauli has no trace, and
neither has the Pauli as the rest of the circuit transforms it, so the run's process fidelity is 0.
Each slot thus adds the process infidelity of its channel to the hazard. That leaves out faults that
undo each other.
"""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from qspcap.algorithms.components import Component, calibrated_components
from qspcap.algorithms.cost import Cost, circuit_cost
from qspcap.circuit.design import Design
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Channel, Noise
from qspcap.noise.hardware import Hardware

# The steps of the longer circuit that is counted. It has every distinct block of a deep one.
_COUNTED_STEPS = 5


class StageCosts(NamedTuple):
    """The slots of a circuit of one stage, and those that each further stage adds."""

    first: Cost
    further: Cost


def _process_infidelity(component: Component) -> float:
    """1 − Σ |tr K|²/4 over a channel's Kraus operators K, for each unit of a small rate."""
    if component.is_coherent:
        return 0.0  # it causes no faults
    if component.name == "amplitude-damping":
        return 0.5
    return sum(Channel(component.name, 1.0).pauli_rates)


# Every long chain is counted from the same short ones. The size of the cache is a round choice.
@lru_cache(maxsize=256)
def stage_costs(hamiltonian: PauliSum, design: Design, hardware: Hardware) -> StageCosts:
    """Count the stages of a formula of order 1 or 2, as this machine runs them."""
    one, several = (
        circuit_cost(on_hardware(design.definition.outline(hamiltonian, steps, design), hardware))
        for steps in (1, _COUNTED_STEPS)
    )
    return StageCosts(one, several.added_since(one, _COUNTED_STEPS - 1))


def fault_hazards(cost: Cost, noise: Noise) -> dict[str, float]:
    """The hazard of each source of faults that acts on any of these slots."""
    hazards: dict[str, float] = defaultdict(float)
    for component in calibrated_components(noise):
        if harm := _process_infidelity(component) * sum(component.counts(cost).values()):
            hazards[component.source] += component.rate * harm
    return dict(hazards)
