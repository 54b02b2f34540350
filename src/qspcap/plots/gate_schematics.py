"""Diagrams with a wire for each qubit and a symbol for each gate (the paper's Appendix A.3)."""

import math
from collections.abc import Sequence

from qspcap.circuit.gate_sets import relative_toffoli
from qspcap.circuit.gates import ROTATIONS, SHAPES, Gate
from qspcap.circuit.model import Layout
from qspcap.plots.schematic import KET_0, Box, Schematic, Symbol, Wire

# From top to bottom, so that control flows down the page.
_REGISTER_ORDER = ("phs", "ctl", "anc", "tgt")
# Any other gate on one qubit is labelled with its name in capitals.
_LABELS = {"rx": "$R_x$", "ry": "$R_y$", "rz": "$R_z$", "sdg": "S†", "tdg": "T†"}
_NAMED_ANGLES = {math.pi / 2: "π/2", -math.pi / 2: "−π/2"}


def gate_box(step: Gate, wire: int, angle: str = "") -> Box:
    """Return the box of a gate on one qubit. A rotation shows `angle`, or else its own angle."""
    if step.name in ROTATIONS and not angle:
        in_radians = f"{step.angle:z.2f}".replace("-", "−")
        angle = _NAMED_ANGLES.get(step.angle, in_radians)
    return Box(_LABELS.get(step.name, step.name.upper()), top=wire, bottom=wire, angle=angle)


def subcircuit_schematic(
    layout: Layout, gates: Sequence[Gate], *, ctl_start: str = "", phs_angles: Sequence[str] = ()
) -> Schematic:
    """Show these gates on the qubits that they use.

    Args:
        layout: Names the qubits.
        gates: A subcircuit that leaves its ancillas in 0, as it finds them.
        ctl_start: The state in which each qubit of `ctl` starts, if it is fixed.
        phs_angles: What to write for the angle of each rotation of `phs`, in turn.
    """
    used = {qubit for step in gates for qubit in step.qubits}
    in_order = [qubit for name in _REGISTER_ORDER for qubit in layout.registers[name]]
    qubits = [qubit for qubit in in_order if qubit in used]
    wire_of = {qubit: wire for wire, qubit in enumerate(qubits)}

    angles = iter(phs_angles)
    symbols: list[Symbol] = []
    for step in gates:
        *controls, target = (wire_of[qubit] for qubit in step.qubits)
        register = layout.register(step.qubits[-1])
        if register == "tgt" and controls:
            _add_pauli_factor(symbols, step, tuple(controls), target)
        elif register == "phs" and step.name in ROTATIONS:
            symbols.append(Symbol(boxes=(gate_box(step, target, next(angles, "")),)))
        else:
            symbols.append(_gate_symbol(step, tuple(controls), target))

    wires = [_qubit_wire(layout, qubit, ctl_start) for qubit in qubits]
    return Schematic(wires, symbols)


def toffoli_schematic(qubits: int) -> Schematic:
    """Show a Toffoli on three or four qubits, and the relative-phase circuit that replaces it."""
    target = qubits - 1
    wires = [Wire(f"control {number + 1}") for number in range(target)]
    symbols = [
        Symbol(flips=(target,), controls=tuple(range(target))),
        Symbol(boxes=(Box("≃", top=0, bottom=target, framed=False),)),
    ]
    for step in relative_toffoli(*range(qubits)):
        symbols.append(_gate_symbol(step, step.qubits[:-1], step.qubits[-1]))
    note = "≃ means equal up to a phase that depends on the input."
    return Schematic([*wires, Wire("target")], symbols, note)


def _qubit_wire(layout: Layout, qubit: int, ctl_start: str) -> Wire:
    register = layout.register(qubit)
    if register == "phs":
        return Wire("phs")
    name = f"{register}$_{{{layout.registers[register].index(qubit)}}}$"
    if register == "anc":
        return Wire(name, start=KET_0, end=KET_0)
    return Wire(name, start=ctl_start if register == "ctl" else "")


def _gate_symbol(step: Gate, controls: tuple[int, ...], target: int) -> Symbol:
    if not controls:
        return Symbol(boxes=(gate_box(step, target),))
    if step.name == "cz":
        return Symbol(controls=(*controls, target))
    if step.name == "cy":
        return Symbol(boxes=(Box("Y", top=target, bottom=target),), controls=controls)
    return Symbol(flips=(target,), controls=controls)


def _add_pauli_factor(
    symbols: list[Symbol], step: Gate, controls: tuple[int, ...], target: int
) -> None:
    """Add a controlled Pauli on `tgt` as a lettered box.

    It joins the boxes just before it if they have the same controls, so that a term of the
    Hamiltonian reads as one column.
    """
    boxes: tuple[Box, ...] = (Box(SHAPES[step.name].axis.upper(), top=target, bottom=target),)
    if symbols and symbols[-1].controls == controls:
        taken = [box.top for box in symbols[-1].boxes]
        if taken and target not in taken:
            boxes = symbols.pop().boxes + boxes
    symbols.append(Symbol(boxes=boxes, controls=controls))
