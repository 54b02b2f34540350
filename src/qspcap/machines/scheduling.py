"""A circuit as a real machine runs it: lowered, routed and scheduled. This goes beyond the paper.

Every gate starts as late as possible, as in Qiskit's ALAP schedule, so the circuit is gone through
from its end. That also meets each qubit's waits and SWAPs just before the slot that they follow.
Time is counted back from the end, in whole picoseconds, so that equal schedules are exactly equal.

The schedule soon repeats, as the blocks do. So a block is scheduled once for each state in which
it finds its qubits, and a deep circuit still has only a few distinct blocks.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from qspcap.circuit.gate_sets import without_toffolis
from qspcap.circuit.gates import is_pulse
from qspcap.circuit.model import Block, Circuit
from qspcap.machines.routing import Route, route_blocks
from qspcap.noise.coupling import ALL_TO_ALL
from qspcap.noise.exposure import NO_EXPOSURE, Exposure, Exposures, ScheduledBlock
from qspcap.noise.hardware import Hardware

_PS_PER_NS = 1000
# Each distinct rate costs the sampler time, so waits are rounded to so many significant digits.
# That moves one wait by at most 5%, and their sum by far less.
_WAIT_DIGITS = 2
# A product formula repeats the same few waits, so their roundings do not average out.
_WAIT_DIGITS_OF_A_FORMULA = 3


class _Step(NamedTuple):
    """A gate by its number in the block, or with None a SWAP of so many CNOTs."""

    gate: int | None
    qubits: tuple[int, ...]
    duration: int
    swap_cnots: int = 0


class _Gap(NamedTuple):
    """The waiting, in picoseconds, and the CNOTs of SWAPs, in some stretch of one qubit's life."""

    wait: int = 0
    swap_cnots: int = 0

    def plus(self, other: "_Gap") -> "_Gap":
        return _Gap(self.wait + other.wait, self.swap_cnots + other.swap_cnots)


_NO_GAP = _Gap()


class _Timing(NamedTuple):
    """One block's schedule, for one state of its qubits.

    Attributes:
        after: The gap after each slot, up to the qubit's next gate or the next block to touch it.
        last_gate: The number of each qubit's last gate in the block.
        before: For each qubit, the gap that precedes its first gate in the block.
        starts: When each qubit is first needed, counted back from the same moment as the state.
    """

    after: dict[tuple[int, int], _Gap]
    last_gate: dict[int, int]
    before: dict[int, _Gap]
    starts: dict[int, int]


def on_hardware(circuit: Circuit, hardware: Hardware) -> Circuit:
    """Return the circuit with its Toffolis written out and its exposures found, as needed.

    A circuit that has been through this is returned as it is, and so is any on the paper's device.
    """
    if any(isinstance(block, ScheduledBlock) and block.exposures for block in circuit.blocks):
        return circuit
    if hardware.gate_set == "cnot":
        circuit = without_toffolis(circuit)
    if not (hardware.readout or hardware.idling or hardware.routing):
        return circuit

    coupling = hardware.routing.coupling if hardware.routing else ALL_TO_ALL
    routes = route_blocks(circuit, coupling)
    steps = [
        list(_steps(block, route, hardware))
        for block, route in zip(circuit.blocks, routes, strict=True)
    ]
    return _scheduled(circuit, steps)


def _steps(block: Block, route: Route, hardware: Hardware) -> Iterator[_Step]:
    idling = hardware.idling
    pulse_time = round(idling.time_1q_ns * _PS_PER_NS) if idling else 0
    cnot_time = round(idling.time_2q_ns * _PS_PER_NS) if idling else 0
    swaps_before = iter(route)
    for number, gate in enumerate(block.gates):
        if len(gate.qubits) == 2:
            for swap in next(swaps_before):
                yield _Step(None, swap.qubits, swap.cnots * cnot_time, swap.cnots)
            yield _Step(number, gate.qubits, cnot_time)
        else:
            yield _Step(number, gate.qubits, pulse_time if is_pulse(gate.name) else 0)


def _timing(steps: list[_Step], needed_at: dict[int, int]) -> _Timing:
    """Schedule a block, given when each of its qubits is next needed after it."""
    timing = _Timing(after={}, last_gate={}, before={}, starts=dict(needed_at))
    for step in reversed(steps):
        end = max(map(timing.starts.__getitem__, step.qubits))
        for qubit in step.qubits:
            wait = end - timing.starts[qubit]
            gap = timing.before.pop(qubit, _NO_GAP)
            if wait or step.swap_cnots:
                gap = _Gap(gap.wait + wait, gap.swap_cnots + step.swap_cnots)
            if step.gate is None:
                timing.before[qubit] = gap
            else:
                timing.after[step.gate, qubit] = gap
                timing.last_gate.setdefault(qubit, step.gate)
            timing.starts[qubit] = end + step.duration
    return timing


def _scheduled(circuit: Circuit, steps: list[list[_Step]]) -> Circuit:
    """Go through the circuit from its end, and give each use of a block its exposures."""
    touched = [sorted({qubit for step in block for qubit in step.qubits}) for block in steps]
    needed_at: Counter[int] = Counter()
    # What each qubit goes through in later blocks before its next gate.
    later_gaps: dict[int, _Gap] = {}
    yet_to_measure = set(range(circuit.layout.targets, circuit.layout.qubits))
    digits = _WAIT_DIGITS if circuit.layout.is_post_selected else _WAIT_DIGITS_OF_A_FORMULA

    timings: dict[object, _Timing] = {}
    variants: dict[object, int] = {}
    blocks: dict[object, tuple[int, Block]] = {}
    order = []
    for number in reversed(circuit.order):
        origin = max(needed_at[qubit] for qubit in touched[number])
        state = {qubit: needed_at[qubit] - origin for qubit in touched[number]}
        timing_key = (number, *state.values())
        if timing_key not in timings:
            timings[timing_key] = _timing(steps[number], state)
        timing = timings[timing_key]

        closing = {qubit: later_gaps.pop(qubit, _NO_GAP) for qubit in timing.last_gate}
        measured = frozenset(yet_to_measure.intersection(closing))
        variant_key = (timing_key, measured, *closing.values())
        if variant_key not in variants:
            exposures = _exposures(timing, closing, measured, digits)
            block = circuit.blocks[number]
            scheduled = ScheduledBlock(block.part, block.gates, block.echo, exposures)
            # Variants that differ by less than the rounding of waits are one block.
            kept = blocks.setdefault((number, *exposures.items()), (len(blocks), scheduled))
            variants[variant_key] = kept[0]
        order.append(variants[variant_key])

        yet_to_measure -= measured
        for qubit, gap in timing.before.items():
            later_gaps[qubit] = gap.plus(later_gaps.get(qubit, _NO_GAP))
        for qubit, start in timing.starts.items():
            needed_at[qubit] = origin + start
    distinct = tuple(block for _, block in blocks.values())
    return replace(circuit, blocks=distinct, order=tuple(reversed(order)))


def _exposures(
    timing: _Timing, closing: dict[int, _Gap], measured: frozenset[int], digits: int
) -> Exposures:
    """A block's exposures. `closing` adds, to each qubit's last slot, its gap in later blocks."""
    exposures = {}
    for (gate, qubit), gap in timing.after.items():
        is_last = timing.last_gate[qubit] == gate
        whole_gap = gap.plus(closing[qubit]) if is_last else gap
        exposure = _exposure(whole_gap, is_last and qubit in measured, digits)
        if exposure != NO_EXPOSURE:
            exposures[gate, qubit] = exposure
    return exposures


# Most slots have one of a few gaps. The size is a round choice.
@lru_cache(maxsize=4096)
def _exposure(gap: _Gap, is_measured: bool, digits: int) -> Exposure:
    wait_ns = float(f"{gap.wait / _PS_PER_NS:.{digits}g}")
    return Exposure(wait_ns=wait_ns, swap_cnots=gap.swap_cnots, is_measured=is_measured)
