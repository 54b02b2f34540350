"""Whether a simulation would fit in memory and end in reasonable time. It goes beyond the paper.

The times come from the cost model in `qspcap.simulate.effort`, and are for one core.
"""

from dataclasses import dataclass

from qspcap.algorithms.patience import Patience
from qspcap.circuit.design import Design
from qspcap.engines.memory import available_memory
from qspcap.noise.channels import Noise
from qspcap.noise.trials import MAX_EXPECTED_JUMPS
from qspcap.noise.weights import MAX_EXPECTED_FAULTS
from qspcap.simulate.effort import Effort, effort, expected_faults, fold_effort, search_effort
from qspcap.simulate.folding.crowding import LEAST_FOLDS
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Simulation

# A round choice of how long a user will wait for a whole simulation. A fold is worth all of the
# question's patience, since all that is left after it is an estimate.
_MOST_SECONDS = 300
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

    def is_affordable(self, width: int | None, patience: Patience) -> bool:
        """Whether to simulate the circuit, whole or folded onto `width` qubits."""
        seconds = self.seconds(width)
        is_worth_a_wait = bool(width) and self._faults() <= _CERTAIN_FAILURE_FAULTS
        is_in_time = patience.allows(seconds) and (is_worth_a_wait or seconds < _MOST_SECONDS)
        return is_in_time and self._one_run(width).memory < available_memory()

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
