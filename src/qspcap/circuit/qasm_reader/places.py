"""A circuit on a machine's qubits, taken back to its own registers.

Its `start` marks say where each qubit begins, and a `swapped` mark follows the gates by which two
change places. Those gates are multiplied together, and what is left of them without the SWAP is
kept. The result is the circuit before routing, which a machine will route again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from qspcap.circuit.gates import Gate, Gates
from qspcap.circuit.model import REGISTERS, Block, Layout
from qspcap.circuit.native.pairs import synthesize, write_gates
from qspcap.circuit.qasm_reader.marks import Marks
from qspcap.circuit.qasm_reader.registers import Register, layout_of
from qspcap.circuit.qasm_reader.source import SWAPPED
from qspcap.errors import InputError

# A round choice, as large as any machine that a circuit is written for.
_MOST_PLACES = 5000

Places = tuple[int, ...]


def placed_layout(marks: Marks, registers: Sequence[Register]) -> Layout:
    """The registers that the marks place, once the marks are found to suit the file."""
    start, finish = marks.places.get("start", {}), marks.places.get("finish", {})
    sizes = {name: len(places) for name, places in start.items()}
    if sizes != {name: len(places) for name, places in finish.items()}:
        raise InputError("its start and finish marks do not list the same registers and sizes")
    if [register.name for register in registers] != ["q"] or registers[0].size > _MOST_PLACES:
        raise InputError(f"start marks go with one register, q, of at most {_MOST_PLACES:,} qubits")
    places = _in_order(start)
    if len(set(places)) < len(places) or max(places) >= registers[0].size:
        raise InputError("its start marks must list different qubits of q")
    if not marks.has_end:
        raise InputError("it has no '// qspcap: end' mark, so it may have been cut short")
    return layout_of(sizes)


def _in_order(places: Mapping[str, list[int]]) -> Places:
    return tuple(place for name in REGISTERS for place in places.get(name, ()))


def unmeasured_places(marks: Marks, measured: set[int]) -> list[str]:
    """Name the post-selected qubits that are not measured where they finish."""
    selected = {
        f"{name}[{index}]": place
        for name, places in marks.places["finish"].items()
        for index, place in enumerate(places)
        if name != "tgt"
    }
    if selected and measured.isdisjoint(selected.values()):
        raise InputError("it measures none of ctl, phs and anc: measure them where they finish")
    return [name for name, place in selected.items() if place not in measured]


def unplaced(blocks: Sequence[Block], marks: Marks) -> list[Block]:
    """The blocks on the circuit's own qubits, without their SWAPs."""

    @cache
    def taken_back(block: Block, start: Places) -> tuple[Block, Places]:
        gates, end = _without_swaps(block.gates, start)
        return replace(block, gates=gates), end

    places = _in_order(marks.places["start"])
    taken = []
    for block in blocks:
        own, places = taken_back(block, places)
        taken.append(own)
    if places != _in_order(marks.places["finish"]):
        raise InputError("its swapped marks do not take the qubits to where its finish marks say")
    return taken


def _without_swaps(gates: Gates, start: Places) -> tuple[Gates, Places]:
    qubit_at = {place: qubit for qubit, place in enumerate(start)}
    # The gates on the machine's qubits since the last mark, and the earlier ones on our own.
    held: list[Gate] = []
    own: list[Gate] = []

    def release() -> None:
        for gate in held:
            if all(place in qubit_at for place in gate.qubits):
                own.append(gate._replace(qubits=tuple(qubit_at[place] for place in gate.qubits)))
            elif len(gate.qubits) > 1:
                raise InputError(
                    f"a gate joins q{list(gate.qubits)}, of which one holds none of the circuit's "
                    "qubits. Only a SWAP may do that, with its swapped mark just after it"
                )
        held.clear()

    for gate in gates:
        if gate.name != SWAPPED:
            held.append(gate)
            continue
        pair, run = gate.qubits, []
        while held and set(held[-1].qubits) <= set(pair):
            last = held.pop()
            run.append(Gate(last.name, tuple(map(pair.index, last.qubits)), last.angle))
        rest = synthesize(tuple(reversed(run)), "cx", then_swap=True)
        held += write_gates(rest.turns, rest.gates, pair, "rx")[0]
        release()
        moved = {new: qubit_at.pop(old) for old, new in (pair, pair[::-1]) if old in qubit_at}
        qubit_at |= moved
    release()
    return tuple(own), tuple(sorted(qubit_at, key=qubit_at.__getitem__))
