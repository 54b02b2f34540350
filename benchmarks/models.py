"""QSP's answers that are not simulated, beside simulations of the circuits that they name.

The systems, and nearly all of the times and rates, are not those of the calibration's runs.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from report import AGREEMENT, Pair, agreement, heading, pairs_of, row, run_part
from systems import hubbard, ising, molecule, strings

from qspcap import Noise, PauliSum, find_capacity
from qspcap.seeds import derive_seed

CONSTRUCTIONS = ("paper", "lean")
FAULTS = (Noise.of("depolarizing", 1e-7), Noise.of("phase-flip", 1e-7))
OVER_ROTATIONS = (Noise.of("over-rotation", 1e-7), Noise.of("over-rotation", 1e-6, reading="angle"))
CHAIN_OVER_ROTATIONS = (
    Noise.of("over-rotation", 1e-5),
    Noise.of("over-rotation", 5e-5, reading="angle"),
)
SHORT_TIMES = (0.01, 0.1, 0.5, 3)
_FAULT_TIMES = (0.05, 0.5, 3, 12)
# These rates are under those of the calibration's runs by a factor of 100 or more.
_LOW_RATES = {9: 1e-7, 17: 1e-8, 33: 1e-9}


def chain_runs(
    noises: Sequence[Noise], sizes: Sequence[int], times: Sequence[float], label: str = "held out"
) -> Iterator[list[Pair]]:
    """Each calibrated answer, and a whole run at its depth. The label picks the chains."""
    for noise, construction, size, tau in product(noises, CONSTRUCTIONS, sizes, times):
        ask = partial(find_capacity, size, noise=noise, tau=tau, construction=construction)
        seed = derive_seed(label, size, tau)
        answer = ask(seed=seed)
        yield pairs_of(answer, ask(seed=seed, method="simulate", depth=answer.depth))


def _low_rate_runs() -> Iterator[list[Pair]]:
    for (size, rate), construction in product(_LOW_RATES.items(), CONSTRUCTIONS):
        for reading in ("rotation", "angle"):
            noise = Noise.of("over-rotation", rate, reading=reading)
            ask = partial(find_capacity, size, noise=noise, construction=construction, seed=77)
            answer = ask()
            yield pairs_of(answer, ask(method="simulate", fold=6, depth=answer.depth))


def chains() -> None:
    """Calibrated answers."""
    damping, flips = Noise.of("amplitude-damping", 2e-5), Noise.of("phase-flip", 1e-5)
    over_rotated = partial(chain_runs, CHAIN_OVER_ROTATIONS, range(2, 7))
    heading("Noise", "n", "tau", *AGREEMENT)
    for *labels, runs in (
        (
            "Amplitude damping",
            "2 to 4",
            "0.05 to 12",
            chain_runs([damping], (2, 3, 4), _FAULT_TIMES),
        ),
        ("Phase flip", "2 to 6", "0.05 to 12", chain_runs([flips], (2, 3, 6), _FAULT_TIMES)),
        ("Over-rotation", "2 to 6", "0.01 to 3", over_rotated(SHORT_TIMES)),
        ("Over-rotation", "2 to 6", "12 and 25", over_rotated((12, 25))),
        ("Over-rotation at low rates, folded", "9 to 33", "n²", _low_rate_runs()),
    ):
        row(*labels, *agreement(runs))


def estimated_runs(systems: Sequence[PauliSum], noises: Sequence[Noise]) -> Iterator[list[Pair]]:
    """`--method estimate` beside `--method simulate`."""
    for system, construction, noise, tau in product(systems, CONSTRUCTIONS, noises, (3, 10, 40)):
        ask = partial(find_capacity, system, noise=noise, tau=tau, construction=construction)
        answer = ask(method="estimate", max_infidelity=0.5)
        yield pairs_of(answer, ask(method="simulate", max_infidelity=0.5, depth=answer.depth))


def estimates() -> None:
    """The chain's fits, applied to other Hamiltonians than those that set their error."""
    systems = [ising(2, 3), hubbard(1, 2), hubbard(2, 2)]
    systems += [molecule(6, 4), molecule(8, 5), strings(7, 40, 6)]
    heading("Noise", *AGREEMENT)
    row("Faults", *agreement(estimated_runs(systems, FAULTS)))
    row("Over-rotation", *agreement(estimated_runs(systems, OVER_ROTATIONS)))


if __name__ == "__main__":
    run_part(chains, estimates)
