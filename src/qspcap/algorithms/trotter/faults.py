"""The hazard of a product formula's faults, which needs only a count of its slots.

From a random input, a fault's harm does not depend on where it falls. A Pauli has no trace, and
neither has the Pauli as the rest of the circuit transforms it, so the run's process fidelity is 0.
Each slot thus adds the process infidelity of its channel to the hazard. That leaves out faults that
undo each other.

The slots are counted on a short circuit of order 1 or 2, whose stages have the same gates as those
of any other. Only the angles differ. Each term on two or more qubits has one rotation of a pair in
each layer, and on some machines the error of that goes by its angle.
"""

import math
from collections import defaultdict
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qspcap.algorithms.components import Component, calibrated_components, process_infidelity
from qspcap.algorithms.cost import Cost, circuit_cost
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.exponentials import CLIFFORD_TOLERANCE
from qspcap.circuit.trotter.formula import Splitting, step_layers
from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Channel, Noise
from qspcap.noise.hardware import Hardware

# The steps of the longer circuit that is counted. It has every distinct block of a deep one, and
# repeats them as a deep one does.
_COUNTED_STEPS = 9
_QUARTER_TURN = math.pi / 2


class StageCosts(NamedTuple):
    """The slots of a circuit of one stage, and those that each further stage adds."""

    first: Cost
    further: Cost


def _harm_per_rate(component: Component) -> float:
    if component.is_coherent:
        return 0.0  # it causes no faults
    return 2 * process_infidelity(Channel(component.name, 0.5))  # a rate that any channel may have


# Every long chain is counted from the same short ones. The size of the cache is a round choice.
@lru_cache(maxsize=512)
def whole_cost(
    hamiltonian: PauliSum, design: Design, hardware: Hardware, tau_of_step: float, steps: int
) -> Cost:
    """Count a formula's circuit, as this machine runs it."""
    circuit = build_circuit(hamiltonian, tau=steps * tau_of_step, depth=steps, design=design)
    return circuit_cost(on_hardware(circuit, hardware))


def stage_costs(
    hamiltonian: PauliSum, design: Design, hardware: Hardware, tau_of_step: float
) -> StageCosts:
    """Count the stages of a formula of order 1 or 2."""
    # If the terms all commute there is only ever one step.
    steps = _COUNTED_STEPS if len(commuting_groups(hamiltonian)) > 1 else 1
    first, longer = (
        whole_cost(hamiltonian, design, hardware, tau_of_step, number) for number in (1, steps)
    )
    return StageCosts(first, longer.added_since(first, _COUNTED_STEPS - 1))


def fault_hazards(cost: Cost, noise: Noise) -> dict[str, float]:
    """The hazard of each source of faults that acts on any of these slots."""
    hazards: dict[str, float] = defaultdict(float)
    for component in calibrated_components(noise):
        if harm := _harm_per_rate(component) * sum(component.counts(cost).values()):
            hazards[component.source] += component.rate * harm
    return dict(hazards)


class PairRotations(NamedTuple):
    """The rotations of pairs of qubits in a splitting's circuit. Each array has an entry for each.

    Attributes:
        angles: The angle, in a step whose tau is 1.
        in_each_step: How often it occurs in each step.
        in_all: How often more it occurs in the whole circuit, whose end layers are not merged.
    """

    angles: NDArray[np.float64]
    in_each_step: NDArray[np.float64]
    in_all: NDArray[np.float64]

    def total_turn(self, steps: int, tau_of_step: float) -> float:
        """The sum of the angles, each reduced to at most π/2 as a machine runs it."""
        reduced = np.abs((self.angles * tau_of_step + _QUARTER_TURN) % math.pi - _QUARTER_TURN)
        return float(reduced @ (steps * self.in_each_step + self.in_all))

    def has_clifford(self, tau_of_step: float) -> bool:
        """Whether any angle is a multiple of π/2, and so needs fewer gates."""
        quarters = self.angles * tau_of_step / _QUARTER_TURN
        nearest = np.round(quarters)
        is_near = np.abs(quarters - nearest) * _QUARTER_TURN < CLIFFORD_TOLERANCE
        return bool((is_near & (nearest != 0)).any())


def pair_rotations(hamiltonian: PauliSum, splitting: Splitting) -> PairRotations:
    """List the rotations by layer and term."""
    groups = commuting_groups(hamiltonian)
    layers = step_layers(splitting, len(groups))
    counted = [(layer.group, layer.fraction, 1, 0) for layer in layers]
    if len(layers) > len(groups):
        half = layers[0].fraction
        counted = [*counted[1:-1], (0, 2 * half, 1, -1), (0, half, 0, 2)]
    speeds = [
        np.array([2 * term.coefficient for term in chain(*group) if len(term.paulis) > 1])
        for group in groups
    ]
    sizes = [speeds[group].size for group, *_ in counted]
    angles = np.concatenate([fraction * speeds[group] for group, fraction, *_ in counted])
    in_each_step, in_all = np.repeat([uses for _, _, *uses in counted], sizes, axis=0).T
    return PairRotations(angles / hamiltonian.one_norm, in_each_step, in_all)
