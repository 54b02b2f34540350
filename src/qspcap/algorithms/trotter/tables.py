"""The coherent errors of random chains of one size, for each site, on a grid of steps.

A table has a row for each splitting and length of step δ, and in each row an entry for 1, 2, 4, ...
steps. Entries are interpolated in the logarithms. Beyond the grid, the limiting laws are used:

    own hazard ∝ δ^2k at a fixed time, while that of over-rotation does not depend on δ;
    both ∝ t² at long times, where the part of an error that commutes with H has taken over.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qspcap.circuit.trotter.formula import Formula
from qspcap.noise.channels import Channel
from qspcap.records import Recordable, store_by_name

# Times here are tau / (3.5 n), which for a long chain is the time t itself.
# The longest time in a table. That of the paper's 50 sites is 14.3.
LONGEST_TIME = 16.0


class Grid(NamedTuple):
    """One cause's hazard for each site, under one splitting.

    Attributes:
        step_times: The length of the steps in each row, in rising order.
        hazards: For each row, the mean over the chains after 1, 2, 4, ... steps.
        scatter: The typical standard deviation between chains, as a fraction of that mean.
    """

    step_times: Sequence[float]
    hazards: Sequence[Sequence[float]]
    scatter: float

    def at(self, time: float, steps: int, power: int) -> float:
        """The hazard after so many steps. `power` is that of δ, for steps under any row's."""
        step_time = time / steps
        shortest = self.step_times[0]
        if step_time <= shortest:
            return _after(self.hazards[0], time / shortest) * (step_time / shortest) ** power
        row = min(bisect_right(self.step_times, step_time), len(self.step_times) - 1)
        below, above = self.step_times[row - 1 : row + 1]
        weight = math.log(step_time / below) / math.log(above / below)
        low, high = (_after(hazards, steps) for hazards in self.hazards[row - 1 : row + 1])
        return between(low, high, weight) if weight <= 1 else high * (step_time / above) ** 2


store_by_name(Grid)


def between(low: float, high: float, weight: float) -> float:
    """Interpolate in the logarithm, from `low` at a weight of 0 to `high` at 1."""
    return float(low ** (1 - weight) * high**weight)


def _after(hazards: Sequence[float], steps: float) -> float:
    """A row's hazard after any number of steps, which need not be whole."""
    last = len(hazards) - 1
    if steps <= 1:
        return hazards[0] * steps**2
    if steps >= 2**last:
        return float(hazards[last] * (steps / 2**last) ** 2)
    weight, column = math.modf(math.log2(steps))
    return between(hazards[int(column)], hazards[int(column) + 1], weight)


@dataclass(frozen=True, kw_only=True)
class ChainTable(Recordable):
    """The exact runs of one size of chain.

    A user's chain is run for a given tau, so one with strong couplings is run for a shorter time.
    That evens out the errors of short chains, by an amount that falls as 1/n. An *endless* table
    stands for the limit, in which it does not: all its chains are run for the same time t.

    Attributes:
        size: The number of sites that were run.
        members: The number of random chains.
        endless: Whether the table stands for a chain without end.
        own: By the splitting's name, the formula's own hazard.
        over_rotation: Likewise, the hazard of turning every gate too far by a small fraction ε,
            over ε². That is the "rotation" reading.
        power: The same where each gate G becomes G^(1+ε), as it does in the other two readings.
            A table from an earlier release lacks it.
    """

    size: int
    members: int
    endless: bool
    own: dict[str, Grid]
    over_rotation: dict[str, Grid]
    power: dict[str, Grid] = field(default_factory=dict)

    def own_hazard(self, formula: Formula, time: float) -> float:
        """The formula's own hazard, for each site."""
        return self.own[formula.splitting.name].at(time, formula.steps, 2 * formula.order)

    def over_rotation_grid(self, formula: Formula, channel: Channel) -> Grid:
        """The grid for this channel's reading of over-rotation."""
        grids = self.power if channel.raises_to_power else self.over_rotation
        return grids[formula.splitting.name]
