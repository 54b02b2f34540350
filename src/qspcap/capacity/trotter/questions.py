"""The four capacity questions, answered for a product formula."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

from qspcap.capacity.answer import Answer, CurvePoint
from qspcap.capacity.explain import curve_times
from qspcap.capacity.find import most_sites
from qspcap.capacity.fits import Value
from qspcap.capacity.highest_rate import MOST_RATE
from qspcap.capacity.largest_chain import largest_chain
from qspcap.capacity.limit import Limit, NoRateError
from qspcap.capacity.longest_time import LEAST_TAU, MOST_TAU
from qspcap.capacity.question import Question
from qspcap.capacity.sentence import Asked, sentence
from qspcap.capacity.trotter.chains import TabulatedChain
from qspcap.capacity.trotter.choice import choose_formula
from qspcap.capacity.trotter.crossing import find_crossing
from qspcap.capacity.trotter.exact import NO_ESTIMATE, ExactRuns, TooSlowError
from qspcap.capacity.trotter.model import Model
from qspcap.capacity.trotter.run import run_answer
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import DEFAULT_ORDER, Formula, check_steps
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.noise.channels import Noise
from qspcap.simulate.device_error import with_device_error
from qspcap.simulate.quantities import Quantity

# All of these are round choices.
_RATES = (1e-30, MOST_RATE)
_SCALES = (1e-30, 1.0)
# A curve of exact runs has fewer points than the model's, since each is a search of its own.
_EXACT_CURVE_POINTS = 12


class FormulaQuestion:
    """One question for a product formula, which can be answered for one limit after another.

    Exact runs are kept from one answer to the next, and may take `most_seconds` in all.
    """

    def __init__(self, question: Question, design: Design, most_seconds: float) -> None:
        if question.fold is not None:
            raise InputError("a product formula cannot be folded, since that changes its error")
        if question.depth is not None:
            check_steps(question.depth)
        self._question = question
        self._design = design
        # The searches for the largest chain, under each limit, try many of the same ones.
        self._chain = cache(self._tabulated)
        self._run_of_chain = cache(self._run_of_size)
        self._model = self._model_of_system(most_seconds)

    def _tabulated(self, size: int) -> Model:
        question = self._question
        return TabulatedChain(size, self._design, question.noise.hardware, seed=question.seed)

    def _model_of_system(self, most_seconds: float) -> Model | None:
        question = self._question
        system = question.system
        if system is None:
            return None
        if isinstance(system, int) and question.method != "simulate":
            return self._chain(system)
        if question.method == "estimate":
            raise InputError(f"the method of estimating makes no exact runs, {NO_ESTIMATE}")
        return ExactRuns(
            spin_chain(system, seed=question.seed)
            if isinstance(system, int)
            else as_pauli_sum(system),
            self._design,
            question.noise.hardware,
            seed=question.seed,
            most_seconds=most_seconds,
            progress=question.progress,
        )

    def _tau_of(self, model: Model) -> float:
        return self._question.chain_tau(model.hamiltonian.qubits)

    def _run(self, model: Model, tau: float, noise: Noise, *, at_best: bool = False) -> Answer:
        """The run with the steps that were asked for, or else with the best."""
        steps = self._question.depth
        if steps is None or at_best:
            formula = choose_formula(model, tau, noise)
        else:
            formula = Formula(self._design.trotter_order or DEFAULT_ORDER, steps)
        answer = run_answer(model, formula, tau, noise)
        return with_device_error(answer) if self._question.device else answer

    def bare_answer(self, most_infidelity: float) -> Answer:
        """What is sought under this limit, without all that explains it."""
        question = self._question
        limit = Limit(most_infidelity, Quantity.INFIDELITY)
        if self._model is None:
            return largest_chain(self._run_of_chain, limit, self._most_sites)
        if question.sought_channel:
            return self._highest_rate(self._model, limit)
        if question.longest:
            return self._longest_time(self._model, limit)
        return self._run(self._model, self._tau_of(self._model), question.noise)

    def answer(self) -> Answer:
        """The whole answer. A limit on failure is applied to infidelity, since no run fails."""
        question = self._question
        limit = question.limit._replace(quantity=Quantity.INFIDELITY)
        answer = self.bare_answer(limit.most)
        model = self._model or self._chain(answer.max_size or 2)
        noise = question.noise
        if question.sought_channel:
            noise = question.noise_at(answer.max_rate or 0.0)

        fits = model.hamiltonian.qubits <= (question.machine_qubits or math.inf)
        answer = replace(
            answer,
            limit={str(limit.quantity): limit.most},
            feasible=limit.is_met(answer) and fits,
            device=question.machine_name,
            curve=self._curve(model, answer.tau, noise) if question.wants_curve else None,
        )
        if not limit.is_met(answer):
            with suppress(TooSlowError):
                answer = self._with_error_reduction(answer, model, limit)
        is_chain = question.system is None or isinstance(question.system, int)
        asked = Asked(
            limit=limit,
            sites=model.hamiltonian.qubits if is_chain else None,
            machine=question.machine_name,
            machine_qubits=question.machine_qubits,
            most_sites=self._most_sites,
            channel=question.sought_channel,
        )
        text = sentence(answer, asked)
        if not question.limits_infidelity:
            text += (
                " As it has no post-selection, the limit on failure is applied to its infidelity."
            )
        return replace(answer, sentence=text)

    @property
    def _most_sites(self) -> int:
        return most_sites(self._question.machine_qubits, self._design.construction)

    def _run_of_size(self, size: int) -> Answer:
        return self._run(self._chain(size), self._question.chain_tau(size), self._question.noise)

    def _highest_rate(self, model: Model, limit: Limit) -> Answer:
        tau = self._tau_of(model)
        # The search starts as if each slot of a likely circuit had a fault at this rate.
        likely = model.first_guess(self._design.trotter_order or 4, tau)
        slots = sum(model.fault_hazards(likely, Noise.of("depolarizing", 1)).values())
        crossing = find_crossing(
            lambda rate: self._run(model, tau, self._question.noise_at(rate)),
            limit,
            first=limit.hazard / max(1.0, slots),
            bounds=_RATES,
            tolerance=model.resolution / 3,
        )
        if crossing is None:
            raise NoRateError(f"no rate brings infidelity down to {limit.most:g}: take more steps")
        rate, stderr = crossing.at
        return replace(crossing.answer, max_rate=rate, max_rate_stderr=stderr)

    def _longest_time(self, model: Model, limit: Limit) -> Answer:
        noise = self._question.noise
        norm = model.hamiltonian.one_norm
        crossing = find_crossing(
            lambda tau: self._run(model, tau, noise),
            limit,
            first=model.hamiltonian.qubits,
            bounds=(LEAST_TAU, MOST_TAU),
            tolerance=model.resolution,
        )
        if crossing is None:
            shortest = self._run(model, LEAST_TAU, noise)
            return replace(shortest, max_tau=0.0, max_tau_range=(0.0, 0.0), max_time=0.0)
        tau, stderr = crossing.at
        spread = math.exp(2 * min(stderr / tau, 10))
        tau_range = (tau / spread, min(MOST_TAU, tau * spread))
        return replace(crossing.answer, max_tau=tau, max_tau_range=tau_range, max_time=tau / norm)

    def _with_error_reduction(self, answer: Answer, model: Model, limit: Limit) -> Answer:
        """Find the factor by which every error must fall, if any will do."""
        noise = self._question.noise
        crossing = find_crossing(
            lambda scale: self._run(model, answer.tau, noise.scaled(scale)),
            limit,
            first=limit.most / answer.infidelity,
            bounds=_SCALES,
            tolerance=model.resolution / 3,
        )
        if crossing is None:
            return answer
        factor, stderr = Value(1.0).over(crossing.at)
        return replace(answer, error_reduction=factor, error_reduction_stderr=stderr)

    def _curve(self, model: Model, tau: float, noise: Noise) -> tuple[CurvePoint, ...]:
        """The best formula at times around this one, as far as exact runs can be afforded."""
        is_exact = isinstance(model, ExactRuns)
        times = curve_times(tau, _EXACT_CURVE_POINTS) if is_exact else curve_times(tau)
        points = []
        with suppress(TooSlowError):
            for time in times:
                points.append(CurvePoint.of(self._run(model, time, noise, at_best=True)))
        return tuple(points)
