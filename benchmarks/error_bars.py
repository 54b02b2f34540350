"""Measure the constants of QSP's error bars, which stand in `algorithms/accuracy.py`."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from models import (
    CHAIN_OVER_ROTATIONS,
    CONSTRUCTIONS,
    FAULTS,
    OVER_ROTATIONS,
    SHORT_TIMES,
    chain_runs,
    estimated_runs,
)
from report import AGREEMENT, Pair, agreement, hazard_in, heading, row, run_part
from systems import hubbard, ising, molecule, strings

from qspcap import Answer, Noise, find_capacity
from qspcap.capacity.answer import limit_of
from qspcap.phases.bounds import depth_for
from qspcap.simulate.quantities import Quantity

# A series this fine is lost beside the noise.
FINE_EPSILON = 1e-9


def _scatter(title: str, misses: Iterable[np.ndarray]) -> None:
    """A row of the root mean square of each quantity's relative misses."""
    row(title, *np.sqrt(np.mean(np.square(list(misses)), axis=0)))


def _hazards(answer: Answer) -> np.ndarray:
    return np.array([hazard_in(answer, quantity).value for quantity in Quantity])


def _simulated(size: int, construction: str, **question: Any) -> np.ndarray:
    return _hazards(find_capacity(size, construction=construction, method="simulate", **question))


def _relative(runs: Iterable[list[Pair]]) -> Iterator[np.ndarray]:
    return (np.array([true.value / ours.value - 1 for ours, true in pairs]) for pairs in runs)


def estimates() -> None:
    """The chain's fits, applied to other Hamiltonians."""
    systems = [ising(1, 4), ising(2, 4), hubbard(1, 3)]
    systems += [molecule(4, 1), molecule(7, 2), strings(5, 20, 3)]
    heading("Relative miss", *Quantity)
    _scatter("Faults", _relative(estimated_runs(systems, FAULTS)))
    _scatter("Over-rotation", _relative(estimated_runs(systems, OVER_ROTATIONS)))


def shallow() -> None:
    """Over-rotated chains at short times."""
    heading(*AGREEMENT)
    row(*agreement(chain_runs(CHAIN_OVER_ROTATIONS, range(2, 7), SHORT_TIMES, "design")))


def rates() -> None:
    """The hazards for each unit of over-rotation's rate, over those near the calibration's."""
    factors = (10, 100, 1000)
    heading("Circuit", "Reading", *(f"{one}, rate / {by}" for one in Quantity for by in factors))
    for construction, (reading, rate) in product(
        CONSTRUCTIONS, (("rotation", 2e-6), ("angle", 1e-5))
    ):
        depth = depth_for(289, FINE_EPSILON, construction)
        run = partial(_simulated, 17, construction, tau=289, depth=depth, fold=6)
        usual, *lower = (
            by * run(noise=Noise.of("over-rotation", rate / by, reading=reading))
            for by in (1, *factors)
        )
        row(construction, reading, *np.ravel(np.transpose(lower / usual)))


def series() -> None:
    """Ideal runs of short chains, about the fits."""

    def misses() -> Iterator[np.ndarray]:
        cases = product((2, 3, 5, 7), CONSTRUCTIONS, (0.3, 1, 2, 4, 8, 15, 30), (0.003, 0.05))
        for size, construction, tau, epsilon in cases:
            depth = depth_for(tau, epsilon, construction)
            fitted = find_capacity(
                size, construction=construction, noise=Noise(), tau=tau, depth=depth
            )
            run = _simulated(size, construction, noise=Noise(), tau=tau, depth=depth)
            yield run / _hazards(fitted) - 1

    heading("Relative miss", *Quantity)
    _scatter("The ideal circuit's scatter about its fits", misses())


def chains() -> None:
    """Single chains under faults, about their mean, times the root of their length."""

    def misses() -> Iterator[np.ndarray]:
        for size, construction, noise in product(range(2, 7), CONSTRUCTIONS, FAULTS):
            depth = depth_for(0.5, FINE_EPSILON, construction)
            run = partial(_simulated, size, construction, noise=noise, tau=0.5, depth=depth)
            runs = np.array([run(seed=seed, max_infidelity=0.5) for seed in range(8)])
            yield math.sqrt(size) * runs.std(axis=0, ddof=1) / runs.mean(axis=0)

    heading("Relative miss", *Quantity)
    _scatter("One chain's scatter about the mean, times √n", misses())


def depths() -> None:
    """An over-rotated chain of 24 sites at tau = 8, from one depth to the next."""

    def misses() -> Iterator[np.ndarray]:
        for construction, noise in product(CONSTRUCTIONS, OVER_ROTATIONS):
            least = depth_for(8, 1e-5, construction)
            run = partial(_simulated, 24, construction, noise=noise, tau=8, fold=5)
            runs = np.array([run(depth=depth) for depth in range(least, least + 12, 2)])
            yield runs.std(axis=0, ddof=1) / runs.mean(axis=0)

    heading("Relative miss", *Quantity)
    _scatter("Over-rotation's scatter between depths", misses())


def dips() -> None:
    """How far the model's harm falls again, beyond where a search starts."""

    def deepest(answers: list[Answer]) -> float:
        harms = np.array([limit_of(answer).excess(answer).value for answer in answers])
        least_later = np.minimum.accumulate(harms[::-1])[::-1]
        return math.exp((harms - least_later)[least_later < -2].max(initial=0))

    heading("Circuit", "Limit", "Noise", "Size", "At tau = 30", "At 3,000", "Time")
    noises = (FAULTS[0], *OVER_ROTATIONS)
    for construction, quantity, noise in product((*CONSTRUCTIONS, "trotter"), Quantity, noises):
        question: dict[str, Any] = {f"max_{quantity}": 0.999, "construction": construction}
        sizes = [*range(4, 35), 50, 64, 65, 300]
        series = [[(size, tau) for size in sizes] for tau in (None, 30, 3000)]
        series.append([(4, tau) for tau in np.geomspace(16, 1000, 100)])
        answers = [
            [find_capacity(size, tau=tau, noise=noise, **question) for size, tau in points]
            for points in series
        ]
        name = noise.reading or "faults"
        row(construction, quantity, name, *(deepest(one) for one in answers))


if __name__ == "__main__":
    run_part(estimates, shallow, rates, series, chains, depths, dips)
