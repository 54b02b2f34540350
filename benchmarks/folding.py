"""Compare runs folded onto 7 qubits with exact runs, on systems that folding was not designed on.

It takes about 35 minutes on one core. docs/folding.md has the table.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from qspcap import (
    Design,
    Estimate,
    Noise,
    PauliSum,
    build_circuit,
    lattice_model,
    simulate_circuit,
    spin_chain,
)
from qspcap.hamiltonian.read_lattice import read_lattice
from qspcap.phases.bounds import depth_for
from qspcap.simulate.quantities import ByQuantity

WIDTH = 7
TRIALS = 2000
EPSILON = 1e-8
SHORT_TAU = 10
LONG_TAU = 400
DEPOLARIZING = Noise.of("depolarizing", 1e-8)
PHASE_FLIPS = Noise.of("phase-flip", 1e-8)
OVER_ROTATIONS = (
    Noise.of("over-rotation", 1e-7, reading="rotation"),
    Noise.of("over-rotation", 1e-6, reading="angle"),
)
# The most system qubits at which an exact run is affordable: if it is long, if it is of the
# over-rotated lean circuit, and if it has the full number of trials.
MOST_QUBITS_LONG = 13
MOST_QUBITS_LEAN_OVER_ROTATION = 15
MOST_QUBITS_ALL_TRIALS = 14


def ising(rows: int, columns: int) -> PauliSum:
    """The transverse-field Ising model −Σ ZZ − 2 Σ X, on an open square lattice."""
    return lattice_model("ising", f"{rows}x{columns}", h=2)


def hubbard(rows: int, columns: int) -> PauliSum:
    """The Hubbard model at t = 1, U = 4 and half filling, on an open square lattice.

    It is in the Jordan–Wigner encoding, with the orbitals of one spin before those of the other.
    """
    sites = rows * columns
    terms = [(1.0, [(site, "Z"), (site + sites, "Z")]) for site in range(sites)]
    for spin in (0, sites):
        for i, j in read_lattice(f"{rows}x{columns}"):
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
    """One row of the table. `system` is a key of `SYSTEMS`."""

    system: str
    construction: str
    tau: float
    noise: Noise


def cases() -> Iterator[Case]:
    """Every case for which an exact run is affordable."""
    for system, hamiltonian in SYSTEMS.items():
        for construction in ("paper", "lean"):
            yield Case(system, construction, SHORT_TAU, DEPOLARIZING)
            if hamiltonian.qubits <= MOST_QUBITS_LEAN_OVER_ROTATION or construction == "paper":
                yield from (Case(system, construction, SHORT_TAU, one) for one in OVER_ROTATIONS)
            if hamiltonian.qubits <= MOST_QUBITS_LONG:
                yield Case(system, construction, LONG_TAU, PHASE_FLIPS)
                yield from (Case(system, construction, LONG_TAU, one) for one in OVER_ROTATIONS)


def run(case: Case, fold: int | None) -> Estimate:
    """Simulate a case on folds of this width, or exactly if it is None."""
    echoed = case.noise in OVER_ROTATIONS and case.construction == "paper"
    circuit = build_circuit(
        SYSTEMS[case.system],
        tau=case.tau,
        depth=depth_for(case.tau, EPSILON, case.construction),
        design=Design(construction=case.construction, echo="symmetric" if echoed else "none"),
    )
    is_slow = fold is None and circuit.layout.targets > MOST_QUBITS_ALL_TRIALS
    trials = TRIALS // 4 if is_slow else TRIALS
    return simulate_circuit(circuit, case.noise, trials=trials, fold=fold)


class Deviation(NamedTuple):
    """The value of folded / exact − 1, and its standard error from both runs' error bars."""

    value: float
    stderr: float


def compare(folded: Estimate, exact: Estimate) -> ByQuantity[Deviation]:
    """How far a folded result is from the exact one."""
    failure_stderr = math.hypot(folded.failure_stderr, exact.failure_stderr)
    infidelity_stderr = math.hypot(folded.infidelity_stderr, exact.infidelity_stderr)
    return ByQuantity(
        failure=Deviation(folded.failure / exact.failure - 1, failure_stderr / exact.failure),
        infidelity=Deviation(
            folded.infidelity / exact.infidelity - 1, infidelity_stderr / exact.infidelity
        ),
    )


def main() -> None:
    """Print the table, and then how often the error bars cover the deviations."""
    print("| System | Circuit | tau | Noise | Failure, % | Infidelity, % |")
    z_scores = []
    for case in cases():
        folded = run(case, WIDTH)
        exact = run(case, None)
        channel = case.noise.channels[0]
        noise = channel.reading if case.noise in OVER_ROTATIONS else channel.name
        cells = [case.system, case.construction, str(case.tau), noise]
        for deviation in compare(folded, exact):
            cells.append(f"{100 * deviation.value:+.1f} ± {100 * deviation.stderr:.1f}")
            z_scores.append(abs(deviation.value) / deviation.stderr)
        print("|", " | ".join(cells), "|")
    for limit in (1, 2, 3):
        covered = sum(z_score <= limit for z_score in z_scores)
        print(f"within {limit} standard errors: {covered} of {len(z_scores)}")


if __name__ == "__main__":
    main()
