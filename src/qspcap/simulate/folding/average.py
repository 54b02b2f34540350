"""A folded result: the mean over folds, with an error bar for their spread and their bias.

This goes beyond the paper. The model of the bias is empirical, and docs/method.md sets it out under
"The error bar".
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qspcap.simulate.accuracy import (
    COHERENT_FAILURE_BIAS,
    FAULT_INFIDELITY_BIAS,
    GAIN_ERROR_PER_LOG,
    LEAST_GAIN_ERROR,
)
from qspcap.simulate.estimate import Estimate, MethodError, Sample, ensemble, ensemble_mean
from qspcap.simulate.folding.crowding import Folding


def average_folds(samples: Sequence[Sample], folding: Folding, scale: float = 1.0) -> Estimate:
    """The result from one sample for each fold, with every rate multiplied by `scale`."""
    mean = ensemble_mean(samples, scale)
    with_bias = _bias(samples, mean, folding).added_to(mean)
    return replace(with_bias, fold=folding.width)


def needs_more_folds(samples: Sequence[Sample], folding: Folding) -> bool:
    """Whether the error from the folds' spread is over half the bias, which no folds can lower."""
    mean = ensemble([sample.sampled() for sample in samples])
    bias = _bias(samples, mean, folding)
    return 2 * mean.failure_stderr > bias.failure or 2 * mean.infidelity_stderr > bias.infidelity


def _bias(samples: Sequence[Sample], mean: Estimate, folding: Folding) -> MethodError:
    """The absolute bias of the mean, from its coherent part and from the part due to faults."""
    # The coherent part is what is left in trial 0, which has no fault.
    success = float(np.mean([sample.success[0] for sample in samples]))
    wrong = float(np.mean([sample.wrong[0] for sample in samples]))
    coherent_failure = min(max(0.0, 1 - success), mean.failure)
    coherent_infidelity = min(wrong / (success or 1), mean.infidelity)
    fault_infidelity = mean.infidelity - coherent_infidelity

    fault_infidelity_bias = FAULT_INFIDELITY_BIAS * folding.bias_scale * fault_infidelity
    # A fault on `tgt` either fails or leaves a wrong state, so the one gains what the other loses.
    # With no success at all, infidelity is NaN, which must not reach failure's error.
    fault_failure_bias = fault_infidelity_bias * (1 - mean.failure) if mean.failure < 1 else 0.0

    coherent_failure_bias = COHERENT_FAILURE_BIAS * folding.bias_scale * coherent_failure
    log_gain = math.log(folding.coherent_gain)
    gain_error = math.hypot(LEAST_GAIN_ERROR, GAIN_ERROR_PER_LOG * log_gain)
    coherent_infidelity_bias = gain_error * coherent_infidelity
    return MethodError(
        failure=math.hypot(fault_failure_bias, coherent_failure_bias),
        infidelity=math.hypot(fault_infidelity_bias, coherent_infidelity_bias),
    )
