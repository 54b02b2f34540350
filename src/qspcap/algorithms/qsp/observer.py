"""The bias of an observable O under QSP, in the runs that succeed.

Every term of H passes through one control register, so QSP has no patches. Its bias is simulated
whole, with a circuit for each of a few times. Where that cannot be afforded it is only bounded, by
the model's infidelity I and the probability p of misreading a qubit:

    |bias| ≤ 2 ‖O‖ √I + 2 p Σ_j |c_j| (the qubits of P_j).

The first term is Fuchs and van de Graaf's bound on the trace distance (quant-ph/9712042).
"""

import math
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from qspcap.algorithms.predictor import Care, Predictor
from qspcap.algorithms.qsp.predictors import Modelled
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, predicted
from qspcap.algorithms.window import checks_in
from qspcap.circuit.build import build_circuit
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.observed import BOUNDED, NO_FOLD, UNKNOWN, Moment, observed
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.values import Value

# Round choices: the most times that are simulated, their trials, and the last one's share.
_MOST_CHECKS = 6
_TRIALS = 2000
_LAST_SHARE = 0.5
# Two more: the most times if no trials are needed, and the points among which a peak is sought.
_MOST_STEADY_CHECKS = 24
_POINTS_IN_A_STRETCH = 32
# Each check needs its own phases, which are slow past this tau. It is a round choice.
_MOST_TAU = 1000


class _How(Enum):
    """A search starts from a guess, that the bias is ‖O‖ I."""

    GUESSED = auto()
    BOUNDED = auto()
    SIMULATED = auto()


class QspObserver(Predictor):
    """The model's runs or simulated ones, with the observable."""

    def __init__(
        self, question: Question, how: _How = _How.GUESSED, guide: Modelled | None = None
    ) -> None:
        super().__init__(question)
        assert question.observable is not None
        if question.fold is not None:
            raise InputError(NO_FOLD)
        self._observable = question.observable
        self._guide = guide or Modelled(question)
        self._how = how

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The run at the model's best depth."""
        run = self._guide.run(tau, noise, depth)
        if self._how == _How.SIMULATED:
            return self._simulated(run, noise, depth)
        operator, infidelity = self._observable.operator, predicted(run, Quantity.INFIDELITY)
        if self._how == _How.BOUNDED or noise.active("over-rotation"):
            infidelity = Value(2 * math.sqrt(infidelity.value)).widened(
                infidelity.relative_error / 2
            )
        qubits = sum(abs(weight) * len(paulis) for weight, paulis in operator.terms)
        most = infidelity.scaled(operator.one_norm).plus(Value(2 * noise.hardware.readout * qubits))
        moment = Moment(0.0, UNKNOWN, UNKNOWN, UNKNOWN, Value(0.0), most)
        seen = observed(self._observable, BOUNDED, [moment], [], success=0.0)
        return replace(run, observable=replace(seen, bias=math.nan, bias_stderr=math.nan))

    def _simulated(self, run: Run, noise: Noise, depth: int | None) -> Run:
        from qspcap.simulate.whole_means import Watched, watch

        question, guide = self.question, self._guide
        running = {"state": question.state, "seed": question.seed}

        def watched(tau: float, depth: int, share: float) -> Watched:
            circuit = build_circuit(question.hamiltonian, tau=tau, depth=depth, design=guide.design)
            sampling = {"trials": math.ceil(share * _TRIALS), "progress": question.progress}
            return watch(circuit, noise, self._observable, running, sampling)

        last, taus = watched(run.tau, run.depth, _LAST_SHARE), self._earlier_taus(run.tau, noise)
        earlier = []
        for tau in taus:
            its_depth = depth or guide.model.best_depth(noise, tau)
            earlier.append(watched(tau, its_depth, (1 - _LAST_SHARE) / len(taus)).end)
        estimate = last.summary(self._observable, earlier)
        scores = ("failure", "failure_stderr", "infidelity", "infidelity_stderr", "observable")
        return replace(
            run,
            method="simulated",
            outside=None,
            state=question.state_title,
            trace=(*earlier, last.end),
            **{name: getattr(estimate, name) for name in scores},
        )

    def _earlier_taus(self, tau: float, noise: Noise) -> list[float]:
        """Where else to check. Trials are slow, so under faults only likely peaks are checked.

        Faults take a share of the signal that grows with the depth. So in each of a few equal
        stretches, their harm is likely greatest where the exact value times the depth is.
        """
        from qspcap.simulate.patches.traces import Tracer

        question, hamiltonian = self.question, self.question.hamiltonian
        if not noise.is_stochastic:
            checks = checks_in(hamiltonian, 2 * tau, _MOST_STEADY_CHECKS)
            return [tau * number / checks for number in range(1, checks)]
        checks = checks_in(hamiltonian, tau, _MOST_CHECKS)
        taus = np.linspace(0, tau, checks * _POINTS_IN_A_STRETCH + 1)[1:]
        tracer = Tracer(hamiltonian, question.state, self._observable, question.seed)
        exact = tracer.exact.track(taus / hamiltonian.one_norm).values
        ends = (self._guide.model.best_depth(noise, end) for end in taus[[0, -1]].tolist())
        depths = np.linspace(next(ends), next(ends), taus.size)
        harms = abs(depths * (exact - self._observable.operator.identity)).reshape(checks, -1)
        peaks = taus.reshape(checks, -1)[range(checks), harms.argmax(axis=1)]
        return [peak for peak in peaks.tolist() if peak != tau]

    def refined(self, run: Run, noise: Noise) -> Predictor:
        """A whole simulation if it can be afforded, and otherwise the bound."""
        question, guide = self.question, self._guide
        may_simulate = question.method != "estimate" and abs(run.tau) <= self._most_tau
        if may_simulate and guide.simulation(run, noise, may_fold=False):
            return QspObserver(question, _How.SIMULATED, guide)
        model = Modelled(replace(question, method="estimate"))
        model.refined(run, noise)  # which refuses a calibration that lacks a fit
        return QspObserver(question, _How.BOUNDED, model)

    def care(self, sought: Sought) -> Care:
        """The model's, unless runs are simulated."""
        if self._how != _How.SIMULATED:
            return self._guide.care(sought)
        care = Care(tolerance=self.question.relative_error, scatter=0.2, tries=10, is_quick=False)
        return care._replace(reach=self._most_tau) if sought == Sought.TIME else care

    @property
    def first_tau(self) -> float:
        """The time in which the busiest qubit turns by a radian."""
        return self.question.hamiltonian.one_norm / self.question.hamiltonian.local_norm

    @property
    def _most_tau(self) -> float:
        return math.inf if self.question.method == "simulate" else _MOST_TAU

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """The model's."""
        return self._guide.synthesis_hazards(run, infidelity)

    def budget(self, run: Run, noise: Noise) -> Budget:
        """The model's, which is of failure."""
        return self._guide.budget(run, noise)

    def notes(self, run: Run) -> list[str]:
        """Whether the bias was simulated."""
        if self._how == _How.SIMULATED:
            return [
                "simulated: the observable is from gate-level runs at a few times, given success"
            ]
        return [
            *self._guide.notes(run),
            "bounded: QSP's bias is not simulated, but bounded by its infidelity",
        ]
