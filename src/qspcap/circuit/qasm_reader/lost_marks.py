"""Noticing that some of a file's subcircuit marks have been lost.

A lost mark leaves its gates in the block above, which then holds gates that are typical of another
subcircuit. But so may a block that was edited on purpose. The order of the marks tells the two
apart, since an edit leaves it regular and a loss does not. Only the loss of whole queries' marks
can leave it regular, and the block above then holds several other subcircuits.
"""

from collections.abc import Sequence
from functools import cache

from qspcap.circuit.gates import Gate, Gates
from qspcap.circuit.model import PARTS, Block, Layout
from qspcap.circuit.qasm_unmarked import UNMARKED, phases_frame_selects


def without_doubtful_marks(blocks: Sequence[Block], layout: Layout) -> list[Block]:
    """Return the blocks, with any that seems to have taken in another subcircuit as unmarked."""
    parts = [block.part for block in blocks if block.gates and not block.echo]
    most_strangers = 1 if _is_regular([part for part in parts if part != UNMARKED]) else 0

    echoes = {block.gates for block in blocks if block.echo and block.gates}

    @cache
    def checked(block: Block) -> Block:
        if block.part == UNMARKED:
            return block
        strangers = {_stranger(gate, block, layout) for gate in set(block.gates)} - {None}
        # An echo has no place in the order of the marks, and is known by its gates alone.
        if len(strangers) > most_strangers or any(_ends_in(echo, block) for echo in echoes):
            return Block(UNMARKED, block.gates)
        return block

    return [checked(block) for block in blocks]


def _ends_in(echo: Gates, block: Block) -> bool:
    """Whether a block ends in this echo. A single Z is too common to tell by."""
    return 1 < len(echo) < len(block.gates) and block.gates[-len(echo) :] == echo


def _is_regular(parts: list[str]) -> bool:
    """Whether the marks are like those of a whole circuit, which read the same from either end."""
    has_every_part = set(parts) == set(PARTS)
    is_even = parts.count("select") % 2 == 0
    return has_every_part and is_even and phases_frame_selects(parts) and parts == parts[::-1]


def _stranger(gate: Gate, block: Block, layout: Layout) -> str | None:
    """If such a block is never built with this gate, the subcircuit that it is typical of."""
    registers = {layout.register(qubit) for qubit in gate.qubits}
    if "tgt" in registers:
        typical_of = "select" if len(registers) > 1 else block.part
    elif registers == {"phs"} and gate.name in ("rx", "ry", "rz", "h"):
        typical_of = "phase"
    elif registers == {"ctl"} and (gate.name in ("ry", "h") or block.part == "phase"):
        typical_of = "prepare"
    elif len(gate.qubits) > 1 and registers != {"ctl"} and block.part in ("prepare", "phase"):
        typical_of = "reflection"
    else:
        typical_of = block.part
    # An echo is only a layer of Z gates.
    if typical_of != block.part or (block.echo and gate.name != "z"):
        return typical_of
    return None
