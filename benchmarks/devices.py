"""Measure the two errors of an answer for a real machine. docs/devices.md has the results.

`python benchmarks/devices.py aer` compares simulations under a machine's medians with Qiskit Aer's
model of the whole machine, on the file that `qspcap circuit --device` writes. It takes about half
an hour of one core. `python benchmarks/devices.py model` compares the calibrated models with
simulations, in a few minutes.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from aer_machine import aer_hazards, input_state, snapshot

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


class Ratio(NamedTuple):
    """Our hazards over the judge's, in some of the table's rows. A formula's failure is NaN."""

    rows: tuple[str, ...]
    failure: float
    infidelity: float


def hazards(result: Any) -> list[float]:
    return [-math.log1p(-result.failure) or math.nan, -math.log1p(-result.infidelity)]


def medians_against_aer() -> Iterator[Ratio]:
    for name in SNAPSHOTS:
        backend = snapshot(name)
        device = read_device(backend)
        for kind, cases in CASES.items():
            for case in cases:
                circuit = built(*case)
                state = input_state(circuit.layout.targets)
                ours = hazards(simulate_circuit(circuit, device.noise, state=state, trials=TRIALS))
                for where in ("as written", "moved"):
                    judged = aer_hazards(circuit, device, backend, is_moved=where == "moved")
                    print(name, kind, where, np.round([ours, judged], 3).tolist(), file=sys.stderr)
                    yield Ratio((kind, f"{kind}, {where}"), *np.divide(ours, judged))


def model_against_simulation() -> Iterator[Ratio]:
    """Each machine's errors are lowered until the run has 30% failure, or a formula infidelity."""
    sizes = [(2, 1), (3, 9), (6, 8)]
    cases = [
        *product(sizes, ["paper", "lean"]),
        *product([(5, 25), (8, 20), (11, 30)], ["trotter"]),
    ]
    for name, ((size, tau), construction) in product(PRESETS, cases):
        asked: dict[str, Any] = {"tau": tau, "construction": construction, "max_failure": 0.3}
        noise = read_device(name).noise
        noise = noise.scaled(1 / (find_capacity(size, noise=noise, **asked).error_reduction or 1))
        answer = find_capacity(size, noise=noise, **asked)
        formula = {"trotter_order": answer.trotter_order, "trotter_scheme": answer.trotter_scheme}
        circuit = built(spin_chain(size), construction, tau, answer.depth, **formula)
        ratios = np.divide(
            hazards(answer), hazards(simulate_circuit(circuit, noise, trials=TRIALS))
        )
        print(name, size, construction, ratios.round(2), file=sys.stderr)
        yield Ratio(("QSP" if answer.failure else "Formula",), *ratios)


def report(ratios: Iterator[Ratio]) -> None:
    """Print the range and the median of each row, and the root mean square of its logarithms."""
    rows = defaultdict(list)
    for ratio in ratios:
        for row in ratio.rows:
            rows[row].append(ratio[1:])
    print("| Circuits | Runs | Failure | Infidelity |\n|---|---|---|---|")
    for row, found in rows.items():
        cells = [
            f"{np.median(column):.2f} ({min(column):.2f} to {max(column):.2f}), "
            f"{np.sqrt(np.mean(np.log(column) ** 2)):.2f}"
            for column in np.transpose(found)
        ]
        print(f"| {row} | {len(found)} | {' | '.join('' if 'nan' in c else c for c in cells)} |")


if __name__ == "__main__":
    report({"aer": medians_against_aer, "model": model_against_simulation}[sys.argv[1]]())
