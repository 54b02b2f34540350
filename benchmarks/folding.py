"""Runs folded onto 7 qubits beside exact runs, on systems that folding was not designed on."""

from collections.abc import Iterator
from itertools import product

from report import AGREEMENT, agreement, heading, pairs_of, row
from systems import hubbard, ising

from qspcap import Circuit, Design, Noise, build_circuit, simulate_circuit, spin_chain
from qspcap.phases.bounds import depth_for

WIDTH = 7
TRIALS = 2000
EPSILON = 1e-8
SHORT_TAU = 10
LONG_TAU = 400
ROTATION = Noise.of("over-rotation", 1e-7, reading="rotation")
ANGLE = Noise.of("over-rotation", 1e-6, reading="angle")
CASES = (
    ("Depolarizing", Noise.of("depolarizing", 1e-8), SHORT_TAU),
    ("Phase flip", Noise.of("phase-flip", 1e-8), LONG_TAU),
    ("`rotation`", ROTATION, SHORT_TAU),
    ("`rotation`", ROTATION, LONG_TAU),
    ("`angle`", ANGLE, SHORT_TAU),
    ("`angle`", ANGLE, LONG_TAU),
)
# The most system qubits at which an exact run is affordable: if it is long, if it is of the
# over-rotated lean circuit, and if it has the full number of trials.
MOST_QUBITS_LONG = 13
MOST_QUBITS_LEAN_OVER_ROTATION = 15
MOST_QUBITS_ALL_TRIALS = 14
SYSTEMS = (
    spin_chain(13, seed=101),
    ising(3, 4),
    hubbard(2, 3),
    hubbard(1, 7),
    ising(4, 4),
    spin_chain(17, seed=102),
)


def circuits(noise: Noise, tau: float) -> Iterator[Circuit]:
    """Every circuit for which an exact run is affordable."""
    is_coherent = not noise.is_stochastic
    for hamiltonian, construction in product(SYSTEMS, ("paper", "lean")):
        is_lean = construction == "lean"
        if tau == LONG_TAU and hamiltonian.qubits > MOST_QUBITS_LONG:
            continue
        if is_lean and is_coherent and hamiltonian.qubits > MOST_QUBITS_LEAN_OVER_ROTATION:
            continue
        echo = "symmetric" if is_coherent and not is_lean else "none"
        design = Design(construction=construction, echo=echo)
        depth = depth_for(tau, EPSILON, construction)
        yield build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


def main() -> None:
    heading("Noise", "tau", "Most qubits", *AGREEMENT)
    for name, noise, tau in CASES:
        runs, sizes = [], []
        for circuit in circuits(noise, tau):
            sizes.append(circuit.layout.targets)
            trials = TRIALS // 4 if sizes[-1] > MOST_QUBITS_ALL_TRIALS else TRIALS
            folded = simulate_circuit(circuit, noise, trials=TRIALS, fold=WIDTH)
            runs.append(pairs_of(folded, simulate_circuit(circuit, noise, trials=trials)))
        row(name, tau, max(sizes), *agreement(runs))


if __name__ == "__main__":
    main()
