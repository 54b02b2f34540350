"""How much of the state over-rotation leaves in dirty sectors, to first order.

At that order no sector feeds another, so they are run one at a time, in the memory of one.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.operations import NoisyCircuit, Operations
from qspcap.simulate.block.lane_kernels import LANES
from qspcap.simulate.block.leaks import SOURCE_ROWS, UnitLeaks
from qspcap.simulate.block.program_kernels import run_program
from qspcap.simulate.block.programs import Program
from qspcap.simulate.block.row_kernels import TILE, Reals
from qspcap.simulate.block.rows import LANE_SIGNS, aligned
from qspcap.simulate.block.subspace import Subspace
from qspcap.simulate.block.truncation import EXACT
from qspcap.simulate.block.units import Schedule, unit_operations
from qspcap.simulate.engine import Vector
from qspcap.simulate.memory import require_memory
from qspcap.threads import in_shares

# Leaks are compiled at this over-rotation and scaled up, which leaves only their first order.
_PROBE = 1e-8
# Up to this size of a sector, each thread takes sectors of its own; above it, tiles of one.
_SMALL_BYTES = 2**24


class Losses:
    """Raises NoSubspaceError for a circuit that is not a qubitized walk."""

    def __init__(self, circuit: Circuit, noise: Noise) -> None:
        layout, channels = circuit.layout, noise.active("over-rotation")
        self._scale = max(channel.epsilon for channel in channels) / _PROBE
        slight = [replace(c, rate=math.sin(c.epsilon / self._scale) ** 2) for c in channels]
        floor = max(1e-4 * _PROBE, 0.01 * min(channel.epsilon for channel in slight))
        noisy = NoisyCircuit(circuit, Noise(tuple(slight)))
        schedule = Schedule(circuit, Noise(), EXACT)
        subspace = Subspace(schedule)
        self._rows, self._tiles = 2 * subspace.size, max(1, 2**layout.targets // LANES)
        self._factors = [
            np.append(unit.factors, subspace.step(number))
            for number, unit in enumerate(schedule.units)
        ]
        kinds = [(unit.shape, number == 0) for number, unit in enumerate(schedule.units)]
        leaks = {}
        for shape, first in dict.fromkeys(kinds):
            gates = Operations.join(unit_operations(shape.numbers, noisy, layout))
            leaks[shape, first] = UnitLeaks(shape, gates, floor, subspace, first=first)
        self._programs: list[list[Program]] = []
        self.drift = self._scale * sum(leaks[kind].drift for kind in kinds)
        self.sectors = sorted(set().union(*(unit.sectors for unit in leaks.values())))
        for sector in self.sectors:
            programs = {kind: unit.program(sector) for kind, unit in leaks.items()}
            self._programs.append([programs[kind] for kind in kinds])

    def _follow(self, programs: list[Program], state: Vector, *, threaded: bool) -> Reals:
        shape = (self._tiles, self._rows + SOURCE_ROWS, 2, LANES)
        require_memory("the block engine", 16 * math.prod(shape))
        front, back = aligned(math.prod(shape)), aligned(math.prod(shape))
        front[:] = 0
        tiles = state.reshape(self._tiles, -1)
        front.reshape(shape)[:, self._rows, 0, : state.size] = tiles.real
        front.reshape(shape)[:, self._rows, 1, : state.size] = tiles.imag
        tallies = np.zeros(self._tiles * LANES)
        for program, factors in zip(programs, self._factors, strict=True):
            work = partial(run_program, front, back, *program, factors, LANE_SIGNS, tallies)
            in_shares(work, self._tiles, large=threaded)
            front, back = back, front
        np.square(front, out=front)
        return np.array([front.reshape(shape)[:, : self._rows].sum(), tallies.sum()])

    def of(self, state: Vector) -> Reals:
        """Each sector's weight if its leaks add as amplitudes, and if they add as chances."""
        small = 8 * TILE * self._tiles * self._rows <= _SMALL_BYTES
        found = np.zeros((len(self._programs), 2))

        def follow_share(start: int, stop: int) -> None:
            for sector in range(start, stop):
                found[sector] = self._follow(self._programs[sector], state, threaded=not small)

        in_shares(follow_share, len(found), large=small)
        return self._scale**2 * found.T
