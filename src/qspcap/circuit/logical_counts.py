"""The counts from which a resource estimator finds the size of an error-corrected machine.

They have the names of Microsoft's `LogicalCounts` (Beverland et al., arXiv:2211.07629).
"""

from qspcap.circuit.model import Circuit
from qspcap.circuit.synthesis import is_arbitrary, typical_word, with_exact_rotations
from qspcap.circuit.timeline import Span, duration

LogicalCounts = dict[str, int]


def logical_counts(circuit: Circuit) -> LogicalCounts:
    """Count a circuit's gates that are not Cliffords, which is what an estimator needs of it.

    A rotation by a multiple of π/4 counts as its T gate, if it has one. A Toffoli is a CCZ between
    Cliffords. Every qubit is measured once, at the end.

    Args:
        circuit: The circuit, in any gate set.

    Returns:
        `numQubits`, `tCount`, `rotationCount`, `rotationDepth`, `cczCount` and `measurementCount`.
        The depth is the longest chain of rotations, each of which must wait for the one before.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> counts = qspcap.logical_counts(circuit)
        >>> counts["numQubits"], counts["cczCount"]
        (12, 258)
    """
    circuit = with_exact_rotations(circuit)
    counts = circuit.counts()
    layers = [
        tuple(
            Span(gate.qubits, int(is_arbitrary(gate)))
            for gate in block.gates
            if len(gate.qubits) > 1 or is_arbitrary(gate)
        )
        for block in circuit.blocks
    ]
    return {
        "numQubits": counts["qubits"],
        "tCount": counts["t"],
        "rotationCount": counts["rotation"],
        "rotationDepth": duration(layers, circuit.order, counts["qubits"]),
        "cczCount": counts["toffoli"],
        "measurementCount": counts["qubits"],
    }


def after_synthesis(counts: LogicalCounts, precision: float) -> LogicalCounts:
    """The counts with a typical word in place of each rotation."""
    in_words = round(counts["rotationCount"] * typical_word(precision)["t"])
    return counts | {"tCount": counts["tCount"] + in_words, "rotationCount": 0, "rotationDepth": 0}
