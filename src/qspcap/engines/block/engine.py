"""The block engine's run over a circuit's trials.

Trials are taken in the order of their first faults. Up to its first fault a trial is the fault-free
run, so one `shared` state is carried forward once, and each trial branches off it into `work`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.engines.block.apply.pauli_stage import PauliStage
from qspcap.engines.block.compile.pieces import CLEAN, Sectors
from qspcap.engines.block.compile.schedule import CompiledPieces, Schedule
from qspcap.engines.block.compile.terms import ALL_ONES, RowTerm, Terms
from qspcap.engines.block.compile.truncation import (
    EXACT,
    EXACT_ORDER,
    Truncation,
    rough_truncation,
    truncation_at,
)
from qspcap.engines.block.method import Method, require_fit
from qspcap.engines.block.run.rough_rows import RoughRows
from qspcap.engines.block.run.routes import narrowed, reachable, succeeding
from qspcap.engines.block.run.sector_rows import SectorRows
from qspcap.engines.block.run.subspace import Subspace
from qspcap.engines.block.run.walk import NotAWalkError
from qspcap.engines.interface import Trials, Vector
from qspcap.engines.memory import TooLargeError
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault

# Past this size of buffer, sectors that could be run together are run in turn. A round choice.
_BUFFER_BYTES = 2**30
# The shared run is planned so many units at a time, so that its memory is flat in depth. A round
# choice, but it decides where passes end, and so how results round.
_UNITS_AT_ONCE = 64


class _Trial(NamedTuple):
    """A trial's place in the caller's list, its faults, and the unit that holds the first."""

    number: int
    faults: Sequence[Fault]
    first_unit: int


class BlockEngine:
    """A circuit compiled under a noise model, ready to run any trials. `block_engine` makes one.

    Attributes:
        schedule: The circuit as units and pieces.
        truncation: The floors under which terms are dropped.
        subspace: The fault-free shortcut. It is None if noise alters every gate, or if the circuit
            is not a qubitized walk.
    """

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        truncation: Truncation | None,
        compiled: CompiledPieces | None = None,
    ) -> None:
        """`truncation` and `compiled` are as for `Schedule`."""
        self.layout = circuit.layout
        self.schedule = Schedule(circuit, noise, truncation, compiled)
        self.truncation = EXACT if truncation is None or self.schedule.cuts_anywhere else truncation
        self.subspace: Subspace | None = None
        if not noise.alters_gates:
            with suppress(NotAWalkError, TooLargeError):
                self.subspace = Subspace(self.schedule)
        self._sector_height = 2 ** (self.layout.controls + 1)
        # From the input alone to a whole clean sector, with `ctl` and `phs` in |0>.
        self._embed = PauliStage(self._sector_height, Terms.listing([RowTerm(row_in=0, row_out=0)]))

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """Yield each trial's number and its unnormalized `tgt` state given success."""
        ordered = [
            _Trial(number, faults, self._first_unit(faults)) for number, faults in enumerate(trials)
        ]
        ordered.sort(key=lambda trial: trial.first_unit)
        shared, work = self._new_rows(), self._new_rows()
        shared.load(state)
        if self.subspace:
            return self._run_with_shortcut(self.subspace, shared, work, ordered)
        return self._run_on_rows(shared, work, ordered)

    def _first_unit(self, faults: Sequence[Fault]) -> int:
        """The unit with the first fault; one past the last unit if there is none."""
        if not faults:
            return len(self.schedule.units)
        return self.schedule.unit_at[faults[0].position]

    def _new_rows(self) -> SectorRows:
        if self.truncation.is_rough:
            return RoughRows(self.layout.targets, self._sector_height, self.truncation.mixers)
        return SectorRows(self.layout.targets)

    def _advance(self, rows: SectorRows, sectors: Sectors, first: int, stop: int) -> Sectors:
        """Take the rows through these units with no fault, and return the sectors then held."""
        for start in range(first, stop, _UNITS_AT_ONCE):
            steps = self.schedule.steps(start, min(stop, start + _UNITS_AT_ONCE))
            # If truncation leaves no sector at all, a clean one of zeros is held.
            route = [held or CLEAN for held in reachable(steps, sectors)]
            rows.follow(steps, route)
            sectors = route[-1]
        return sectors

    def _run_on_rows(
        self, shared: SectorRows, work: SectorRows, trials: list[_Trial]
    ) -> Iterator[tuple[int, Vector]]:
        """Every unit is applied to whole sectors of rows."""
        shared.apply(self._embed, ALL_ONES)
        units_done, sectors = 0, CLEAN
        for number, faults, first in trials:
            sectors = self._advance(shared, sectors, units_done, first)
            units_done = first
            steps = self.schedule.steps(first, len(self.schedule.units), faults)
            route = succeeding(steps, reachable(steps, sectors))
            if route is None:
                yield number, np.zeros(shared.size, dtype=complex)
            elif faults:
                work.follow(steps, route, source=shared)
                yield number, work.vector()
            else:
                yield number, shared.vector()

    def _run_with_shortcut(
        self, subspace: Subspace, shared: SectorRows, work: SectorRows, trials: list[_Trial]
    ) -> Iterator[tuple[int, Vector]]:
        """Whole sectors are held only from a trial's first fault to its last."""
        last_unit = len(self.schedule.units) - 1
        sector_bytes = work.front.itemsize * work.stride * self._sector_height
        most_sectors = max(1, _BUFFER_BYTES // sector_bytes)
        units_done = 0
        for number, faults, first_unit in trials:
            first = min(first_unit, last_unit)
            stop = self.schedule.unit_at[faults[-1].position] + 1 if faults else first
            steps = self.schedule.steps(first, stop, faults)
            # Only these units are searched. The later ones are ideal, and take the clean sector
            # onto itself, so being unitary they can bring nothing back to it.
            route = succeeding(steps, reachable(steps, CLEAN))
            result = np.zeros(shared.size, dtype=complex)
            if route is None:
                yield number, result
                continue
            if first > units_done:
                subspace.advance(shared, units_done, first)
                units_done = first
            if not faults:
                subspace.project(work, source=shared)
                result += work.vector()
                yield number, result
                continue
            # Before unit 0, the shared rows are still the bare input.
            to_rows = subspace.expand if first else self._embed
            for partial_route in narrowed(steps, route, most_sectors):
                work.apply(to_rows, ALL_ONES, source=shared)
                work.follow(steps, partial_route)
                if stop <= last_unit:
                    subspace.finish(work, stop)
                result += work.vector()
            yield number, result


def supports(circuit: Circuit) -> bool:
    """Whether no `tgt` qubit controls a gate, as terms that are Paulis on `tgt` require."""
    gates = (gate for block in circuit.blocks for gate in block.gates)
    return all(qubit >= circuit.layout.targets for gate in gates for qubit in gate.qubits[:-1])


def _truncation_for(circuit: Circuit, noise: Noise, method: Method) -> Truncation | None:
    """The floors for `Schedule`, which says how `EXACT` and None differ. Neither drops a term."""
    if not noise.alters_gates:
        return EXACT
    if method.leak_order >= EXACT_ORDER:
        return None
    if not (method.rough and noise.active("over-rotation")):
        return truncation_at(noise, method.leak_order, circuit.depth)
    return rough_truncation(noise, method.leak_order, circuit, coarse=method.coarse)


def block_engine(
    circuit: Circuit, noise: Noise, method: Method, compiled: CompiledPieces | None = None
) -> BlockEngine:
    """The engine for this circuit, unless it is too large or has a `tgt` qubit as a control.

    Engines that are given the same `compiled` dictionary compile their common gates only once.
    """
    if not supports(circuit):
        raise InputError("a tgt qubit controls a gate: use the tree or array engine")
    require_fit(circuit.layout, noise, method)
    return BlockEngine(circuit, noise, _truncation_for(circuit, noise, method), compiled)
