"""The block engine. Trials are taken in order of their first fault, and share what precedes it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault
from qspcap.simulate.block.pieces import Sectors
from qspcap.simulate.block.routes import CLEAN, narrowed, reachable, stages, succeeding
from qspcap.simulate.block.rows import Rows, Stage
from qspcap.simulate.block.subspace import EMBED, ONES, NoSubspaceError, Subspace
from qspcap.simulate.block.truncation import Truncation
from qspcap.simulate.block.units import Schedule
from qspcap.simulate.engine import Trials, Vector
from qspcap.simulate.memory import TooLargeError

# Past this, sectors that could be run together are run in turn.
_BUFFER_BYTES = 2**30
_UNITS_AT_ONCE = 64


class BlockEngine:
    """With no `truncation`, nothing is dropped."""

    def __init__(self, circuit: Circuit, noise: Noise, truncation: Truncation | None) -> None:
        self.layout = layout = circuit.layout
        self.schedule = Schedule(circuit, noise, truncation)
        self.subspace: Subspace | None = None
        if not noise.alters_gates:
            with suppress(NoSubspaceError, TooLargeError):
                self.subspace = Subspace(self.schedule)
        self.rows = 2 ** (layout.controls + 1)
        self._embed = Stage.of(self.rows, EMBED)

    def _first_unit(self, faults: Sequence[Fault]) -> int:
        units = self.schedule.unit_at
        return units[faults[0].position] if faults else len(self.schedule.units)

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        ordered = sorted(enumerate(trials), key=lambda trial: self._first_unit(trial[1]))
        shared, work = Rows(self.layout.targets), Rows(self.layout.targets)
        shared.load(state)
        if self.subspace:
            return self._run_with_shortcut(self.subspace, shared, work, ordered)
        return self._run_on_rows(shared, work, ordered)

    def final_rows(self, state: Vector) -> Rows:
        """All that is left after a run with no fault, failed outcomes too."""
        rows = Rows(self.layout.targets)
        rows.load(state)
        rows.apply(self._embed, ONES)
        self._advance(rows, CLEAN, 0, len(self.schedule.units))
        return rows

    def _advance(self, rows: Rows, sectors: Sectors, first: int, stop: int) -> Sectors:
        for start in range(first, stop, _UNITS_AT_ONCE):
            steps = self.schedule.steps(start, min(stop, start + _UNITS_AT_ONCE))
            route = [held or CLEAN for held in reachable(steps, sectors)]
            rows.apply_all(stages(steps, route))
            sectors = route[-1]
        return sectors

    def _run_on_rows(
        self, shared: Rows, work: Rows, trials: list[tuple[int, Sequence[Fault]]]
    ) -> Iterator[tuple[int, Vector]]:
        shared.apply(self._embed, ONES)
        done, sectors = 0, CLEAN
        for number, faults in trials:
            first = self._first_unit(faults)
            done, sectors = first, self._advance(shared, sectors, done, first)
            steps = self.schedule.steps(first, len(self.schedule.units), faults)
            live = succeeding(steps, reachable(steps, sectors))
            if live is None:
                yield number, np.zeros(shared.size, dtype=complex)
            elif faults:
                work.apply_all(stages(steps, live), shared)
                yield number, work.vector()
            else:
                yield number, shared.vector()

    def _run_with_shortcut(
        self,
        subspace: Subspace,
        shared: Rows,
        work: Rows,
        trials: list[tuple[int, Sequence[Fault]]],
    ) -> Iterator[tuple[int, Vector]]:
        last_unit, done = len(self.schedule.units) - 1, 0
        most_sectors = max(1, _BUFFER_BYTES // (8 * work.stride * self.rows))
        for number, faults in trials:
            first = min(self._first_unit(faults), last_unit)
            stop = self.schedule.unit_at[faults[-1].position] + 1 if faults else first
            steps = self.schedule.steps(first, stop, faults)
            live = succeeding(steps, reachable(steps, CLEAN))
            if live and first > done:
                if not done:
                    subspace.start(shared)
                subspace.advance(shared, max(1, done), first)
                done = first
            result = np.zeros(shared.size, dtype=complex)
            if not faults:
                subspace.overlaps(work, shared)
                result += work.vector()
            for route in narrowed(steps, live, most_sectors) if live and faults else ():
                work.apply(subspace.expand if first else self._embed, ONES, shared)
                work.apply_all(stages(steps, route))
                if stop <= last_unit:
                    subspace.finish(work, stop)
                result += work.vector()
            yield number, result
