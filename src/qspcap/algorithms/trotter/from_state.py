"""A product formula's run from a given input, where a fault's harm depends on where it falls."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from qspcap.algorithms.cost import Resources
from qspcap.algorithms.predictor import (
    Care,
    Predictor,
)
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Run, predicted
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.trotter.infidelity import formula_infidelity, formula_of
from qspcap.circuit.build import build_circuit
from qspcap.engines.memory import available_memory
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.effort import Effort
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.simulate.trotter_effort import trotter_effort
from qspcap.values import Value, hazard

# Round choices: the most trials of a simulation, and the runs of a search.
_MOST_TRIALS = 2000
_RUNS_OF_A_SEARCH = 6


def _effort(question: Question, run: Run, noise: Noise) -> Effort:
    qubits, terms = question.hamiltonian.qubits, len(question.hamiltonian.terms)
    stages = formula_of(run).stages
    return trotter_effort(qubits, terms, run.tau, stages, noise, trials=_MOST_TRIALS)


def is_affordable(question: Question, run: Run, noise: Noise) -> bool:
    """Whether there is the time and the memory for a search among simulations like this run."""
    needs = _effort(question, run, noise)
    is_in_time = question.patience.allows(_RUNS_OF_A_SEARCH * needs.seconds)
    return needs.possible and is_in_time and needs.memory < available_memory()


class FromState(Predictor):
    """Simulates the formula that is best if its faults are counted as for a random input.

    `for_random` answers for a random input. `counted` makes a predictor from some causes, and
    `causes` are those whose coherent errors are from the given input.
    """

    def __init__(
        self, for_random: Predictor, counted: Callable[[Causes], Predictor], causes: Causes
    ) -> None:
        super().__init__(for_random.question)
        self._for_random = for_random
        self._predictor_of = counted
        self._causes = causes
        self._counted = counted(causes)

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """Simulate the formula. A run with too many faults or steps is that of a random input."""
        try:
            return self._simulated(self._counted.run(tau, noise, depth), noise)
        except InputError:
            return self._for_random.run(tau, noise, depth)

    def _simulated(self, run: Run, noise: Noise) -> Run:
        from qspcap.simulate.evaluate import simulate_circuit

        question = self.question
        seconds = _effort(question, run, noise).seconds
        question.patience.spend(seconds, "simulating this state would take too long")
        design = self._causes.design.with_splitting(formula_of(run).splitting)
        depth = max(1, run.depth)
        estimate = simulate_circuit(
            build_circuit(question.hamiltonian, tau=run.tau, depth=depth, design=design),
            noise,
            state=question.state,
            trials=_MOST_TRIALS,
            relative_error=question.relative_error,
            seed=question.seed,
            progress=question.progress,
        )
        return replace(
            run,
            infidelity=estimate.infidelity,
            infidelity_stderr=estimate.infidelity_stderr,
            state=question.state_title,
        )

    def care(self, sought: Sought) -> Care:
        """Further tries would gain less than they scatter."""
        tolerance = self.question.relative_error
        return Care(tolerance=tolerance, scatter=0.2, tries=_RUNS_OF_A_SEARCH, is_quick=False)

    def matched(self, run: Run, noise: Noise) -> Predictor:
        """The count of faults, scaled to the simulation."""
        if not run.state:
            return self._for_random
        formula, causes = formula_of(run), copy(self._causes)
        if run.depth and noise.is_stochastic:
            coherent = causes.coherent_hazard(formula, run.tau, noise)
            counted = hazard(formula_infidelity(causes, formula, run.tau, noise))
            simulated = max(Value(0.0), hazard(predicted(run, Quantity.INFIDELITY)).minus(coherent))
            if counted.value > coherent.value:
                causes.fault_gain = simulated.scaled(1 / (counted.value - coherent.value))
        return self._predictor_of(causes)

    def resources(self, run: Run, noise: Noise) -> Resources:
        """They are the same from any input."""
        return self._counted.resources(run, noise)

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """They are modelled as for a random input."""
        return self._counted.synthesis_hazards(run, infidelity)

    def notes(self, run: Run) -> list[str]:
        """That it was simulated, if it was."""
        if not run.state:
            return self._for_random.notes(run)
        return [f"{run.construction}: gate-level simulation from the given state"]
