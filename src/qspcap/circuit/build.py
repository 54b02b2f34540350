"""The first two stages of the paper's toolchain (§3.1 and §3.2) in one call."""

from qspcap.circuit.design import Design
from qspcap.circuit.model import Circuit
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.pauli_sum import tau_of


def build_circuit(
    hamiltonian: object,
    *,
    tau: float | None = None,
    depth: int,
    design: Design | None = None,
    solver: str = "double",
    time: float | None = None,
) -> Circuit:
    """Build the circuit for the evolution exp(−iHt).

    This solves for the phases, builds PREPARE, SELECT and the reflection for H, and puts them in
    order. The result can be counted, simulated under noise, or written as OpenQASM. The error of
    the ideal circuit depends only on `tau`, `depth` and the construction, and `solve_phases` finds
    the depth that a given error needs. With the "trotter" construction it builds a product formula
    instead, which has no phases.

    Args:
        hamiltonian: H, as a `PauliSum`, a Qiskit `SparsePauliOp` or an OpenFermion
            `QubitOperator`.
        tau: The time t multiplied by the 1-norm of H's non-identity coefficients. It has no units.
        depth: The number of SELECTs, which is the paper's query depth m. It must be even. For a
            product formula it is the number of steps, 1 or more.
        design: The construction and its options. The default is the paper's circuit.
        solver: How the phases are found: "double" or "multiprecision", as in `solve_phases`.
        time: The time t, in place of `tau`.

    Returns:
        The circuit, which also records H and `tau` so that a run of it can be scored.

    Raises:
        InputError: If an argument is out of range, or the circuit would be too large to build.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> counts = circuit.counts()
        >>> counts["qubits"], counts["toffoli"]
        (12, 258)
    """
    design = design or Design()
    terms = as_pauli_sum(hamiltonian)
    return design.definition.build(terms, tau_of(terms, tau, time), depth, design, solver)
