"""Measure the two errors of an answer for a real machine. docs/devices.md has the results.

`python benchmarks/devices.py aer` compares simulations under a machine's medians with Qiskit
Aer's model of the whole machine. `python benchmarks/devices.py model` compares the calibrated model
with simulations. Each takes about ten minutes on one core.
"""

import math
import sys
from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider

from qspcap import (
    Circuit,
    Design,
    PauliSum,
    build_circuit,
    find_capacity,
    read_device,
    simulate_circuit,
    spin_chain,
)
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.simulate.evolution import evolve
from qspcap.simulate.quantities import ByQuantity

TRIALS = 1000
# Nothing in the noise is fitted to any of these.
SNAPSHOTS = (
    "KolkataV2",
    "MumbaiV2",
    "Brisbane",
    "Torino",
    "Marrakesh",
    "Kingston",
    "Pittsburgh",
    "Boston",
)
SPIN = PauliSum.from_terms([(0.6, [(0, "X")]), (0.4, [(0, "Z")])])
ISING = PauliSum.from_terms([(1.0, [(0, "Z"), (1, "Z")]), (0.7, [(1, "X")]), (0.5, [(0, "X")])])
HEISENBERG = PauliSum.from_terms([(0.5, [(0, "Z")]), *[(1.0, [(0, p), (1, p)]) for p in "XYZ"]])


class Case(NamedTuple):
    hamiltonian: PauliSum
    construction: str
    tau: float
    depth: int

    def circuit(self) -> Circuit:
        design = Design(construction=self.construction, gate_set="cnot")
        return build_circuit(self.hamiltonian, tau=self.tau, depth=self.depth, design=design)


CASES = (
    Case(SPIN, "paper", 1, 6),
    Case(SPIN, "lean", 1, 4),
    Case(ISING, "paper", 0.3, 4),
    Case(ISING, "lean", 1, 4),
    Case(HEISENBERG, "paper", 0.1, 2),
    Case(spin_chain(2), "paper", 0.1, 2),
)


class Ratios(NamedTuple):
    """For each circuit on one machine, our hazards of failure and infidelity over the judge's."""

    machine: str
    ratios: list[list[float]]


def hazards(result: Any) -> ByQuantity[float]:
    return ByQuantity(-math.log1p(-result.failure), -math.log1p(-result.infidelity))


def _input(qubits: int) -> QuantumCircuit:
    """A state that is near no axis, and costs next to nothing to prepare."""
    preparation = QuantumCircuit(qubits)
    for qubit in range(qubits):
        preparation.u(1.0 + qubit, 0.8 + qubit, 0, qubit)
    return preparation


def _as_run(circuit: Circuit, backend: Any) -> tuple[QuantumCircuit, list[int]]:
    """The circuit as Qiskit transpiles and schedules it, and where each of its qubits ends."""
    loaded = qasm2.loads("".join(qasm_pieces(circuit)))
    loaded.remove_final_measurements()
    loaded.compose(_input(circuit.layout.targets), front=True, inplace=True)
    loaded.measure_all()
    scheduled = transpile(loaded, backend, scheduling_method="alap", seed_transpiler=1)
    steps = [step for step in scheduled.data if step.name != "barrier"]
    in_use = {qubit for step in steps if step.name != "delay" for qubit in step.qubits}
    program = scheduled.copy_empty_like()
    places = {}
    for step in steps:
        if step.name == "measure":
            places[scheduled.find_bit(step.clbits[0]).index] = scheduled.find_bit(step.qubits[0])[0]
            in_use.remove(step.qubits[0])
        elif in_use.issuperset(step.qubits):
            program.append(step)
    ends = [places[qubit] for qubit in range(circuit.layout.qubits)]
    program.save_density_matrix(ends)
    return program, ends


def aer_hazards(circuits: list[Circuit], backend: Any) -> Iterator[ByQuantity[float]]:
    programs, all_ends = zip(*(_as_run(circuit, backend) for circuit in circuits), strict=True)
    simulator = AerSimulator.from_backend(backend, method="density_matrix", max_parallel_threads=1)
    result = simulator.run(list(programs), shots=1).result()
    for number, (circuit, ends) in enumerate(zip(circuits, all_ends, strict=True)):
        targets = circuit.layout.targets
        errors = [backend.target["measure"][(place,)].error for place in reversed(ends[targets:])]
        read_as_zeros = reduce(np.kron, (np.array([1 - error, error]) for error in errors))
        density = np.asarray(result.data(number)["density_matrix"])
        blocks = density.reshape(-1, 2**targets, len(read_as_zeros), 2**targets)
        accepted = np.einsum("r,rirj->ij", read_as_zeros, blocks)
        ideal = evolve(circuit.hamiltonian, circuit.tau, Statevector(_input(targets)).data)
        success = np.trace(accepted).real
        fidelity = np.vdot(ideal, accepted @ ideal).real / success
        yield ByQuantity(-math.log(success), -math.log(fidelity))


def medians_against_aer() -> Iterator[Ratios]:
    circuits = [case.circuit() for case in CASES]
    for name in SNAPSHOTS:
        backend = getattr(fake_provider, f"Fake{name}")()
        ours = []
        for circuit in circuits:
            state = Statevector(_input(circuit.layout.targets)).data
            ours.append(
                hazards(simulate_circuit(circuit, device=backend, state=state, trials=TRIALS))
            )
        yield Ratios(name, np.divide(ours, list(aer_hazards(circuits, backend))).tolist())


def model_against_simulation() -> Iterator[Ratios]:
    """Each machine's errors are lowered until the run fails 30% of the time."""
    for name in ("ibm-heron", "google-willow", "quantinuum-h2"):
        ratios = []
        for (size, tau), construction in product([(2, 1), (3, 9), (6, 8)], ["paper", "lean"]):
            asked: dict[str, Any] = {"tau": tau, "construction": construction, "max_failure": 0.3}
            noise = read_device(name).noise
            noise = noise.scaled(
                1 / (find_capacity(size, noise=noise, **asked).error_reduction or 1)
            )
            modelled = find_capacity(size, noise=noise, **asked)
            circuit = Case(spin_chain(size), construction, tau, modelled.depth).circuit()
            simulated = simulate_circuit(circuit, noise, trials=TRIALS)
            ratios.append(np.divide(hazards(modelled), hazards(simulated)).tolist())
        yield Ratios(name, ratios)


def report(rows: Iterator[Ratios]) -> None:
    """Print each ratio, and the root mean square of their logarithms."""
    print("| Machine | Failure | Infidelity |\n|---|---|---|")
    every_ratio = []
    for machine, ratios in rows:
        cells = [", ".join(f"{ratio:.2f}" for ratio in column) for column in np.transpose(ratios)]
        print(f"| {machine} | {' | '.join(cells)} |", flush=True)
        every_ratio += ratios
    failure, infidelity = np.sqrt(np.mean(np.log(every_ratio) ** 2, axis=0))
    print(f"| Root mean square of the logarithm | {failure:.2f} | {infidelity:.2f} |")


if __name__ == "__main__":
    report({"aer": medians_against_aer, "model": model_against_simulation}[sys.argv[1]]())
