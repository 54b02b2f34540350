"""Check a product formula's capacity answers against exact runs that they were not fitted to.

The tables behind the answers are of chains of up to 12 sites. Each case here asks `find_capacity`,
and then simulates the circuit that it names, gate by gate and with sampled faults, on new random
chains. Give `long`, `short` or `own` to run one part. docs/trotter.md has the results.
"""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from folding import hubbard, ising

from qspcap import (
    Answer,
    Design,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    read_device,
    simulate_circuit,
    spin_chain,
)
from qspcap.noise.channels import CHANNELS

# The tables' chains have seeds that are 64-bit hashes, so these are none of theirs.
FIRST_SEED = 500
LIMIT = 0.1
# The time of the paper's 50 sites, as tau for each site.
TAU_OF_FIFTY = 50


class Case(NamedTuple):
    """A question about a chain. With no channel, the best circuit for depolarizing is run ideal."""

    size: int
    channel: str | None
    members: int
    trials: int = 1
    tau: float | None = None
    limit: float = LIMIT
    order: int | None = None


def simulated(hamiltonian: PauliSum, answer: Answer, noise: Noise, **options: Any) -> float:
    design = Design(construction="trotter", trotter_order=answer.trotter_order)
    circuit = build_circuit(hamiltonian, tau=answer.tau, depth=answer.depth, design=design)
    return simulate_circuit(circuit, noise, **options).infidelity


def predicted(case: Case) -> tuple[Answer, Noise]:
    """The answer at the highest rate, or for an ideal case that same circuit without noise."""
    question = {"construction": "trotter", "tau": case.tau, "max_infidelity": case.limit}
    channel = case.channel or "depolarizing"
    answer = find_capacity(case.size, channel=channel, trotter_order=case.order, **question)
    if case.channel:
        return answer, Noise.of(channel, answer.max_rate)
    fixed = {"depth": answer.depth, "trotter_order": answer.trotter_order}
    return find_capacity(case.size, noise=Noise(), **fixed, **question), Noise()


def check_chain(case: Case) -> None:
    answer, noise = predicted(case)
    runs = np.array(
        [
            simulated(
                spin_chain(case.size, seed=seed), answer, noise, trials=case.trials, seed=seed
            )
            for seed in range(FIRST_SEED, FIRST_SEED + case.members)
        ]
    )
    report(f"n = {case.size}, tau = {answer.tau:g}, {case.channel or 'ideal'}", answer, runs)


def report(name: str, answer: Answer, runs: np.ndarray) -> None:
    """Print the prediction over the runs' mean, and how far single runs are from it."""
    ratio = answer.infidelity / runs.mean()
    of_mean = ratio * runs.std(ddof=1) / np.sqrt(runs.size) / runs.mean()
    misses = np.abs(answer.infidelity / runs - 1)
    pulls = (answer.infidelity - runs) / answer.infidelity_stderr
    print(
        f"{name:44} order {answer.trotter_order}, {answer.depth:4} steps: "
        f"{answer.infidelity:.3g} ± {answer.infidelity_stderr / answer.infidelity:4.0%}; "
        f"over the mean of {runs.size:2} runs {ratio:.3f} ± {of_mean:.3f}; "
        f"worst run {misses.max():4.0%} off; rms of {np.sqrt(np.mean(pulls**2)):.2f} error bars",
        flush=True,
    )


def long_cases() -> Iterator[Case]:
    for size in (18, 20):
        yield Case(size, "depolarizing", members=4, trials=12)
        yield Case(size, "over-rotation", members=6)
        yield Case(size, None, members=16)
    yield Case(18, "amplitude-damping", members=4, trials=24)
    yield Case(18, "phase-damping", members=4, trials=12)
    yield Case(18, None, members=16, order=2)
    yield Case(18, None, members=16, order=6, limit=1e-4)
    for channel in ("depolarizing", "over-rotation", None):
        yield Case(16, channel, members=12, trials=12, tau=16 * TAU_OF_FIFTY)


def short_cases() -> Iterator[Case]:
    for size in (2, 3, 5, 7, 9, 13):
        for channel in ("depolarizing", "over-rotation", None):
            yield Case(size, channel, members=24, trials=100)
    for channel in ("depolarizing", "over-rotation", None):
        yield Case(10, channel, members=24, trials=100, limit=1e-4)
        yield Case(10, channel, members=24, trials=100, limit=0.5)
        yield Case(10, channel, members=12, trials=40, tau=4000)


def check_own_hamiltonians() -> None:
    """These answers come from exact runs, so what is tested is the count of the faults."""
    for name, system in {"Ising, 2 × 4": ising(2, 4), "Hubbard, 2 × 2": hubbard(2, 2)}.items():
        tau = 2 * system.one_norm
        question = {"construction": "trotter", "tau": tau}
        noises = {device: read_device(device).noise for device in ("quantinuum-h1", "ibm-heron")}
        for device, noise in noises.items():
            reduction = find_capacity(system, noise=noise, **question).error_reduction or 1
            noises[device] = noise.scaled(1 / reduction)
        for channel in CHANNELS:
            for limit in (0.1, 0.5):
                rate = find_capacity(system, channel=channel, max_infidelity=limit, **question)
                noises[f"{channel}, {limit}"] = Noise.of(channel, rate.max_rate)
        for label, noise in noises.items():
            answer = find_capacity(system, noise=noise, **question)
            runs = [simulated(system, answer, noise, trials=200, seed=seed) for seed in range(6)]
            report(f"{name}, {label}", answer, np.array(runs))


def main(parts: list[str]) -> None:
    if "own" in parts:
        check_own_hamiltonians()
    for part, cases in {"short": short_cases(), "long": long_cases()}.items():
        if part in parts:
            for case in cases:
                check_chain(case)


if __name__ == "__main__":
    main(sys.argv[1:] or ["own", "short", "long"])
