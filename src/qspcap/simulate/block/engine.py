"""The block engine. Trials are taken in order of their first fault, and share what precedes it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from qspcap.circuit.model import Circuit, Layout
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault
from qspcap.simulate.block.pieces import EXACT, EXACT_ORDER, ROUNDING, Truncation
from qspcap.simulate.block.routes import CLEAN, narrowed, reachable, stages, succeeding
from qspcap.simulate.block.rows import Rows, Stage
from qspcap.simulate.block.subspace import ONES, VECTORS, NoSubspaceError, Subspace
from qspcap.simulate.block.units import Schedule
from qspcap.simulate.engine import SCORING_VECTORS, Trials, Vector
from qspcap.simulate.memory import AMPLITUDE_BYTES, TooLargeError, require_memory

MAX_CONTROLS = 13
MAX_TARGETS = 30
MAX_QUBITS = 62
# Up to this many qubits in all, nothing is truncated unless an order is asked for.
_EXACT_QUBITS = 16
# Up to this many, first order costs little.
_FIRST_ORDER_QUBITS = 20
# Past this, sectors that could be run together are run in turn.
_BUFFER_BYTES = 2**30
_UNITS_AT_ONCE = 64


def supports(circuit: Circuit) -> bool:
    """Rows hold only Paulis on `tgt`, so no `tgt` qubit may be a control."""
    controls = (q for block in circuit.blocks for gate in block.gates for q in gate.qubits[:-1])
    return all(qubit >= circuit.layout.targets for qubit in controls)


def default_order(layout: Layout, *, retraces: bool) -> int:
    """Leaks return from dirty ancillas only where gates are retraced, driven backward."""
    if layout.qubits <= _EXACT_QUBITS:
        return EXACT_ORDER
    return int(retraces or layout.qubits <= _FIRST_ORDER_QUBITS)


def choose_truncation(layout: Layout, noise: Noise, order: int) -> Truncation | None:
    """None means exact. Second-order terms keep the norm, so the floor is well under ε²."""
    if not noise.alters_gates:
        return EXACT
    if order >= EXACT_ORDER:
        return None
    angles = [channel.epsilon for channel in noise.active("over-rotation")]
    floors = [0.02 * angle**2 for angle in angles]
    floors += [1e-4 * channel.rate for channel in noise.active("amplitude-damping")]
    clean = max(ROUNDING, min(1e-5, *floors))
    dirty = max(clean, 0.05 * min(angles, default=0))
    return Truncation(clean, dirty, order)


def sectors_held(layout: Layout, order: int) -> int:
    """Under over-rotation. The count for order 1 is an estimate, from our builders' circuits."""
    return int(min(2**layout.ancillas, (1, 3 * layout.ancillas, math.inf)[min(order, 2)]))


def vectors_needed(layout: Layout, noise: Noise, order: int) -> int:
    """How many `tgt` vectors a run of a circuit from our builders holds at once."""
    rows = 2 ** (layout.controls + 1)
    if not noise.alters_gates:
        return SCORING_VECTORS + 2 * VECTORS + 2 * (rows if noise.is_stochastic else VECTORS)
    if noise.active("over-rotation"):
        rows *= sectors_held(layout, order)
    return SCORING_VECTORS + rows * (4 if noise.is_stochastic else 2)


def require_fit(layout: Layout, noise: Noise, order: int) -> None:
    amplitudes = vectors_needed(layout, noise, order) * max(32, 2**layout.targets)
    require_memory(f"simulating {layout.targets} target qubits", AMPLITUDE_BYTES * amplitudes)
    if layout.controls > MAX_CONTROLS or layout.qubits > MAX_QUBITS or layout.targets > MAX_TARGETS:
        raise TooLargeError(
            f"the block engine takes at most {2**MAX_CONTROLS:,} terms, {MAX_TARGETS} target "
            f"qubits and {MAX_QUBITS} qubits in all"
        )


class BlockEngine:
    """`order` says how far to follow what over-rotation leaks into the ancillas (`Truncation`)."""

    def __init__(self, circuit: Circuit, noise: Noise, order: int | None = None) -> None:
        self.layout = layout = circuit.layout
        if not supports(circuit):
            raise InputError("a tgt qubit controls a gate: use the tree or array engine")
        if order is None:
            retraces = any(gate.backward for block in circuit.blocks for gate in block.gates)
            order = default_order(layout, retraces=retraces)
        require_fit(layout, noise, order)
        self.schedule = Schedule(circuit, noise, choose_truncation(layout, noise, order))
        self.subspace: Subspace | None = None
        if not noise.alters_gates:
            with suppress(NoSubspaceError, TooLargeError):
                self.subspace = Subspace(self.schedule)
        self.rows = 2 ** (layout.controls + 1)
        self._embed = Stage.listing(self.rows, [(0, 0, 0, 1, 0, 0)])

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

    def _run_on_rows(
        self, shared: Rows, work: Rows, trials: list[tuple[int, Sequence[Fault]]]
    ) -> Iterator[tuple[int, Vector]]:
        shared.apply(self._embed, ONES)
        done, sectors = 0, CLEAN
        for number, faults in trials:
            first = self._first_unit(faults)
            for start in range(done, first, _UNITS_AT_ONCE):
                steps = self.schedule.steps(start, min(first, start + _UNITS_AT_ONCE))
                route = [held or CLEAN for held in reachable(steps, sectors)]
                shared.apply_all(stages(steps, route))
                sectors = route[-1]
            done = first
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
