"""Qiskit Aer's model of one of IBM's machines, run on the file that qspcap writes for it."""

import math
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import ECRGate, RXGate, RZZGate, UnitaryGate
from qiskit.providers import BackendV2, Options
from qiskit.quantum_info import Statevector
from qiskit.transpiler import InstructionProperties, Target
from qiskit.transpiler.passes import VF2Layout
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider

from qspcap import Circuit, Device
from qspcap.machines.export import MachineCircuit
from qspcap.simulate.evolution import evolve

# With its spare qubits a circuit may be too wide for a density matrix, and is then sampled.
MOST_DENSE_QUBITS = 10
SHOTS = 600
GATES = [*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, qasm2.CustomInstruction("ecr", 0, 2, ECRGate)]


def snapshot(name: str) -> Any:
    """A fake backend, with any rotations by any angle that its calibration has."""
    backend = getattr(fake_provider, f"Fake{name}")()
    properties = backend.properties()
    if any(entry.gate == "rzz" for entry in properties.gates):
        for gate in (RXGate(Parameter("θ")), RZZGate(Parameter("θ"))):
            listed = [tuple(entry.qubits) for entry in properties.gates if entry.gate == gate.name]
            figures = {
                qubits: InstructionProperties(
                    properties.gate_length(gate.name, qubits),
                    properties.gate_error(gate.name, qubits),
                )
                for qubits in listed
            }
            backend.target.add_instruction(gate, figures)
    return backend


def _turns(qubits: int) -> QuantumCircuit:
    preparation = QuantumCircuit(qubits)
    for qubit in range(qubits):
        preparation.u(1.0 + qubit, 0.8 + qubit, 0, qubit)
    return preparation


def input_state(qubits: int) -> Any:
    """A product state that is near no axis."""
    return Statevector(_turns(qubits)).data


class _Part(BackendV2):
    """Some of a machine's qubits, numbered from 0, so that Aer holds only those."""

    max_circuits = None

    def __init__(self, whole: Target, places: list[int], names: set[str]) -> None:
        super().__init__()
        qubits = [whole.qubit_properties[place] for place in places]
        self._part = Target(num_qubits=len(places), dt=whole.dt, qubit_properties=qubits)
        for name in names:
            figures = {
                tuple(map(places.index, operands)): entry
                for operands, entry in whole[name].items()
                if set(operands) <= set(places)
            }
            self._part.add_instruction(whole.operation_from_name(name), figures)

    @property
    def target(self) -> Target:
        return self._part

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, *_: Any, **__: Any) -> None:
        raise NotImplementedError("it only describes the noise")


def _timed(compiled: MachineCircuit, backend: Any, is_moved: bool) -> QuantumCircuit:
    """The file with Qiskit's delays, on its own qubits or on the better ones that Qiskit finds."""
    loaded = qasm2.loads("".join(compiled.pieces()), custom_instructions=GATES)
    # A barrier keeps all the measurements for the end.
    measurements = [step for step in loaded.data if step.name == "measure"]
    del loaded.data[-len(measurements) :]
    loaded.barrier([step.qubits[0] for step in measurements])
    loaded.data.extend(measurements)
    layout = None
    if is_moved:
        # An ECR that points the wrong way can be turned round.
        is_strict = "ecr" not in loaded.count_ops()
        search = VF2Layout(
            strict_direction=is_strict, seed=1, target=backend.target, max_trials=10**5
        )
        search(loaded)
        layout = search.property_set["layout"]
    # Level 1 merges the one-qubit gates that this adds, and rewrites no others.
    return transpile(
        loaded,
        backend,
        initial_layout=layout,
        optimization_level=int(is_moved),
        scheduling_method="alap",
    )


def aer_hazards(circuit: Circuit, device: Device, backend: Any, *, is_moved: bool) -> list[float]:
    """The hazards of failure and of infidelity, from `input_state`."""
    compiled, targets = MachineCircuit(circuit, device), circuit.layout.targets
    timed = _timed(compiled, backend, is_moved)
    steps = [(step, [timed.find_bit(qubit).index for qubit in step.qubits]) for step in timed.data]
    end_of = {step.clbits[0]: place for step, (place, *_) in steps if step.name == "measure"}
    ends = [end_of[bit] for bit in timed.clbits]
    acting = [places for step, places in steps if step.name not in ("delay", "barrier")]
    places = list(dict.fromkeys([*ends, *(place for some in acting for place in some)]))

    moved = timed.layout.initial_index_layout()
    starts = [moved[place] for place in compiled.places()["start"]["tgt"]]
    unprepared = dict(zip(starts, _turns(targets), strict=True))
    program = QuantumCircuit(len(places))
    started: set[int] = set()
    for step, operands in steps:
        if step.name == "barrier":
            break
        if step.name != "delay":
            started.update(operands)
            for place in unprepared.keys() & operands:
                program.append(UnitaryGate(unprepared.pop(place).matrix), [places.index(place)])
        if started.issuperset(operands):
            program.append(step.operation, [places.index(place) for place in operands])

    part = _Part(backend.target, places, {*program.count_ops(), "delay"} - {"unitary"})
    ideal = evolve(circuit.hamiltonian, circuit.tau, input_state(targets))
    errors = [backend.target["measure"][(place,)].error for place in reversed(ends[targets:])]
    read_as_zeros: Any = np.ones(1)
    for error in errors:
        read_as_zeros = np.kron(read_as_zeros, [1 - error, error])
    success, right = (
        read_as_zeros @ chances for chances in _chances(program, part, ideal, len(ends))
    )
    return [-math.log(success) if errors else 0.0, -math.log(right / success)]


def _chances(program: QuantumCircuit, part: _Part, ideal: Any, measured: int) -> list[Any]:
    """For each state of the post-selected qubits: its chance, and that of `tgt` being right too."""
    is_dense = program.num_qubits <= MOST_DENSE_QUBITS
    method = "density_matrix" if is_dense else "statevector"
    simulator = AerSimulator.from_backend(part, method=method, max_parallel_threads=1)
    if is_dense:
        program.save_density_matrix(range(measured))
        density = np.asarray(simulator.run(program, shots=1).result().data()["density_matrix"])
        blocks = np.einsum(
            "rirj->rij", density.reshape((2**measured // ideal.size, ideal.size) * 2)
        )
        return [np.einsum("rii->r", blocks).real, (blocks @ ideal @ ideal.conj()).real]
    program.save_statevector(pershot=True)
    found = simulator.run(program, shots=SHOTS, seed_simulator=1).result().data()["statevector"]
    states = np.reshape(
        [state.data for state in found], (-1, 2**measured // ideal.size, ideal.size)
    )
    squares = ((np.abs(states) ** 2).sum(axis=2), np.abs(states @ ideal.conj()) ** 2)
    return [square.sum(axis=0) / len(found) for square in squares]
