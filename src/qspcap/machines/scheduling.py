"""Where a machine's errors fall in a circuit that has been compiled for it.

Its gates and SWAPs err wherever they are. Its qubits relax while they wait, which is found from the
schedule in `circuit/timeline.py`. On ions, every qubit also errs in each layer of two-qubit gates.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import repeat

from qspcap.circuit.gate_sets import without_toffolis
from qspcap.circuit.model import Circuit
from qspcap.circuit.native.pairs import Synthesis
from qspcap.circuit.native.turns import Turn, count_pulses
from qspcap.circuit.options import Options
from qspcap.circuit.synthesis import synthesized, with_exact_rotations
from qspcap.circuit.timeline import Span, Timing, duration, timings_backward
from qspcap.machines.compiling import SPARE, Compiled, MachineStep, compile_circuit
from qspcap.noise.exposure import Cause, Exposure, Place, ScheduledBlock, exposures_of
from qspcap.noise.hardware import Hardware
from qspcap.noise.idling import GROUNDS, UPRIGHT, Idling
from qspcap.noise.native_gates import NativeGates
from qspcap.values import rounded

_PS_PER_NS = 1000
# Each distinct rate costs the sampler time, so amounts are rounded to so many significant digits.
# That moves one by at most 5%, and their sum by far less.
_DIGITS = 2
# The weights of gates, and a product formula's few amounts, repeat and do not average out.
_FINE_DIGITS = 3
# Of a gate's 15 faults, 12 strike any one qubit. That is so many times its half of the rate.
_ALONE = 2 * 12 / 15


def on_hardware(circuit: Circuit, hardware: Hardware) -> Circuit:
    """Return the circuit in the machine's gate set and with its exposures found, as needed.

    A circuit that has been through this is returned as it is, and so is any on the paper's device.
    """
    if any(isinstance(block, ScheduledBlock) and block.exposures for block in circuit.blocks):
        return circuit
    circuit = in_gate_set(circuit, hardware)
    if circuit.order and hardware.needs_compiling:
        circuit = _scheduled(compile_circuit(circuit, hardware), hardware)
    return _with_readout(circuit) if hardware.readout else circuit


def in_gate_set(circuit: Circuit, hardware: Hardware) -> Circuit:
    """Write out any Toffolis and rotations that the machine lacks, at the default precision."""
    if hardware.gate_set != "toffoli":
        circuit = without_toffolis(circuit)
    if hardware.is_logical:
        circuit = with_exact_rotations(circuit)
    return synthesized(circuit, Options(gate_set=hardware.gate_set))


def two_qubit_depth(compiled: Compiled) -> int:
    """The number of layers of the machine's two-qubit gates."""
    return duration(_layers(compiled), compiled.order, compiled.width)


def _layers(compiled: Compiled) -> list[tuple[Span, ...]]:
    return [
        tuple(Span(step.places, len(step.gates.gates)) for step in steps if step.gates)
        for _, steps in compiled.blocks
    ]


def _times(
    compiled: Compiled, idling: Idling, native: NativeGates | None
) -> list[tuple[Span, ...]]:
    """Each step's length in picoseconds. Rotations about Z take none."""
    pulse_time = round(idling.time_1q_ns * _PS_PER_NS)
    gate_time = round(idling.time_2q_ns * _PS_PER_NS)

    @cache
    def length(gates: Synthesis | None) -> int:
        if gates is None:
            return 0
        between = _pulses_between(gates, native.one_qubit) if native else []
        return gate_time * len(gates.gates) + pulse_time * sum(map(max, between))

    leads = cache(lambda pulses: tuple(pulse_time * count for count in pulses))
    return [
        tuple(Span(step.places, length(step.gates), leads(step.pulses)) for step in steps)
        for _, steps in compiled.blocks
    ]


def _pulses_between(gates: Synthesis, pulse: str) -> list[tuple[int, int]]:
    return [
        (count_pulses(one, pulse), count_pulses(other, pulse)) for one, other in gates.turns[1:-1]
    ]


def _qubits_in_use(circuit: Circuit) -> set[int]:
    return {qubit for block in circuit.blocks for gate in block.gates for qubit in gate.qubits}


def _scheduled(compiled: Compiled, hardware: Hardware) -> Circuit:
    """Give each use of a block its exposures. Uses that have the same are one block."""
    circuit, order, native = compiled.circuit, compiled.order, hardware.native
    digits = _DIGITS if circuit.layout.is_post_selected else _FINE_DIGITS
    in_use = _qubits_in_use(circuit)

    timings: Iterator[Timing | None] = repeat(None)
    if hardware.idling:
        timings = timings_backward(_times(compiled, hardware.idling, native), order, compiled.width)
    layers: Iterator[int] = repeat(0)
    if native and native.transport:
        layers = (one.length for one in timings_backward(_layers(compiled), order, compiled.width))

    @cache
    def of_gates(number: int) -> tuple[Exposure, ...]:
        steps = compiled.blocks[number][1]
        return tuple(_of_gates(steps, native, len(in_use)) if native else _of_cnot_swaps(steps))

    blocks: dict[object, tuple[int, ScheduledBlock]] = {}

    @cache
    def variant(number: int, timing: Timing | None, layers: int) -> int:
        block, steps = compiled.blocks[number]
        timed = (
            *(_of_waits(steps, timing, digits, is_turned=bool(native)) if timing else ()),
            *(_of_transport(steps, layers, in_use, digits) if layers else ()),
        )
        scheduled = ScheduledBlock(block.part, block.gates, block.echo, of_gates(number) + timed)
        return blocks.setdefault((number, timed), (len(blocks), scheduled))[0]

    backward = list(map(variant, reversed(order), timings, layers))
    distinct = tuple(block for _, block in blocks.values())
    return replace(circuit, blocks=distinct, order=tuple(reversed(backward)))


# Most slots have one of a few amounts. The size is a round choice.
@lru_cache(maxsize=4096)
def _rounded(amount: float, digits: int) -> float:
    return rounded(amount, digits)


def _places(gates: Sequence[int], step: MachineStep) -> list[Place]:
    return [Place(*place) for place in zip(gates, step.qubits, strict=True) if place[1] != SPARE]


def _of_cnot_swaps(steps: Sequence[MachineStep]) -> Iterator[Exposure]:
    """A noise file's SWAPs err on each slot of each CNOT."""
    for step in steps:
        if step.gates and step.unswapped:
            cnots = len(step.gates.gates) - len(step.unswapped.gates)
            yield from (Exposure(Cause.SWAPS, (one,), cnots) for one in _places(step.after, step))


def _of_gates(steps: Sequence[MachineStep], native: NativeGates, width: int) -> Iterator[Exposure]:
    """The errors of the machine's own gates, in a circuit of so many qubits."""
    crowding = native.layered_weight(width)
    weight = cache(lambda gates: crowding * sum(map(native.weight, gates.gates)))
    included = int(native.includes_pulses)

    @cache
    def pulses_inside(gates: Synthesis) -> list[int]:
        between = _pulses_between(gates, native.one_qubit)
        return [sum(max(0, pulses[wire] - included) for pulses in between) for wire in (0, 1)]

    for step in steps:
        gates = step.gates if step.gates and step.gates.gates else None
        for wire, qubit in enumerate(step.qubits):
            leading = step.pulses[wire] - (included if gates else 0)
            if leading > 0 and qubit != SPARE:
                yield Exposure(Cause.PULSES, (Place(step.before[wire], qubit),), leading)
            if gates and (inside := pulses_inside(gates)[wire]) and qubit != SPARE:
                yield Exposure(Cause.PULSES, (Place(step.after[wire], qubit),), inside)
        if gates and (places := tuple(_places(step.after, step))):
            whole = weight(gates) * (_ALONE if len(places) == 1 else 1)
            own = min(whole, weight(step.unswapped or gates))
            if own:
                yield Exposure(Cause.GATES, places, _rounded(own, _FINE_DIGITS))
            if whole > own:
                yield Exposure(Cause.SWAPS, places, _rounded(whole - own, _FINE_DIGITS))


def _of_waits(
    steps: Sequence[MachineStep], timing: Timing, digits: int, *, is_turned: bool
) -> Iterator[Exposure]:
    """A qubit waits straight after a two-qubit gate, before the turn that completes it."""
    for number, place, picoseconds in timing.waits:
        step = steps[number]
        wire = step.places.index(place)
        moved = 1 - wire if step.unswapped else wire
        if step.qubits[moved] != SPARE:
            gates = step.gates if is_turned and step.gates and step.gates.gates else None
            yield Exposure(
                Cause.WAITING,
                (Place(step.after[moved], step.qubits[moved]),),
                _rounded(picoseconds / _PS_PER_NS, digits),
                _ground(gates.turns[-1][wire]) if gates else UPRIGHT,
            )


@lru_cache(maxsize=4096)
def _ground(turn: Turn) -> str:
    """The direction nearest to that in which a turn leaves the state 0."""

    def overlap(ground: str) -> float:
        zero, one = GROUNDS[ground]
        return abs(zero.conjugate() * turn[0] + one.conjugate() * turn[2])

    return max(GROUNDS, key=overlap)


def _of_transport(
    steps: Sequence[MachineStep], layers: int, qubits: set[int], digits: int
) -> Iterator[Exposure]:
    """Every qubit is carried for all of a block's layers. They are spread over its steps there."""
    places = defaultdict(list)
    for step in steps:
        for place in _places(step.after, step) if step.gates else ():
            places[place.qubit].append(place)
    for qubit in sorted(qubits):
        own = places[qubit] or [Place(0, qubit)]
        share = _rounded(layers / len(own), digits)
        yield from (Exposure(Cause.TRANSPORT, (place,), share) for place in own)


def _with_readout(circuit: Circuit) -> Circuit:
    """Measure each post-selected qubit at the end of the last block in which it can err."""
    unmeasured = {qubit for qubit in _qubits_in_use(circuit) if qubit >= circuit.layout.targets}
    blocks, order = list(circuit.blocks), list(circuit.order)
    for position in reversed(range(len(order))):
        if not unmeasured:
            break
        block = blocks[order[position]]
        exposures = exposures_of(block)
        touched = {qubit for gate in block.gates for qubit in gate.qubits}
        touched |= {qubit for exposure in exposures for _, qubit in exposure.places}
        if places := [Place(len(block.gates) - 1, qubit) for qubit in sorted(unmeasured & touched)]:
            exposures += tuple(Exposure(Cause.READOUT, (place,), 1) for place in places)
            order[position] = len(blocks)
            blocks.append(ScheduledBlock(block.part, block.gates, block.echo, exposures))
            unmeasured -= touched
    return replace(circuit, blocks=tuple(blocks), order=tuple(order))
