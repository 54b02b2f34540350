"""What an experiment would measure, how far that is from the truth, and how many shots it needs.

The *bias* is noisy − exact. It is the sum of the circuit's own error, noiseless − exact, and of the
*shift* from noise, noisy − noiseless. Those two cancel only by luck, so the *worst bias* adds their
sizes, and is the greatest such sum at any time so far.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from qspcap.values import UP, Value, rounded

if TYPE_CHECKING:  # the command line starts by importing this file, and NumPy is slow
    from qspcap.hamiltonian.observables import Observable

MITIGATION = (
    "mitigation is taken to divide the result by the share of the signal that is left, and to know "
    "that share exactly"
)
NO_FOLD = "a fold has no observable, since it merges the system's qubits"
RANDOM_MEANS = "from a random input every observable is near 0; an experiment gives --state"
# The method of a result that has only an upper bound on its worst bias.
BOUNDED = "bounded"
UNKNOWN = Value(math.nan, math.nan)
# A smaller bias, as a share of the observable's 1-norm, needs more shots than any experiment has.
# It is a round choice.
_LEAST_BIAS = 1e-7
# Another, of the standard errors from 0 at which a mean shows how far noise has shrunk it.
_RESOLVED = 10


class Moment(NamedTuple):
    """The observable at one time. A value that patches cannot tell is `UNKNOWN`.

    The errors of the first three values largely cancel in the last two, which have their own.
    """

    time: float
    exact: Value
    noiseless: Value
    noisy: Value
    own_error: Value
    shift: Value

    @property
    def harm(self) -> Value:
        """The bias, if the circuit's own error and the shift did not cancel."""
        own, shift = (one._replace(value=abs(one.value)) for one in (self.own_error, self.shift))
        return own.plus(shift)

    def widened(self, relative_error: float) -> "Moment":
        """The same, with a further error of this fraction of the shift."""
        error = Value(0.0, max(0.0, relative_error * abs(self.shift.value)))  # 0 if it is NaN
        return self._replace(noisy=self.noisy.plus(error), shift=self.shift.plus(error))

    def fields(self) -> dict[str, float]:
        """The first three values and the bias, each with its `_stderr`."""
        values = {"exact": self.exact, "noiseless": self.noiseless, "noisy": self.noisy}
        values["bias"] = self.own_error.plus(self.shift)
        fields = {}
        for name, value in values.items():
            fields[name], fields[f"{name}_stderr"] = value
        return fields


@dataclass(frozen=True, kw_only=True)
class Observed:
    """An observable at the end of a run. For QSP it is the mean over the runs that succeed.

    A value is NaN, or null in JSON, where patches have not converged. docs/observables.md says what
    the standard errors cover.

    Attributes:
        name: What was measured.
        method: "simulated" for the whole system, or "patches" if any part of it was by patches.
            It is "bounded" for QSP that is too large to simulate, which has only a `worst_bias`
            that it cannot pass.
        exact: Its mean under exp(−iHt).
        exact_stderr: The standard error of `exact`.
        noiseless: Its mean after the circuit, with perfect gates.
        noiseless_stderr: The standard error of `noiseless`.
        noisy: Its mean as it would be measured, with all errors, those of readout too.
        noisy_stderr: The standard error of `noisy`.
        bias: `noisy` − `exact`.
        bias_stderr: The standard error of `bias`.
        worst_bias: The greatest |noiseless − exact| + |noisy − noiseless|. A capacity answer takes
            it over all times up to its own, and `simulate_circuit` at the end alone.
        worst_bias_stderr: The standard error of `worst_bias`.
        noise_share: The share of `worst_bias` that is due to noise.
        shots: The runs, failed ones too, whose mean has a standard error of `worst_bias`. Fewer
            would not resolve it. It is None if the bias is within its own error of 0.
        mitigated_shots: The least runs for the same error, once the result is divided by the share
            of the signal that is left, `noisy` / `noiseless`. That assumes that the share is known
            exactly, so real mitigation needs more. It is None if no signal is left to rescale.

    Example:
        >>> import qspcap
        >>> ring = qspcap.lattice_model("ising", "ring-6")
        >>> design = qspcap.Design(construction="trotter")
        >>> circuit = qspcap.build_circuit(ring, time=1, depth=4, design=design)
        >>> seen = qspcap.simulate_circuit(circuit, state="zero", observable="mean-Z").observable
        >>> round(seen.exact, 3), round(seen.noiseless, 3)
        (0.343, 0.393)
    """

    name: str
    method: str
    exact: float
    exact_stderr: float
    noiseless: float
    noiseless_stderr: float
    noisy: float
    noisy_stderr: float
    bias: float
    bias_stderr: float
    worst_bias: float
    worst_bias_stderr: float
    noise_share: float
    shots: int | None
    mitigated_shots: int | None

    def with_errors(self, shift: float, worst_shift: float) -> "Observed":
        """Add to the standard errors, for a noise that is itself uncertain.

        Args:
            shift: A further error in what the noise does at the end.
            worst_shift: The same where the bias is worst.

        Returns:
            The same values, with those added in quadrature.
        """
        return replace(
            self,
            noisy_stderr=math.hypot(self.noisy_stderr, shift),
            bias_stderr=math.hypot(self.bias_stderr, shift),
            worst_bias_stderr=math.hypot(self.worst_bias_stderr, worst_shift),
        )


def observed(
    observable: "Observable",
    method: str,
    moments: Sequence[Moment],
    variances: Sequence[float],
    success: float = 1.0,
) -> Observed:
    """The result at the last of these moments.

    Args:
        observable: What was measured.
        method: How.
        moments: The times over which the worst bias is taken.
        variances: That of one noiseless shot at the end, for each of the observable's settings.
        success: The probability that a run is accepted.
    """
    last = moments[-1]
    worst = max(moments, key=lambda moment: (math.isnan(moment.harm.value), moment.harm.value))
    shots = mitigated_shots = None
    least = max(_LEAST_BIAS * observable.operator.one_norm, worst.harm.stderr)
    if worst.harm.value > least and success > 0:
        left = _signal_left(moments, observable.operator.identity)
        runs = (_spread(observable, variances, left) / worst.harm.value) ** 2 / success
        shots = _whole(runs)
        mitigated_shots = _whole(runs / left**2) if left else None
    return Observed(
        name=observable.name,
        method=method,
        **last.fields(),
        worst_bias=worst.harm.value,
        worst_bias_stderr=worst.harm.stderr,
        noise_share=abs(worst.shift.value) / worst.harm.value if worst.harm.value else 0.0,
        shots=shots,
        mitigated_shots=mitigated_shots,
    )


def _whole(runs: float) -> int:
    return max(1, math.ceil(rounded(runs, 2, UP)))


def _signal_left(moments: Sequence[Moment], constant: float) -> float:
    """The factor f by which noise has shrunk the mean, or 0 if what is left is not resolved.

    A mean that is passing through zero shows no factor, so the latest that does is taken.
    """
    if not any(any(moment.shift) for moment in moments):
        return 1.0
    for moment in reversed(moments):
        signal, (shift, stderr) = moment.noiseless.value - constant, moment.shift
        if abs(signal) > _RESOLVED * (stderr + moment.noiseless.stderr):
            left = abs(signal) + math.copysign(1, signal) * shift
            return min(1.0, left / abs(signal)) if left > 2 * stderr else 0.0
    return 0.0


def _spread(observable: "Observable", variances: Sequence[float], left: float) -> float:
    """The standard deviation of one shot, if shots are best shared among the settings.

    Noise is taken to replace the share 1 − f² of a setting's variance by that of random bits.
    """
    return sum(
        math.sqrt(
            left**2 * max(0.0, variance) + (1 - left**2) * sum(weight**2 for weight, _ in terms)
        )
        for variance, (_, terms) in zip(variances, observable.settings, strict=True)
    )
