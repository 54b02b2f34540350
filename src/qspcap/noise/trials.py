"""Placing the faults of every trial before any is simulated (the paper's §3.3.1).

At the rates of interest most runs have no fault, and plain Monte Carlo would simulate that same
run again and again. Here it is simulated once, and all other trials have at least one fault. They
are drawn from strata s whose probabilities P(s) are exact, so that any mean is estimated as

    mean = Σ_s P(s) · (the mean over the trials of s)

This module shares the trials among the strata and records them. simulate/estimate.py does the sum.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError, require_range
from qspcap.noise.channels import Noise
from qspcap.noise.idling import DECAYS
from qspcap.noise.locations import Location, list_locations
from qspcap.noise.matrices import FAULTS
from qspcap.noise.operations import Fault
from qspcap.noise.strata import FaultSampler, FaultsByPool, SampledStratum, Stratum
from qspcap.records import Recordable

# A round choice, which bounds the size of a placement in memory and on disk.
MAX_TRIALS = 1_000_000
# The largest numbers of faults are never sampled. This bounds their share of the probability of
# any fault. It is a round choice, far below the relative error of sampling in a usual run.
TAIL_SHARE = 1e-4
# Under amplitude damping, a trial's weight can be as large as e to the expected number of jumps.
# Past this many, a few rare trials carry most of the weight, and the standard error misses them.
# The value is chosen, and tests/test_noise.py checks a run just below it against a density matrix.
MAX_EXPECTED_JUMPS = 12
# Past this many, a product formula's trials are spread evenly over the counts. A round choice.
_MANY_JUMPS = 2
# The fewest trials from which the variance within a stratum can be estimated.
_LEAST_TRIALS_PER_STRATUM = 2
# A qubit waits before it is measured, so its decays come before the X of a misreading.
_ORDER_OF_KIND = {kind: order for order, kind in enumerate((*DECAYS, *FAULTS))}


class PoolSize(NamedTuple):
    """How many slots of a circuit have one rate of faults."""

    rate: float
    size: int


class Trial(NamedTuple):
    """One draw of faults.

    Attributes:
        stratum: The index of the stratum from which it was drawn.
        counts: The number of its faults in each pool, from which it is reweighted to other rates.
        faults: The faults, in the order in which they act.
    """

    stratum: int
    counts: tuple[int, ...]
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Placement(Recordable):
    """The trials that were drawn for one circuit, with all that is needed to weight them.

    Attributes:
        pools: The number of slots at each distinct rate.
        most_faults: The most faults that a trial can have.
        strata: The strata, of which the first is that of no fault.
        trials: The trials, stratum by stratum. The first is the only one with no fault.
    """

    pools: tuple[PoolSize, ...]
    most_faults: int
    strata: tuple[Stratum, ...]
    trials: tuple[Trial, ...]


def place_faults(circuit: Circuit, noise: Noise, *, trials: int, seed: int) -> Placement:
    """Draw the fault-free trial, and then `trials` with faults if the noise can give any.

    For a real machine, the circuit must have been through `on_hardware`.
    """
    require_range("the number of trials", trials, 1, MAX_TRIALS)
    locations = list_locations(circuit, noise) if noise.is_stochastic else []
    jumps = _expected_jumps(locations)
    require_few_jumps(jumps)
    sampler = FaultSampler(locations, seed=seed, tail_share=TAIL_SHARE)
    # Post-selection rejects most runs of QSP that have several jumps, but here all of them count.
    if jumps > _MANY_JUMPS and not circuit.layout.is_post_selected:
        faulty_strata = sampler.even_strata(trials, jumps)
    else:
        faulty_strata = sampler.strata(trials)
    allotted = _share_trials(trials, faulty_strata)

    strata = [Stratum("no fault", float(sampler.probabilities[0]))]
    placed = [Trial(stratum=0, counts=(0,) * len(sampler.pools), faults=())]
    for sampled, count in zip(faulty_strata, allotted, strict=True):
        index = len(strata)
        strata.append(sampled.stratum)
        for _ in range(count):
            placed.append(_as_trial(index, sampled.draw()))
    return Placement(
        pools=tuple(PoolSize(pool.rate, pool.size) for pool in sampler.pools),
        most_faults=sampler.most_faults,
        strata=tuple(strata),
        trials=tuple(placed),
    )


def _expected_jumps(locations: list[Location]) -> float:
    return sum(
        location.process.rate * len(location.positions)
        for location in locations
        if "jump" in location.process.by_kind
    )


def require_few_jumps(jumps: float) -> None:
    """Refuse so many expected jumps of damping that a few trials would carry all the weight."""
    if jumps > MAX_EXPECTED_JUMPS:
        raise InputError(
            f"the damping rate times the number of slots is {jumps:.3g}, over the limit of "
            f"{MAX_EXPECTED_JUMPS} up to which sampling can be trusted: lower the rate or the depth"
        )


def _share_trials(trials: int, strata: list[SampledStratum]) -> list[int]:
    """Give each stratum its least number of trials, and share the rest by their allocations."""
    if not strata:
        return []
    least = min(_LEAST_TRIALS_PER_STRATUM, trials)
    spare = trials - least * len(strata)
    # Rounding the running total, and not each share, makes the shares add up exactly.
    cumulative = np.cumsum([0, *(sampled.allocation for sampled in strata)])
    extras = np.diff(np.round(cumulative / cumulative[-1] * spare))
    return [least + int(extra) for extra in extras]


def _as_trial(stratum: int, faults_by_pool: FaultsByPool) -> Trial:
    counts = tuple(len(in_pool) for in_pool in faults_by_pool)
    faults = [fault for in_pool in faults_by_pool for strike in in_pool for fault in strike]
    faults.sort(key=_order_of_action)
    return Trial(stratum, counts, tuple(faults))


def _order_of_action(fault: Fault) -> tuple[int, int, int, int]:
    return fault.position, fault.gate, fault.qubit, _ORDER_OF_KIND[fault.kind]
