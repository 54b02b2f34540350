"""Running one patch's share of a formula's steps, and reading an operator after every step.

Runs are in single precision. Most trials of a short circuit would have no fault, so all that are
run have at least one, and each branches off the fault-free run at its first.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from qspcap.engines.fused.plan_kernels import least_qubits
from qspcap.engines.fused.program import Program
from qspcap.engines.gate_kernels import Integers
from qspcap.engines.interface import Vector
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Operations, fault_matrices, no_jump
from qspcap.noise.trials import require_few_jumps
from qspcap.noise.weights import Reals
from qspcap.simulate.means import AS_READ, NORM, Meter
from qspcap.simulate.patches.cover import Track
from qspcap.simulate.patches.steps import NO_QUBIT, FaultList, GateList, ListedStep

SINGLE = np.complex64
# A certain fault would have an infinite hazard.
_MOST_RATE = 1 - 1e-9

# The faults of one step: for each, the number of its location and its kind.
_Strikes = Sequence[tuple[int, str]]


class Cut(NamedTuple):
    """Which part of the system a patch is.

    Attributes:
        numbers: The patch's number for each of the system's qubits, or `NO_QUBIT`. One more entry
            at the end takes `NO_QUBIT` to itself.
        kept: For each factor, whether it lies within the patch.
        read: For each factor, whether it also acts on a qubit that is read.
    """

    numbers: Integers
    kept: np.ndarray
    read: np.ndarray


class _Leg:
    """Some of a step's gates and faults on one patch, compiled for any faults that strike."""

    def __init__(
        self, gates: GateList, kept: np.ndarray, faults: FaultList, cut: Cut, noise: Noise
    ) -> None:
        is_kept = kept[gates.factors]
        controls, targets = cut.numbers[gates.qubits[is_kept]].T
        masks = np.where(controls == NO_QUBIT, 0, 1 << controls.clip(0))
        self._operations = Operations(masks, targets.copy(), gates.matrices[is_kept])
        self._qubits = max(least_qubits(SINGLE), int(cut.numbers.max()) + 1)
        self._matrices = fault_matrices(noise)

        # A fault on a cut bond strikes whichever of its qubits is inside.
        inside = (cut.numbers[faults.qubits] != NO_QUBIT).any(axis=1)
        inside &= faults.after.max(axis=1, initial=0) <= is_kept.size
        self.processes = [faults.processes[number] for number in np.flatnonzero(inside)]
        self._struck = cut.numbers[faults.qubits[inside]].tolist()
        after = np.append(0, np.cumsum(is_kept))[faults.after[inside]]
        damped = [
            (index, Operations.of([(0, qubit, no_jump(process.rate))]))
            for (index, _), (qubit, _), process in zip(
                after.tolist(), self._struck, self.processes, strict=True
            )
            if "jump" in process.by_kind
        ]
        self._operations = self._operations.with_faults(damped)
        self._after = (after + np.searchsorted([at for at, _ in damped], after, "right")).tolist()
        self._fault_free = self._compiled(self._operations)

    def _compiled(self, operations: Operations) -> Program | None:
        return Program(operations, self._qubits, SINGLE) if operations.targets.size else None

    def apply(self, state: Vector, strikes: _Strikes = ()) -> None:
        """Run it in place. Faults at locations past its own are left out."""
        insertions = [
            (index, Operations.of([(0, qubit, self._matrices[kind])]))
            for number, kinds in strikes
            if number < len(self.processes)
            for index, qubit, kind in zip(
                self._after[number],
                self._struck[number],
                kinds if len(kinds) == 2 else [kinds],
                strict=False,
            )
            if qubit != NO_QUBIT and kind != "i"
        ]
        program = self._fault_free
        if insertions:
            insertions.sort(key=lambda insertion: insertion[0])
            program = self._compiled(self._operations.with_faults(insertions))
        if program:
            program.apply(state)


class PatchRun:
    """The steps of one formula on one patch, from one input.

    The `meter` takes a reading of its operator O before the first step, and after each.
    """

    def __init__(
        self, steps: Sequence[ListedStep], cut: Cut, noise: Noise, state: Vector, meter: Meter
    ) -> None:
        distinct = {id(step): step for step in steps}
        legs = {
            key: (
                _Leg(step.gates, cut.kept, step.faults, cut, noise),
                _Leg(step.closing, cut.read, step.faults, cut, noise)
                if step.closing.factors.size
                else None,
            )
            for key, step in distinct.items()
        }
        self._legs = [legs[id(step)] for step in steps]
        self._meter = meter
        self._input = np.zeros(max(state.size, 2 ** least_qubits(SINGLE)), dtype=SINGLE)
        self._input[: state.size] = state

    def fault_free(self) -> tuple[Reals, Vector]:
        """The readings with no fault, as rows, and the last state."""
        state = self._input.copy()
        return np.array(list(self._readings(state, 0, {}))), state

    def repeated(self) -> Iterator[Reals]:
        """Generate a reading before each of any number of runs, which follow one another."""
        state = self._input.copy()
        while True:
            yield self._meter.read(state)
            for leg, _ in self._legs:
                leg.apply(state)

    def _readings(self, state: Vector, start: int, strikes: dict[int, _Strikes]) -> Iterator[Reals]:
        for number in range(start, len(self._legs)):
            leg, closing = self._legs[number]
            closed, own = state, strikes.get(number, ())
            if closing:
                closed = state.copy()
                closing.apply(closed, own)
            yield self._meter.read(closed)
            leg.apply(state, own)
        yield self._meter.read(state)

    def shift(self, without_faults: Reals, trials: int, seed: int) -> Track:
        """By how much faults move the mean of O from these values, at each reading.

        Damping leaves a trial's norm off 1, but its mean is 1. So the shift is the mean of
        <ψ|O|ψ> − <ψ|ψ> `without_faults`, which scatters less than <ψ|O|ψ> does.
        """
        processes = [process for leg, _ in self._legs for process in leg.processes]
        require_few_jumps(sum(one.rate for one in processes if "jump" in one.by_kind))
        rates = np.array([process.rate for process in processes])
        ends = np.cumsum(-np.log1p(-rates.clip(max=_MOST_RATE)))
        readings, _ = self.fault_free()
        of_none = readings[:, AS_READ] - readings[:, NORM] * without_faults
        if not processes:
            return Track(of_none, np.zeros_like(of_none))

        firsts = list(accumulate((len(leg.processes) for leg, _ in self._legs), initial=0))
        random = np.random.default_rng(seed)
        shifts = np.tile(of_none, (trials, 1))
        shared, done = self._input.copy(), 0
        for trial, locations in enumerate(_drawn(ends, trials, random)):
            strikes = defaultdict(list)
            for location in locations:
                step = bisect_right(firsts, location) - 1
                strikes[step].append((location - firsts[step], processes[location].draw(random)))
            start = min(strikes)
            for leg, _ in self._legs[done:start]:
                leg.apply(shared)
            done = start
            later = np.array(list(self._readings(shared.copy(), start, dict(strikes))))
            shifts[trial, start:] = later[:, AS_READ] - later[:, NORM] * without_faults[start:]
        any_fault = -math.expm1(-ends[-1])
        mean = (1 - any_fault) * of_none + any_fault * shifts.mean(axis=0)
        return Track(mean, any_fault * shifts.std(axis=0, ddof=1) / math.sqrt(trials))


def _drawn(ends: Reals, trials: int, random: np.random.Generator) -> Iterator[list[int]]:
    """The faulty locations of each trial, in the order of their first faults.

    The locations lie end to end, each as long as its hazard, and faults fall on them as a Poisson
    process. The trials' first faults are spread evenly over their distribution.
    """
    quantiles = (np.arange(trials) + random.random(trials)) / trials
    for first in -np.log1p(quantiles * math.expm1(-ends[-1])):
        later = random.uniform(first, ends[-1], random.poisson(max(0.0, ends[-1] - first)))
        struck = np.searchsorted(ends[:-1], np.append(first, later))
        yield np.unique(struck).tolist()
