"""Each capacity question as one function, built from the ways of answering a run in `methods`."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.highest_rate import FIRST_RATE, STRICT_TRIES, solve_rate
from qspcap.capacity.largest_chain import MAX_CHAIN, largest_chain
from qspcap.capacity.longest_time import longest_time
from qspcap.capacity.methods import (
    Problem,
    Settings,
    choose_method,
    matched,
    modelled_answer,
    problem_for,
    simulated_answer,
)
from qspcap.circuit.design import TROTTER
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.chain import spin_chain

# The most simulations in a search for the longest time. It is a round choice: the model is matched
# to each, so the second is nearly always at the right time.
_MOST_SIMULATED_TIMES = 4


class Found(NamedTuple):
    """An answer, with the problem whose run it describes."""

    answer: Answer
    problem: Problem


def most_sites(machine_qubits: int | None, construction: str = "paper") -> int:
    """The longest chain, up to `MAX_CHAIN`, whose circuit fits on so many qubits, or else 0."""
    if machine_qubits is None:
        return MAX_CHAIN
    if construction == TROTTER:
        return min(MAX_CHAIN, machine_qubits)
    for size in range(min(MAX_CHAIN, machine_qubits), 1, -1):
        if Layout.indexing(size, len(spin_chain(size).terms)).qubits <= machine_qubits:
            return size
    return 0


def find_largest_chain(settings: Settings) -> Found:
    """The largest chain that the noise allows, always from the calibration."""

    @cache  # The searches for the size and for its range try many of the same chains.
    def answer_for(size: int) -> Answer:
        return modelled_answer(problem_for(size, settings), settings)

    answer = largest_chain(answer_for, settings.limit, most_sites(settings.machine_qubits))
    return Found(answer, problem_for(answer.max_size or 2, settings))


def find_highest_rate(problem: Problem, settings: Settings) -> Found:
    """The highest rate of the sought channel that the system can bear."""

    def at_rate(rate: float | None) -> Problem:
        return problem._replace(noise=settings.noise_at(rate or FIRST_RATE))

    answer = solve_rate(lambda rate: modelled_answer(at_rate(rate), settings), settings.limit)
    choice = choose_method(at_rate(answer.max_rate), answer, settings)
    if choice.simulate:
        answer = solve_rate(
            lambda rate: simulated_answer(at_rate(rate), choice.width, settings),
            settings.limit,
            first_rate=answer.max_rate or FIRST_RATE,
            tolerance=settings.relative_error,
            # A folded run's bias, or the scatter of infidelity, is more than further tries gain.
            strict_tries=0 if choice.width or settings.limits_infidelity else STRICT_TRIES,
        )
    return Found(answer, at_rate(answer.max_rate))


def find_longest_time(problem: Problem, settings: Settings) -> Found:
    """The longest time for which the system keeps within the limit."""
    answer = _longest_by_model(problem.as_calibrated(), settings)
    choice = choose_method(problem, answer, settings)
    if choice.simulate:
        answer = _longest_by_simulation(problem._replace(tau=answer.tau), choice.width, settings)
    else:
        _require_modelled(problem, settings)
    max_time = (answer.max_tau or 0.0) / problem.hamiltonian.one_norm
    return Found(replace(answer, max_time=max_time), problem)


def _longest_by_model(problem: Problem, settings: Settings) -> Answer:
    return longest_time(
        lambda tau: modelled_answer(problem._replace(tau=tau), settings), settings.limit
    )


def _longest_by_simulation(problem: Problem, width: int | None, settings: Settings) -> Answer:
    """Simulate, match the model to the result, and go to its new time, until that settles.

    If it does not, the answer is the longest run that met the limit, or failing that the model's.
    """
    passing = []
    for _ in range(_MOST_SIMULATED_TIMES):
        run = simulated_answer(problem, width, settings)
        modelled = _longest_by_model(matched(problem, run), settings)
        if abs(math.log(modelled.tau / run.tau)) <= settings.relative_error:
            return _as_longest(run, run.tau if modelled.max_tau else 0.0, modelled)
        if settings.limit.is_met(run):
            passing.append(run)
        problem = problem._replace(tau=modelled.tau)
    if not passing:
        return modelled
    longest = max(passing, key=lambda run: run.tau)
    return _as_longest(longest, longest.tau, modelled)


def _as_longest(run: Answer, max_tau: float, modelled: Answer) -> Answer:
    """The run with this longest time, and the model's range widened to take that in."""
    low, high = modelled.max_tau_range or (max_tau, max_tau)
    return replace(run, max_tau=max_tau, max_tau_range=(min(low, max_tau), max(high, max_tau)))


def assess_run(problem: Problem, settings: Settings) -> Found:
    """The failure and infidelity of the system under its noise."""
    answer = modelled_answer(problem.as_calibrated(), settings)
    choice = choose_method(problem, answer, settings)
    if choice.simulate:
        answer = simulated_answer(problem, choice.width, settings)
    else:
        _require_modelled(problem, settings)
    return Found(answer, problem)


def _require_modelled(problem: Problem, settings: Settings) -> None:
    """The model refuses a reading that its calibration lacks, unless its rate is zero."""
    if problem.noise != problem.as_calibrated().noise:
        modelled_answer(problem, settings)
