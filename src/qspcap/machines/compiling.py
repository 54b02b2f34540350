"""Any circuit as a machine runs it: on its qubits, with its SWAPs, and in its own gates.

This is the one step that both scoring and export start from. Each run of gates on a pair of qubits,
and each SWAP, is written in the machine's two-qubit gates. The one-qubit gates between two runs are
multiplied into one turn. That stops at the end of a block, so that blocks still repeat.

A noise file names no gates. Its machine runs the circuit's own, and a SWAP in three CNOTs.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from qspcap.circuit.gate_sets import without_toffolis
from qspcap.circuit.gates import Gates, is_pulse
from qspcap.circuit.model import Block, Circuit
from qspcap.circuit.native.pairs import Synthesis, synthesize
from qspcap.circuit.native.runs import Gathered, gather
from qspcap.circuit.native.turns import NO_TURN, Turn, count_pulses, followed_by, turn_of
from qspcap.machines.routing import Moves, Pair, Places, route
from qspcap.noise.coupling import machine_edges
from qspcap.noise.hardware import Hardware
from qspcap.noise.native_gates import NativeGates


class MachineStep(NamedTuple):
    """A turn of each of two qubits and then gates on the pair, or else one qubit's last turn.

    Attributes:
        qubits: The circuit's qubits. A SWAP may have a spare of the machine, which is numbered -1.
        places: The machine's qubits that they are on.
        turns: The turn of each.
        pulses: The number of pulses in each turn.
        before: For each, the number of the block's gate that comes just before the step.
        after: Likewise the last that the step stands for.
        gates: The two-qubit gates and the turns between them. The turn before the first is part of
            `turns`, and that after the last is part of the next step's.
        unswapped: If the step ends with its qubits exchanged, the gates that it would need if not.
    """

    qubits: tuple[int, ...]
    places: tuple[int, ...]
    turns: tuple[Turn, ...]
    pulses: tuple[int, ...]
    before: tuple[int, ...]
    after: tuple[int, ...]
    gates: Synthesis | None = None
    unswapped: Synthesis | None = None


class Compiled(NamedTuple):
    """A circuit on a machine.

    Attributes:
        circuit: The circuit, with any Toffolis written out.
        blocks: The distinct blocks of the circuit, once for each way that they are routed.
        order: Indices into `blocks`.
        start: The machine's qubit for each of the circuit's, at the start.
        end: The same at the end.
    """

    circuit: Circuit
    blocks: list[tuple[Block, list[MachineStep]]]
    order: list[int]
    start: Places
    end: Places

    @property
    def places_in_use(self) -> set[int]:
        """The machine's qubits that hold one of the circuit's at any time."""
        used = (place for _, steps in self.blocks for step in steps for place in step.places)
        return {*self.start, *used}

    @property
    def width(self) -> int:
        """One more than the highest of those."""
        return 1 + max(self.places_in_use)


SPARE = -1
# What a machine with no gates of its own is taken to have.
_CNOTS = NativeGates(two_qubit="cx", one_qubit="rx")


def compile_circuit(circuit: Circuit, hardware: Hardware) -> Compiled:
    """Lower, route and rewrite a circuit."""
    circuit = without_toffolis(circuit)
    qubits, routing = circuit.layout.qubits, hardware.routing
    # No error decides how gates are written, so the blocks serve for all scales of one machine.
    native = hardware.native and replace(hardware.native, transport=0.0)
    machine = machine_edges(routing.coupling, routing.qubits, qubits) if routing else None
    gathered = [_gathered(block, singly=native is None) for block in circuit.blocks]
    skeletons = [tuple(run.qubits for run in each.runs) for each in gathered]
    routes = route(skeletons, circuit.order, qubits, machine)

    blocks: list[tuple[Block, list[MachineStep]]] = []
    known: dict[tuple[int, int, Places], tuple[int, Places]] = {}
    order, places = [], routes.start
    for number, moves in zip(circuit.order, routes.order, strict=True):
        key = (number, moves, places)
        if key not in known:
            block = circuit.blocks[number]
            steps, end = _steps(block, routes.distinct[moves], places, native)
            known[key] = (len(blocks), end)
            blocks.append((block, steps))
        index, places = known[key]
        order.append(index)
    return Compiled(circuit, blocks, order, routes.start, places)


# Circuits of one Hamiltonian at different depths share their blocks. The sizes are round choices.
@lru_cache(maxsize=64)
def _gathered(block: Block, *, singly: bool) -> Gathered:
    return gather(block.gates, singly=singly)


@lru_cache(maxsize=64)
def _steps(
    block: Block, moves: Moves, start: Places, native: NativeGates | None
) -> tuple[list[MachineStep], Places]:
    """A block's steps, and where it leaves the qubits."""
    runs, trailing = _gathered(block, singly=native is None)
    writer = _Writer(block.gates, start, native)
    for move, then_swap in _with_merged_swaps(moves, [run.qubits for run in runs], start):
        if isinstance(move, int):
            run = runs[move]
            for qubit, leading in zip(run.qubits, run.leading, strict=True):
                writer.turn(qubit, leading)
            first, second = (writer.places[qubit] for qubit in run.qubits)
            writer.entangle(
                (first, second), run.local_gates(block.gates), then_swap, run.inside[-1]
            )
        else:
            writer.entangle(move, (), then_swap)
    for qubit, numbers in trailing.items():
        writer.turn(qubit, numbers)
    return writer.finished(), tuple(writer.places)


def _with_merged_swaps(
    moves: Moves, pairs: Sequence[Pair], start: Places
) -> list[tuple[int | Pair, bool]]:
    """Each move, and whether it swaps. A SWAP joins a run that it follows on the same pair."""
    places = list(start)
    qubit_at = {place: qubit for qubit, place in enumerate(start)}
    merged: list[tuple[int | Pair, bool]] = []
    # By place, the index in `merged` of its latest move, if that is a run.
    latest: dict[int, int] = {}
    for move in moves:
        if isinstance(move, int):
            latest.update((places[qubit], len(merged)) for qubit in pairs[move])
            merged.append((move, False))
            continue
        index, other = (latest.pop(place, None) for place in move)
        if index is not None and index == other:
            merged[index] = (merged[index][0], True)
        else:
            merged.append((move, True))
        moved = [qubit_at.pop(place, SPARE) for place in move]
        for qubit, place in zip(moved, move[::-1], strict=True):
            if qubit != SPARE:
                places[qubit], qubit_at[place] = place, qubit
    return merged


class _Writer:
    """Makes a block's steps in order, and holds back each qubit's turn until it is needed."""

    def __init__(self, gates: Gates, start: Places, native: NativeGates | None) -> None:
        self._gates = gates
        self._is_as_built = native is None
        self._native = native or _CNOTS
        self._one_way = frozenset(self._native.one_way_pairs)
        self._without_zz = set(map(frozenset, self._native.pairs_without_zz))
        self.places = list(start)
        self._qubit_at = {place: qubit for qubit, place in enumerate(start)}
        # By place, the turn that is held back, and the number of the circuit's own pulses in it.
        self._turns: dict[int, Turn] = {}
        self._own_pulses: dict[int, int] = {}
        # By qubit, the latest of the block's gates that has been taken in.
        self._latest: dict[int, int] = {}
        self._steps: list[MachineStep] = []

    def turn(self, qubit: int, numbers: list[int]) -> None:
        """Take in some of the block's one-qubit gates."""
        place = self.places[qubit]
        for number in numbers:
            name, _, angle, _ = self._gates[number]
            self._turns[place] = followed_by(self._turns.get(place, NO_TURN), turn_of(name, angle))
            self._own_pulses[place] = self._own_pulses.get(place, 0) + is_pulse(name)
            self._latest[qubit] = number

    def entangle(
        self, places: Pair, gates: Gates, then_swap: bool, last: int | None = None
    ) -> None:
        """Add some gates on these places, as their qubits 0 and 1. `last` is the last's number."""
        native = self._native
        control = 0 if places in self._one_way else 1 if places[::-1] in self._one_way else None
        has_zz = native.zz_weight is not None and frozenset(places) not in self._without_zz
        how = (native.two_qubit, has_zz, control)
        synthesis = synthesize(gates, *how, then_swap)
        unswapped = synthesize(gates, *how, False) if then_swap else None
        step = self._step(places, synthesis.turns[0], synthesis, unswapped)
        if last is not None:
            step = step._replace(after=(last, last))
            self._latest.update(dict.fromkeys(step.qubits, last))
        self._steps.append(step)
        if synthesis.gates:
            self._turns.update(zip(places, synthesis.turns[-1], strict=True))
        if then_swap:
            for place, qubit in zip(places[::-1], step.qubits, strict=True):
                self._qubit_at[place] = qubit
                if qubit != SPARE:
                    self.places[qubit] = place

    def finished(self) -> list[MachineStep]:
        """All the steps, with the turns that were still held back."""
        return self._steps + [self._step((place,), (NO_TURN,)) for place in sorted(self._turns)]

    def _step(
        self, places: Places, more: tuple[Turn, ...], *gates: Synthesis | None
    ) -> MachineStep:
        qubits = tuple(self._qubit_at.get(place, SPARE) for place in places)
        turns = tuple(map(followed_by, (self._turns.pop(place, NO_TURN) for place in places), more))
        if self._is_as_built:
            pulses = tuple(self._own_pulses.pop(place, 0) for place in places)
        else:
            pulses = tuple(count_pulses(turn, self._native.one_qubit) for turn in turns)
        before = tuple(self._latest.get(qubit, 0) for qubit in qubits)
        return MachineStep(qubits, places, turns, pulses, before, before, *gates)
