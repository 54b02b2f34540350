"""Each capacity question as one function, built from the ways of answering a run in `methods`."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.highest_rate import FIRST_RATE, STRICT_TRIES, solve_rate
from qspcap.capacity.largest_chain import MAX_CHAIN, largest_chain
from qspcap.capacity.longest_time import LEAST_TAU, longest_time
from qspcap.capacity.methods import (
    Problem,
    Settings,
    as_calibrated,
    choose_method,
    matched,
    modelled_answer,
    problem_for,
    simulated_answer,
)
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import Noise

# The most simulations in a search for the longest time. It is a round choice: the model is matched
# to each, so the second is nearly always at the right time.
_MOST_SIMULATED_TIMES = 4


class Found(NamedTuple):
    """An answer, with the problem and the noise of the run that it describes."""

    answer: Answer
    problem: Problem
    noise: Noise


def most_sites(machine_qubits: int | None) -> int:
    """The longest chain, up to `MAX_CHAIN`, whose circuit fits on so many qubits, or else 0."""
    if machine_qubits is None:
        return MAX_CHAIN
    for size in range(min(MAX_CHAIN, machine_qubits), 1, -1):
        if Layout.indexing(size, len(spin_chain(size).terms)).qubits <= machine_qubits:
            return size
    return 0


def find_largest_chain(noise: Noise, settings: Settings) -> Found:
    """The largest chain that this noise allows, always from the calibration."""

    @cache  # The searches for the size and for its range try many of the same chains.
    def answer_for(size: int) -> Answer:
        return modelled_answer(problem_for(size, noise, settings), noise, settings)

    answer = largest_chain(answer_for, settings.limit, most_sites(settings.machine_qubits))
    return Found(answer, problem_for(answer.max_size or 2, noise, settings), noise)


def find_highest_rate(problem: Problem, channel: str, settings: Settings) -> Found:
    """The highest rate of this channel that the system can bear."""
    answer = solve_rate(
        lambda rate: modelled_answer(problem, Noise.of(channel, rate), settings), settings.limit
    )
    modelled_rate = answer.max_rate or FIRST_RATE
    choice = choose_method(problem, Noise.of(channel, modelled_rate), answer, settings)
    if choice.simulate:
        answer = solve_rate(
            lambda rate: simulated_answer(problem, Noise.of(channel, rate), choice.width, settings),
            settings.limit,
            first_rate=modelled_rate,
            tolerance=settings.relative_error,
            # A folded run's bias, or the scatter of infidelity, is more than further tries gain.
            strict_tries=0 if choice.width or settings.limits_infidelity else STRICT_TRIES,
        )
    return Found(answer, problem, Noise.of(channel, answer.max_rate or FIRST_RATE))


def find_longest_time(problem: Problem, noise: Noise, settings: Settings) -> Found:
    """The longest time for which the system keeps within the limit.

    The model finds it. If that run can be simulated, the model is matched to the simulation and
    asked again, until the time that it gives stays where it is.
    """

    def by_model(modelled: Problem, modelled_noise: Noise) -> Answer:
        return longest_time(
            lambda tau: modelled_answer(modelled._replace(tau=tau), modelled_noise, settings),
            settings.limit,
        )

    calibrated = as_calibrated(noise)
    found = by_model(problem, calibrated)
    choice = choose_method(problem, noise, found, settings)
    if choice.simulate:
        for _ in range(_MOST_SIMULATED_TIMES):
            at_time = problem._replace(tau=found.tau)
            run = simulated_answer(at_time, noise, choice.width, settings)
            found = by_model(matched(at_time, calibrated, run), calibrated)
            if abs(math.log(found.tau / run.tau)) <= settings.relative_error:
                break
        is_met = run.tau > LEAST_TAU or settings.limit.is_met(run)
        max_tau = run.tau if is_met and found.max_tau else 0.0
        low, high = found.max_tau_range or (max_tau, max_tau)
        found = replace(run, max_tau=max_tau, max_tau_range=(min(low, max_tau), max(high, max_tau)))
    elif noise != calibrated:
        # The model refuses the other reading of over-rotation, unless that channel's rate is zero.
        found = by_model(problem, noise)
    max_time = (found.max_tau or 0.0) / problem.hamiltonian.one_norm
    return Found(replace(found, max_time=max_time), problem, noise)


def assess_run(problem: Problem, noise: Noise, settings: Settings) -> Found:
    """The failure and infidelity of the system under this noise."""
    calibrated = as_calibrated(noise)
    answer = modelled_answer(problem, calibrated, settings)
    choice = choose_method(problem, noise, answer, settings)
    if choice.simulate:
        answer = simulated_answer(problem, noise, choice.width, settings)
    elif noise != calibrated:
        # The model refuses the other reading of over-rotation, unless that channel's rate is zero.
        answer = modelled_answer(problem, noise, settings)
    return Found(answer, problem, noise)
