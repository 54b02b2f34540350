"""Commute, merge and cancel gates to a fixed point, within blocks and across their borders."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from qspcap.circuit.gates import ROTATIONS, SHAPES, Gate, Gates
from qspcap.circuit.model import Block

_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_BY_EIGHTHS = {eighths: name for name, eighths in _EIGHTHS.items()}
_NEGLIGIBLE_ANGLE = 1e-15
_BARRIER = "barrier"


def _merged(first: Gate, second: Gate) -> Gates | None:
    """One gate or none for two of a family on the same qubits; None if that takes two."""
    if first.name in ROTATIONS:
        angle = first.angle + second.angle
        return (first._replace(angle=angle),) if abs(angle) > _NEGLIGIBLE_ANGLE else ()
    if first.name not in _EIGHTHS:
        return ()
    eighths = (_EIGHTHS[first.name] + _EIGHTHS[second.name]) % 8
    if eighths in _BY_EIGHTHS:
        return (Gate(_BY_EIGHTHS[eighths], first.qubits),)
    return None if eighths else ()


def _sweep(gates: list[Gate | None]) -> bool:
    """One pass, in place. Gates commute if they are diagonal in one basis on each shared qubit,
    so each qubit keeps a stack of runs of such gates, and partners must share every top run."""
    runs: dict[int, list[tuple[str, set[int]]]] = defaultdict(list)
    earlier: dict[tuple[str, tuple[int, ...]], list[tuple[int, Gate]]] = defaultdict(list)
    changed = False
    for index, current in enumerate(gates):
        if current is None:
            continue
        name, qubits = current.name, current.qubits
        if name in ROTATIONS and math.fabs(current.angle) <= _NEGLIGIBLE_ANGLE:
            gates[index] = None
            continue
        family = earlier["z" if name in _EIGHTHS else name, qubits]
        if family and name != _BARRIER:
            place, partner = family[-1]
            adjacent = all(place in runs[qubit][-1][1] for qubit in qubits)
            result = _merged(partner, current) if adjacent else None
            if result is not None:
                changed, gates[index], gates[place] = True, None, result[0] if result else None
                family[-1:] = [(place, kept) for kept in result]
                for qubit in () if result else qubits:
                    runs[qubit][-1][1].remove(place)
                    if not runs[qubit][-1][1]:
                        runs[qubit].pop()
                continue
        family.append((index, current))
        for qubit in qubits:
            basis = name if name == _BARRIER else SHAPES[name][1] if qubit == qubits[-1] else "z"
            if not runs[qubit] or runs[qubit][-1][0] != basis:
                runs[qubit].append((basis, set()))
            runs[qubit][-1][1].add(index)
    return changed


def _simplified(*stretches: Gates) -> list[Gates]:
    gates: list[Gate | None] = [item for stretch in stretches for item in stretch]
    while _sweep(gates):
        pass
    remaining = iter(gates)
    return [tuple(filter(None, [next(remaining) for _ in stretch])) for stretch in stretches]


def peephole(sequence: Iterable[Block], phs: int) -> Iterator[Block]:
    """Phase blocks differ at every query, so neighbours are joined around them, once a pair."""
    known: dict[Block, Block] = {}

    def rebuilt(block: Block, gates: Gates) -> Block:
        fresh = replace(block, gates=gates)
        return known.setdefault(fresh, fresh)

    @cache
    def alone(block: Block) -> Block:
        return block if block.echo else rebuilt(block, _simplified(block.gates)[0])

    @cache
    def joined(left: Block, right: Block, around_phase: bool) -> tuple[Block, Block]:
        if left.echo or right.echo:
            return left, right
        barrier = (Gate(_BARRIER, (phs,)),) if around_phase else ()
        before, _, after = _simplified(left.gates, barrier, right.gates)
        return rebuilt(left, before), rebuilt(right, after)

    held: Block | None = None
    phases: list[Block] = []
    for block in sequence:
        if block.part == "phase":
            phases.append(block if len(block.gates) == 1 else alone(block))
            continue
        current = alone(block)
        if held is not None:
            held, current = joined(held, current, bool(phases))
            yield held
        yield from phases
        held, phases = current, []
    if held is not None:
        yield held
    yield from phases
