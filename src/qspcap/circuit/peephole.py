"""Peephole optimization: commuting, merging and cancelling gates (the paper's §3.2.3).

Each gate is moved back in time through the gates with which it commutes. If it meets a gate of
its own family on the same qubits, the two are merged or cancelled. Passes repeat until nothing
changes. This is done within each distinct block, and then across the border of each distinct pair
of neighbours, so the work hardly grows with the circuit's depth.

There is one rule of commutation. On each of its qubits a gate is diagonal in some basis: that of
Z on a control, and that of its axis on the target. Two gates commute if their bases agree on
every qubit that they share.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from itertools import chain

from qspcap.circuit.gates import ROTATIONS, SHAPES, Gate, Gates
from qspcap.circuit.model import Block

# The phase gates form one family. Each is a power of T, which is an eighth of a full turn.
_POWER_OF_T = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_GATE_BY_POWER = {power: name for name, power in _POWER_OF_T.items()}
# Smaller rotations are dropped. This is chosen as a few times the rounding of an angle near 1.
_NEGLIGIBLE_ANGLE = 1e-15
# A placeholder gate, which commutes with nothing on its qubit and is never merged.
_BARRIER = "barrier"


def peephole(sequence: Iterable[Block], phs: int) -> Iterator[Block]:
    """Generate the optimized blocks of a circuit. Echo blocks are left as they are.

    The rotation of `phs` is different at every query. So the blocks on either side of it are
    optimized together with a barrier on `phs` in its place, and that result serves for every angle.
    """
    distinct: dict[Block, Block] = {}

    def with_gates(block: Block, gates: Gates) -> Block:
        # Equal blocks are made one object, so that later look-ups need not compare their gates.
        changed = replace(block, gates=gates)
        return distinct.setdefault(changed, changed)

    @cache
    def optimized(block: Block) -> Block:
        if block.echo:
            return block
        (gates,) = _simplified(block.gates)
        return with_gates(block, gates)

    @cache
    def optimized_pair(left: Block, right: Block, phase_between: bool) -> tuple[Block, Block]:
        if left.echo or right.echo:
            return left, right
        barrier = (Gate(_BARRIER, (phs,)),) if phase_between else ()
        left_gates, _, right_gates = _simplified(left.gates, barrier, right.gates)
        return with_gates(left, left_gates), with_gates(right, right_gates)

    # A block is held back, with the phase blocks after it, until its next neighbour is known.
    previous: Block | None = None
    phase_blocks: list[Block] = []
    for block in sequence:
        if block.part == "phase":
            phase_blocks.append(block if len(block.gates) == 1 else optimized(block))
            continue
        current = optimized(block)
        if previous is not None:
            previous, current = optimized_pair(previous, current, bool(phase_blocks))
            yield previous
        yield from phase_blocks
        previous = current
        phase_blocks = []
    if previous is not None:
        yield previous
    yield from phase_blocks


# A system is often built at several depths in turn. The cache holds about one circuit's blocks.
@lru_cache(maxsize=64)
def _simplified(*stretches: Gates) -> tuple[Gates, ...]:
    """Optimize consecutive stretches of gates as one circuit, and return what is left of each."""
    gates = dict(enumerate(chain.from_iterable(stretches)))
    while _Pass(gates).run():
        pass
    remaining = []
    start = 0
    for stretch in stretches:
        places = range(start, start + len(stretch))
        remaining.append(tuple(gates[place] for place in places if place in gates))
        start = places.stop
    return tuple(remaining)


class _Pass:
    """One pass from the first gate to the last, which edits `gates` (keyed by place) as it goes.

    On each qubit the gates fall into *runs*, of consecutive ones that are diagonal there in one
    basis. A new gate can be moved back to an earlier one exactly if, on every one of its qubits,
    the earlier one is in the latest run.
    """

    def __init__(self, gates: dict[int, Gate]) -> None:
        self._gates = gates
        # For each qubit and each gate kept on it: its basis, and the place where its run began.
        self._runs: dict[int, list[tuple[str, int]]] = defaultdict(list)
        # The places of the gates kept so far, by their family and their qubits.
        self._families: dict[tuple[str, tuple[int, ...]], list[int]] = defaultdict(list)

    def run(self) -> bool:
        """Make the pass, and say whether any gates were merged or cancelled."""
        changed = False
        for place in list(self._gates):
            gate = self._gates[place]
            if gate.name in ROTATIONS and math.fabs(gate.angle) <= _NEGLIGIBLE_ANGLE:
                del self._gates[place]
                continue
            family_name = "z" if gate.name in _POWER_OF_T else gate.name
            family = self._families[family_name, gate.qubits]
            if family and gate.name != _BARRIER and self._merge_into_latest(family, gate):
                del self._gates[place]
                changed = True
            else:
                family.append(place)
                self._add_to_runs(place, gate)
        return changed

    def _merge_into_latest(self, family: list[int], gate: Gate) -> bool:
        """Try to absorb a gate into the latest of its family, and say whether that worked."""
        partner = family[-1]
        for qubit in gate.qubits:
            _, start_of_run = self._runs[qubit][-1]
            if partner < start_of_run:
                return False
        product = _product(self._gates[partner], gate)
        if product is None:
            return False
        if product:
            self._gates[partner] = product[0]
        else:
            del self._gates[partner]
            family.pop()
            for qubit in gate.qubits:
                self._runs[qubit].pop()  # the entries of a run are all alike
        return True

    def _add_to_runs(self, place: int, gate: Gate) -> None:
        target = gate.qubits[-1]
        target_basis = _BARRIER if gate.name == _BARRIER else SHAPES[gate.name].axis
        for qubit in gate.qubits:
            basis = target_basis if qubit == target else "z"
            runs = self._runs[qubit]
            runs.append(runs[-1] if runs and runs[-1][0] == basis else (basis, place))


def _product(first: Gate, second: Gate) -> Gates | None:
    """Multiply two gates of a family into one gate or none. Return None if it would take two."""
    if first.name in ROTATIONS:
        angle = first.angle + second.angle
        if abs(angle) > _NEGLIGIBLE_ANGLE:
            return (first._replace(angle=angle),)
        return ()
    if first.name in _POWER_OF_T:
        power = (_POWER_OF_T[first.name] + _POWER_OF_T[second.name]) % 8
        if power == 0:
            return ()
        if power in _GATE_BY_POWER:
            return (Gate(_GATE_BY_POWER[power], first.qubits),)
        return None
    return ()  # Every other gate is its own inverse.
