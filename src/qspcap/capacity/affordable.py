"""Whether a simulation would fit in memory and end in reasonable time. It goes beyond the paper.

The times come from the cost model in `qspcap.simulate.effort`, and are for one core.
"""

from dataclasses import dataclass

from qspcap.circuit.design import Design
from qspcap.engines.memory import available_memory
from qspcap.noise.channels import Noise
from qspcap.noise.placement import MAX_EXPECTED_JUMPS
from qspcap.noise.weights import MAX_EXPECTED_FAULTS
from qspcap.simulate.effort import Effort, effort, expected_faults, fold_effort, search_effort
from qspcap.simulate.folding.crowding import LEAST_FOLDS
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Simulation

# These are round choices of how long a user will wait: five minutes, and an hour. A fold is worth
# the longer wait, since all that is left after it is an estimate.
_MOST_SECONDS = 300
_MOST_FOLDED_SECONDS = 3600
# A run with more faults than this is sure to fail, and is not worth the longer wait. It is a round
# choice, at which a trial has no fault with a probability of 2e-9.
_CERTAIN_FAILURE_FAULTS = 20


@dataclass(frozen=True, kw_only=True)
class Workload:
    """A simulation that might be run, described by what its cost depends on.

    Attributes:
        qubits: The number of qubits on which the Hamiltonian acts.
        terms: The number of its Pauli terms.
        depth: The likely number of queries.
        noise: The device's noise.
        design: The circuit's design.
        least_trials: The trials to allow for, if they are more than a first batch.
    """

    qubits: int
    terms: int
    depth: int
    noise: Noise
    design: Design
    least_trials: int = 0

    def has_too_many_faults(self) -> bool:
        """Whether a trial would have more faults, or jumps of damping, than can be sampled."""
        damping = Noise(tuple(self.noise.active("amplitude-damping")))
        jumps = expected_faults(self.terms, self.depth, damping)
        return jumps > MAX_EXPECTED_JUMPS or self._faults() > MAX_EXPECTED_FAULTS

    def seconds(self, width: int | None = None) -> float:
        """The time of the simulation and its search, whole or folded onto `width` qubits."""
        runs = LEAST_FOLDS if width else 1
        return runs * self._one_run(width).seconds + self._search_seconds()

    def is_affordable_whole(self) -> bool:
        """Whether to simulate the circuit without folding it."""
        return self._one_run(None).memory < available_memory() and self.seconds() < _MOST_SECONDS

    def is_affordable_folded(self, width: int) -> bool:
        """Whether to simulate it with the target folded onto `width` qubits."""
        is_sure_to_fail = self._faults() > _CERTAIN_FAILURE_FAULTS
        most_seconds = _MOST_SECONDS if is_sure_to_fail else _MOST_FOLDED_SECONDS
        fits = self._one_run(width).memory < available_memory()
        return fits and self.seconds(width) < most_seconds

    def _one_run(self, width: int | None) -> Effort:
        """The effort of the whole simulation, or of one of its folds."""
        circuit = (self.terms, self.depth, self.noise, self.design)
        if width is None:
            return effort(self.qubits, *circuit, trials=max(Simulation.batch, self.least_trials))
        trials = max(FoldedSimulation.batch, self.least_trials // LEAST_FOLDS)
        return fold_effort(width, *circuit, trials=trials)

    def _faults(self) -> float:
        return expected_faults(self.terms, self.depth, self.noise)

    def _search_seconds(self) -> float:
        """The time to find the best depth. Under stochastic noise that is only a short pilot."""
        if self.noise.is_stochastic:
            return 0.0
        return search_effort(self.qubits, self.terms, self.depth, self.noise, self.design).seconds
