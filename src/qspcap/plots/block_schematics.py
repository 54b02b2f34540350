"""Diagrams with a wire for each register and a box for each subcircuit (the paper's §2 and §3.2).

The circuits come from `assemble.outline`, in which every phase is 1. What a construction does to
a phase, such as negating it, can then be read from the angle of the gate and written in symbols.
They must not have been through the peephole pass, which cancels parts of neighbouring blocks.
"""

import math
from collections.abc import Sequence

from qspcap.circuit.gates import ROTATIONS, gate
from qspcap.circuit.model import Block, Circuit
from qspcap.circuit.unitary import unitary_qsp
from qspcap.plots.gate_schematics import gate_box
from qspcap.plots.schematic import KET_0, Box, Schematic, Symbol, Wire

_PHS, _CTL, _TGT = range(3)
_PHS_WIRE = Wire("phs")
_CTL_WIRE = Wire("ctl", size="$d$")
_TGT_WIRE = Wire("tgt", size="$n$")
# What is added to a phase, by its number of quarter turns.
_SHIFTS = ("", r"{+}\pi/2", r"{+}\pi", r"{-}\pi/2")


def unitary_schematic(depth: int, *, whole: bool) -> Schematic:
    """Show QSP for a unitary signal U (§2.1): the whole circuit, or its first query."""
    # A CZ holds the place of each query, and is drawn as a controlled U or U†.
    gates = unitary_qsp([gate("cz", 1, 0)], 1, [1.0] * (depth + 1))
    if not whole:
        gates = gates[:3]  # a query and the rotation on each side of it
    wires = [_PHS_WIRE, _TGT_WIRE]
    tgt = wires.index(_TGT_WIRE)
    symbols = []
    queries = 0
    for step in gates:
        if step.name == "cz":
            label = r"$U^\dagger$" if queries % 2 else "$U$"
            symbols.append(Symbol(boxes=(Box(label, top=tgt, bottom=tgt),), controls=(_PHS,)))
            queries += 1
        else:
            angle = _angle_in_symbols(step.angle, r"\phi", queries)
            symbols.append(Symbol(boxes=(gate_box(step, _PHS, angle),)))
    return Schematic(_post_selected(wires) if whole else wires, symbols)


def block_schematic(circuit: Circuit, queries: range | None = None) -> Schematic:
    """Show a whole circuit, or some of its queries with the rotations of `phs` around them."""
    blocks = list(circuit.sequence())
    wires = [_PHS_WIRE, _CTL_WIRE, _TGT_WIRE]
    if queries is None:
        shown = range(len(blocks))
        wires = _post_selected(wires)
    else:
        phases = [place for place, block in enumerate(blocks) if block.part == "phase"]
        shown = range(phases[queries.start], phases[queries.stop] + 1)
    symbols = [symbol for place in shown for symbol in _symbols(blocks, place, circuit.layout.phs)]

    state = "1" if starts_from_ones(blocks) else "0"
    projector = rf"|{state}\ldots{state}\rangle\langle{state}\ldots{state}|"
    note = rf"REFLECT $=I-2\,{projector}$. Ancillas are not shown."
    if any(box.label.startswith("PREP′") for symbol in symbols for box in symbol.boxes):
        note += " PREP′ is PREP with its angles negated."
    return Schematic(wires, symbols, note)


def phase_angles(blocks: Sequence[Block], place: int) -> list[str]:
    """Write the angle of each gate of the block at this place, which is a rotation of `phs`.

    The paper's construction has one phase φ there. The lean one has a θ about Y and a φ about Z.
    """
    number = sum(block.part == "phase" for block in blocks[:place])
    has_two_angles = any(step.name == "rz" for step in blocks[0].gates)
    angles = []
    for step in blocks[place].gates:
        letter = r"\theta" if has_two_angles and step.name == "ry" else r"\phi"
        is_rotation = step.name in ROTATIONS
        angles.append(_angle_in_symbols(step.angle, letter, number) if is_rotation else "")
    return angles


def is_pauli_layer(block: Block) -> bool:
    """Say whether a block is only a Z on each qubit of `ctl` (an echo), or an X on each."""
    return block.echo or _is_x_layer(block)


def starts_from_ones(blocks: Sequence[Block]) -> bool:
    """Say whether `ctl` is first flipped to all ones, on which PREPARE and the reflection work."""
    return any(map(_is_x_layer, blocks))


def reflects(block: Block, phs: int) -> bool:
    """Say whether a block holds a reflection's CZ, and not only its tree of Toffolis."""
    return block.part == "reflection" and _uses(block, phs)


def _is_x_layer(block: Block) -> bool:
    return block.part == "prepare" and all(step.name == "x" for step in block.gates)


def _uses(block: Block, qubit: int) -> bool:
    return any(qubit in step.qubits for step in block.gates)


def _post_selected(wires: list[Wire]) -> list[Wire]:
    """Start `tgt`, the last wire, in |ψ⟩. The others start in 0 and must be measured as 0."""
    *others, tgt = wires
    others = [wire._replace(start=KET_0, end=r"$\langle 0|$") for wire in others]
    return [*others, tgt._replace(start=r"$|\psi\rangle$")]


def _angle_in_symbols(angle: float, letter: str, number: int) -> str:
    """Write an angle in terms of the phase from which it was made, given that the phase was 1."""
    name = f"{letter}_{{{number}}}"
    for sign, phase in (("", 1.0), ("{-}", -1.0)):
        quarter_turns = (angle - phase) / (math.pi / 2)
        if math.isclose(quarter_turns, round(quarter_turns), abs_tol=1e-9):
            return f"${sign}{name}{_SHIFTS[round(quarter_turns) % 4]}$"
    return f"$f({name})$"


def _symbols(blocks: Sequence[Block], place: int, phs: int) -> list[Symbol]:
    """Return what stands for the block at this place."""
    block = blocks[place]
    if block.part == "phase":
        angled = zip(block.gates, phase_angles(blocks, place), strict=True)
        return [Symbol(boxes=(gate_box(step, _PHS, angle),)) for step, angle in angled]
    if is_pauli_layer(block):
        label = rf"$\mathrm{{{block.gates[0].name.upper()}}}^{{\otimes d}}$"
        return [Symbol(boxes=(Box(label, top=_CTL, bottom=_CTL),))]
    if block.part == "prepare":
        return [Symbol(boxes=(Box(_prepare_label(blocks, place), top=_CTL, bottom=_CTL),))]
    if block.part == "select":
        controls = (_PHS,) if _uses(block, phs) else ()
        return [Symbol(boxes=(Box("SELECT", top=_CTL, bottom=_TGT),), controls=controls)]

    # Computing or clearing the tree is part of the reflection beside it, and gets no box.
    if not reflects(block, phs):
        return []
    boxes = (Box("REFLECT", top=_CTL, bottom=_CTL),)
    # A Z beside the CZ reflects whatever `phs` holds, so that the two act where `phs` is 0.
    if any(step.name == "z" for step in block.gates):
        return [Symbol(boxes=boxes, open_controls=(_PHS,))]
    return [Symbol(boxes=boxes, controls=(_PHS,))]


def _prepare_label(blocks: Sequence[Block], place: int) -> str:
    """PREPARE and its inverse alternate. Beside its own echo, either has its angles negated."""
    earlier = sum(block.part == "prepare" and not is_pauli_layer(block) for block in blocks[:place])
    dagger = "†" if earlier % 2 else ""
    neighbours = blocks[place - 1 : place + 2]
    prime = "′" if any(block.echo and block.part == "prepare" for block in neighbours) else ""
    return f"PREP{prime}{dagger}"
