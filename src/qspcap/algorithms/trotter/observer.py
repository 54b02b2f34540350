"""How one product formula does under one noise, by the bias of an observable."""

import math

from qspcap.algorithms.predictor import Care, Predictor
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, shares
from qspcap.algorithms.trotter.bias import Biases
from qspcap.algorithms.trotter.causes import over_rotation_of
from qspcap.algorithms.trotter.exact import NO_ESTIMATE
from qspcap.algorithms.trotter.infidelity import formula_of
from qspcap.algorithms.trotter.predictor import FormulaPredictor, design_of
from qspcap.circuit.model import STEP
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.observed import observed
from qspcap.simulate.patches.traces import Tracer
from qspcap.simulate.patches.widths import MOST_WHOLE_QUBITS, Widths

# All of these are round choices.
# The relative error that the usual number of trials stands for.
_USUAL_ERROR = 0.03
# A search for a limit starts where the busiest qubit has turned by so many radians.
_FIRST_TURN = 3.0
_MOST_TRIES = 10
# It goes no further than the turn at which one run of order 2 would take so many seconds, with
# four stages to a radian and a few hundred trials.
_MOST_RUN_SECONDS = 8.0
_TRIAL_STAGES_A_RADIAN = 1000


class FormulaObserver(FormulaPredictor):
    """Traces the observable from the question's state. Its runs have no infidelity."""

    def __init__(self, question: Question) -> None:
        assert question.observable is not None
        if question.method == "estimate":
            raise InputError(f"the method of estimating makes no exact runs, {NO_ESTIMATE}")
        widths = Widths()
        if question.method == "simulate":
            widths = widths._replace(whole=MOST_WHOLE_QUBITS, noisy_whole=MOST_WHOLE_QUBITS)
        self._tracer = Tracer(
            question.hamiltonian, question.state, question.observable, question.seed, widths
        )
        limit = question.limit.most if question.needs_bias else 0.0
        design = design_of(question)
        self._biases = Biases(self._tracer, design, question.noise, question.patience, limit)
        super().__init__(question, self._biases)

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The formula with so many steps, or else the one whose worst bias is least."""
        question, biases = self.question, self._biases
        if question.needs_bias:
            self._tracer.exact.require_reach(tau / question.hamiltonian.one_norm)
        formula = self._formula(tau, noise, depth)
        effort = (_USUAL_ERROR / question.relative_error) ** 2
        moments, variances = biases.traced(formula, tau, noise, effort)
        seen = observed(self._tracer.patches.observable, biases.method, moments, variances)
        return self.result(
            noise,
            method=biases.method,
            tau=tau,
            depth=formula.steps,
            trotter_order=formula.order,
            trotter_scheme=formula.scheme,
            infidelity=math.nan,
            state=question.state_title,
            observable=seen,
            trace=tuple(moments),
        )

    def care(self, sought: Sought) -> Care:
        """The longest time is sought only as far as the runs converge, and can be afforded."""
        question, tracer = self.question, self._tracer
        care = Care(tolerance=question.relative_error, tries=_MOST_TRIES, is_quick=False)
        if sought != Sought.TIME:
            return care
        turn = (
            _MOST_RUN_SECONDS
            / _TRIAL_STAGES_A_RADIAN
            / tracer.scope.stage_seconds(tracer.scope.noisy_level)
        )
        if question.method == "simulate" and self._biases.method == "simulated":
            return care
        longest = max(turn, 2 * _FIRST_TURN) / question.hamiltonian.local_norm
        return care._replace(reach=tracer.exact.reach(longest) * question.hamiltonian.one_norm)

    @property
    def first_tau(self) -> float:
        """A time in which the observable has just begun to move."""
        hamiltonian = self.question.hamiltonian
        return _FIRST_TURN / hamiltonian.local_norm * hamiltonian.one_norm

    @property
    def first_rate(self) -> float:
        """That for infidelity, but for the slots of one qubit, since an observable is local."""
        per_norm = super().first_rate / self._tracer.patches.observable.operator.one_norm
        return per_norm * self.question.hamiltonian.qubits

    def refined(self, run: Run, noise: Noise) -> Predictor:
        """It has already run the question's state."""
        return self

    def budget(self, run: Run, noise: Noise) -> Budget:
        """The shares of the worst bias. Faults share theirs as they would share infidelity."""
        assert run.observable is not None
        worst, biases = run.observable.worst_bias, self._biases
        shift, own = worst * run.observable.noise_share, worst * (1 - run.observable.noise_share)
        of_noise = {}
        if run.depth:
            formula = formula_of(run)
            # These two are taken at their own worst, which may be at another time.
            of_noise = {
                "readout": biases.steady_shift(
                    formula, run.tau, Noise((), noise.without_faults.hardware)
                ),
                "over-rotation": biases.steady_shift(formula, run.tau, over_rotation_of(noise)),
            }
            faults = shares(biases.fault_hazards(formula, run.tau, noise, is_chosen=True))
            rest = max(0.0, shift - sum(of_noise.values()))
            of_noise |= {source: rest * share for source, share in faults.items()}
        of_noise = {source: shift * share for source, share in shares(of_noise).items()}
        return Budget(
            of="worst_bias",
            sources=shares(of_noise | {"formula": own}),
            subcircuits=shares({STEP: sum(of_noise.values()), "formula": own}),
        )

    def notes(self, run: Run) -> list[str]:
        """How wide its runs were."""
        tracer = self._tracer
        if self._biases.method == "simulated":
            return [f"{run.construction}: the observable is from runs of the whole system"]
        widest, noisy = tracer.scope.levels[-1][0], tracer.scope.noisy_level[0]
        steady = (
            f"patches of up to {widest} sites" if tracer.scope.levels[1:] else "the whole system"
        )
        return [
            f"{run.construction}: the observable is from runs of {steady}, and any faults from "
            f"patches of {noisy}"
        ]
