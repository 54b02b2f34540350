"""Product formulas beside the outside judges of the tests, on more cases than the tests run."""

import sys
from pathlib import Path

import numpy as np
from report import heading, row, run_part

from qspcap import Design, Noise, build_circuit, spin_chain

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from judges import random_state
from trotter_judges import CHILDS_FITS, at_childs_steps, coverage, idle


def childs() -> None:
    """Spectral errors at the steps of Childs et al., as means over the fields for each size."""

    def span(values: np.ndarray) -> str:
        return f"{values.min():.2f} to {values.max():.2f}"

    heading("Order", "Our error / 0.001", "Theirs / 0.001", "Ours / theirs")
    for order in CHILDS_FITS:
        means = []
        for size in range(5, 11):
            runs = [at_childs_steps(size, order, seed) for seed in range(5 if size < 10 else 3)]
            means.append(np.mean([(run.ours, run.theirs.phase_free) for run in runs], axis=0))
        ours, theirs = 1000 * np.transpose(means)
        row(order, span(ours), span(theirs), span(ours / theirs))


def sampling() -> None:
    """The relative standard error, and how often two of them cover Aer's value."""
    circuit = build_circuit(spin_chain(4), tau=2, depth=2, design=Design(construction="trotter"))
    slots = circuit.counts()["slots"]
    noises = {
        (name, f"{faults:g}"): Noise.of(name, faults / slots)
        for name, counts in (("depolarizing", (0.01, 3)), ("amplitude-damping", (0.01, 3, 11.9)))
        for faults in counts
    }
    heading("Noise", "Rate × slots", "Error, random input", "Covered", "Input of zeros", "Covered")
    for labels, noise in (noises | {("idling, T1 = 1 µs", ""): idle(1, 1.5)}).items():
        cells = []
        for state in (random_state(4), np.eye(16, dtype=complex)[0]):
            z_scores, relative_error = coverage(circuit, state, noise, trials=200, seeds=100)
            cells += [f"{relative_error:.1%}", f"{np.mean(z_scores < 2):.0%}"]
        row(*labels, *cells)


if __name__ == "__main__":
    run_part(childs, sampling)
