"""A product formula's capacity answers, beside exact runs that they were not fitted to.

The tables behind the answers are of chains of up to 12 sites. Each case here asks `find_capacity`,
and then simulates the circuit that it names, gate by gate and with sampled faults, on new random
chains.
"""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from report import Pair, hazard_in, heading, misses, row
from systems import hubbard, ising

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
from qspcap.simulate.quantities import Quantity
from qspcap.simulate.states import input_state
from qspcap.values import Value, hazard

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


def simulated(system: PauliSum, answer: Answer, noise: Noise, trials: int, seed: int) -> Pair:
    """The answer's infidelity, and that of its circuit from one random input."""
    ours = hazard_in(answer, Quantity.INFIDELITY)
    design = Design(
        construction="trotter",
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    )
    circuit = build_circuit(system, tau=answer.tau, depth=answer.depth, design=design)
    if noise.is_stochastic:
        result = simulate_circuit(circuit, noise, trials=trials, seed=seed)
        return Pair(ours, hazard_in(result, Quantity.INFIDELITY))
    state, ideal = input_and_ideal(system, answer.tau, seed)
    output = fault_free_output(make_engine(None, circuit, noise), state)
    return Pair(ours, hazard(Value(float(1 - abs(np.vdot(ideal, output)) ** 2))))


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


def chain_runs(cases: list[Case]) -> Iterator[Pair]:
    for case in cases:
        answer, noise = predicted(case)
        for seed in range(FIRST_SEED, FIRST_SEED + case.members):
            yield simulated(spin_chain(case.size, seed=seed), answer, noise, case.trials, seed)


def short_cases(channel: str | None) -> list[Case]:
    case = partial(Case, channel=channel, members=24, trials=100)
    cases = [case(size) for size in (2, 3, 5, 7, 9, 13)]
    cases += [case(10, limit=1e-4), case(10, limit=0.5)]
    return [*cases, case(10, members=12, trials=40, tau=4000)]


def long_cases(case: Case) -> list[Case]:
    """This case for 18 and 20 sites, and for 16 over the time of 50."""
    places = ((18, None), (20, None), (16, 16 * TAU_OF_FIFTY))
    return [case._replace(size=size, tau=tau) for size, tau in places]


def own_runs() -> Iterator[Pair]:
    """These answers come from exact runs, so what is tested is the count of the faults."""
    for system in (ising(2, 4), hubbard(2, 2)):
        ask = partial(find_capacity, system, construction="trotter", tau=2 * system.one_norm)
        machines = [read_device(name).noise for name in ("quantinuum-h1", "ibm-heron")]
        noises = [one.scaled(1 / (ask(noise=one).error_reduction or 1)) for one in machines]
        for channel, limit in product(CHANNELS, (0.1, 0.5)):
            rate = ask(channel=channel, max_infidelity=limit).max_rate
            noises.append(Noise.of(channel, rate or 0))
        for noise in noises:
            answer = ask(noise=noise)
            yield from (simulated(system, answer, noise, 200, seed) for seed in range(6))


def main() -> None:
    depolarized = Case(18, "depolarizing", members=4, trials=8)
    damped = [depolarized._replace(channel="phase-damping")]
    damped.append(depolarized._replace(channel="amplitude-damping", trials=24))
    ideal = Case(18, None, members=16)
    suzuki = [
        *long_cases(ideal._replace(order=4)),
        *long_cases(ideal._replace(order=6, limit=1e-4)),
    ]
    heading("Chains", "Noise", "Infidelity", "Covered")
    for *labels, cases in (
        ("2 to 13", "Depolarizing", short_cases("depolarizing")),
        ("2 to 13", "Over-rotation", short_cases("over-rotation")),
        ("2 to 13", "None", short_cases(None)),
        ("16 to 20", "Depolarizing, or either damping", long_cases(depolarized) + damped),
        ("16 to 20", "Over-rotation", long_cases(Case(18, "over-rotation", members=8))),
        ("16 to 20", "None", long_cases(ideal)),
        ("16 to 20", "None, with Suzuki's order 4 or 6", suzuki),
    ):
        row(*labels, *misses(chain_runs(cases)))
    row("Ising and Hubbard, 8 qubits", "Each channel, and two machines", *misses(own_runs()))


if __name__ == "__main__":
    main()
