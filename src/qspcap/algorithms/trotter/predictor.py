"""How one product formula does under one noise, from its causes."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

from qspcap.algorithms.accuracy import FORMULA_SYNTHESIS
from qspcap.algorithms.cost import Resources, whole_resources
from qspcap.algorithms.predictor import (
    Care,
    Predictor,
    deepest_dip,
    synthesis_hazard,
)
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, shares
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.trotter.chains import TabulatedChain
from qspcap.algorithms.trotter.choice import choose_formula
from qspcap.algorithms.trotter.exact import NO_ESTIMATE, ExactRuns
from qspcap.algorithms.trotter.from_state import FromState, is_affordable
from qspcap.algorithms.trotter.infidelity import formula_infidelity, formula_of
from qspcap.algorithms.trotter.patch_runs import PatchRuns
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.circuit.model import STEP, Circuit
from qspcap.circuit.trotter.formula import Formula, Splitting, check_steps
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.patches.cover import OutOfReach
from qspcap.simulate.quantities import ByQuantity
from qspcap.simulate.states import State, is_random
from qspcap.values import Value

_NOTES = {
    "simulated": "exact runs for its own error and over-rotation, and a count of slots for faults",
    "calibrated": "errors per site from exact runs of up to 12 sites, and a count of its slots",
    "patches": "exact runs of patches for its own error and over-rotation, and a count of slots",
}
# A round choice, of the least time that patches are allowed. Theirs does not grow with the system.
_PATCH_SECONDS = 60.0
# Another, of the searches for the best formula that it takes to find a limit.
_SEARCHES = 8


def design_of(question: Question) -> Design:
    """The question's formula, with the order and the scheme that it may leave open."""
    return Design(
        construction=question.construction,
        trotter_order=question.trotter_order,
        trotter_scheme=question.trotter_scheme,
    )


def _causes(question: Question, state: State = "random") -> Causes:
    """A chain's are from the shipped tables, and any other system's or input's from exact runs."""
    design, noise, seed = design_of(question), question.noise, question.seed
    if question.sites and question.method != "simulate" and is_random(state):
        return TabulatedChain(question.sites, design, noise.hardware, seed=seed)
    if question.method == "estimate":
        raise InputError(f"the method of estimating makes no exact runs, {NO_ESTIMATE}")
    hamiltonian, patience = question.hamiltonian, question.patience
    tau = hamiltonian.qubits if question.tau is None else question.tau
    runs = ExactRuns(
        hamiltonian,
        design,
        noise.hardware,
        seed=seed,
        patience=patience,
        progress=question.progress,
        state=state,
    )
    searches = 1 if question.sought is None else _SEARCHES
    if is_random(state) and runs.are_too_slow(tau, noise, searches):
        # A system that is not local is left to the exact runs, which say if they cannot be made.
        with suppress(OutOfReach):
            allowed = replace(patience, seconds=max(patience.seconds, _PATCH_SECONDS), spent=0.0)
            return PatchRuns(hamiltonian, design, noise.hardware, seed=seed, patience=allowed)
    return runs


class FormulaPredictor(Predictor):
    """The formula's coherent errors and its counted faults. By default, from a random input."""

    def __init__(self, question: Question, causes: Causes | None = None) -> None:
        super().__init__(question)
        if question.fold is not None:
            raise InputError("a product formula cannot be folded, since that changes its error")
        if question.depth is not None:
            check_steps(question.depth)
        self.causes = causes or _causes(question)

    def _formula(self, tau: float, noise: Noise, depth: int | None) -> Formula:
        if depth is None:
            formula = choose_formula(self.causes, tau, noise)
        else:
            formula = Formula.of(self.causes.design.splitting, depth)
        return self.causes.as_built(formula, tau)

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The formula with so many steps, or else with the best order and steps."""
        formula = self._formula(tau, noise, depth)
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
        if not isinstance(self.causes, TabulatedChain):
            hamiltonian = self.causes.hamiltonian
            longest = self.causes.most_turn / hamiltonian.local_norm * hamiltonian.one_norm
            reach = longest if sought == Sought.TIME else math.inf
            return Care(tolerance=tolerance, is_quick=False, reach=reach)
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
        question = self.question
        if isinstance(self.causes, PatchRuns) and run.depth:
            self.causes.require_converged(formula_of(run), run.tau, noise)
        if not (question.wants_state and is_affordable(question, run, noise)):
            return self
        return FromState(
            self, partial(FormulaPredictor, question), _causes(question, question.state)
        )

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """Each step repeats its rotations, so their errors add partly in amplitude."""
        if not run.depth:
            return ByQuantity(Value(0.0), Value(0.0))
        formula = formula_of(run)
        one_on_each = Noise.of("depolarizing", 1, gates="rotation")
        rotations = sum(self.causes.fault_hazards(formula, run.tau, one_on_each).values())
        added = FORMULA_SYNTHESIS * rotations * formula.steps * infidelity
        own = self.causes.own_hazard(formula, run.tau).value
        return ByQuantity(failure=Value(0.0), infidelity=synthesis_hazard(added, own))

    def resources(self, run: Run, noise: Noise) -> Resources:
        """Unless it is compiled for a machine, a stage of any even order has the same gates."""
        formula = formula_of(run)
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
            formula = formula_of(run)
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
