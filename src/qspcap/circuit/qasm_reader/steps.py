"""The marks of a product formula: that they suit the registers, and how many steps they show.

A file of QSP shows by its measurements that it is whole, and by its gates where marks were lost.
A product formula shows neither, and so it relies on its `depth` and `end` marks.
"""

from collections.abc import Iterable, Sequence

from qspcap.circuit.model import PARTS, STEP, Block, Layout
from qspcap.circuit.qasm_reader.marks import Marks
from qspcap.circuit.qasm_reader.source import LineError, Passage
from qspcap.circuit.qasm_unmarked import UNMARKED
from qspcap.errors import InputError


def require_fitting_marks(passages: Iterable[Passage], layout: Layout) -> None:
    """Refuse a mark of QSP in a file that has `tgt` alone, and a step in any other."""
    for _, label, line in passages:
        if label.part in PARTS and not layout.is_post_selected:
            raise LineError(
                line,
                f"the {label.part} mark is one of QSP, so the file must declare the registers tgt "
                "and phs, with one qubit in phs",
            )
        if label.part == STEP and layout.is_post_selected:
            raise LineError(
                line,
                "the step mark is one of a product formula, which has tgt alone: "
                "delete the other registers, or the step marks",
            )


def count_steps(blocks: Sequence[Block], marks: Marks) -> tuple[int | None, list[str]]:
    """Return the number of steps, or None if that is in doubt, and any note on the doubt.

    Raises:
        InputError: If the file seems to have been cut short.
    """
    parts = [block.part for block in blocks if block.gates and not block.echo]
    steps = parts.count(STEP)
    if not marks.has_end and not any(block.gates for block in blocks):
        raise InputError("it has no gates, so it may have been cut short")
    # With no step marks, the marks at the top may have been pasted over another program's gates.
    if not marks.has_end and marks.steps is not None and steps:
        raise InputError(
            "it has no '// qspcap: end' mark, so it may have been cut short. "
            "If it is whole, add that line at its end"
        )
    if UNMARKED in parts:
        return None, []
    if marks.complete or marks.steps in (None, steps):
        return steps, []
    note = (
        f"the depth is unknown: its mark says {marks.steps:,}, but {steps:,} step(s) are marked. "
        "If that is as you mean it, delete the depth mark"
    )
    return None, [note]
