"""General simulators, each given the same gates. Over-rotation is folded into the gates'
matrices, so it costs a peer no extra gate, and building a peer's program is not timed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.engines.tree import set_bits
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault, NoisyCircuit

# Qubits (least significant first, the target lowest) and the matrix on them.
Dense = list[tuple[list[int], np.ndarray]]
Run = Callable[[], np.ndarray]
# From the gates, the input and the number of threads.
Maker = Callable[[Dense, np.ndarray, int], Run]


def dense_gates(circuit: Circuit, noise: Noise, faults: Sequence[Fault]) -> Dense:
    gates = []
    for operations in NoisyCircuit(circuit, noise).trial(faults):
        for controls, target, turn in zip(*operations, strict=True):
            qubits = [int(target), *set_bits(int(controls))]
            matrix = np.eye(2 ** len(qubits), dtype=complex)
            matrix[-2:, -2:] = turn
            gates.append((qubits, matrix))
    return gates


def _cirq_program(gates: Dense, state: np.ndarray) -> tuple[Any, list[Any]]:
    import cirq

    line = cirq.LineQubit.range(state.size.bit_length() - 1)
    program = cirq.Circuit(
        cirq.MatrixGate(matrix).on(*(line[q] for q in qubits[::-1])) for qubits, matrix in gates
    )
    return program, line


def qsim_core(gates: Dense, state: np.ndarray) -> Callable[[int], np.ndarray]:
    """qsim's compiled core alone, on one thread, as a function of the size of fused gates.

    `simulate` walks the whole circuit in Python at every call, which at 16 qubits takes longer than
    the simulation. This makes the same call to the core that `simulate` ends with.
    """
    import qsimcirq

    program, line = _cirq_program(gates, state)
    translated, _ = qsimcirq.QSimCircuit(program).translate_cirq_to_qsim(line[::-1])
    start = state.astype(np.complex64).view(np.float32)

    def run(fused: int) -> np.ndarray:
        options = qsimcirq.QSimOptions(
            cpu_threads=1, max_fused_gate_size=fused, denormals_are_zeros=True
        )
        settings = options.as_dict() | {"c": translated, "s": 0}
        final = qsimcirq.qsim.qsim_simulate_fullstate(settings, start)
        return np.asarray(final).view(np.complex64)

    return run


def qsim(gates: Dense, state: np.ndarray, threads: int, fused: int) -> Run:
    import qsimcirq

    program, line = _cirq_program(gates, state)
    options = qsimcirq.QSimOptions(
        cpu_threads=threads, max_fused_gate_size=fused, denormals_are_zeros=True
    )
    simulator, start = (
        qsimcirq.QSimSimulator(options, circuit_memoization_size=1),
        state.astype(np.complex64),
    )
    return lambda: (
        simulator.simulate(program, qubit_order=line[::-1], initial_state=start).final_state_vector
    )


def aer(gates: Dense, state: np.ndarray, threads: int) -> Run:
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator
    from qiskit_aer.library import SaveStatevector, SetStatevector

    program = QuantumCircuit(state.size.bit_length() - 1)
    program.append(SetStatevector(state), program.qubits)
    for qubits, matrix in gates:
        program.unitary(matrix, qubits)
    program.append(SaveStatevector(program.num_qubits), program.qubits)
    simulator = AerSimulator(method="statevector", max_parallel_threads=threads)
    return lambda: np.asarray(simulator.run(program, shots=1).result().get_statevector())


def qulacs(gates: Dense, state: np.ndarray, _threads: int) -> Run:
    import qulacs as peer

    size = state.size.bit_length() - 1
    program, register = peer.QuantumCircuit(size), peer.QuantumState(size)
    for (target, *controls), matrix in gates:
        gate = peer.gate.DenseMatrix(target, matrix[-2:, -2:])
        for control in controls:
            gate.add_control_qubit(control, 1)
        program.add_gate(gate)
    register.load(state)

    def run() -> np.ndarray:
        program.update_quantum_state(register)
        return np.asarray(register.get_vector())

    return run
