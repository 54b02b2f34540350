"""How one product formula does under one noise.

With the hazards h of the coherent errors and g of the faults, and the dimension d,

    F = q exp(−h) + (1 − q) / d²,    q = exp(−g / (1 − 1/d²)),    infidelity = (1 − F) d / (d + 1).

F is the process fidelity. It is exp(−h − g) at first, and the faults take it down to that of a
wholly mixed state. The last equation is the mean over random inputs (Nielsen, quant-ph/0205035).
"""

import math
from copy import copy
from dataclasses import replace
from typing import Any

from qspcap.algorithms.accuracy import FORMULA_SYNTHESIS, SCHEDULE_ERROR
from qspcap.algorithms.cost import Resources, whole_resources
from qspcap.algorithms.predictor import (
    Algorithm,
    Care,
    Predictor,
    deepest_dip,
    register,
    synthesis_hazard,
)
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, predicted, shares
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.trotter.chains import TabulatedChain
from qspcap.algorithms.trotter.choice import choose_formula
from qspcap.algorithms.trotter.exact import NO_ESTIMATE, ExactRuns, best_formula
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.circuit.model import STEP, Circuit
from qspcap.circuit.trotter.formula import Formula, Splitting, check_steps, splittings
from qspcap.engines.limits import MAX_TARGETS
from qspcap.engines.memory import available_memory
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise
from qspcap.noise.exposure import Cause
from qspcap.simulate.effort import Effort
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.simulate.states import State, is_random
from qspcap.simulate.trotter_effort import trotter_effort
from qspcap.values import Value, hazard

_NOTES = {
    "simulated": "exact runs for its own error and over-rotation, and a count of slots for faults",
    "calibrated": "errors per site from exact runs of up to 12 sites, and a count of its slots",
}
# Round choices, for a given input: the most trials of a simulation, and the runs of a search.
_MOST_TRIALS = 2000
_RUNS_FROM_A_STATE = 6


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


def _formula_of(run: Run) -> Formula:
    return Formula.of(splittings(run.trotter_order, run.trotter_scheme)[0], run.depth)


def _effort(question: Question, tau: float, formula: Formula, noise: Noise) -> Effort:
    qubits, terms = question.hamiltonian.qubits, len(question.hamiltonian.terms)
    return trotter_effort(qubits, terms, tau, formula.stages, noise, trials=_MOST_TRIALS)


class FormulaPredictor(Predictor):
    """A chain is answered from the shipped tables, and any other system by exact runs."""

    def __init__(self, question: Question, state: State = "random") -> None:
        super().__init__(question)
        if question.fold is not None:
            raise InputError("a product formula cannot be folded, since that changes its error")
        if question.depth is not None:
            check_steps(question.depth)
        design = Design(
            construction=question.construction,
            trotter_order=question.trotter_order,
            trotter_scheme=question.trotter_scheme,
        )
        hardware = question.noise.hardware
        self.causes: Causes
        if question.sites and question.method != "simulate" and is_random(state):
            self.causes = TabulatedChain(question.sites, design, hardware, seed=question.seed)
        elif question.method == "estimate":
            raise InputError(f"the method of estimating makes no exact runs, {NO_ESTIMATE}")
        else:
            self.causes = ExactRuns(
                question.hamiltonian,
                design,
                hardware,
                seed=question.seed,
                patience=question.patience,
                progress=question.progress,
                state=state,
            )

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The formula with so many steps, or else with the best order and steps."""
        if depth is None:
            formula = choose_formula(self.causes, tau, noise)
        else:
            formula = Formula.of(self.causes.design.splitting, depth)
        formula = self.causes.as_built(formula, tau)
        infidelity = formula_infidelity(self.causes, formula, tau, noise)
        return self.result(
            noise,
            method=self.causes.method,
            tau=tau,
            depth=formula.steps,
            trotter_order=formula.order,
            trotter_scheme=formula.scheme,
            infidelity=infidelity.value,
            infidelity_stderr=infidelity.stderr,
            outside=self.causes.outside(tau, noise) or None,
        )

    def care(self, sought: Sought) -> Care:
        """A search need be no finer than the choice of steps.

        An odd ring has one more group of terms. At a fixed tau, a longer ring takes fewer steps.
        """
        tolerance = self.causes.resolution / (1 if sought == Sought.TIME else 3)
        if isinstance(self.causes, ExactRuns):
            return Care(tolerance=tolerance, is_quick=False)
        is_size = sought == Sought.SIZE
        is_uneven = is_size and self.question.tau is not None
        dip = deepest_dip(self.question, sought, is_uneven=is_uneven)
        return Care(tolerance=tolerance, dip=dip, prefers_even=is_size)

    @property
    def first_tau(self) -> float:
        """A short time, since exact runs of a long one are slow."""
        return self.question.hamiltonian.qubits

    @property
    def first_rate(self) -> float:
        """The rate at which one fault in any slot of a likely circuit would reach the limit."""
        question = self.question
        likely = self.causes.first_guess(Splitting(question.trotter_order or 4), question.usual_tau)
        slots = sum(self.causes.fault_hazards(likely, 0.0, Noise.of("depolarizing", 1)).values())
        return question.limit.harm / max(1.0, slots)

    def refined(self, run: Run, noise: Noise) -> Predictor:
        """A simulation from the question's state, if it has one and that can be afforded."""
        question, qubits = self.question, self.question.hamiltonian.qubits
        if not question.wants_state:
            return self
        needs = _effort(question, run.tau, _formula_of(run), noise)
        seconds = _RUNS_FROM_A_STATE * needs.seconds
        is_in_time = question.patience.allows(seconds) and qubits <= MAX_TARGETS
        return FromState(self) if is_in_time and needs.memory < available_memory() else self

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """Each step repeats its rotations, so their errors add partly in amplitude."""
        if not run.depth:
            return ByQuantity(Value(0.0), Value(0.0))
        formula = _formula_of(run)
        one_on_each = Noise.of("depolarizing", 1, gates="rotation")
        rotations = sum(self.causes.fault_hazards(formula, run.tau, one_on_each).values())
        added = FORMULA_SYNTHESIS * rotations * formula.steps * infidelity
        own = self.causes.own_hazard(formula, run.tau).value
        return ByQuantity(failure=Value(0.0), infidelity=synthesis_hazard(added, own))

    def resources(self, run: Run, noise: Noise) -> Resources:
        """Unless it is compiled for a machine, a stage of any even order has the same gates."""
        formula = _formula_of(run)
        if formula.order > 2 and not noise.hardware.needs_compiling:
            formula = Formula(2, formula.stages)
        design = self.causes.design.with_splitting(formula.splitting)

        def circuit_of(steps: int) -> Circuit:
            tau = run.tau * steps / max(1, formula.steps)
            return build_circuit(self.causes.hamiltonian, tau=tau, depth=steps, design=design)

        return whole_resources(circuit_of, max(1, formula.steps), noise.hardware)

    def budget(self, run: Run, noise: Noise) -> Budget:
        """The shares of the three causes, with the faults divided by their source."""
        own, of_noise = 0.0, {}
        if run.depth:
            formula = _formula_of(run)
            own = self.causes.own_hazard(formula, run.tau).value
            over_rotation = self.causes.over_rotation_hazard(formula, run.tau, noise).value
            faults = self.causes.fault_hazards(formula, run.tau, noise, is_chosen=True)
            of_noise = faults | {"over-rotation": over_rotation}
        return Budget(
            of="infidelity",
            sources=shares(of_noise | {"formula": own}),
            subcircuits=shares({STEP: sum(of_noise.values()), "formula": own}),
        )

    def notes(self, run: Run) -> list[str]:
        """How its causes were found."""
        return [f"{run.construction}: {_NOTES[run.method]}"]


class FromState(FormulaPredictor):
    """A formula's run from a given input. A fault's harm then depends on where it falls."""

    def __init__(self, for_random: FormulaPredictor) -> None:
        question = for_random.question
        super().__init__(question, question.state)
        self._for_random = for_random
        self._counted = FormulaPredictor(question, question.state)
        self._counted.causes = self.causes

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """Simulate the formula. A run with too many faults or steps is that of a random input."""
        try:
            return self._simulated(tau, noise, depth)
        except InputError:
            return self._for_random.run(tau, noise, depth)

    def _simulated(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The formula that is best if its faults are counted as for a random input."""
        from qspcap.simulate.evaluate import simulate_circuit

        question, run = self.question, self._counted.run(tau, noise, depth)
        formula = _formula_of(run)
        seconds = _effort(question, tau, formula, noise).seconds
        question.patience.require(seconds, "simulating this state would take too long")
        question.patience.spent += seconds
        design = self.causes.design.with_splitting(formula.splitting)
        estimate = simulate_circuit(
            build_circuit(question.hamiltonian, tau=tau, depth=max(1, run.depth), design=design),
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
        return Care(tolerance=tolerance, scatter=0.2, tries=_RUNS_FROM_A_STATE, is_quick=False)

    def matched(self, run: Run, noise: Noise) -> Predictor:
        """The count of faults, scaled to the simulation."""
        formula, scaled = _formula_of(run), copy(self._counted)
        if run.depth:
            coherent = self.causes.coherent_hazard(formula, run.tau, noise)
            counted = hazard(formula_infidelity(self.causes, formula, run.tau, noise))
            simulated = max(Value(0.0), hazard(predicted(run, Quantity.INFIDELITY)).minus(coherent))
            if noise.is_stochastic and counted.value > coherent.value:
                scaled.causes = copy(self.causes)
                scaled.causes.fault_gain = simulated.scaled(1 / (counted.value - coherent.value))
        return scaled

    def notes(self, run: Run) -> list[str]:
        """That it was simulated, if it was."""
        if not run.state:
            return self._for_random.notes(run)
        return [f"{run.construction}: gate-level simulation from the given state"]


def _best_design(
    hamiltonian: PauliSum, tau: float, noise: Noise, design: Design, *, seed: int, **more: Any
) -> tuple[Design, int]:
    best = best_formula(hamiltonian, tau, noise, design, seed=seed, progress=more["progress"])
    return design.with_splitting(best.splitting), best.steps


register(
    Algorithm(
        name="trotter",
        title="the product formula",
        predictor=FormulaPredictor,
        too_shallow="the formula's own error takes up about all of that: take more steps",
        best_design=_best_design,
    )
)
