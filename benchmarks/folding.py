"""Runs folded onto 7 qubits, against exact runs of systems that the method was not designed on.

It takes about 40 minutes on one core. docs/folding.md has the table.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from qspcap import Design, Estimate, Noise, PauliSum, build_circuit, simulate_circuit, spin_chain
from qspcap.phases.bounds import depth_for

WIDTH = 7
TRIALS = 2000
SHORT, LONG = 10, 400
FAULTS, PHASE_FLIPS, OVER_ROTATION = (
    Noise.of("depolarizing", 1e-8),
    Noise.of("phase-flip", 1e-8),
    Noise.of("over-rotation", 1e-7),
)


def _bonds(rows: int, columns: int) -> list[tuple[int, int]]:
    sites = range(rows * columns)
    along = [(site, site + 1) for site in sites if (site + 1) % columns]
    return along + [(site, site + columns) for site in sites[:-columns]]


def ising(rows: int, columns: int) -> PauliSum:
    """−Σ ZZ − 2 Σ X on an open square lattice."""
    couplings = [(-1.0, [(i, "Z"), (j, "Z")]) for i, j in _bonds(rows, columns)]
    fields = [(-2.0, [(site, "X")]) for site in range(rows * columns)]
    return PauliSum.from_terms([*couplings, *fields])


def hubbard(rows: int, columns: int) -> PauliSum:
    """At t = 1, U = 4 and half filling, by Jordan and Wigner, with the spins in two blocks."""
    sites = rows * columns
    terms = [(1.0, [(site, "Z"), (site + sites, "Z")]) for site in range(sites)]
    for spin in (0, sites):
        for i, j in _bonds(rows, columns):
            string = [(spin + between, "Z") for between in range(i + 1, j)]
            terms += [(-0.5, [(spin + i, end), *string, (spin + j, end)]) for end in "XY"]
    return PauliSum.from_terms(terms)


SYSTEMS = {
    "Chain, 13": spin_chain(13, seed=101),
    "Ising, 3 × 4": ising(3, 4),
    "Hubbard, 2 × 3": hubbard(2, 3),
    "Hubbard, 1 × 7": hubbard(1, 7),
    "Ising, 4 × 4": ising(4, 4),
    "Chain, 17": spin_chain(17, seed=102),
}


class Case(NamedTuple):
    system: str
    construction: str
    tau: float
    noise: Noise


def cases() -> Iterator[Case]:
    """As far as exact runs can go: long ones to 13 qubits, and lean over-rotation to 15."""
    for system, hamiltonian in SYSTEMS.items():
        for construction in ("paper", "lean"):
            yield Case(system, construction, SHORT, FAULTS)
            if hamiltonian.qubits < 16 or construction == "paper":
                yield Case(system, construction, SHORT, OVER_ROTATION)
            if hamiltonian.qubits <= 13:
                yield Case(system, construction, LONG, PHASE_FLIPS)
                yield Case(system, construction, LONG, OVER_ROTATION)


def run(case: Case, fold: int | None) -> Estimate:
    echoed = case.noise == OVER_ROTATION and case.construction == "paper"
    circuit = build_circuit(
        SYSTEMS[case.system],
        tau=case.tau,
        depth=depth_for(case.tau, 1e-8, case.construction),
        design=Design(construction=case.construction, echo="symmetric" if echoed else "none"),
    )
    few = fold is None and circuit.layout.targets > 14
    return simulate_circuit(circuit, case.noise, trials=TRIALS // 4 if few else TRIALS, fold=fold)


def compare(folded: Estimate, exact: Estimate, quantity: str) -> tuple[float, float]:
    """The relative difference, and its standard error from both runs' error bars."""
    truth = getattr(exact, quantity)
    stderr = math.hypot(*(getattr(one, f"{quantity}_stderr") for one in (folded, exact)))
    return getattr(folded, quantity) / truth - 1, stderr / truth


def main() -> None:
    print("| System | Circuit | tau | Noise | Failure, % | Infidelity, % |")
    pulls = []
    for case in cases():
        folded, exact = run(case, WIDTH), run(case, None)
        misses = [compare(folded, exact, quantity) for quantity in ("failure", "infidelity")]
        pulls += [abs(miss) / stderr for miss, stderr in misses]
        cells = [f"{100 * miss:+.1f} ± {100 * stderr:.1f}" for miss, stderr in misses]
        print("|", " | ".join([*map(str, case[:3]), case.noise.channels[0].name, *cells]), "|")
    for errors in (1, 2, 3):
        print(f"within {errors} standard errors: {sum(p <= errors for p in pulls)} of {len(pulls)}")


if __name__ == "__main__":
    main()
