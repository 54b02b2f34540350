"""Outside judges of a circuit for a machine. They know only its file and the machine's figures."""

import math
import re
from collections import defaultdict
from functools import reduce
from typing import NamedTuple

import numpy as np
from judges import evolved
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import InstructionDurations, PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error, thermal_relaxation_error

from qspcap.simulate.quantities import ByQuantity


class Loaded(NamedTuple):
    """A file's gates on just the qubits in use. The circuit's own start on the first of those."""

    gates: QuantumCircuit
    ends: list[int]
    places: list[int]


def load(text):
    whole = (qasm3 if text.startswith("OPENQASM 3") else qasm2).loads(text)
    number = {qubit: index for index, qubit in enumerate(whole.qubits)}
    ends = [number[step.qubits[0]] for step in whole.data if step.name == "measure"]
    starts = " ".join(re.findall(r"qspcap: start \w+ (.*)", text)).split() or range(len(ends))
    used = [number[qubit] for step in whole.data for qubit in step.qubits]
    places = list(dict.fromkeys([*map(int, starts), *used]))
    gates = QuantumCircuit(len(places), global_phase=whole.global_phase)
    for step in whole.data:
        if step.name != "measure":
            gates.append(step.operation, [places.index(number[qubit]) for qubit in step.qubits])
    return Loaded(gates, list(map(places.index, ends)), places)


def final_state(text, state):
    """The amplitudes of `tgt`, with their phase, where every other qubit ends in 0."""
    gates, ends, _ = load(text)
    final = Statevector(np.pad(state, (0, 2**gates.num_qubits - state.size))).evolve(gates).data
    indices = [
        sum(1 << end for bit, end in enumerate(ends) if index >> bit & 1)
        for index in range(state.size)
    ]
    return final[indices]


def _with_delays(gates, device):
    lengths = {"rz": 0} | dict.fromkeys(("rx", "sx", "x"), device.time_1q_ns)
    known = [(name, None, lengths.get(name, device.time_2q_ns)) for name in gates.count_ops()]
    durations = InstructionDurations(known, dt=1e-9)
    return PassManager([ALAPScheduleAnalysis(durations), PadDelay(durations=durations)]).run(gates)


def _two_qubit_error(step, device):
    error = device.error_2q
    if step.name in ("rzz", "rxx"):
        share = device.zero_angle_share
        error = (device.error_zz or error) * (
            share + (1 - share) * abs(step.params[0]) * 2 / math.pi
        )
    return depolarizing_error(4 * error / 3, 2)


def aer_accepted_of_file(text, circuit, state, device):
    """Aer's density matrix of `tgt` times success, with an error after each of the gates."""
    gates, ends, _ = load(text)
    if device.t1_us:
        gates = _with_delays(gates, device)
    program = QuantumCircuit(gates.num_qubits)
    program.set_density_matrix(np.pad(state, (0, 2**gates.num_qubits - state.size)))
    started, pulses, layers = set(), defaultdict(int), defaultdict(int)

    def settle(qubit, free_pulses, layer):
        for _ in range(pulses.pop(qubit, 0) - free_pulses):
            program.append(depolarizing_error(2 * device.error_1q, 1), [qubit])
        for _ in range(layer - layers[qubit] if device.transport else 0):
            program.append(depolarizing_error(2 * device.transport, 1), [qubit])
        layers[qubit] = layer

    for step in gates.data:
        qubits = [gates.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "delay":
            if started.issuperset(qubits):
                wait_us = step.operation.duration / 1e3
                program.append(
                    thermal_relaxation_error(device.t1_us, device.t2_us, wait_us), qubits
                )
            continue
        started.update(qubits)
        if len(qubits) == 2:
            layer = 1 + max(layers[qubit] for qubit in qubits)
            for qubit in qubits:
                settle(qubit, int(device.error_2q_is_per_cycle), layer)
        program.append(UnitaryGate(Operator(step.operation), check_input=False), qubits)
        if len(qubits) == 2:
            program.append(_two_qubit_error(step, device), qubits)
        elif step.name != "rz":
            pulses[qubits[0]] += 1
    for qubit in ends:
        settle(qubit, 0, max(layers.values()))
    program.save_density_matrix(ends)
    simulator = AerSimulator(method="density_matrix", max_parallel_threads=1)
    density = np.asarray(simulator.run(program, shots=1).result().data()["density_matrix"])

    misread = [[1 - device.readout, device.readout]] * (len(ends) - circuit.layout.targets)
    read_as_zeros = reduce(np.kron, misread, np.ones(1))
    blocks = density.reshape(len(read_as_zeros), state.size, -1, state.size)
    return np.einsum("r,rirj->ij", read_as_zeros, blocks)


def aer_scores_of_file(text, circuit, state, device):
    """Failure and infidelity from that."""
    accepted = aer_accepted_of_file(text, circuit, state, device)
    ideal = evolved(circuit.hamiltonian, circuit.tau, state)
    success = np.trace(accepted).real
    return ByQuantity(1 - success, 1 - np.vdot(ideal, accepted @ ideal).real / success)
