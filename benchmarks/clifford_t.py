"""Set the model of a Clifford+T machine beside circuits in which every rotation is synthesized.

The constants in `algorithms/accuracy.py` were rounded from other systems than these.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, process_fidelity
from qiskit.synthesis import gridsynth_rz
from report import AGREEMENT, Pair, agreement, heading, pairs_of, row, run_part

from qspcap import (
    Answer,
    Circuit,
    Design,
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

CONSTRUCTIONS = ("paper", "lean", "trotter")
_NOISES: dict[str, dict[str, Any]] = {
    "Depolarizing": {"name": "depolarizing"},
    "Phase flips on T gates": {"name": "phase-flip", "gates": ("t", "tdg")},
}


def words() -> None:
    """The gates and the error of 200 words at each precision, over those that are assumed."""
    heading("Precision", "T", "H", "S", "X", "Infidelity")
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


def _at_the_limit(channel: dict[str, Any], construction: str) -> list[str]:
    """Short chains with their chosen precisions. The last cell is the worst miss in T gates."""
    runs, t_gates = [], []
    for size, seed, most in product(range(2, 8), (20, 40), (0.1, 0.01)):
        question: dict[str, Any] = {"construction": construction, "max_failure": most}
        question |= {"gate_set": "clifford-t", "seed": seed + size}
        high = Noise.of(rate=1e-3, **channel)
        factor = find_capacity(size, noise=high, **question).error_reduction or 1
        noise = high.scaled(1 / factor)
        answer = find_capacity(size, noise=noise, **question)
        circuit = synthesized(answer, spin_chain(size, seed=seed + size))
        runs.append(pairs_of(answer, simulate_circuit(circuit, noise, trials=600)))
        assert answer.logical_counts
        t_gates.append(answer.logical_counts["tCount"] / logical_counts(circuit)["tCount"] - 1)
    return [*agreement(runs), f"{max(t_gates, key=abs):+.0%}"]


def _folded(construction: str) -> Iterator[list[Pair]]:
    """Long chains, with the noise that stands for that of their words."""
    for size, tau in ((16, 256), (32, 100), (32, 1024), (50, 2500)):
        answer = find_capacity(size, tau=tau, construction=construction, gate_set="clifford-t")
        noise = Noise.of("depolarizing", answer.max_rate or 0)
        design = Design(construction=construction, gate_set="cnot")
        circuit = build_circuit(spin_chain(size), tau=tau, depth=answer.depth, design=design)
        standing_in = before_synthesis(noise, answer.precision or 0)
        yield pairs_of(answer, simulate_circuit(circuit, standing_in, trials=300, fold=6))


def _synthesis_alone(construction: str) -> Iterator[list[Pair]]:
    """With perfect gates and a fine series, so that synthesis is nearly all of the error."""
    systems = [spin_chain(5, seed=11), spin_chain(7, seed=12)]
    systems += [lattice_model("xxz", "2x3", delta=1.3), lattice_model("ising", "ring-7", h=1.7)]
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
        yield pairs_of(answer, simulate_circuit(synthesized(answer, system)))


def answers() -> None:
    """Each answer beside a simulation of its circuit."""
    heading("Noise", "Circuit", *AGREEMENT, "T gates, worst miss")
    for (name, channel), construction in product(_NOISES.items(), CONSTRUCTIONS):
        row(name, construction, *_at_the_limit(channel, construction))
    for construction in ("paper", "lean"):
        row("Depolarizing, folded", construction, *agreement(_folded(construction)), "")
    for construction in CONSTRUCTIONS:
        row("Synthesis alone", construction, *agreement(_synthesis_alone(construction)), "")


if __name__ == "__main__":
    run_part(words, answers)
