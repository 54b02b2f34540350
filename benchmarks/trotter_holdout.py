"""Check a product formula's capacity answers against exact runs that they were not fitted to.

The tables behind the answers are of chains of up to 12 sites. Each case here asks `find_capacity`,
and then simulates the circuit that it names, gate by gate and with sampled faults, on new random
chains. Give `long`, `short` or `own` to run one part. docs/trotter.md has the results.
"""

import sys
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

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
from qspcap.engines.choice import make_engine
from qspcap.engines.interface import Vector, fault_free_output
from qspcap.noise.channels import CHANNELS
from qspcap.simulate.evolution import evolve
from qspcap.simulate.states import input_state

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


# It takes far longer than a run of the circuit, and several cases share it. They take 0.5 GB.
@lru_cache(maxsize=16)
def input_and_ideal(hamiltonian: PauliSum, tau: float, seed: int) -> tuple[Vector, Vector]:
    state = input_state("random", hamiltonian.qubits, seed)
    return state, evolve(hamiltonian, tau, state)


def simulated(system: PauliSum, answer: Answer, noise: Noise, trials: int, seed: int) -> float:
    """The infidelity of the answer's circuit, from one random input."""
    design = Design(
        construction="trotter",
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    )
    circuit = build_circuit(system, tau=answer.tau, depth=answer.depth, design=design)
    if noise.is_stochastic:
        return simulate_circuit(circuit, noise, trials=trials, seed=seed).infidelity
    state, ideal = input_and_ideal(system, answer.tau, seed)
    output = fault_free_output(make_engine(None, circuit, noise), state)
    return float(1 - abs(np.vdot(ideal, output)) ** 2)


def predicted(case: Case) -> tuple[Answer, Noise]:
    """The answer at the highest rate, or for an ideal case that same circuit without noise."""
    ask = partial(find_capacity, case.size, construction="trotter", tau=case.tau)
    channel = case.channel or "depolarizing"
    answer = ask(channel=channel, trotter_order=case.order, max_infidelity=case.limit)
    if case.channel:
        return answer, Noise.of(channel, answer.max_rate or 0)
    return ask(
        noise=Noise(),
        depth=answer.depth,
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    ), Noise()


def check_chain(case: Case) -> None:
    answer, noise = predicted(case)
    runs = [
        simulated(spin_chain(case.size, seed=seed), answer, noise, case.trials, seed)
        for seed in range(FIRST_SEED, FIRST_SEED + case.members)
    ]
    name = f"n = {case.size}, tau = {answer.tau:g}, {case.channel or 'ideal'}"
    report(name, answer, np.array(runs))


def report(name: str, answer: Answer, runs: np.ndarray) -> None:
    """Print the prediction over the runs' mean, and how far single runs are from it."""
    ratio = answer.infidelity / runs.mean()
    of_mean = ratio * runs.std(ddof=1) / np.sqrt(runs.size) / runs.mean()
    misses = np.abs(answer.infidelity / runs - 1)
    pulls = (answer.infidelity - runs) / answer.infidelity_stderr
    print(
        f"{name:44} {answer.trotter_scheme} {answer.trotter_order}, {answer.depth:4} steps: "
        f"{answer.infidelity:.3g} ± {answer.infidelity_stderr / answer.infidelity:4.0%}; "
        f"over the mean of {runs.size:2} runs {ratio:.3f} ± {of_mean:.3f}; "
        f"over their median {answer.infidelity / np.median(runs):.3f}; "
        f"worst run {misses.max():4.0%} off; rms of {np.sqrt(np.mean(pulls**2)):.2f} error bars",
        flush=True,
    )


def long_cases() -> Iterator[Case]:
    for size, tau in ((18, None), (20, None), (16, 16 * TAU_OF_FIFTY)):
        yield Case(size, "depolarizing", members=4, trials=8, tau=tau)
        yield Case(size, "over-rotation", members=8, tau=tau)
        yield Case(size, None, members=16, tau=tau)
        yield Case(size, None, members=16, tau=tau, order=4)
        yield Case(size, None, members=16, tau=tau, order=6, limit=1e-4)
    yield Case(18, "amplitude-damping", members=4, trials=24)
    yield Case(18, "phase-damping", members=4, trials=8)


def short_cases() -> Iterator[Case]:
    for size in (2, 3, 5, 7, 9, 13):
        for channel in ("depolarizing", "over-rotation", None):
            yield Case(size, channel, members=24, trials=100)
    for channel in ("depolarizing", "over-rotation", None):
        yield Case(10, channel, members=24, trials=100, limit=1e-4)
        yield Case(10, channel, members=24, trials=100, limit=0.5)
        yield Case(10, channel, members=12, trials=40, tau=4000)
    yield Case(14, None, members=120, order=4)


def check_own_hamiltonians() -> None:
    """These answers come from exact runs, so what is tested is the count of the faults.

    They are means over inputs, about which the single inputs of so small a system scatter.
    """
    for name, system in {"Ising, 2 × 4": ising(2, 4), "Hubbard, 2 × 2": hubbard(2, 2)}.items():
        ask = partial(find_capacity, system, construction="trotter", tau=2 * system.one_norm)
        noises = {device: read_device(device).noise for device in ("quantinuum-h1", "ibm-heron")}
        for device, noise in noises.items():
            reduction = ask(noise=noise).error_reduction or 1
            noises[device] = noise.scaled(1 / reduction)
        for channel in CHANNELS:
            for limit in (0.1, 0.5):
                rate = ask(channel=channel, max_infidelity=limit).max_rate
                noises[f"{channel}, {limit}"] = Noise.of(channel, rate or 0)
        for label, noise in noises.items():
            answer = ask(noise=noise)
            runs = [simulated(system, answer, noise, 200, seed) for seed in range(6)]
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
