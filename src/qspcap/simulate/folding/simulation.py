"""One random fold of a circuit, run and scored, with what crowding does to it taken out.

Sites that share a qubit crowd each other: with c sites on its qubit, a site fails to commute with
c times as many terms as it should. Failure hardly feels that, but infidelity comes out low.
docs/folding.md derives the two corrections made here, and measures what they leave.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.placement import Placement, Trial
from qspcap.seeds import derive_seed
from qspcap.simulate.engine import Vector
from qspcap.simulate.estimate import Sample
from qspcap.simulate.evolution import apply_hamiltonian
from qspcap.simulate.folding.circuit import fold_circuit, fold_faults
from qspcap.simulate.folding.crowding import Folding
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.folding.fold import Fold
from qspcap.simulate.run import Sampler, Simulation

# On fewer qubits than this, many terms collapse, and outcomes no longer follow a line in c.
_LEAST_HALF = 3
# A narrower fold is more crowded by at least this, unless its sites fell very unevenly.
_LEAST_STEP = 0.5
# Errors count as smooth functions of H up to this power. Higher ones hold a few percent more.
_SMOOTH_DEGREE = 2


class _StandIn(NamedTuple):
    fold: Fold
    circuit: Circuit


class FoldedSimulation(Sampler):
    """As `Simulation`, on a target of `width` qubits. Faults are placed in the real circuit.

    The seed picks the fold and the input state. A result needs several: see `average_folds`.
    """

    # The fewest trials that leave enough for each class of slot.
    batch = 100

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        width: int,
        *,
        seed: int = 0,
        engine: str | None = None,
        order: int | None = None,
    ) -> None:
        super().__init__(circuit, noise, seed)
        self.width, self._engine, self._order = width, engine, order
        # Only over-rotation's leaks need the neighbours and axes that a wound fold keeps.
        self._over_rotated = bool(noise.active("over-rotation"))
        self._main = self._stand_in(width, scrambled=not self._over_rotated)
        self._simulation = self._ready(self._main, noise, order)

    def _stand_in(self, width: int, *, scrambled: bool) -> _StandIn:
        seed = derive_seed(self.seed, "fold", width, scrambled)
        fold = draw_fold(self.circuit.hamiltonian, width, seed, scrambled=scrambled)
        return _StandIn(fold, fold_circuit(self.circuit, fold))

    def _ready(self, stand_in: _StandIn, noise: Noise, order: int | None) -> Simulation:
        return Simulation(stand_in.circuit, noise, seed=self.seed, engine=self._engine, order=order)

    @cached_property
    def _narrow(self) -> tuple[Fold, Simulation]:
        half = min(self.width - 1, max(_LEAST_HALF, (self.width + 1) // 2))
        stand_in = self._stand_in(half, scrambled=not self._over_rotated)
        return stand_in.fold, self._ready(stand_in, self.noise, self._order)

    def _extrapolate(self, outcomes: np.ndarray, trials: Sequence[Trial]) -> None:
        """Rerun the trials with a fault on `tgt` at half the width, and follow the line to c = 1.

        y(1) = y(c) + [y(c) − y(c′)] (c − 1) / (c′ − c),  where c′ is the narrower fold's crowding.
        """
        sites = self.circuit.layout.targets
        struck = [n for n, t in enumerate(trials) if any(f.qubit < sites for f in t.faults)]
        crowding = self._main.fold.crowding
        if not struck or crowding == 1:
            return
        fold, ready = self._narrow
        narrow = ready.outcomes([fold_faults(trials[number].faults, fold) for number in struck])
        lever = (crowding - 1) / max(fold.crowding - crowding, _LEAST_STEP)
        outcomes[:, struck] += lever * (outcomes[:, struck] - narrow)

    def _without_faults(self, stand_in: _StandIn, noise: Noise) -> tuple[Vector, float]:
        """The output and its infidelity as a hazard. Order 0 is enough for a state's shape."""
        ready = self._ready(stand_in, noise, 0)
        ((_, final),) = ready.engine.run(ready.state, [()])
        return final, _hazard_outside(final, [ready.ideal])

    @cached_property
    def _coherent_shift(self) -> float:
        """What to add to the wound fold's infidelity, as a hazard, under over-rotation.

        A wound fold has accidental symmetries, and so its infidelity is erratic. It is exchanged
        for a scrambled fold's, and only what order 0 leaves out is kept. An error that is a smooth
        function of H, such as a stretch of time, is right in any fold. The rest is low by a steady
        factor.
        """
        scrambled = self._stand_in(self.width, scrambled=True)
        final, whole = self._without_faults(scrambled, self.noise)
        smooth = [self._without_faults(scrambled, Noise())[0]]
        for _ in range(_SMOOTH_DEGREE):
            smooth.append(apply_hamiltonian(scrambled.circuit.hamiltonian, smooth[-1]))
        gain = Folding.of(self.circuit, self.width).coherent_gain
        corrected = whole + (gain - 1) * _hazard_outside(final, smooth)
        return corrected - self._without_faults(self._main, self.noise)[1]

    def sample(self, placement: Placement, progress: Callable[[], object] | None = None) -> Sample:
        faults = [fold_faults(trial.faults, self._main.fold) for trial in placement.trials]
        outcomes = self._simulation.outcomes(faults, progress)
        self._extrapolate(outcomes, placement.trials)
        if self._over_rotated:
            success, wrong = outcomes[:, 0]
            hazard = max(0.0, _hazard(success, wrong) + self._coherent_shift)
            outcomes[1, 0] = -success * math.expm1(-hazard)
        return self._as_sample(placement, outcomes)


def _hazard(success: float, wrong: float) -> float:
    """−log(1 − infidelity), in which causes add."""
    return -math.log1p(-min(wrong / success, 1 - 1e-15)) if success > 0 else 0.0


def _hazard_outside(state: Vector, span: Sequence[Vector]) -> float:
    """The same, for the share of a state that is orthogonal to all these vectors."""
    basis = np.linalg.qr(np.transpose(span)).Q
    outside = state - basis @ (basis.conj().T @ state)
    return _hazard(float(np.vdot(state, state).real), float(np.vdot(outside, outside).real))
