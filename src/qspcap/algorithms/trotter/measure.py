"""Making a table of `tables`, from exact runs of random chains."""

import math

import numpy as np

from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.algorithms.trotter.tables import LONGEST_TIME, ChainTable, Grid
from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import BLANES_MOAN, Formula, Splitting
from qspcap.hamiltonian.chain import MEAN_NORM_PER_SITE, spin_chain
from qspcap.noise.channels import Noise
from qspcap.seeds import derive_seed

# All of these are round choices.
# The lengths of step, as powers of 2^¼. At each order they run from where the error follows its
# power law to where it has saturated, and lie closest where it bends.
_STEP_POWERS = {
    Splitting(1): (*range(-28, 1, 4),),
    Splitting(2): (*range(-16, 1, 2),),
    Splitting(4): (-14, -12, *range(-10, -4), -4, -2, 0, 2),
    Splitting(6): (*range(-10, -2), -2, 0, 2, 4),
    Splitting(4, BLANES_MOAN): (-14, -12, *range(-10, -2), -2, 0, 2),
}
# A rate at which the hazard of over-rotation is still in proportion to it.
_SMALL_RATE = 1e-10
# The mean over chains evens out the scatter of small runs.
_LEAST_QUBITS = 9
# The scatter is taken over the entries whose hazard is under this, which are those that are used.
_USEFUL_HAZARD = 0.1
_DIGITS = 4

# An entry's place: its splitting, the power of its step's length, and the power of 2 of its steps.
Place = tuple[Splitting, int, int]


def _step_time(power: int) -> float:
    """2^¼ to this power. Doubling is exact, so equal times in different rows are equal floats."""
    doublings, quarters = divmod(power, 4)
    return math.ldexp(2 ** (quarters / 4), doublings)


def _doublings(power: int) -> range:
    return range(int(math.log2(LONGEST_TIME / _step_time(power))) + 1)


def _places() -> list[Place]:
    """Every entry, in order of time, so that each ideal state is found only once."""
    places = [
        (splitting, power, doubling)
        for splitting in _STEP_POWERS
        for power in _STEP_POWERS[splitting]
        for doubling in _doublings(power)
    ]
    return sorted(places, key=lambda place: place[1] + 4 * place[2])


def measure_table(size: int, members: int, seed: int, *, endless: bool = False) -> ChainTable:
    """Run so many random chains of this size, at every entry of the table."""
    turned = Noise.of("over-rotation", _SMALL_RATE, reading="rotation")
    raised = Noise.of("over-rotation", _SMALL_RATE, reading="power")
    own: dict[Place, list[float]] = {place: [] for place in _places()}
    over_rotated: dict[Noise, dict[Place, list[float]]] = {
        noise: {place: [] for place in own} for noise in (turned, raised)
    }
    for member in range(members):
        member_seed = derive_seed(seed, TROTTER, size, member)
        chain = spin_chain(size, seed=member_seed)
        norm = chain.one_norm if endless else MEAN_NORM_PER_SITE * size
        design = Design(construction=TROTTER)
        runs = ExactRuns(
            chain, design, seed=member_seed, least_qubits=_LEAST_QUBITS, keeps_layers=True
        )
        for place in own:
            splitting, power, doubling = place
            formula = Formula.of(splitting, 2**doubling)
            tau = norm * _step_time(power) * formula.steps
            own[place].append(runs.own_hazard(formula, tau).value)
            for noise, hazards in over_rotated.items():
                hazards[place].append(runs.over_rotation_hazard(formula, tau, noise).value)
    return ChainTable(
        size=size,
        members=members,
        endless=endless,
        own=_grids(own, size),
        over_rotation=_grids(over_rotated[turned], size * _SMALL_RATE),
        power=_grids(over_rotated[raised], size * _SMALL_RATE),
    )


def _grids(hazards: dict[Place, list[float]], unit: float) -> dict[str, Grid]:
    return {splitting.name: _grid(hazards, splitting, unit) for splitting in _STEP_POWERS}


def _grid(hazards: dict[Place, list[float]], splitting: Splitting, unit: float) -> Grid:
    """The means under one splitting, divided by `unit`."""
    rows = [
        [hazards[splitting, power, doubling] for doubling in _doublings(power)]
        for power in _STEP_POWERS[splitting]
    ]
    useful = [entry for row in rows for entry in row if np.mean(entry) < _USEFUL_HAZARD]
    return Grid(
        step_times=[_step_time(power) for power in _STEP_POWERS[splitting]],
        hazards=[[_rounded(np.mean(entry) / unit) for entry in row] for row in rows],
        scatter=_rounded(np.median([np.std(entry) / np.mean(entry) for entry in useful])),
    )


def _rounded(number: float | np.floating) -> float:
    return float(f"{number:.{_DIGITS}g}")
