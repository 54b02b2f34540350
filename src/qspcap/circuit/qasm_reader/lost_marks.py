"""Noticing that some of a file's subcircuit marks have been lost, and whether its depth is known.

A lost mark leaves its gates in the block above, which then holds *strangers*: gates that are
typical of another subcircuit. But so may a block that was edited on purpose. The order of the marks
tells the two apart, since an edit leaves it regular and a loss does not. Only the loss of whole
queries' marks can leave it regular, and the block above then holds an extra SELECT too.

A SELECT is known by its gates that join `tgt` to another register. Between one SELECT and the next,
a phase turns `phs` away from the Z axis.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from qspcap.circuit.gates import Gate, Gates
from qspcap.circuit.model import PARTS, Block, Layout
from qspcap.circuit.qasm_unmarked import UNMARKED, joins_tgt


def without_doubtful_marks(blocks: Sequence[Block], layout: Layout) -> list[Block]:
    """Return the blocks, with any that seems to have taken in another subcircuit as unmarked."""
    parts = [block.part for block in blocks if block.gates and not block.echo]
    is_regular = _is_regular([part for part in parts if part != UNMARKED])
    echoes = {block.gates for block in blocks if block.echo and block.gates}

    @cache
    def is_doubtful(block: Block) -> bool:
        # An echo has no place in the order of the marks, and is known by its gates alone.
        if any(_ends_in(echo, block) for echo in echoes):
            return True
        strangers = {_stranger(gate, block, layout) for gate in set(block.gates)} - {None}
        if is_regular:
            has_extra_select = _selects_in(block.gates, layout) > _marked_selects(block)
            return len(strangers) > 1 and has_extra_select
        return bool(strangers)

    unmarked = cache(lambda block: Block(UNMARKED, block.gates))
    return [unmarked(block) if is_doubtful(block) else block for block in blocks]


def known_depth(marked: Sequence[Block], checked: Sequence[Block], layout: Layout) -> int | None:
    """Count the SELECT marks, or return None if their number may not be that of the SELECTs.

    Args:
        marked: The blocks, under the marks that the file gives them.
        checked: The same blocks, with the doubtful ones unmarked.
        layout: Their registers.
    """
    for block, as_checked in set(zip(marked, checked, strict=True)):
        is_unmarked = as_checked.part == UNMARKED
        if is_unmarked and _selects_in(block.gates, layout) != _marked_selects(block):
            return None
    # Two marks in a row, with no phase among their gates, may be on the two halves of one SELECT.
    # An echo does not part them, unless it is doubtful and so may have taken in the phase.
    pairs = zip(marked, checked, strict=True)
    in_order = [block for block, as_checked in pairs if block.gates and not as_checked.echo]
    for first, second in set(pairwise(in_order)):
        are_selects = _marked_selects(first) and _marked_selects(second)
        if are_selects and _selects_in(first.gates + second.gates, layout) < 2:
            return None
    return sum(map(_marked_selects, in_order))


def _marked_selects(block: Block) -> int:
    """How many SELECTs a block's mark says that it holds, which is 1 or 0."""
    return int(block.part == "select" and not block.echo)


def _selects_in(gates: Gates, layout: Layout) -> int:
    """Count the SELECTs that some gates seem to make, whatever their mark says."""
    phs = tuple(layout.registers["phs"])
    selects = 0
    is_inside = False
    for gate in gates:
        if gate.qubits == phs and gate.name in ("rx", "ry", "h"):
            is_inside = False
        elif not is_inside and joins_tgt(gate, layout):
            is_inside = True
            selects += 1
    return selects


def _ends_in(echo: Gates, block: Block) -> bool:
    """Whether a block ends in this echo. A single Z is too common to tell by."""
    return 1 < len(echo) < len(block.gates) and block.gates[-len(echo) :] == echo


def _is_regular(parts: list[str]) -> bool:
    """Whether the marks are like those of a whole circuit, which read the same from either end."""
    has_every_part = set(parts) == set(PARTS)
    is_even = parts.count("select") % 2 == 0
    # QSP has one phase before each SELECT, and one after the last.
    queries = [part for part in parts if part in ("phase", "select")]
    alternates = queries == ["phase", "select"] * parts.count("select") + ["phase"]
    return has_every_part and is_even and alternates and parts == parts[::-1]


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
