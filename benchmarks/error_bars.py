"""Measure the constants of QSP's error bars, which stand in `algorithms/accuracy.py`.

Give `estimates`, `series`, `chains`, `depths` or `dips`. Each takes up to five minutes of one
core. `estimates design` runs the Hamiltonians from which that error was set, and plain `estimates`
runs others, as docs/capacity.md reports.
"""

import math
import sys
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
from clock import heading, row
from folding import hubbard, ising
from qiskit.quantum_info import SparsePauliOp

from qspcap import Answer, Noise, PauliSum, as_pauli_sum, find_capacity
from qspcap.algorithms.run import predicted
from qspcap.capacity.answer import limit_of
from qspcap.phases.bounds import depth_for
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value, hazard

CONSTRUCTIONS = ("paper", "lean")
FAULTS = (Noise.of("depolarizing", 1e-7), Noise.of("phase-flip", 1e-7))
OVER_ROTATIONS = (Noise.of("over-rotation", 1e-7), Noise.of("over-rotation", 1e-6, reading="angle"))
# A series this fine is lost beside the noise.
FINE_EPSILON = 1e-9


def molecule(modes: int, seed: int) -> PauliSum:
    """Random orbital energies, hopping and two-body terms, in the Jordan–Wigner encoding."""
    random = np.random.default_rng(seed)

    def lowering(mode: int) -> SparsePauliOp:
        ends = [("Z" * mode + "X", range(mode + 1), 0.5), ("Z" * mode + "Y", range(mode + 1), 0.5j)]
        return SparsePauliOp.from_sparse_list(ends, modes)

    a = [lowering(mode) for mode in range(modes)]
    terms = [random.normal() * (one.adjoint() @ one) for one in a]
    for (p, q), (r, s) in product(combinations(range(modes), 2), repeat=2):
        if (p + q) % 2 == (r + s) % 2 and ((p, q) == (r, s) or random.random() < 0.1):
            size = 0.3 if (p, q) == (r, s) else 0.05
            terms.append(size * random.normal() * (a[p].adjoint() @ a[q].adjoint() @ a[r] @ a[s]))
    half = SparsePauliOp.sum(terms)
    return as_pauli_sum((half + half.adjoint()).simplify())


def strings(qubits: int, terms: int, seed: int) -> PauliSum:
    """Random Pauli strings of any length, with random coefficients."""
    random = np.random.default_rng(seed)
    labels = ["".join(random.choice(list("IXYZ"), qubits)) for _ in range(terms)]
    return as_pauli_sum(SparsePauliOp(labels, random.normal(size=terms)))


def systems(is_design: bool) -> list[PauliSum]:
    if is_design:
        return [
            ising(1, 4),
            ising(2, 4),
            hubbard(1, 3),
            molecule(4, 1),
            molecule(7, 2),
            strings(5, 20, 3),
        ]
    return [
        ising(2, 3),
        hubbard(1, 2),
        hubbard(2, 2),
        molecule(6, 4),
        molecule(8, 5),
        strings(7, 40, 6),
    ]


def hazards(answer: Answer) -> list[Value]:
    return [hazard(predicted(answer, quantity)) for quantity in Quantity]


def root_mean_square(values: list[float] | np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def estimates(label: str = "held out") -> None:
    """`--method estimate` beside `--method simulate`, on Hamiltonians that are not chains."""
    columns = ("Relative error", "Worst factor", "Within two errors")
    heading("Estimated beside simulated: failure, then infidelity", "Noise", *columns * 2)
    for name, noises in (("faults", FAULTS), ("over-rotation", OVER_ROTATIONS)):
        pairs = []
        cases = product(systems(label == "design"), CONSTRUCTIONS, noises, (3, 10, 40))
        for system, construction, noise, tau in cases:
            ask = partial(find_capacity, system, noise=noise, tau=tau, construction=construction)
            estimated = ask(method="estimate", max_infidelity=0.5)
            simulated = ask(method="simulate", max_infidelity=0.5, depth=estimated.depth)
            pairs.append(list(zip(hazards(estimated), hazards(simulated), strict=True)))
        cells: list[object] = []
        for of_quantity in zip(*pairs, strict=True):
            ratios = np.array([true.value / guess.value for guess, true in of_quantity])
            gaps = [true.minus(guess) for guess, true in of_quantity]
            covered = sum(abs(gap.value) <= 2 * gap.stderr for gap in gaps)
            worst = math.exp(np.abs(np.log(ratios)).max())
            cells += [root_mean_square(ratios - 1), worst, f"{covered} of {len(gaps)}"]
        row(name, *cells)


def _scatter(title: str, misses: Iterator[np.ndarray]) -> None:
    heading(title, *Quantity)
    row(*map(root_mean_square, np.transpose(list(misses))))


def _simulated(size: int, construction: str, **question: Any) -> np.ndarray:
    ask = partial(find_capacity, size, construction=construction, method="simulate")
    return np.array([one.value for one in hazards(ask(**question))])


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
            yield run / [one.value for one in hazards(fitted)] - 1

    _scatter("The ideal circuit's scatter about its fits", misses())


def chains() -> None:
    """Single chains under faults, about their mean, times the root of their length."""

    def misses() -> Iterator[np.ndarray]:
        for size, construction, noise in product(range(2, 7), CONSTRUCTIONS, FAULTS):
            depth = depth_for(0.5, FINE_EPSILON, construction)
            run = partial(_simulated, size, construction, noise=noise, tau=0.5, depth=depth)
            runs = np.array([run(seed=seed, max_infidelity=0.5) for seed in range(8)])
            yield math.sqrt(size) * runs.std(axis=0, ddof=1) / runs.mean(axis=0)

    _scatter("One chain's scatter about the mean, times √n", misses())


def depths() -> None:
    """An over-rotated chain of 24 sites at tau = 8, from one depth to the next."""

    def misses() -> Iterator[np.ndarray]:
        for construction, noise in product(CONSTRUCTIONS, OVER_ROTATIONS):
            least = depth_for(8, 1e-5, construction)
            run = partial(_simulated, 24, construction, noise=noise, tau=8, fold=5)
            runs = np.array([run(depth=depth) for depth in range(least, least + 12, 2)])
            yield runs.std(axis=0, ddof=1) / runs.mean(axis=0)

    _scatter("Over-rotation's scatter between depths", misses())


def dips() -> None:
    """How far the model's harm falls again, beyond where a search starts."""

    def deepest(answers: list[Answer]) -> float:
        harms = np.array([limit_of(answer).excess(answer).value for answer in answers])
        least_later = np.minimum.accumulate(harms[::-1])[::-1]
        return math.exp((harms - least_later)[least_later < -2].max(initial=0))

    heading(
        "The deepest dip in harm",
        "Circuit",
        "Limit",
        "Noise",
        "Size",
        "At tau = 30",
        "At 3,000",
        "Time",
    )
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
    part, *more = sys.argv[1:]
    {one.__name__: one for one in (estimates, series, chains, depths, dips)}[part](*more)
