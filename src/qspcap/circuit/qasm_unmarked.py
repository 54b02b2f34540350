"""Gates whose subcircuit is unknown, because a QASM file has lost its marks.

They can be run like any others. But whatever depends on their subcircuit cannot be done.
"""

from collections.abc import Sequence

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError

# The `part` of a block of such gates.
UNMARKED = "unmarked"


def has_unmarked_gates(circuit: Circuit) -> bool:
    """Whether the subcircuit of any gate is unknown."""
    return any(block.part == UNMARKED for block in circuit.blocks)


def require_marks(circuit: Circuit, purpose: str) -> None:
    """Raise InputError if any gate is unmarked. `purpose` names what needs the marks."""
    if has_unmarked_gates(circuit):
        raise InputError(
            f"{purpose} needs the subcircuit of every gate, and the circuit's file lacks marks "
            f"for {circuit.counts(UNMARKED)['gates']:,} of them. Put a mark such as "
            "'// qspcap: select' above each subcircuit, or do without it"
        )


def hides_selects(circuit: Circuit) -> bool:
    """Whether unmarked gates may hold a SELECT, which joins `tgt` to the other registers."""
    targets = circuit.layout.targets
    gates = (gate for block in circuit.blocks if block.part == UNMARKED for gate in block.gates)
    return any(min(gate.qubits) < targets <= max(gate.qubits) for gate in gates)


def phases_frame_selects(parts: Sequence[str]) -> bool:
    """Whether there is one phase before each SELECT and one after the last, as QSP has."""
    queries = [part for part in parts if part in ("phase", "select")]
    return len(queries) > 1 and queries == ["phase", "select"] * (len(queries) // 2) + ["phase"]


def known_depth(circuit: Circuit) -> int | None:
    """The circuit's depth, or None if its marks may not count its SELECTs rightly."""
    parts = [block.part for block in circuit.sequence() if not block.echo]
    return circuit.depth if phases_frame_selects(parts) and not hides_selects(circuit) else None
