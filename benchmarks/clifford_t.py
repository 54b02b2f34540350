"""Set the model of a Clifford+T machine beside circuits in which every rotation is synthesized.

Give `words`, `synthesis`, `answers` or `folds`. Each takes up to five minutes of one core. None of
these systems is among those from which the constants in `algorithms/accuracy.py` were rounded.
"""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from clock import heading, row
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, process_fidelity
from qiskit.synthesis import gridsynth_rz

from qspcap import (
    Answer,
    Circuit,
    Design,
    Estimate,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    lattice_model,
    logical_counts,
    simulate_circuit,
    spin_chain,
)
from qspcap.algorithms.clifford_t import before_synthesis
from qspcap.circuit.synthesis import WORD_INFIDELITY, typical_word
from qspcap.values import Value, hazard

CONSTRUCTIONS = ("paper", "lean", "trotter")
_SCORES = ("Failure", "Covered", "Infidelity", "Covered")


def words() -> None:
    """The gates and the error of 200 words at each precision, over those that are assumed."""
    heading("Words", "Precision", "T", "H", "S", "X", "Infidelity")
    for precision in (1e-2, 1e-3, 1e-4, 1e-6):
        angles = np.random.default_rng(1).uniform(0, math.tau, 200)
        made = [gridsynth_rz(angle, precision) for angle in angles]
        counts = Counter(step.name for word in made for step in word.data)
        fidelities = map(process_fidelity, map(Operator, made), map(RZGate, angles))
        infidelity = (1 - np.mean(list(fidelities))) / (WORD_INFIDELITY * precision**2)
        ratios = [counts[name] / 200 / mean for name, mean in typical_word(precision).items()]
        row(precision, *(f"{ratio:.2f}" for ratio in (*ratios, infidelity)))


def synthesized(answer: Answer, hamiltonian: PauliSum) -> Circuit:
    design = Design(
        construction=answer.construction,
        gate_set="clifford-t",
        precision=answer.precision or 0,
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
    )
    return build_circuit(hamiltonian, tau=answer.tau, depth=answer.depth, design=design)


def misses(pairs: list[tuple[Answer, Estimate]], name: str) -> Iterator[str]:
    """The typical and the worst factor between the hazards, and how often two errors cover it."""
    gaps = []
    for both in pairs:
        ours, true = (
            hazard(Value(getattr(one, name), getattr(one, f"{name}_stderr"))) for one in both
        )
        if true.value:
            gaps.append(ours.logarithm().minus(true.logarithm()))
    if not gaps:
        yield from ("", "")
        return
    sizes = np.abs([gap.value for gap in gaps])
    yield f"{math.exp(math.sqrt(np.mean(sizes**2))):.2f} ({math.exp(max(sizes)):.1f})"
    yield f"{sum(abs(gap.value) < 2 * gap.stderr for gap in gaps)} of {len(gaps)}"


def synthesis() -> None:
    """With perfect gates and a fine series, so that synthesis is nearly all of the error."""
    systems = [spin_chain(5, seed=11), spin_chain(7, seed=12)]
    systems += [lattice_model("xxz", "2x3", delta=1.3), lattice_model("ising", "ring-7", h=1.7)]
    heading("Synthesis alone", "Circuit", *_SCORES)
    for construction in CONSTRUCTIONS:
        pairs = []
        for system, time, precision in product(systems, (0.5, 5), (1e-3, 1e-4)):
            answer = find_capacity(
                system,
                channel="depolarizing",
                rate=1e-14,
                time=time,
                construction=construction,
                gate_set="clifford-t",
                precision=precision,
            )
            pairs.append((answer, simulate_circuit(synthesized(answer, system))))
        row(construction, *misses(pairs, "failure"), *misses(pairs, "infidelity"))


def answers() -> None:
    """Each circuit at the limit, with its chosen precision, and every gate of it simulated."""
    heading("At the limit", "Noise", "Circuit", *_SCORES, "T gates, worst")
    noises: dict[str, dict[str, Any]] = {
        "Depolarizing": {"name": "depolarizing"},
        "Phase flips on T gates": {"name": "phase-flip", "gates": ("t", "tdg")},
    }
    for (title, channel), construction in product(noises.items(), CONSTRUCTIONS):
        pairs, t_gates = [], []
        for size, seed, most in product(range(2, 8), (20, 40), (0.1, 0.01)):
            question: dict[str, Any] = {"construction": construction, "max_failure": most}
            question |= {"gate_set": "clifford-t", "seed": seed + size}
            high = Noise.of(rate=1e-3, **channel)
            factor = find_capacity(size, noise=high, **question).error_reduction or 1
            noise = high.scaled(1 / factor)
            answer = find_capacity(size, noise=noise, **question)
            circuit = synthesized(answer, spin_chain(size, seed=seed + size))
            pairs.append((answer, simulate_circuit(circuit, noise, trials=600)))
            assert answer.logical_counts
            t_gates.append(answer.logical_counts["tCount"] / logical_counts(circuit)["tCount"])
        worst = max(t_gates, key=lambda ratio: abs(ratio - 1))
        scores = (*misses(pairs, "failure"), *misses(pairs, "infidelity"))
        row(title, construction, *scores, f"{worst - 1:+.0%}")


def folds() -> None:
    """Long chains, folded, with the noise that stands for that of their words."""
    heading("Long chains", "Circuit", *_SCORES)
    for construction in ("paper", "lean"):
        pairs = []
        for size, tau in ((16, 256), (32, 100), (32, 1024), (50, 2500)):
            question: dict[str, Any] = {"construction": construction, "gate_set": "clifford-t"}
            answer = find_capacity(size, tau=tau, **question)
            noise = Noise.of("depolarizing", answer.max_rate or 0)
            design = Design(construction=construction, gate_set="cnot")
            circuit = build_circuit(spin_chain(size), tau=tau, depth=answer.depth, design=design)
            standing_in = before_synthesis(noise, answer.precision or 0)
            pairs.append((answer, simulate_circuit(circuit, standing_in, trials=300, fold=6)))
        row(construction, *misses(pairs, "failure"), *misses(pairs, "infidelity"))


if __name__ == "__main__":
    {one.__name__: one for one in (words, synthesis, answers, folds)}[sys.argv[1]]()
