"""Running a circuit's trials under noise, and scoring each against exp(−iHt).

This is the procedure of the paper's section 3.4. Faults are placed before a run, and measurements
are projections, so that each trial is deterministic.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.engines.block.engine import BlockEngine
from qspcap.engines.block.method import EXACT_ORDER, Method, block_method
from qspcap.engines.choice import make_engine
from qspcap.engines.interface import Engine, Trials, Vector
from qspcap.errors import InputError, require_range
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Fault
from qspcap.noise.trials import MAX_TRIALS, Placement, Trial, place_faults
from qspcap.noise.weights import Reals
from qspcap.seeds import derive_seed
from qspcap.simulate.accuracy import ORDER_0_ERROR, TRUNCATION_ERROR
from qspcap.simulate.estimate import Estimate, MethodError, Sample
from qspcap.simulate.evolution import evolve
from qspcap.simulate.leaks import LeakCorrection, leak_correction
from qspcap.simulate.means import AS_READ, Meter
from qspcap.simulate.product_formulas import require_room
from qspcap.simulate.quantities import Quantity
from qspcap.simulate.scores import Outcomes, squared_norm
from qspcap.simulate.states import State, checked_state, input_state, is_random
from qspcap.values import TINY

# A round choice, which trades time against a sampling error that falls as 1/√trials.
DEFAULT_TRIALS = 1000
# The least relative error that may be asked for. It is a round choice.
LEAST_RELATIVE_ERROR = 1e-4
# A round choice, well above what rounding and a sound truncation add to a certain success.
_MOST_SUCCESS = 1.001

# A function that is called after each trial.
Progress = Callable[[], object]


def _is_precise(estimate: Estimate, quantity: Quantity, relative_error: float) -> bool:
    if quantity == Quantity.FAILURE:
        return estimate.failure_stderr <= relative_error * estimate.failure
    return estimate.infidelity_stderr <= relative_error * estimate.infidelity


def _require_stable(outcomes: Outcomes) -> None:
    """Unitary gates keep the norm, so only a truncation that has failed can raise it."""
    if not (outcomes.success <= _MOST_SUCCESS).all():
        raise InputError(
            "the truncation of over-rotation broke down, and gave a probability above 1: "
            "give a higher order, or lower the rate or the depth"
        )


class _NoGates:
    """The engine for a product formula of no time, which has no gates and so no faults."""

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        return ((number, state.copy()) for number in range(len(trials)))


class Sampler(ABC):
    """A source of scored trials for one circuit and noise model.

    A subclass says how to score a placement. This class draws the placements.
    """

    # The trials that are drawn at a time, when they are drawn until a relative error is met. It is
    # a round choice: enough to fill every stratum, and few enough not to overshoot by much.
    batch = 200

    def __init__(self, circuit: Circuit, noise: Noise, seed: int) -> None:
        self.circuit = on_hardware(circuit, noise.hardware)
        self.noise = noise
        self.seed = seed

    @abstractmethod
    def sample(self, placement: Placement, progress: Progress | None = None) -> Sample:
        """Run and score the trials of this placement."""

    def samples(self, placements: Sequence[Placement]) -> list[Sample]:
        """Return a sample for each placement. A trial that several of them hold is run once."""
        distinct: dict[tuple[Fault, ...], Trial] = {}
        for placement in placements:
            for trial in placement.trials:
                distinct[trial.faults] = trial
        pooled = self.sample(replace(placements[0], trials=tuple(distinct.values())))
        success_of = dict(zip(distinct, pooled.success, strict=True))
        wrong_of = dict(zip(distinct, pooled.wrong, strict=True))

        samples = []
        for placement in placements:
            success = tuple(success_of[trial.faults] for trial in placement.trials)
            wrong = tuple(wrong_of[trial.faults] for trial in placement.trials)
            samples.append(replace(pooled, placement=placement, success=success, wrong=wrong))
        return samples

    def collect(
        self,
        *,
        trials: int | None = None,
        relative_error: float | None = None,
        quantity: Quantity = Quantity.FAILURE,
        progress: Progress | None = None,
    ) -> Sample:
        """Draw and run so many trials.

        With `relative_error`, batches are drawn until the sampling error of `quantity` is no more
        than that fraction of it, and `trials` is the most that will be run. For a circuit that
        cannot fail, the quantity is always infidelity.
        """
        if not self.circuit.layout.is_post_selected:
            quantity = Quantity.INFIDELITY
        if relative_error is None:
            return self._draw(0, DEFAULT_TRIALS if trials is None else trials, progress)
        require_range("the relative error", relative_error, LEAST_RELATIVE_ERROR, 1)
        most_trials = MAX_TRIALS if trials is None else trials
        require_range("the number of trials", most_trials, 1, MAX_TRIALS)
        sample = self._draw(0, min(self.batch, most_trials), progress)
        for batch_number in range(1, most_trials // self.batch):
            if _is_precise(sample.sampled(), quantity, relative_error):
                break
            sample += self._draw(batch_number, self.batch, progress)
        return sample

    def _draw(self, batch_number: int, trials: int, progress: Progress | None) -> Sample:
        seed = derive_seed(self.seed, "faults", batch_number)
        placement = place_faults(self.circuit, self.noise, trials=trials, seed=seed)
        return self.sample(placement, progress)

    def _as_sample(self, placement: Placement, outcomes: Outcomes, error: MethodError) -> Sample:
        return Sample(
            placement=placement,
            success=tuple(outcomes.success.tolist()),
            wrong=tuple(outcomes.wrong.tolist()),
            reweights=not self.noise.alters_gates,
            method_error=error,
            is_post_selected=self.circuit.layout.is_post_selected,
        )


class Simulation(Sampler):
    """One circuit, noise model and input state, compiled once for any number of placements.

    The arguments are those of `simulate_circuit`. A `method` that is given is used by the block
    engine in place of the one that `order` would select. With a `meter`, each sample also
    has what that reads.

    Attributes:
        engine: The engine that runs the trials.
        state: The normalized input of the `tgt` register.
        ideal: exp(−iHt) applied to that input.
    """

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        *,
        state: State = "random",
        seed: int = 0,
        engine: str | None = None,
        order: int | None = None,
        method: Method | None = None,
        meter: Meter | None = None,
    ) -> None:
        if order is not None:
            require_range("the order", order, 0, EXACT_ORDER)
        if not circuit.layout.is_post_selected:
            require_room(circuit.layout.targets)
        super().__init__(circuit, noise, seed)
        circuit = self.circuit
        self._meter = meter
        self.engine: Engine
        if circuit.layout.is_post_selected:
            method = method or block_method(circuit, noise, order)
            self.engine = make_engine(engine, circuit, noise, method=method)
        else:
            method = Method(EXACT_ORDER)  # there are no ancillas to leak into
            has_gates = bool(circuit.order)
            self.engine = make_engine(engine, circuit, noise) if has_gates else _NoGates()
        state = checked_state(state, circuit.hamiltonian)
        self.state = input_state(state, circuit.layout.targets, derive_seed(seed, "state"))
        self.ideal = evolve(circuit.hamiltonian, circuit.tau, self.state)
        self.ideal /= np.linalg.norm(self.ideal)

        # The truncation's standard error, as a fraction of failure and of infidelity. An order
        # that the caller chose states none.
        self._truncation_error = 0.0
        self._leaks: LeakCorrection | None = None
        if self._is_truncated() and method.needs_folds:
            self._leaks = leak_correction(circuit, noise, seed, random_state=is_random(state))
            self._truncation_error = ORDER_0_ERROR if self._leaks is None else TRUNCATION_ERROR
        elif self._is_truncated() and order is None and noise.active("over-rotation"):
            self._truncation_error = TRUNCATION_ERROR

    def _is_truncated(self) -> bool:
        return (
            isinstance(self.engine, BlockEngine) and self.engine.truncation.leak_order < EXACT_ORDER
        )

    def outcomes(
        self, trials: Trials, progress: Progress | None = None, measured: Reals | None = None
    ) -> Outcomes:
        """Run and score each of these lists of faults. The meter's readings go in `measured`."""
        outcomes = Outcomes(success=np.empty(len(trials)), wrong=np.empty(len(trials)))
        for number, output in self.engine.run(self.state, trials):
            outcomes.success[number] = squared_norm(output)
            if self._meter and measured is not None:
                measured[number] = self._meter.read(output)[AS_READ]
            # The orthogonal part's norm keeps the digits that 1 − overlap would lose.
            output -= np.vdot(self.ideal, output) * self.ideal
            outcomes.wrong[number] = squared_norm(output)
            if progress:
                progress()
        if self._is_truncated() and not self.noise.is_stochastic:
            _require_stable(outcomes)
        if self._leaks is None:
            return outcomes
        corrected = self._leaks.applied_to(outcomes)
        if measured is not None:
            measured *= corrected.success / outcomes.success.clip(min=TINY)
        return corrected

    @property
    def shift_error(self) -> float:
        """The truncation's relative error in what over-rotation does to an observable."""
        return ORDER_0_ERROR if self._leaks else self._truncation_error

    def method_error(self, outcomes: Outcomes) -> MethodError:
        """The error of the default truncation, judged from trial 0, which has no fault."""
        success = float(outcomes.success[0])
        infidelity = float(outcomes.wrong[0]) / success if success > 0 else 0.0
        of_leaks = MethodError() if self._leaks is None else self._leaks.error
        # The correction's errors are in hazards. One of δ moves a probability p by (1 − p) δ.
        return MethodError(
            failure=math.hypot(self._truncation_error * (1 - success), of_leaks.failure * success),
            infidelity=math.hypot(
                self._truncation_error * infidelity, of_leaks.infidelity * (1 - infidelity)
            ),
        )

    def sample(self, placement: Placement, progress: Progress | None = None) -> Sample:
        """Run and score the trials of this placement."""
        measured = np.zeros(len(placement.trials))
        outcomes = self.outcomes([trial.faults for trial in placement.trials], progress, measured)
        sample = self._as_sample(placement, outcomes, self.method_error(outcomes))
        return replace(sample, measured=tuple(measured.tolist())) if self._meter else sample
