"""Outside judges: Qiskit Aer runs the exported QASM, under noise written here afresh."""

import math
import re

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Kraus, Operator, SparsePauliOp
from qiskit_aer import AerSimulator
from scipy.linalg import expm, logm
from scipy.sparse.linalg import expm_multiply

from qspcap import PauliSum
from qspcap.circuit.qasm_export import qasm_pieces

I2, X, Y, Z = (Operator.from_label(letter).data for letter in "IXYZ")
AXES = {"x": X, "y": Y, "z": Z, "h": (X + Z) / math.sqrt(2), "s": Z, "t": Z}
TURNS = {"s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}

ODD_Y = PauliSum.from_terms(
    [(0.5, [(0, "Y")]), (-0.7, [(0, "X"), (1, "Z")]), (0.3, [(0, "Z"), (1, "Y")])]
)


def random_hamiltonian(seed, qubits=3, terms=None):
    random = np.random.default_rng(seed)
    codes = random.choice(np.arange(1, 4**qubits), terms or random.integers(1, 10), replace=False)
    strings = (
        [(q, "IXYZ"[code >> 2 * q & 3]) for q in range(qubits) if code >> 2 * q & 3]
        for code in codes
    )
    return PauliSum.from_terms([(random.normal(), string) for string in strings], qubits=qubits)


def random_state(qubits, seed=0):
    state = np.random.default_rng(seed).normal(size=2 ** (qubits + 1)).view(complex)
    return state / np.linalg.norm(state)


def as_qiskit(hamiltonian):
    entries = [
        ("".join(p for _, p in t.paulis), [q for q, _ in t.paulis], t.coefficient)
        for t in hamiltonian.terms
    ]
    return SparsePauliOp.from_sparse_list(entries, hamiltonian.qubits)


def evolved(hamiltonian, tau, state):
    matrix = as_qiskit(hamiltonian).to_matrix(sparse=True)
    return expm_multiply(-1j * tau / hamiltonian.one_norm * matrix, state)


def kraus(channel):
    p = channel.rate
    if channel.name == "amplitude-damping":
        return [np.diag([1, math.sqrt(1 - p)]), math.sqrt(p) * np.array([[0, 1], [0, 0]])]
    if channel.name == "phase-damping":
        return [
            math.sqrt(1 - p) * I2,
            math.sqrt(p) * np.diag([1, 0]),
            math.sqrt(p) * np.diag([0, 1]),
        ]
    odds = (
        channel.bias
        or {"depolarizing": (1, 1, 1), "bit-flip": (1, 0, 0), "phase-flip": (0, 0, 1)}[channel.name]
    )
    flips = [
        math.sqrt(p * odd / sum(odds)) * pauli for odd, pauli in zip(odds, (X, Y, Z), strict=True)
    ]
    return [math.sqrt(1 - p) * I2, *flips]


def _extra_turn(operation, channel):
    """The over-rotation that follows a gate, as a matrix on the gate's own qubits."""
    epsilon = math.asin(math.sqrt(channel.rate)) * (-1 if operation.name.endswith("_back") else 1)
    name = operation.name.removesuffix("_back")
    if channel.reading == "power":
        # Tilted a hair, so that an eigenvalue of -1 has the logarithm +iπ.
        matrix = Operator(operation).data
        return expm(epsilon * (logm(matrix * np.exp(-1e-9j)) + 1e-9j * np.eye(len(matrix))))
    angle = operation.params[0] if operation.params else TURNS.get(name, math.pi)
    turn = expm(-0.5j * epsilon * angle * AXES[name.lstrip("cr")[0]])
    active = np.diag(np.eye(2 ** (operation.num_qubits - 1))[-1])
    return np.kron(turn, active) + np.kron(I2, np.eye(len(active)) - active)


def _covers(channel, part, operation, register):
    width = ("one-qubit", "two-qubit", "three-qubit")[operation.num_qubits - 1]
    kinds = {operation.name.removesuffix("_back"), width, "rotation" if operation.params else ""}
    return (
        (not channel.subcircuits or part in channel.subcircuits)
        and (not channel.registers or register in channel.registers)
        and (not channel.gates or kinds & set(channel.gates))
    )


def _noisy(circuit, channels):
    text = "".join(qasm_pieces(circuit))
    parts, part = [], None
    for line in text.splitlines():
        if mark := re.match(r"// qspcap: (prepare|select|reflection|phase)", line):
            part = mark[1]
        elif part and not line.startswith("measure"):
            parts.append(part)
    loaded = qasm2.loads(text, strict=True)
    noisy = QuantumCircuit(*loaded.qregs)
    for part, step in zip(parts, [s for s in loaded.data if s.name != "measure"], strict=True):
        operation, qubits = step.operation, step.qubits
        name = operation.name.removesuffix("_back")
        if name == "cy":  # Aer's density-matrix method needs this one spelled out
            noisy.sdg(qubits[1]), noisy.cx(*qubits), noisy.s(qubits[1])
        else:
            getattr(noisy, name)(*operation.params, *qubits)
        registers = [loaded.find_bit(qubit).registers[0][0].name for qubit in qubits]
        for channel in channels:
            if channel.name == "over-rotation":
                if _covers(channel, part, operation, registers[-1]):
                    noisy.append(UnitaryGate(_extra_turn(operation, channel)), qubits)
                continue
            for qubit, register in zip(qubits, registers, strict=True):
                if _covers(channel, part, operation, register):
                    noisy.append(Kraus(kraus(channel)), [qubit])
    return noisy


def _run(circuit, state, channels, method):
    """Channels act in the order given: list over-rotation, then damping, then Paulis."""
    noisy = _noisy(circuit, channels)
    whole = np.zeros(2**noisy.num_qubits, dtype=complex)
    whole[: state.size] = state
    program = QuantumCircuit(*noisy.qregs)
    getattr(program, f"set_{method}")(whole)
    program.compose(noisy, inplace=True)
    getattr(program, f"save_{method}")()
    simulator = AerSimulator(method=method, fusion_enable=False, max_parallel_threads=1)
    return np.asarray(simulator.run(program, shots=1).result().data()[method])


def aer_state(circuit, state, channels=()):
    return _run(circuit, state, channels, "statevector")[: state.size]


def aer_scores(circuit, state, noise):
    """Failure and infidelity: by state vector if the noise is coherent, else by density matrix."""
    if noise.is_stochastic:
        kept = _run(circuit, state, noise.channels, "density_matrix")[: state.size, : state.size]
    else:
        final = aer_state(circuit, state, noise.channels)
        kept = np.outer(final, final.conj())
    ideal, success = evolved(circuit.hamiltonian, circuit.tau, state), np.trace(kept).real
    return 1 - success, 1 - np.vdot(ideal, kept @ ideal).real / success
