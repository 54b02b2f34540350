"""What the searches need to know of one system under a product formula.

Every figure here is a hazard, −log F, of the process fidelity F = |tr(U†V)/d|² between the exact
evolution U and the circuit V, in dimension d. Independent causes add in it, and on a chain it grows
in proportion to the length.
"""

import math
from abc import ABC, abstractmethod
from functools import cache, cached_property, partial

from qspcap.algorithms.trotter.faults import (
    StageCosts,
    fault_hazards,
    pair_rotations,
    stage_costs,
    whole_cost,
)
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import MAX_STEPS, Formula, Splitting
from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise, exposure_rate
from qspcap.noise.exposure import Cause
from qspcap.noise.hardware import Hardware
from qspcap.values import Value

# A search starts from steps that turn the busiest qubit by so many radians, at each order. These
# are round choices, near the best under moderate noise. They affect only how long a search takes.
_FIRST_TURNS = {1: 0.25, 2: 0.5, 4: 2.0, 6: 4.0}
# Gates are counted at steps in which the largest term turns by so much. Any angle serves, unless it
# is a special one, or so small that a machine's compiler finds gates to drop.
_COUNTED_ANGLE = 0.4321
# A round choice, of the terms times the stages, up to which a circuit is compiled in a moment.
_MOST_COMPILED = 1000


def over_rotation_of(noise: Noise) -> Noise:
    """The part of a noise that acts alike in every run."""
    return Noise(tuple(noise.active("over-rotation")))


class Causes(ABC):
    """The causes of infidelity for one Hamiltonian and design, at any order, steps, time and noise.

    Attributes:
        method: What an answer calls this way of finding them.
        resolution: The relative change in the steps, or in what is sought, that is worth a try.
        hardware: The machine whose routes and waits are counted, whatever its errors' scale.
        fault_gain: A factor on the hazard of faults, by which it is matched to a simulation.
        power: That of the error's amplitude to which the harm is in proportion.
        negligible: A harm below this counts as none, or a search without noise would never stop.
        saturated: Past this, the formula's own error says only that the steps are far too long.
        most_turn: A search for the longest time ends where the busiest qubit has turned so far.
    """

    method: str
    resolution: float
    fault_gain = Value(1.0)
    power = 2
    # Both are round choices.
    negligible = 1e-13
    saturated = 1.0
    most_turn = math.inf

    def __init__(self, hamiltonian: PauliSum, design: Design, hardware: Hardware) -> None:
        self.hamiltonian = hamiltonian
        self.design = design
        self.hardware = hardware
        self._stage_hazards = cache(self._find_stage_hazards)
        self._rotations = cache(partial(pair_rotations, hamiltonian))

    @abstractmethod
    def own_hazard(self, formula: Formula, tau: float) -> Value:
        """The formula's own error, with exact gates."""

    @abstractmethod
    def over_rotation_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """How far over-rotation takes the circuit from the same one with exact gates."""

    @abstractmethod
    def coherent_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The two errors above together. They interfere, so this need not be their sum."""

    def under(self, tau: float, noise: Noise) -> "Causes":
        """The causes by which one search for the best formula goes. By default they are these."""
        return self

    @cached_property
    def all_commute(self) -> bool:
        """Whether one step is exact."""
        return len(commuting_groups(self.hamiltonian)) == 1

    def as_built(self, formula: Formula, tau: float) -> Formula:
        """The formula with the steps that its circuit has: none in no time, and one if exact."""
        return formula._replace(steps=(1 if self.all_commute else formula.steps) if tau else 0)

    def outside(self, tau: float, noise: Noise) -> tuple[str, ...]:
        """The ways in which a question goes beyond the runs on which the hazards rest."""
        return ()

    def fault_hazards(
        self, formula: Formula, tau: float, noise: Noise, *, is_chosen: bool = False
    ) -> dict[str, float]:
        """The hazard of the faults, by their source.

        As built, the stages of orders 4 and 6 have the gates of order 2, and a search counts them
        so. But a machine's compiler merges some, and a small circuit's SWAPs are a matter of luck.
        So a formula that `is_chosen` is counted whole, or in its own steps, if that is quick.
        """
        if not noise.is_stochastic:
            return {}
        quick_steps = _MOST_COMPILED * formula.steps / formula.stages / len(self.hamiltonian.terms)
        is_compiled = is_chosen and self.hardware.needs_compiling and quick_steps >= 1
        counted = formula if is_compiled else Formula(min(formula.order, 2), formula.stages)
        rotations, tau_of_step = self._rotations(formula.splitting), tau / formula.steps
        is_special = counted == formula and rotations.has_clifford(tau_of_step)
        counted_tau = tau_of_step if is_special else self._counted_tau
        if is_compiled and formula.steps <= quick_steps:
            design = self.design.with_splitting(formula.splitting)
            cost = whole_cost(self.hamiltonian, design, self.hardware, counted_tau, formula.steps)
            hazards = fault_hazards(cost, noise)
        else:
            first, further = self._stage_hazards(counted.splitting, counted_tau, noise)
            hazards = {
                source: first.get(source, 0.0) + further.get(source, 0.0) * (counted.steps - 1)
                for source in first | further
            }
        if (native := noise.hardware.native) and Cause.GATES in hazards:
            turn = rotations.total_turn(formula.steps, tau_of_step)
            turn -= self._rotations(counted.splitting).total_turn(counted.steps, counted_tau)
            qubits = len(self.hamiltonian.active_qubits)
            per_radian = native.layered_weight(qubits) * native.weight_per_radian
            hazards[Cause.GATES] += 2 * exposure_rate(noise, Cause.GATES) * per_radian * turn
        return {source: self.fault_gain.value * hazard for source, hazard in hazards.items()}

    def _find_stage_hazards(
        self, splitting: Splitting, tau_of_step: float, noise: Noise
    ) -> list[dict[str, float]]:
        costs = self._count(self.design.with_splitting(splitting), tau_of_step)
        return [fault_hazards(cost, noise) for cost in costs]

    def _count(self, design: Design, tau_of_step: float) -> StageCosts:
        return stage_costs(self.hamiltonian, design, self.hardware, tau_of_step)

    @cached_property
    def _counted_tau(self) -> float:
        largest = max(abs(term.coefficient) for term in self.hamiltonian.terms)
        return _COUNTED_ANGLE / 2 * self.hamiltonian.one_norm / largest

    def first_guess(self, splitting: Splitting, tau: float) -> Formula:
        """The formula of this splitting from which a search starts."""
        turn = abs(tau) / self.hamiltonian.one_norm * self.hamiltonian.local_norm
        steps = round(turn / _FIRST_TURNS[splitting.order])
        return Formula.of(splitting, min(MAX_STEPS, max(1, steps)))
