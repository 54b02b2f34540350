"""Outside judges: Qiskit Aer runs the exported QASM, under noise that is written here afresh.

Nothing here uses qspcap's own matrices, sampling or engines, so that a mistake in them cannot
cancel out of a comparison.
"""

import math
import re
from functools import cache

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Kraus, Operator, SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error
from references import stored
from scipy.linalg import expm, logm
from scipy.sparse.linalg import expm_multiply

from qspcap import PauliSum
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.simulate.quantities import ByQuantity

I2, X, Y, Z = (Operator.from_label(letter).data for letter in "IXYZ")
# The axis of each gate, by the first letter of its name after any "c" or "r".
AXES = {"x": X, "y": Y, "z": Z, "h": (X + Z) / math.sqrt(2), "s": Z, "t": Z}
# The angles of the fixed gates that are not half turns.
TURNS = {"s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}
PAULI_ODDS = {
    "depolarizing": (1, 1, 1),
    "bit-flip": (1, 0, 0),
    "phase-flip": (0, 0, 1),
}

# Terms with an odd number of Y make a complex matrix, which exposes a wrong sign or transpose.
ODD_Y = PauliSum.from_terms(
    [(0.5, [(0, "Y")]), (-0.7, [(0, "X"), (1, "Z")]), (0.3, [(0, "Z"), (1, "Y")])]
)


def random_hamiltonian(seed, qubits=3, terms=None):
    """Distinct random Pauli strings with normal coefficients: by default, one to nine of them."""
    random = np.random.default_rng(seed)
    count = terms or random.integers(1, 10)
    codes = random.choice(np.arange(1, 4**qubits), count, replace=False)
    weighted = [(random.normal(), _pauli_string(code, qubits)) for code in codes]
    return PauliSum.from_terms(weighted, qubits=qubits)


def _pauli_string(code, qubits):
    """Read a number's digits in base 4 as I, X, Y and Z, and leave out the identities."""
    letters = ["IXYZ"[code // 4**qubit % 4] for qubit in range(qubits)]
    return [(qubit, letter) for qubit, letter in enumerate(letters) if letter != "I"]


def random_state(qubits, seed=0):
    """A Haar-random state vector."""
    state = np.random.default_rng(seed).normal(size=2 ** (qubits + 1)).view(complex)
    return state / np.linalg.norm(state)


def as_qiskit(hamiltonian):
    """The Hamiltonian as Qiskit's SparsePauliOp, without its identity term."""
    entries = []
    for term in hamiltonian.terms:
        letters = "".join(letter for _, letter in term.paulis)
        qubits = [qubit for qubit, _ in term.paulis]
        entries.append((letters, qubits, term.coefficient))
    return SparsePauliOp.from_sparse_list(entries, hamiltonian.qubits)


def evolved(hamiltonian, tau, state):
    """The ideal final state, by SciPy's matrix exponential."""
    matrix = as_qiskit(hamiltonian).to_matrix(sparse=True)
    return expm_multiply(-1j * tau / hamiltonian.one_norm * matrix, state)


def kraus(channel):
    """The Kraus operators of a stochastic channel, as the paper's table gives them."""
    p = channel.rate
    if channel.name == "amplitude-damping":
        return [np.diag([1, math.sqrt(1 - p)]), math.sqrt(p) * np.array([[0, 1], [0, 0]])]
    if channel.name == "phase-damping":
        return [
            math.sqrt(1 - p) * I2,
            math.sqrt(p) * np.diag([1, 0]),
            math.sqrt(p) * np.diag([0, 1]),
        ]
    odds = channel.bias or PAULI_ODDS[channel.name]
    operators = [math.sqrt(1 - p) * I2]
    for weight, pauli in zip(odds, (X, Y, Z), strict=True):
        operators.append(math.sqrt(p * weight / sum(odds)) * pauli)
    return operators


@cache
def _logarithm(rows):
    # The phase is shifted slightly, so that an eigenvalue of -1 has the logarithm +iπ.
    return logm(np.array(rows) * np.exp(-1e-9j)) + 1e-9j * np.eye(len(rows))


def _over_rotation(operation, channel):
    """The over-rotation that follows a gate, as a matrix on the gate's own qubits."""
    epsilon = math.asin(math.sqrt(channel.rate))
    if operation.name.endswith("_back"):
        epsilon = -epsilon
    if channel.reading == "angle":
        epsilon /= math.pi
    if channel.reading != "rotation":
        rows = tuple(map(tuple, Operator(operation).data))
        return expm(epsilon * _logarithm(rows))
    name = operation.name.removesuffix("_back")
    angle = operation.params[0] if operation.params else TURNS.get(name, math.pi)
    axis = AXES[name.lstrip("cr")[0]]
    turn = expm(-0.5j * epsilon * angle * axis)
    identity = np.eye(2 ** (operation.num_qubits - 1))
    controls_all_one = np.diag(identity[-1])
    return np.kron(turn, controls_all_one) + np.kron(I2, identity - controls_all_one)


def _covers(channel, part, operation, register):
    width = ("one-qubit", "two-qubit", "three-qubit")[operation.num_qubits - 1]
    kinds = {operation.name.removesuffix("_back"), width}
    if operation.params:
        kinds.add("rotation")
    return (
        (not channel.subcircuits or part in channel.subcircuits)
        and (not channel.registers or register in channel.registers)
        and (not channel.gates or kinds & set(channel.gates))
    )


def _subcircuit_of_each_gate(text):
    parts = []
    part = None
    for line in text.splitlines():
        mark = re.match(r"// qspcap: (prepare|select|reflection|phase|step)", line)
        if mark:
            part = mark[1]
        elif part and not line.startswith(("measure", "//")):
            parts.append(part)
    return parts


def _append_ideal_gate(program, operation, qubits):
    name = operation.name.removesuffix("_back")
    if name == "cy":  # Aer's density-matrix method needs this one spelled out.
        program.sdg(qubits[1])
        program.cx(*qubits)
        program.s(qubits[1])
    else:
        getattr(program, name)(*operation.params, *qubits)


def _noisy(circuit, channels):
    """Load the circuit's QASM into Qiskit, and put the channels after each gate."""
    text = "".join(qasm_pieces(circuit))
    loaded = qasm2.loads(text, strict=True)
    gates = [step for step in loaded.data if step.name != "measure"]
    noisy = QuantumCircuit(*loaded.qregs)
    for part, step in zip(_subcircuit_of_each_gate(text), gates, strict=True):
        operation = step.operation
        _append_ideal_gate(noisy, operation, step.qubits)
        registers = [loaded.find_bit(qubit).registers[0][0].name for qubit in step.qubits]
        for channel in channels:
            if channel.name == "over-rotation":
                if _covers(channel, part, operation, registers[-1]):
                    noisy.append(UnitaryGate(_over_rotation(operation, channel)), step.qubits)
                continue
            if channel.name == "two-qubit-depolarizing":
                if operation.num_qubits == 2 and _covers(channel, part, operation, registers[-1]):
                    noisy.append(depolarizing_error(16 * channel.rate / 15, 2), step.qubits)
                continue
            for qubit, register in zip(step.qubits, registers, strict=True):
                if _covers(channel, part, operation, register):
                    noisy.append(Kraus(kraus(channel)), [qubit])
    return noisy


def _run(circuit, state, channels, method):
    """Channels act in the order given: list over-rotation, then damping, then Paulis."""
    noisy = _noisy(circuit, channels)
    initial = np.zeros(2**noisy.num_qubits, dtype=complex)
    initial[: state.size] = state
    program = QuantumCircuit(*noisy.qregs)
    getattr(program, f"set_{method}")(initial)
    program.compose(noisy, inplace=True)
    getattr(program, f"save_{method}")()
    simulator = AerSimulator(method=method, fusion_enable=False, max_parallel_threads=1)
    return np.asarray(simulator.run(program, shots=1).result().data()[method])


def aer_state(circuit, state, channels=()):
    """The final state of `tgt` where all other qubits are 0. Its squared norm is the success."""
    return _run(circuit, state, channels, "statevector")[: state.size]


@stored(ByQuantity)
def aer_scores(circuit, state, noise):
    """Failure and infidelity: by state vector if the noise is coherent, else by density matrix."""
    if noise.is_stochastic:
        density = _run(circuit, state, noise.channels, "density_matrix")
        accepted = density[: state.size, : state.size]
    else:
        final = aer_state(circuit, state, noise.channels)
        accepted = np.outer(final, final.conj())
    ideal = evolved(circuit.hamiltonian, circuit.tau, state)
    success = np.trace(accepted).real
    fidelity = np.vdot(ideal, accepted @ ideal).real / success
    return ByQuantity(failure=1 - success, infidelity=1 - fidelity)
