"""A folded result: the mean over folds, with an error bar for their spread and their bias."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qspcap.simulate.estimate import Estimate, MethodError, Sample, ensemble, ensemble_of
from qspcap.simulate.folding.crowding import Folding

# The relative bias that is left, per unit of `Folding.strain`. Each is the root mean square found
# on the systems that the method was designed on. docs/folding.md tests them on others.
_FAULT_INFIDELITY_BIAS = 0.65
_COHERENT_FAILURE_BIAS = 0.4
# How those systems scatter about `coherent_gain`: at short times, and as a share of its logarithm.
_LEAST_GAIN_DOUBT = 0.08
_GAIN_DOUBT = 0.25


def _bias(samples: Sequence[Sample], mean: Estimate, folding: Folding) -> MethodError:
    """Of failure and of infidelity, each from the faults and from what is coherent."""
    success = float(np.mean([sample.success[0] for sample in samples]))
    wrong = float(np.mean([sample.wrong[0] for sample in samples]))
    coherent_failure = min(max(0.0, 1 - success), mean.failure)
    coherent_infidelity = min(wrong / (success or 1), mean.infidelity)
    of_faults = _FAULT_INFIDELITY_BIAS * folding.strain * (mean.infidelity - coherent_infidelity)
    # A fault on `tgt` either fails or leaves a wrong state, so the one gains what the other loses.
    # With no success at all, infidelity is NaN, which must not reach failure's error.
    misplaced = of_faults * (1 - mean.failure) if mean.failure < 1 else 0.0
    gain_doubt = math.hypot(_LEAST_GAIN_DOUBT, _GAIN_DOUBT * math.log(folding.coherent_gain))
    return MethodError(
        math.hypot(misplaced, _COHERENT_FAILURE_BIAS * folding.strain * coherent_failure),
        math.hypot(of_faults, gain_doubt * coherent_infidelity),
    )


def average_folds(samples: Sequence[Sample], folding: Folding, scale: float = 1.0) -> Estimate:
    """From one sample for each fold. `scale` multiplies the rates, as in `Sample.estimate`."""
    mean = ensemble_of(samples, scale)
    return replace(_bias(samples, mean, folding).added_to(mean), fold=folding.width)


def settled(samples: Sequence[Sample], folding: Folding) -> bool:
    """Whether the spread between folds is under half the bias, which more folds cannot lower."""
    mean = ensemble([sample.sampled() for sample in samples])
    failure_bias, infidelity_bias = _bias(samples, mean, folding)
    return not (
        2 * mean.failure_stderr > failure_bias or 2 * mean.infidelity_stderr > infidelity_bias
    )
