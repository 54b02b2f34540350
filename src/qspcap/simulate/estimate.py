"""From the outcomes of trials to failure and infidelity, with their standard errors.

As in the paper's sections 3.4.1 and 3.4.2, with the means taken over placements of faults,

    failure = mean(1 − success),    infidelity = mean(wrong) / mean(success).

`scores` defines success and wrong, and `strata` weights the trials.

A circuit that is not post-selected cannot fail. A trial's `success` is then only its importance
weight, which damping and idling move from 1, and whose true mean is 1. Infidelity is still taken as
the ratio, since the errors of the two means largely cancel.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from qspcap.errors import InputError
from qspcap.noise.trials import Placement
from qspcap.records import Recordable, RecordForm, to_record
from qspcap.simulate.observed import UNKNOWN, Observed
from qspcap.simulate.quantities import ByQuantity
from qspcap.simulate.strata import WeightedTrials
from qspcap.values import Value

# A mean success of no more than this counts as none, and leaves infidelity undefined. It is a round
# choice, far below any real probability and well above where double precision underflows.
_NO_SUCCESS = 1e-200


@dataclass(frozen=True)
class Estimate:
    """The failure probability and the infidelity of a circuit under noise, with their errors.

    A QSP circuit can go wrong in two ways. Post-selection may reject the run, which the user sees
    and can repeat, or it may accept a run whose state is wrong. `simulate_circuit` returns both.
    A product formula is not post-selected, so its failure is exactly 0.

    The standard errors cover the sampling of faults, and the error of the default truncation under
    over-rotation. Those of a folded result also cover the spread between folds, and the bias that
    comes of the fold's width.

    Attributes:
        failure: The probability that post-selection rejects a run.
        failure_stderr: The standard error of `failure`.
        infidelity: 1 − <ideal|ρ|ideal> for the state ρ that accepted runs leave. It is NaN if no
            trial succeeded.
        infidelity_stderr: The standard error of `infidelity`.
        trials: The number of trials with faults, or 1 if the noise has no random part.
        tail: The probability of more faults than the trials were allowed to have. It is counted
            as failure, or for a product formula as infidelity, and so it bounds the bias from
            leaving such runs out.
        fold: The number of qubits that the `tgt` register was folded onto, or None if it was
            simulated whole.
        observable: What would be measured, if an observable was given. A product formula that is
            too slow to simulate as usual then has only that, and its `infidelity` is NaN.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> result = qspcap.simulate_circuit(circuit, qspcap.Noise.of("over-rotation", 1e-5))
        >>> round(result.failure, 3), result.failure_stderr, result.trials, result.fold
        (0.11, 0.0, 1, None)
    """

    failure: float
    failure_stderr: float
    infidelity: float
    infidelity_stderr: float
    trials: int
    tail: float = 0.0
    fold: int | None = None
    observable: Observed | None = None


class MethodError(NamedTuple):
    """Standard errors of the simulation itself, which no number of trials or members lowers."""

    failure: float = 0.0
    infidelity: float = 0.0

    def added_to(self, estimate: Estimate) -> Estimate:
        """The estimate with these errors added to its own, in quadrature."""
        return replace(
            estimate,
            failure_stderr=math.hypot(estimate.failure_stderr, self.failure),
            infidelity_stderr=math.hypot(estimate.infidelity_stderr, self.infidelity),
        )


@dataclass(frozen=True)
class Sample(Recordable):
    """The trials of one placement with their outcomes. Trial 0 is the one with no fault.

    A fold's outcomes are corrected for crowding, so that those of one trial may leave [0, 1].

    Attributes:
        placement: The trials, and the strata that they were drawn in.
        success: For each trial, the probability that post-selection succeeds.
        wrong: For each trial, the probability of success in a state orthogonal to the ideal one.
        reweights: Whether the same outcomes hold at other rates. They do not under noise that
            alters the gates themselves.
        method_error: The error of the truncation that the trials were run with.
        is_post_selected: Whether the circuit can fail. If not, `success` holds only weights.
        measured: For each trial, its success times the mean of any observable, as that is read out.
    """

    placement: Placement
    success: tuple[float, ...]
    wrong: tuple[float, ...]
    reweights: bool = True
    method_error: MethodError = field(default_factory=MethodError)
    is_post_selected: bool = True
    measured: tuple[float, ...] = ()
    _form = RecordForm(if_given=("is_post_selected", "measured"))

    def __add__(self, other: "Sample") -> "Sample":
        """Join two samples over the same strata, and keep one copy of the trial with no fault."""
        trials = self.placement.trials + other.placement.trials[1:]
        return replace(
            self,
            placement=replace(self.placement, trials=trials),
            success=self.success + other.success[1:],
            wrong=self.wrong + other.wrong[1:],
            measured=self.measured + other.measured[1:],
        )

    def estimate(self, scale: float = 1.0) -> Estimate:
        """Estimate failure and infidelity with every rate multiplied by `scale`."""
        return self.method_error.added_to(self.sampled(scale))

    def sampled(self, scale: float = 1.0) -> Estimate:
        """Estimate as `estimate` does, but with the standard errors of sampling alone."""
        if scale != 1 and not self.reweights:
            raise InputError("over-rotation and amplitude damping must be simulated at each rate")
        trials = WeightedTrials(self.placement, scale)
        success = np.array(self.success)
        wrong = np.array(self.wrong)

        mean_success = trials.mean(success)
        mean_wrong = trials.mean(wrong)
        if self.is_post_selected:
            failure = trials.mean(1 - success) + trials.tail
            failure_stderr = trials.stderr(1 - success)
        else:
            failure = failure_stderr = 0.0
            # Nothing rejects the runs of the tail, so they count as accepted and wrong.
            mean_success += trials.tail
            mean_wrong += trials.tail
        infidelity = mean_wrong / mean_success if mean_success > _NO_SUCCESS else math.nan
        # Infidelity is a ratio of two means. To first order, it errs as the mean of these does.
        residuals = wrong - infidelity * success
        return Estimate(
            failure=min(1.0, max(0.0, failure)),
            failure_stderr=failure_stderr,
            infidelity=float(np.clip(infidelity, 0, 1)),
            infidelity_stderr=trials.stderr(residuals) / (mean_success or 1),
            trials=max(1, len(self.placement.trials) - 1),
            tail=trials.tail,
        )

    def measured_mean(self, norm: float) -> Value:
        """The mean over accepted runs of an observable that has this 1-norm."""
        trials = WeightedTrials(self.placement, 1.0)
        success, measured = np.array(self.success), np.array(self.measured) / norm
        if (mean_success := trials.mean(success)) <= _NO_SUCCESS:
            return UNKNOWN
        mean = trials.mean(measured) / mean_success
        stderr = math.hypot(trials.stderr(measured - mean * success), trials.tail) / mean_success
        return Value(mean, stderr).scaled(norm)

    def by_class(self) -> dict[str, ByQuantity[float]]:
        """The failure and the infidelity that one fault adds, for each class of slot.

        A class is a subcircuit and a register, with a label such as "select/tgt". Both figures
        are relative to the success of the trial with no fault.
        """
        stratum_of = np.array([trial.stratum for trial in self.placement.trials])
        success = np.array(self.success)
        wrong = np.array(self.wrong)
        fault_free_success = success[0]
        effects = {}
        for number, stratum in enumerate(self.placement.strata):
            is_class_of_slot = "/" in stratum.label
            if is_class_of_slot and fault_free_success > 0:
                inside = stratum_of == number
                lost = float(1 - success[inside].mean() / fault_free_success)
                effects[stratum.label] = ByQuantity(
                    failure=lost if self.is_post_selected else 0.0,
                    infidelity=float(wrong[inside].mean() / fault_free_success),
                )
        return effects

    def to_record(self) -> Any:
        """The form that is stored as JSON. The faults are left to the placement's own file."""
        without_faults = tuple(trial._replace(faults=()) for trial in self.placement.trials)
        return to_record(replace(self, placement=replace(self.placement, trials=without_faults)))


def ensemble_mean(samples: Sequence[Sample], scale: float = 1.0) -> Estimate:
    """The mean over an ensemble, from one sample for each member, with rates scaled by `scale`.

    The truncation may err alike for every member, so its error is not lowered by their number.
    """
    method_errors = [sample.method_error for sample in samples]
    failure_error, infidelity_error = np.mean(method_errors, axis=0).tolist()
    mean = ensemble([sample.sampled(scale) for sample in samples])
    return MethodError(failure_error, infidelity_error).added_to(mean)


class _Measurement(NamedTuple):
    value: float
    stderr: float


def ensemble(members: Sequence[Estimate]) -> Estimate:
    """The mean of the members' estimates, with the standard error of that mean."""
    failure = _mean([_Measurement(m.failure, m.failure_stderr) for m in members])
    infidelity = _mean([_Measurement(m.infidelity, m.infidelity_stderr) for m in members])
    return Estimate(
        failure=failure.value,
        failure_stderr=failure.stderr,
        infidelity=infidelity.value,
        infidelity_stderr=infidelity.stderr,
        trials=sum(member.trials for member in members),
        tail=max(member.tail for member in members),
    )


def _mean(measurements: Sequence[_Measurement]) -> _Measurement:
    """The mean of the values that are defined, or NaN if none is."""
    defined = [measurement for measurement in measurements if math.isfinite(measurement.value)]
    values, stderrs = np.array(defined or measurements).T
    # The members' scatter already includes their sampling errors. A few members can agree by
    # chance, however, so the variance is never taken as less than that of sampling.
    scatter = values.var(ddof=1) if values.size > 1 else 0.0
    variance = max(scatter, np.mean(stderrs**2))
    return _Measurement(float(values.mean()), math.sqrt(variance / values.size))
