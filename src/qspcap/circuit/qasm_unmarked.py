"""Gates whose subcircuit is unknown, because a QASM file has lost its marks.

They can be run like any others. But whatever depends on their subcircuit cannot be done.
"""

from qspcap.circuit.gates import Gate
from qspcap.circuit.model import STEP, Circuit, Layout
from qspcap.errors import InputError

# The `part` of a block of such gates.
UNMARKED = "unmarked"


def has_unmarked_gates(circuit: Circuit) -> bool:
    """Whether the subcircuit of any gate is unknown."""
    return any(block.part == UNMARKED for block in circuit.blocks)


def require_marks(circuit: Circuit, purpose: str) -> None:
    """Raise InputError if any gate is unmarked. `purpose` names what needs the marks."""
    if has_unmarked_gates(circuit):
        part = "select" if circuit.layout.is_post_selected else STEP
        raise InputError(
            f"{purpose} needs the subcircuit of every gate, and the circuit's file lacks marks "
            f"for {circuit.counts(UNMARKED)['gates']:,} of them. Put a mark such as "
            f"'// qspcap: {part}' above each subcircuit, or do without it"
        )


def hides_selects(circuit: Circuit) -> bool:
    """Whether unmarked gates may hold a SELECT, which joins `tgt` to the other registers."""
    gates = (gate for block in circuit.blocks if block.part == UNMARKED for gate in block.gates)
    return any(joins_tgt(gate, circuit.layout) for gate in gates)


def joins_tgt(gate: Gate, layout: Layout) -> bool:
    """Whether a gate acts on both `tgt` and another register, as only those of SELECT do."""
    return min(gate.qubits) < layout.targets <= max(gate.qubits)
