"""What a circuit diagram shows, apart from how it is drawn: its wires, and the symbols on them.

Wires are numbered from the top. Any text may hold Matplotlib's mathematics between dollar signs.
"""

from typing import NamedTuple

KET_0 = r"$|0\rangle$"
KET_1 = r"$|1\rangle$"


class Wire(NamedTuple):
    """A horizontal line, which stands for one qubit or for a whole register.

    Attributes:
        name: Written to its left.
        start: The state in which it starts, if the diagram fixes one.
        end: Written at its right end: the state in which it is left, or a bra if it is
            post-selected.
        size: For a register, its number of qubits, written over a slash through the wire.
    """

    name: str
    start: str = ""
    end: str = ""
    size: str = ""


class Box(NamedTuple):
    """A labelled rectangle, which acts on every wire that it covers.

    Attributes:
        label: The name of the gate or subcircuit.
        top: The first wire that it covers.
        bottom: The last.
        angle: For a rotation, its angle, written under the label.
        framed: False for a sign between two circuits, which only interrupts the wires.
    """

    label: str
    top: int
    bottom: int
    angle: str = ""
    framed: bool = True


class Symbol(NamedTuple):
    """One operation, whose pieces are joined by a vertical line.

    Attributes:
        boxes: What it applies.
        flips: The wires with a ⊕, the target of a CNOT or a Toffoli.
        controls: The wires with a filled dot, which must be 1 for it to act.
        open_controls: The wires with an open dot, which must be 0.
    """

    boxes: tuple[Box, ...] = ()
    flips: tuple[int, ...] = ()
    controls: tuple[int, ...] = ()
    open_controls: tuple[int, ...] = ()

    @property
    def span(self) -> range:
        """The wires that it touches or crosses."""
        wires = [*self.flips, *self.controls, *self.open_controls]
        for box in self.boxes:
            wires += [box.top, box.bottom]
        return range(min(wires), max(wires) + 1)


class Schematic(NamedTuple):
    """A whole diagram.

    Attributes:
        wires: From top to bottom.
        symbols: In the order in which they act.
        note: A line under the diagram, which defines what the symbols alone do not.
    """

    wires: list[Wire]
    symbols: list[Symbol]
    note: str = ""
