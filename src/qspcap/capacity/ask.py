"""One question, answered for one construction. Every `Answer` is built here."""

import logging
from bisect import bisect_right
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from qspcap.algorithms.clifford_t import Synthesizing
from qspcap.algorithms.limit import CLEAR_GAP, Limit
from qspcap.algorithms.patience import TooSlowError
from qspcap.algorithms.predictor import Algorithm, Predictor
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.registry import ALGORITHMS
from qspcap.algorithms.run import Run
from qspcap.capacity.answer import Answer
from qspcap.capacity.axes import AXES, FIRST_SIZE
from qspcap.capacity.frontier import Crossing, Frontier
from qspcap.capacity.observing import with_both_scores
from qspcap.capacity.sentence import notes, sentence
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.simulate.device_error import with_device_error
from qspcap.simulate.states import is_random
from qspcap.values import DOWN, Value, rounded

# All of these are round choices.
# The curve against time spans these factors around the answer's, and goes at least to the third.
_CURVE_BEFORE = 100
_CURVE_AFTER = 10
_CURVE_LEAST_END = 10
# It has fewer points if they are slow.
_QUICK_CURVE_POINTS = 60
_SLOW_CURVE_POINTS = 12

_log = logging.getLogger(__name__)


class NoRateError(InputError):
    """The error raised when even the least rate misses the limit."""


def algorithm_of(construction: str) -> Algorithm:
    """The algorithm whose predictors answer for this construction."""
    name = CONSTRUCTIONS[construction].algorithm
    if name not in ALGORITHMS:
        raise InputError(f"the {construction} construction has no predictors")
    return ALGORITHMS[name]


@cache
def most_sites(machine_qubits: int | None, construction: str) -> int:
    """The longest chain that a search may try, and whose circuit fits on so many qubits, or 0."""
    sizes = range(2, int(AXES[Sought.SIZE].most) + 1)

    def qubits(size: int) -> int:
        return CONSTRUCTIONS[construction].layout(spin_chain(size)).qubits

    fitting = bisect_right(sizes, machine_qubits, key=qubits) if machine_qubits else len(sizes)
    return sizes[fitting - 1] if fitting else 0


def _run(asked: Question, predictor: Predictor) -> Run:
    """The run of a question that seeks nothing."""
    tau = predictor.question.usual_tau if asked.tau is None else asked.tau
    run = predictor.run(tau, asked.noise, asked.depth)
    if not asked.device:
        return run
    layout = CONSTRUCTIONS[run.construction].layout(predictor.question.hamiltonian)
    return with_device_error(run, layout.targets, is_post_selected=layout.is_post_selected)


def _start(sought: Sought, predictor: Predictor) -> float:
    if sought == Sought.SIZE:
        return FIRST_SIZE
    return predictor.first_tau if sought == Sought.TIME else predictor.first_rate


class _Found(NamedTuple):
    """A bare answer, the question of its one run, and the predictor that gave that run."""

    answer: Answer
    asked: Question
    predictor: Predictor


class Inquiry:
    """A question with its predictors, which keep their work from one limit to the next.

    Their runs have the observable if its bias is limited, or if `is_observing`.
    """

    def __init__(self, question: Question, *, is_observing: bool = False) -> None:
        self.question = question
        self.algorithm = algorithm_of(question.construction)
        predictor = self.algorithm.predictor
        if is_observing or question.needs_bias:
            if self.algorithm.observer is None:
                raise InputError(f"the {question.construction} construction has no observables")
            predictor = self.algorithm.observer
        if question.noise.hardware.gate_set == "clifford-t":
            predictor = partial(Synthesizing, predictor=predictor)
        self._predictor_of = cache(lambda system: predictor(replace(question, system=system)))
        self._frontier_of = cache(lambda predictor: self._frontier(question, predictor))

    def answer(self) -> Answer:
        """The answer, with all that explains it, and its sentence."""
        question, limit = self.question, self.question.limit
        answer, asked, predictor = self.found(limit)
        around = predictor.matched(answer, asked.noise)
        is_met = limit.is_met(answer)
        is_borderline = limit.is_met(answer, CLEAR_GAP) != limit.is_met(answer, -CLEAR_GAP)
        # Where no size or time passes, the range shows whether another than the least might.
        another_might = any(answer.max_size_range or answer.max_tau_range or ())
        answer = replace(
            answer,
            limit={limit.merit.name: limit.most},
            feasible=is_met and question.has_room_for(answer),
            # A run that was searched for is at the limit by design.
            is_clear=None if question.sought and is_met else not (is_borderline or another_might),
            repeats=1 / (1 - answer.failure) if answer.failure < 1 else None,
            budget=around.budget(answer, asked.noise),
            curve=self._curve(around, asked)
            if question.curve and not question.observable
            else None,
            device=question.device.name if question.device else None,
            time=answer.tau / asked.hamiltonian.one_norm if asked.time is None else asked.time,
        )
        with suppress(InputError):
            answer = replace(answer, **predictor.resources(answer, asked.noise)._asdict())
        is_beyond_help = False
        if not (is_met or answer.is_bounded):
            # The runs may take too long, or T1 may leave its range. The factor is then left unsaid.
            with suppress(InputError):
                scales = replace(asked, sought=Sought.SCALE)
                scale = self._frontier(scales, around).crossing(limit, 1).at
                is_beyond_help = not scale.value
                if scale.value:
                    factor, stderr = Value(1.0).over(scale)
                    answer = replace(answer, error_reduction=factor, error_reduction_stderr=stderr)
        own_notes = predictor.notes(answer)  # first, since to a predictor a random input is None
        if question.observable:
            answer, more_notes = with_both_scores(answer, asked, _one_run)
            own_notes += more_notes
        if not is_random(question.state):
            answer = replace(answer, state=answer.state or "random")
        elif answer.state:
            answer = replace(answer, state=None)
        text = sentence(
            answer,
            asked,
            is_longest_that_fits=self._is_longest_that_fits(answer.max_size),
            rate_digits=self._rate_digits(answer.max_rate, predictor),
            obstacle=self._obstacle() if is_beyond_help else None,
        )
        return replace(answer, sentence=text, notes=(*own_notes, *notes(answer, question)))

    def bare_answer(self, limit: Limit) -> Answer:
        """What is sought under another limit on the same merit, without all that explains it."""
        return self.found(limit).answer

    def found(self, limit: Limit) -> _Found:
        """Search with the first predictor, and then from there with any that refines it."""
        question, sought = self.question, self.question.sought
        first = self._predictor_of(FIRST_SIZE if question.system is None else question.system)
        if sought is None:
            run = _run(question, first)
            predictor = first.refined(run, question.noise)
            run = run if predictor is first else _run(question, predictor)
            return _Found(Answer(**vars(run)), question, predictor)

        least = AXES[sought].least
        crossing = self._crossing(first, limit, _start(sought, first))
        asked = question.at(crossing.at.value or least)
        own = self._predictor_of(asked.system)
        predictor = own.refined(crossing.run, asked.noise)
        if predictor is not own:
            # A guess at a bias can be far too high, so where none passes it says little.
            start = _start(sought, predictor) if question.needs_bias else least
            crossing = self._crossing(predictor, limit, crossing.at.value or start)
            asked = question.at(crossing.at.value or least)
            # Only quick runs can be searched again. Slow ones are interpolated where they lie.
            matched = predictor.matched(crossing.run, asked.noise)
            first = matched if matched.care(sought).is_quick else predictor
        fields = vars(crossing.run) | self._sought_fields(crossing, first, limit)
        return _Found(Answer(**fields), asked, predictor)

    def _crossing(self, predictor: Predictor, limit: Limit, start: float) -> Crossing:
        crossing: Crossing = self._frontier_of(predictor).crossing(limit, start)
        if self.question.sought == Sought.RATE and not crossing.at.value:
            what = f"{limit.merit.name} down to {limit.most:g}"
            raise NoRateError(f"no rate brings {what}: {self._obstacle()}")
        return crossing

    def _sought_fields(self, crossing: Crossing, around: Predictor, limit: Limit) -> dict[str, Any]:
        """What was sought and its error, by the names that they have in an `Answer`."""
        question, (at, stderr) = self.question, crossing.at
        if question.sought == Sought.RATE:
            return {"max_rate": at, "max_rate_stderr": stderr}
        frontier = self._frontier_of(around)
        low, high = frontier.range(limit, at or frontier.axis.least)
        low, high = min(low, at), max(high, at)
        if question.sought == Sought.SIZE:
            return {"max_size": int(at), "max_size_range": (int(low), int(high))}
        return {
            "max_tau": float(at),
            "max_tau_range": (float(low), float(high)),
            "max_time": at / question.hamiltonian.one_norm,
            "is_lower_bound": at == frontier.axis.most
            or (at > 0 and crossing.run.is_bounded)
            or None,
        }

    def _frontier(self, question: Question, predictor: Predictor) -> Frontier:
        """The runs along what this question seeks. Each size has a predictor of its own."""
        sought = question.sought
        assert sought is not None
        axis, care = AXES[sought], predictor.care(sought)
        axis = axis._replace(most=min(axis.most, rounded(care.reach, axis.digits, DOWN)))
        if sought == Sought.SIZE:
            # Each size is routed anew, which is slow.
            care = care._replace(is_quick=care.is_quick and not question.noise.hardware.routing)
            axis = axis._replace(most=most_sites(question.machine_qubits, question.construction))

        def run_at(value: float) -> Run:
            _log.info("trying a %s of %.3g", "tau" if sought == Sought.TIME else sought, value)
            asked = question.at(value)
            own = self._predictor_of(asked.system) if sought == Sought.SIZE else predictor
            return _run(asked, own)

        return Frontier(run_at, axis, care)

    def _rate_digits(self, rate: float | None, predictor: Predictor) -> int:
        """Two digits, unless harm dips just there, so that the rate below would not pass."""
        digits = 2
        if rate and predictor.care(Sought.RATE).is_quick:
            run_at = self._frontier_of(predictor).run_at
            while not self.question.limit.is_met(run_at(rounded(rate, digits, DOWN))):
                digits += 1
        return digits

    def _is_longest_that_fits(self, size: int | None) -> bool:
        question = self.question
        return bool(size) and size == most_sites(question.machine_qubits, question.construction)

    def _obstacle(self) -> str:
        """Why not even perfect gates would meet the limit."""
        if self.question.precision:
            return "even perfect gates would not do, at this precision"
        if self.question.depth is None:
            return "even perfect gates would not do"
        return f"at this depth {self.algorithm.too_shallow}"

    def _curve(self, predictor: Predictor, asked: Question) -> tuple[Run, ...]:
        """The best runs at times around this question's own, as far as they can be afforded."""
        axis = AXES[Sought.TIME]
        tau = min(axis.most, max(axis.least, abs(asked.usual_tau)))
        start = max(axis.least, tau / _CURVE_BEFORE)
        stop = min(axis.most, max(_CURVE_LEAST_END, _CURVE_AFTER * tau))
        count = _QUICK_CURVE_POINTS if predictor.care(Sought.TIME).is_quick else _SLOW_CURVE_POINTS
        runs = []
        with suppress(TooSlowError):
            for time in sorted({tau, *np.geomspace(start, stop, count).tolist()}):
                runs.append(_run(replace(asked, tau=time, depth=None), predictor))
        return tuple(runs)


def _one_run(asked: Question, *, is_observing: bool) -> tuple[Run, list[str]]:
    """The run of a question that seeks nothing, and its predictor's notes."""
    answer, _, predictor = Inquiry(asked, is_observing=is_observing).found(asked.limit)
    return answer, predictor.notes(answer)
