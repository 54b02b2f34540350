"""The hybrid engine of the paper's appendix A.5: a stabilizer tableau in front of the vector tree.

The state is C |tree>, where C is a Clifford operator. C is kept as a tableau, which the paper takes
from Aaronson (2004). Ours lists the image C† P C of each qubit's X (a destabilizer) and Z (a
stabilizer).

- A Clifford gate or a Pauli fault U only takes C to U C, and so only changes the tableau.
- Any other gate M is moved past C, as M C = C (C† M C). Since M is a sum of Paulis, the tree gets
  the same sum of their images.

The tableau does not hold the global phase of C, on which no score depends.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import product

import numpy as np

from qspcap.circuit.matrices import Matrix
from qspcap.engines.interface import Vector
from qspcap.engines.paulis import Pauli, expand_in_paulis
from qspcap.engines.tree import Tree, TreeEngine, set_bits
from qspcap.noise.matrices import FAULTS

# A gate counts as Clifford if it is one to within this. It is chosen at a few rounding errors, so
# that even a very small over-rotation is not mistaken for none.
_ROUNDING = 1e-15
# The number of distinct gate matrices whose analysis is remembered. It is a round choice.
_CACHED_GATES = 8192


@lru_cache(maxsize=_CACHED_GATES)
def _conjugates(matrix_bytes: bytes, controlled: bool) -> list[Pauli] | None:
    """U† P U for each generator P, or None if the gate U is not a Clifford.

    The generators are X and Z on the target, which is bit 0 of the masks, and then X and Z on the
    control if there is one. The 2 x 2 matrix comes as bytes so that it can key the cache.
    """
    qubits = 2 if controlled else 1
    size = 2**qubits
    gate = np.eye(size, dtype=complex)
    gate[-2:, -2:] = np.frombuffer(matrix_bytes, dtype=complex).reshape(2, 2)
    if np.abs(gate.conj().T @ gate - np.eye(size)).max() > _ROUNDING:
        return None

    strings = {(x, z): _string_matrix(x, z, size) for x, z in product(range(size), repeat=2)}
    conjugates = []
    for qubit in range(qubits):
        bit = 1 << qubit
        for generator in (strings[bit, 0], strings[0, bit]):
            components = _pauli_components(gate.conj().T @ generator @ gate, strings)
            if len(components) > 1:
                return None
            conjugates += components
    return conjugates


def _string_matrix(x: int, z: int, size: int) -> Matrix:
    """The matrix of X^x Z^z."""
    indices = np.arange(size)
    signs = (-1.0) ** np.bitwise_count(indices & z)
    return np.eye(size)[indices ^ x] * signs


def _pauli_components(matrix: Matrix, strings: dict[tuple[int, int], Matrix]) -> list[Pauli]:
    """The strings that occur in a matrix. Weights are rounded, since a Clifford's are ±1 or ±i."""
    components = []
    for (x, z), string in strings.items():
        weight = np.vdot(string, matrix) / len(matrix)
        if abs(weight) > _ROUNDING:
            components.append(Pauli(complex(np.round(weight)), x, z))
    return components


def _tableau_row(pauli: Pauli, qubits: int) -> list[int]:
    """A Hermitian Pauli string as Qiskit lists it: its X bits, its Z bits and a sign bit."""
    x_bits = [(pauli.x >> qubit) & 1 for qubit in range(qubits)]
    z_bits = [(pauli.z >> qubit) & 1 for qubit in range(qubits)]
    # Qiskit reads a qubit with both bits set as Y, and XZ = −iY.
    y_count = (pauli.x & pauli.z).bit_count()
    is_negative = (pauli.weight * (-1j) ** y_count).real < 0
    return [*x_bits, *z_bits, is_negative]


class TableauTree(Tree):
    """The state C |tree> during one trial.

    Attributes:
        destabilizers: C† X C for each qubit.
        stabilizers: C† Z C for each qubit.
    """

    def __init__(self, state: Vector, pool_size: int, qubits: int) -> None:
        super().__init__(state, pool_size)
        self.destabilizers = [Pauli(1, 1 << qubit, 0) for qubit in range(qubits)]
        self.stabilizers = [Pauli(1, 0, 1 << qubit) for qubit in range(qubits)]

    def _image(self, pauli: Pauli, operands: Sequence[int]) -> Pauli:
        """C† P C, for a Pauli P whose masks have bit j for the qubit `operands[j]`."""
        factors = [self.destabilizers[operands[bit]] for bit in set_bits(pauli.x)]
        factors += [self.stabilizers[operands[bit]] for bit in set_bits(pauli.z)]
        return reduce(Pauli.times, factors, Pauli(pauli.weight, 0, 0))

    def gate(self, controls: int, target: int, matrix: Matrix) -> None:
        """Apply a controlled 2 x 2 matrix: to the tableau if it is a Clifford, or to the tree."""
        control_qubits = set_bits(controls)
        operands = [target, *control_qubits]
        conjugates = None
        if len(control_qubits) <= 1:
            conjugates = _conjugates(matrix.tobytes(), bool(control_qubits))

        if conjugates is None:
            terms = [self._image(term, operands) for term in expand_in_paulis(matrix, 0)]
            self.apply(terms, [self.stabilizers[qubit] for qubit in control_qubits])
            return
        # Every new image is found from the old tableau, before any is stored.
        images = [self._image(pauli, operands) for pauli in conjugates]
        for qubit, x_image, z_image in zip(operands, images[::2], images[1::2], strict=True):
            self.destabilizers[qubit] = x_image
            self.stabilizers[qubit] = z_image

    def success(self) -> Vector:
        """The unnormalized state of `tgt` where every other qubit is zero. This ends the trial."""
        self._apply_clifford_to_tree()
        return super().success()

    def _apply_clifford_to_tree(self) -> None:
        """Synthesize C as a short circuit, and run that on the tree."""
        from qiskit.quantum_info import Clifford  # Qiskit is slow to import

        qubits = len(self.stabilizers)
        tableau = [_tableau_row(image, qubits) for image in self.destabilizers + self.stabilizers]
        # Qiskit's tableau of C lists C P C†, so to Qiskit ours is the tableau of C†.
        circuit = Clifford(np.array(tableau, dtype=bool)).adjoint().to_circuit()
        for step in circuit.data:
            operands = [circuit.find_bit(qubit).index for qubit in step.qubits]
            if len(operands) == 1:
                super().gate(0, operands[0], step.matrix)
                continue
            for control, target in _as_cnots(step.name, operands):
                super().gate(1 << control, target, FAULTS["x"])


def _as_cnots(name: str, operands: Sequence[int]) -> list[tuple[int, int]]:
    """The control and the target of each CNOT in one of the two-qubit gates that Qiskit emits."""
    first, second = operands
    cnots = {
        "cx": [(first, second)],
        "swap": [(first, second), (second, first), (first, second)],
    }
    return cnots[name]


class StabilizerEngine(TreeEngine):
    """An engine that runs each trial on a new `TableauTree`, one gate at a time."""

    def start(self, state: Vector) -> Tree:
        """A tree with `tgt` in this state, every other qubit at zero, and C = 1."""
        return TableauTree(state, self.pool_size, self.layout.qubits)
