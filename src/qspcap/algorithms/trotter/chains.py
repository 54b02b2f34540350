"""A product formula's coherent errors on a random chain of any length, from the stored tables.

The chain's terms are local, so each error's hazard is nearly in proportion to its length. The
hazard for each site is interpolated in 1/n between the tables, of which the last is for 1/n = 0.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from pathlib import Path

from qspcap.algorithms import accuracy
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.trotter.faults import StageCosts, stage_costs
from qspcap.algorithms.trotter.tables import (
    LONGEST_TIME,
    ChainTable,
    Grid,
    between,
)
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula
from qspcap.hamiltonian.chain import MEAN_NORM_PER_SITE, spin_chain
from qspcap.noise.channels import Channel, Noise, SlotKind
from qspcap.noise.hardware import Hardware
from qspcap.storage import load_record
from qspcap.values import Value

SHIPPED_TABLES = Path(__file__).with_name("chains.json")

# Rings from this length on differ only in the number of their sites, if that stays even or odd.
_COUNTED_SITES = 6
# Their couplings are random, so any step serves.
_COUNTED_TAU = 1.0
_GATE_SLOTS = tuple(SlotKind("step", gate, "tgt") for gate in ("cx", "ry", "rz"))


@cache
def shipped_tables() -> tuple[ChainTable, ...]:
    """The tables that the package ships, from the shortest chain to the endless one."""
    return tuple(map(ChainTable.from_record, load_record(SHIPPED_TABLES, "trotter")["tables"]))


def _sites(table: ChainTable) -> float:
    return math.inf if table.endless else table.size


def _is_tabulated(channel: Channel) -> bool:
    return all(map(channel.covers, _GATE_SLOTS))


def _over_rotations(noise: Noise) -> list[Channel]:
    """The channels of over-rotation that act on any gate of the chain's circuit."""
    active = noise.active("over-rotation")
    return [channel for channel in active if any(map(channel.covers, _GATE_SLOTS))]


class TabulatedChain(Causes):
    """The causes for a typical chain of one length. Its errors cover the scatter between chains."""

    method = "calibrated"
    resolution = 0.001

    def __init__(self, size: int, design: Design, hardware: Hardware, *, seed: int = 0) -> None:
        super().__init__(spin_chain(size, seed=seed), design, hardware)
        self._size = size
        tables = shipped_tables()
        above = max(1, bisect_left(tables, float(size), key=_sites))
        self._shorter, self._longer = tables[above - 1 : above + 1]
        low, high = 1 / _sites(self._shorter), 1 / _sites(self._longer)
        self._weight = (low - 1 / size) / (low - high)

    def _time(self, tau: float) -> float:
        return abs(tau) / (MEAN_NORM_PER_SITE * self._size)

    def _carried(
        self,
        per_site: Callable[[ChainTable], float],
        grid: Callable[[ChainTable], Grid],
        tau: float,
    ) -> Value:
        """A hazard for each site, scaled to this chain, with all the errors of doing so."""
        hazard = self._size * between(per_site(self._shorter), per_site(self._longer), self._weight)
        of_mean = grid(self._longer).scatter / math.sqrt(self._longer.members)
        of_one_chain = grid(self._shorter).scatter * math.sqrt(self._shorter.size / self._size)
        of_one_chain *= accuracy.TAILS
        late = accuracy.LATE_ERROR * math.log(max(1, self._time(tau) / LONGEST_TIME))
        return Value(hazard).widened(of_mean, of_one_chain, late, accuracy.INTERPOLATION_ERROR)

    def own_hazard(self, formula: Formula, tau: float) -> Value:
        """The formula's own error, with exact gates."""
        time = self._time(tau)
        return self._carried(
            lambda table: table.own_hazard(formula, time),
            lambda table: table.own[formula.splitting.name],
            tau,
        )

    def over_rotation_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """Over-rotation's hazard. That of only some gates counts as that of all, to within 100%."""
        channels = _over_rotations(noise)
        if not channels:
            return Value(0.0)
        time = self._time(tau)
        epsilon = sum(channel.epsilon for channel in channels)
        # Channels err in step, so their amplitudes add: (Σ ε_i √h_i)² is at most ε Σ ε_i h_i.
        hazard = Value(0.0)
        for channel in channels:
            of_channel = self._per_squared_epsilon(formula, tau, channel)
            hazard = hazard.plus(of_channel.scaled(epsilon * channel.epsilon))
        hazard = hazard.scaled(1 / (1 + accuracy.FIRST_CORRECTION * epsilon))
        second_order = self._size * accuracy.SECOND_ORDER * (epsilon**2 * formula.stages) ** 2
        second_order /= time + accuracy.SECOND_ORDER_TIME
        errors = [
            hazard.stderr,
            hazard.value * accuracy.FIRST_CORRECTION * epsilon,
            second_order,
            0.0 if all(map(_is_tabulated, channels)) else hazard.value,
        ]
        return Value(hazard.value + second_order, math.hypot(*errors))

    def _per_squared_epsilon(self, formula: Formula, tau: float, channel: Channel) -> Value:
        def grid(table: ChainTable) -> Grid:
            return table.over_rotation_grid(formula, channel)

        time = self._time(tau)
        return self._carried(lambda table: grid(table).at(time, formula.steps, 0), grid, tau)

    def coherent_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The sum of the two hazards, with their interference in its error."""
        own = self.own_hazard(formula, tau)
        over_rotation = self.over_rotation_hazard(formula, tau, noise)
        interference = 2 * accuracy.CORRELATION * math.sqrt(own.value * over_rotation.value)
        return own.plus(over_rotation).plus(Value(0.0, interference))

    def outside(self, tau: float, noise: Noise) -> tuple[str, ...]:
        """The ways in which a question goes beyond the tables."""
        is_outside = {
            "over-rotation": not all(map(_is_tabulated, _over_rotations(noise))),
            "time": self._time(tau) > LONGEST_TIME,
        }
        return tuple(what for what, holds in is_outside.items() if holds)

    def _count(self, design: Design, tau_of_step: float) -> StageCosts:
        """Unless it is compiled for a machine, each further pair of sites adds the same slots."""
        if self._size <= _COUNTED_SITES or self.hardware.needs_compiling:
            return super()._count(design, tau_of_step)
        short_size = _COUNTED_SITES + self._size % 2
        short, longer = (
            stage_costs(spin_chain(size), design, self.hardware, _COUNTED_TAU)
            for size in (short_size, short_size + 2)
        )
        sites = self._size - short_size
        return StageCosts(
            first=short.first.with_slots_of(longer.first.added_since(short.first, 2), sites),
            further=short.further.with_slots_of(
                longer.further.added_since(short.further, 2), sites
            ),
        )
