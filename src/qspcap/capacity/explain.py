"""What is added to a bare answer: its qubits, its repeats, its budget, and what would mend it.

All of this comes from the model. Where the answer was simulated, the model is first matched to it.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qspcap.capacity.answer import Answer, CurvePoint
from qspcap.capacity.budget import error_budget
from qspcap.capacity.highest_rate import FIRST_RATE, solve_rate
from qspcap.capacity.longest_time import LEAST_TAU, MOST_TAU
from qspcap.capacity.methods import Problem, Settings, matched, modelled_answer
from qspcap.errors import InputError

# The curve against time spans these factors around the answer's, and goes at least to the third.
# All are round choices.
_CURVE_BEFORE = 100
_CURVE_AFTER = 10
_CURVE_LEAST_END = 10
_CURVE_POINTS = 60


def explained(answer: Answer, problem: Problem, settings: Settings) -> Answer:
    """The answer with every field but its sentence."""
    problem = matched(problem, answer)
    limit = settings.limit
    # A limit that was searched for is met, though a simulation there may be a little over it.
    meets_limit = limit.is_met(answer) or bool(answer.max_rate or answer.max_tau)
    fits = problem.qubits <= (settings.machine_qubits or math.inf)
    answer = replace(
        answer,
        limit={str(limit.quantity): limit.most},
        feasible=meets_limit and fits,
        qubits=problem.qubits,
        repeats=1 / (1 - answer.failure) if answer.failure < 1 else None,
        budget=error_budget(problem.model, problem.noise, answer, limit.quantity),
        curve=_curve(problem, settings) if settings.wants_curve else None,
    )
    if not meets_limit:
        # No factor helps if the series alone is over the limit.
        with suppress(InputError):
            answer = _with_error_reduction(answer, problem, settings)
    return answer


def _with_error_reduction(answer: Answer, problem: Problem, settings: Settings) -> Answer:
    """Find the factor by which every error must fall. Its inverse is sought as a rate would be."""
    at_limit = solve_rate(
        lambda scale: modelled_answer(
            problem._replace(noise=problem.noise.scaled(scale)), settings
        ),
        settings.limit,
        first_rate=FIRST_RATE,
        most_rate=1.0,
        tolerance=1e-3,
    )
    scale = at_limit.max_rate or 1.0
    stderr = (at_limit.max_rate_stderr or 0.0) / scale**2
    return replace(answer, error_reduction=1 / scale, error_reduction_stderr=stderr)


def curve_times(tau: float, count: int = _CURVE_POINTS) -> list[float]:
    """The times of a curve around an answer's own, which is among them."""
    tau = min(MOST_TAU, max(LEAST_TAU, abs(tau)))
    start = max(LEAST_TAU, tau / _CURVE_BEFORE)
    stop = min(MOST_TAU, max(_CURVE_LEAST_END, _CURVE_AFTER * tau))
    return sorted({tau, *np.geomspace(start, stop, count).tolist()})


def _curve(problem: Problem, settings: Settings) -> tuple[CurvePoint, ...]:
    """The model at the best depth, at times around the problem's own."""
    at_best_depth = replace(settings, depth=None)
    return tuple(
        CurvePoint.of(modelled_answer(problem._replace(tau=time), at_best_depth))
        for time in curve_times(problem.tau)
    )
