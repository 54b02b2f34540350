"""The two errors of an answer for a real machine: that of its medians, and that of the models."""

from collections import defaultdict
from itertools import product
from typing import Any

from aer_machine import aer_hazards, input_state, snapshot
from report import AGREEMENT, Pair, agreement, hazard_in, heading, pairs_of, row, run_part

from qspcap import (
    Circuit,
    Design,
    PauliSum,
    build_circuit,
    find_capacity,
    lattice_model,
    read_device,
    simulate_circuit,
    spin_chain,
)
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value

TRIALS = 1000
# Nothing in the noise is fitted to any of these.
SNAPSHOTS = ("KolkataV2", "Brisbane", "Torino", "Marrakesh", "Kingston", "Boston", "Berlin")
PRESETS = ("ibm-heron", "ibm-eagle", "google-willow", "quantinuum-h2")
SPIN = PauliSum.from_terms([(0.6, [(0, "X")]), (0.4, [(0, "Z")])])
HEISENBERG = PauliSum.from_terms([(0.5, [(0, "Z")]), *[(1.0, [(0, p), (1, p)]) for p in "XYZ"]])


def ising(rows: int, columns: int) -> PauliSum:
    return lattice_model("ising", f"{rows}x{columns}", h=0.7)


def built(hamiltonian: PauliSum, construction: str, tau: float, depth: int, **more: Any) -> Circuit:
    design = Design(construction=construction, gate_set="cnot", **more)
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design)


# The times are short, so that nearly all the harm is the machine's.
CASES = {
    "QSP, 4 to 9 qubits": (
        (SPIN, "paper", 1, 6),
        (SPIN, "lean", 1, 4),
        (ising(1, 2), "paper", 0.3, 4),
        (ising(1, 2), "lean", 1, 4),
        (HEISENBERG, "paper", 0.1, 2),
        (spin_chain(2), "paper", 0.1, 2),
    ),
    "QSP, 10 to 12 qubits": (
        (ising(1, 3), "paper", 0.1, 2),
        (ising(1, 4), "paper", 0.1, 2),
        (spin_chain(3), "paper", 0.1, 2),
    ),
    "Formula, 2 to 6 qubits": (
        (HEISENBERG, "trotter", 3, 10),
        (ising(1, 4), "trotter", 6, 10),
        (spin_chain(4), "trotter", 4, 4),
        (ising(2, 3), "trotter", 4, 4),
    ),
    "Formula, 10 to 12 qubits": (
        (ising(1, 10), "trotter", 10, 6),
        (spin_chain(10), "trotter", 4, 2),
        (spin_chain(12), "trotter", 6, 3),
        (ising(3, 4), "trotter", 4, 2),
    ),
}


def aer() -> None:
    """Simulations under a machine's medians, beside Qiskit Aer's model of the whole machine."""
    runs = defaultdict(list)
    for name in SNAPSHOTS:
        backend = snapshot(name)
        device = read_device(backend)
        for kind, cases in CASES.items():
            for case in cases:
                circuit = built(*case)
                state = input_state(circuit.layout.targets)
                result = simulate_circuit(circuit, device=device, state=state, trials=TRIALS)
                ours = [hazard_in(result, quantity) for quantity in Quantity]
                for where in ("as written", "moved"):
                    judged = aer_hazards(circuit, device, backend, is_moved=where == "moved")
                    runs[kind, where].append(list(map(Pair, ours, map(Value, judged))))
    heading("Circuits", "Qubits", *AGREEMENT)
    for labels, pairs in runs.items():
        row(*labels, *agreement(pairs))


def _model_run(preset: str, construction: str, size: int, tau: float) -> list[Pair]:
    """The machine's errors are lowered until the run has 30% failure, or a formula infidelity."""
    asked: dict[str, Any] = {"tau": tau, "construction": construction, "max_failure": 0.3}
    noise = read_device(preset).noise
    noise = noise.scaled(1 / (find_capacity(size, noise=noise, **asked).error_reduction or 1))
    answer = find_capacity(size, noise=noise, **asked)
    formula = {"trotter_order": answer.trotter_order, "trotter_scheme": answer.trotter_scheme}
    circuit = built(spin_chain(size), construction, tau, answer.depth, **formula)
    return pairs_of(answer, simulate_circuit(circuit, noise, trials=TRIALS))


def model() -> None:
    """Calibrated answers beside simulations, both under the medians."""
    heading("Circuits", *AGREEMENT)
    for name, constructions, chains in (
        ("QSP, 2 to 6 sites", ("paper", "lean"), ((2, 1), (3, 9), (6, 8))),
        ("Formula, 5 to 11 sites", ("trotter",), ((5, 25), (8, 20), (11, 30))),
    ):
        cases = product(PRESETS, constructions, chains)
        row(name, *agreement(_model_run(preset, one, *chain) for preset, one, chain in cases))


if __name__ == "__main__":
    run_part(aer, model)
