"""A circuit cut into stretches, which are the fused engine's units of compiling.

A *stretch* is a run of some two thousand operations: a part of a long block, or many short blocks
together. That is long enough for Python's cost for each not to count, and short enough to compile
afresh when a fault falls in it. The cuts depend on the circuit alone, and so a trial's rounding
does not depend on which other trials are run.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

from numpy.typing import DTypeLike

from qspcap.engines.fused.program import Program
from qspcap.noise.operations import Fault, NoisyCircuit, Operations

# The most operations in a stretch. It is a round choice, of some two hundred bonds.
_STRETCH_OPERATIONS = 2048
# Programs are kept for reuse up to this size in all, and any others are compiled at each use.
KEPT_BYTES = 2**26

# Faults in order of time, each with the index in its stretch of the operation that it precedes.
Insertions = list[tuple[int, Operations]]


def _cut_evenly(operations: Operations) -> list[Operations]:
    """Cut a block into the fewest parts that each fit in a stretch."""
    size = operations.targets.size
    parts = -(-size // _STRETCH_OPERATIONS)
    edges = [size * part // parts for part in range(parts + 1)]
    return [operations.between(start, stop) for start, stop in pairwise(edges)]


class Stretches:
    """The stretches of a noisy circuit on `qubits` qubits, numbered in order of time."""

    def __init__(self, circuit: NoisyCircuit, qubits: int, dtype: DTypeLike) -> None:
        self._circuit = circuit
        self._qubits = qubits
        self._dtype = dtype
        self._parts: list[Operations] = []
        parts_of_block = []
        for block in circuit.blocks:
            first = len(self._parts)
            self._parts += _cut_evenly(block.operations)
            parts_of_block.append(range(first, len(self._parts)))

        # Each stretch is a tuple of indices into the parts, by which its repeats are recognized.
        self._stretches: list[tuple[int, ...]] = []
        sizes = []
        part_sizes = [part.targets.size for part in self._parts]
        stretch: list[int] = []
        size = 0
        for number in circuit.order:
            for part in parts_of_block[number]:
                if size + part_sizes[part] > _STRETCH_OPERATIONS:
                    self._stretches.append(tuple(stretch))
                    sizes.append(size)
                    stretch, size = [], 0
                stretch.append(part)
                size += part_sizes[part]
        self._stretches.append(tuple(stretch))

        # The number of operations before each stretch, and before each position in the order.
        block_sizes = [block.operations.targets.size for block in circuit.blocks]
        self._starts = [0, *accumulate(sizes)]
        self._block_starts = [0, *accumulate(block_sizes[number] for number in circuit.order)]
        self._programs: dict[tuple[int, ...], Program] = {}
        self._kept_bytes = 0

    def __len__(self) -> int:
        return len(self._stretches)

    def stretch_of(self, fault: Fault) -> int:
        """The number of the stretch that holds the operation which a fault follows."""
        return bisect_left(self._starts, self._operations_before(fault)) - 1

    def insertions(self, faults: Sequence[Fault]) -> dict[int, Insertions]:
        """Sort a trial's faults by the number of their stretch."""
        by_stretch: dict[int, Insertions] = defaultdict(list)
        for fault in faults:
            number = self.stretch_of(fault)
            index = self._operations_before(fault) - self._starts[number]
            by_stretch[number].append((index, self._circuit.operation(fault)))
        return by_stretch

    def program(self, number: int, insertions: Insertions | None = None) -> Program:
        """The program of one stretch, with any faults that fall in it."""
        stretch = self._stretches[number]
        if not insertions and stretch in self._programs:
            return self._programs[stretch]
        operations = Operations.join(self._parts[part] for part in stretch)
        program = Program(operations.with_faults(insertions or ()), self._qubits, self._dtype)
        if not insertions and self._kept_bytes + program.bytes <= KEPT_BYTES:
            self._programs[stretch] = program
            self._kept_bytes += program.bytes
        return program

    def _operations_before(self, fault: Fault) -> int:
        block = self._circuit.blocks[self._circuit.order[fault.position]]
        return self._block_starts[fault.position] + block.gate_ends[fault.gate]
