"""Outside judges of a real machine: Qiskit schedules and routes the QASM, and Aer runs it."""

import math
from copy import copy
from functools import reduce

import numpy as np
from judges import evolved
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import InstructionDurations, PassManager, Target
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import thermal_relaxation_error
from references import stored

from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.simulate.quantities import ByQuantity


def exported(circuit):
    return qasm2.loads("".join(qasm_pieces(circuit)))


def scheduled(circuit, time_1q_ns, time_2q_ns):
    """The gates with Qiskit's ALAP delays, in nanoseconds, but for those before a first gate."""
    loaded = exported(circuit)
    gates = QuantumCircuit(loaded.num_qubits)
    for step in loaded.data:
        if step.name != "measure":
            qubits = [loaded.find_bit(qubit).index for qubit in step.qubits]
            getattr(gates, step.name.removesuffix("_back"))(*step.params, *qubits)
    lengths = dict.fromkeys(["z", "s", "sdg", "t", "tdg", "rz"], 0)
    lengths |= dict.fromkeys(["x", "y", "h", "rx", "ry"], time_1q_ns)
    lengths |= dict.fromkeys(["cx", "cy", "cz"], time_2q_ns)
    durations = InstructionDurations(
        [(name, None, time) for name, time in lengths.items()], dt=1e-9
    )
    padded = PassManager([ALAPScheduleAnalysis(durations), PadDelay(durations=durations)]).run(
        gates
    )
    started = set()
    steps = []
    for step in padded.data:
        if step.name != "delay":
            started.update(step.qubits)
        if started.issuperset(step.qubits):
            steps.append((step.operation, [padded.find_bit(qubit).index for qubit in step.qubits]))
    return steps


@stored(ByQuantity)
def aer_machine_scores(circuit, state, *, readout=0.0, idling=None):
    """Failure and infidelity from the density matrix, with Aer's own thermal relaxation."""
    qubits = circuit.layout.qubits
    program = QuantumCircuit(qubits)
    program.set_density_matrix(np.pad(state, (0, 2**qubits - state.size)))
    times = (idling.time_1q_ns, idling.time_2q_ns) if idling else (1, 1)
    for operation, operands in scheduled(circuit, *times):
        if operation.name == "cy":  # Aer's density-matrix method needs this one spelled out.
            program.compose(operation.definition, operands, inplace=True)
        elif operation.name != "delay":
            program.append(operation, operands)
        elif idling:
            t1_us = idling.t1_us or math.inf
            t2_us = min(idling.t2_us or math.inf, 2 * t1_us)
            program.append(
                thermal_relaxation_error(t1_us, t2_us, operation.duration / 1e3), operands
            )
    program.save_density_matrix()
    simulator = AerSimulator(method="density_matrix", max_parallel_threads=1)
    density = np.asarray(simulator.run(program, shots=1).result().data()["density_matrix"])

    measured = qubits - circuit.layout.targets
    read_as_zeros = reduce(np.kron, [[1 - readout, readout]] * measured, np.ones(1))
    blocks = density.reshape(len(read_as_zeros), state.size, -1, state.size)
    accepted = np.einsum("r,rirj->ij", read_as_zeros, blocks)
    ideal = evolved(circuit.hamiltonian, circuit.tau, state)
    success = np.trace(accepted).real
    return ByQuantity(1 - success, 1 - np.vdot(ideal, accepted @ ideal).real / success)


def transpiled(circuit, backend):
    """The circuit as Qiskit transpiles and schedules it, on just the qubits that it uses."""
    timed = transpile(exported(circuit), backend, scheduling_method="alap", seed_transpiler=1)
    in_use = {qubit for step in timed.data if step.name != "delay" for qubit in step.qubits}
    # Aer would otherwise simulate every qubit of the machine, for the sake of its delays.
    program = timed.copy_empty_like()
    for step in timed.data:
        if in_use.issuperset(step.qubits):
            program.append(step)
    return program


def _without_unused_gates(backend, programs):
    """Aer takes half a minute over the errors of a large machine, most of which are not needed."""
    used = {
        program.find_bit(qubit).index
        for program in programs
        for step in program.data
        for qubit in step.qubits
    }
    whole = backend.target
    part = Target(num_qubits=whole.num_qubits, dt=whole.dt, qubit_properties=whole.qubit_properties)
    for name in {step.name for program in programs for step in program.data}:
        on_used = {qubits: entry for qubits, entry in whole[name].items() if used >= set(qubits)}
        part.add_instruction(whole.operation_from_name(name), on_used)
    smaller = copy(backend)
    smaller._target = part
    return smaller


def aer_device_hazards(programs, backend, shots=4000):
    """−log(success) under Aer's model of the whole machine, from an input of zeros."""
    backend = _without_unused_gates(backend, programs)
    simulator = AerSimulator.from_backend(backend, max_parallel_threads=1)
    result = simulator.run(programs, shots=shots, seed_simulator=1).result()
    hazards = []
    for number in range(len(programs)):
        counts = result.get_counts(number)
        accepted = sum(count for bits, count in counts.items() if "1" not in bits)
        hazards.append(-math.log(accepted / shots))
    return hazards
