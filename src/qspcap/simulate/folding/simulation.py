"""One random fold of a circuit, run and scored, and corrected for crowding.

With c sites on its qubit, a site fails to commute with c times as many terms as it should. Failure
hardly feels that, but infidelity comes out low, and two corrections are made here:

- A trial with a fault on `tgt` is run at a second width too, and extrapolated to c = 1.
- The infidelity that over-rotation causes is multiplied by the coherent gain.

This goes beyond the paper. docs/method.md derives both corrections, under "Crowding, and faults on
the target" and "The coherent gain", and docs/validation.md measures the bias they leave.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.engines.block.method import Method
from qspcap.engines.interface import Vector, fault_free_output
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.trials import Placement, Trial
from qspcap.seeds import derive_seed
from qspcap.simulate.estimate import Sample
from qspcap.simulate.evolution import apply_hamiltonian
from qspcap.simulate.folding.circuit import fold_circuit, fold_faults
from qspcap.simulate.folding.crowding import Folding
from qspcap.simulate.folding.draw import draw_fold
from qspcap.simulate.folding.fold import Fold
from qspcap.simulate.product_formulas import NO_FOLDING
from qspcap.simulate.run import Progress, Sampler, Simulation
from qspcap.simulate.scores import Outcomes, hazard_outside, infidelity_hazard

# The least width of the narrower fold. It is chosen because on fewer qubits many terms become the
# same string, and outcomes no longer follow a line in c.
_LEAST_NARROW_WIDTH = 3
# The least difference in crowding that the extrapolation divides by. It is a round choice that
# guards against a huge slope: a narrower fold exceeds it unless its sites fell very unevenly.
_LEAST_CROWDING_STEP = 0.5
# An error counts as a smooth function of H if it is a polynomial of up to this degree. It is chosen
# because higher powers hold only a few percent more.
_SMOOTH_DEGREE = 2


class _FoldedRun(NamedTuple):
    """A fold, and the simulation of the circuit that it gives."""

    fold: Fold
    simulation: Simulation

    def outcomes(self, trials: Sequence[Trial], progress: Progress | None = None) -> Outcomes:
        """Run and score trials whose faults were placed in the real circuit."""
        faults = [fold_faults(trial.faults, self.fold) for trial in trials]
        return self.simulation.outcomes(faults, progress)


class _CoherentResult(NamedTuple):
    """The output of a run with no fault, and the hazard of its infidelity."""

    output: Vector
    hazard: float


class FoldedSimulation(Sampler):
    """The counterpart of `Simulation` for one random fold onto `width` qubits.

    It takes the real circuit, and faults that are placed in the real circuit. The seed picks the
    fold and the input state. A result needs several folds, which `average_folds` combines.
    """

    # This is smaller than for a whole run, since several folds share the trials. It is chosen as
    # the fewest that leave enough for each class of slot.
    batch = 100

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        width: int,
        *,
        seed: int = 0,
        engine: str | None = None,
        leak_order: int | None = None,
    ) -> None:
        if not circuit.layout.is_post_selected:
            raise InputError(NO_FOLDING)
        super().__init__(circuit, noise, seed)
        self.width = width
        self._engine = engine
        self._leak_order = leak_order
        self._over_rotated = bool(noise.active("over-rotation"))
        self._main = self._folded_run(width)

    def sample(self, placement: Placement, progress: Progress | None = None) -> Sample:
        """Run and score the trials of this placement, and correct them for crowding."""
        outcomes = self._main.outcomes(placement.trials, progress)
        self._extrapolate_target_faults(outcomes, placement.trials)
        if self._over_rotated:
            self._correct_coherent_infidelity(outcomes)
        return self._as_sample(placement, outcomes, self._main.simulation.method_error(outcomes))

    def _draw_fold(self, width: int, *, scrambled: bool) -> Fold:
        seed = derive_seed(self.seed, "fold", width, scrambled)
        return draw_fold(self.circuit.hamiltonian, width, seed, scrambled=scrambled)

    def _folded_run(self, width: int) -> _FoldedRun:
        # Only over-rotation's leaks need the neighbours and axes that a wound fold keeps.
        fold = self._draw_fold(width, scrambled=not self._over_rotated)
        circuit = fold_circuit(self.circuit, fold)
        simulation = Simulation(
            circuit, self.noise, seed=self.seed, engine=self._engine, order=self._leak_order
        )
        return _FoldedRun(fold, simulation)

    @cached_property
    def _narrow(self) -> _FoldedRun:
        """A fold of about half the width, which gives the extrapolation its second point."""
        half_width = max(_LEAST_NARROW_WIDTH, (self.width + 1) // 2)
        return self._folded_run(min(self.width - 1, half_width))

    def _extrapolate_target_faults(self, outcomes: Outcomes, trials: Sequence[Trial]) -> None:
        """Rerun each trial with a fault on `tgt`, and replace its outcome by that at c = 1.

        With c′ the crowding of the narrower fold, each of the trial's two probabilities y becomes

            y(1) = y(c) + [y(c) − y(c′)] (c − 1) / (c′ − c).
        """
        rerun = [number for number, trial in enumerate(trials) if self._has_fault_on_tgt(trial)]
        crowding = self._main.fold.crowding
        if not rerun or crowding == 1:
            return
        narrow = self._narrow.outcomes([trials[number] for number in rerun])
        crowding_step = max(self._narrow.fold.crowding - crowding, _LEAST_CROWDING_STEP)
        steps = (crowding - 1) / crowding_step
        outcomes.success[rerun] += steps * (outcomes.success[rerun] - narrow.success)
        outcomes.wrong[rerun] += steps * (outcomes.wrong[rerun] - narrow.wrong)

    def _has_fault_on_tgt(self, trial: Trial) -> bool:
        return any(fault.qubit < self.circuit.layout.targets for fault in trial.faults)

    def _correct_coherent_infidelity(self, outcomes: Outcomes) -> None:
        """Replace the infidelity of trial 0, which has no fault, by that of a scrambled fold.

        The outcomes are those of a wound fold, whose accidental symmetries make its infidelity
        erratic. The scrambled fold is run only at order 0, so the wound one supplies what order 0
        leaves out. That is of second order, a few hundredths of the squared failure, and so it is
        measured only where it could count.
        """
        success = float(outcomes.success[0])
        wrong = float(outcomes.wrong[0])
        hazard = self._scrambled_hazard
        order_0_suffices = hazard > (1 - success) ** 2
        if not order_0_suffices:
            wound_hazard = infidelity_hazard(success, wrong)
            hazard = max(0.0, hazard + wound_hazard - self._wound_hazard_at_order_0)
        outcomes.wrong[0] = -success * math.expm1(-hazard)

    @cached_property
    def _scrambled_hazard(self) -> float:
        """The hazard of infidelity at order 0 on a scrambled fold, with the coherent gain.

        An error that is a smooth function of H, such as a stretch of time, is right in any fold.
        So the gain multiplies only the part of the output that is outside the span of ψ, Hψ and
        H²ψ, where ψ is the output with no noise.
        """
        circuit = fold_circuit(self.circuit, self._draw_fold(self.width, scrambled=True))
        noisy = self._run_at_order_0(circuit, self.noise)
        smooth_span = [self._run_at_order_0(circuit, Noise()).output]
        for _ in range(_SMOOTH_DEGREE):
            smooth_span.append(apply_hamiltonian(circuit.hamiltonian, smooth_span[-1]))
        gain = Folding.of(self.circuit, self.width).coherent_gain
        return noisy.hazard + (gain - 1) * hazard_outside(noisy.output, smooth_span)

    @cached_property
    def _wound_hazard_at_order_0(self) -> float:
        return self._run_at_order_0(self._main.simulation.circuit, self.noise).hazard

    def _run_at_order_0(self, folded: Circuit, noise: Noise) -> _CoherentResult:
        """Run with no fault, and drop what leaks into the ancillas."""
        method = Method(leak_order=0, rough=self._leak_order is None, coarse=True)
        simulation = Simulation(folded, noise, seed=self.seed, engine=self._engine, method=method)
        output = fault_free_output(simulation.engine, simulation.state)
        return _CoherentResult(output, hazard_outside(output, [simulation.ideal]))
