"""Means over stratified trials, with their standard errors, at the sampled rate or at another.

This is the importance sampling of the paper's section 3.3.1. Trials are drawn in *strata*, by their
number of faults, and those with one fault also by its class of slot. Stratum s has the known
probability p_s and holds N_s trials, so the mean of a score y is estimated as

    Σ_i w_i y_i,    with    w_i = p_s L_i / N_s    for trial i of stratum s.

The likelihood ratio L_i says how much likelier the trial's faults become when every rate is scaled.
It is 1 at the sampled rate. The strata are independent, so the variance of the estimate is

    Σ_s N_s / (N_s − 1) · Σ_(i in s) (w_i y_i − mean of w y in s)².
"""

import math

import numpy as np

from qspcap.errors import InputError
from qspcap.noise.trials import Placement
from qspcap.noise.weights import Reals, count_limit, likelihood_ratios, totals


class WeightedTrials:
    """The trials of a placement, weighted for a device with every rate multiplied by `scale`.

    Attributes:
        tail: The probability of more faults than any stratum covers.
    """

    def __init__(self, placement: Placement, scale: float) -> None:
        scaled_pools = [(rate * scale, size) for rate, size in placement.pools]
        if scale < 0 or any(rate > 1 for rate, _ in scaled_pools):
            raise InputError("a scaled rate must be between 0 and 1")
        # The first of the totals is the distribution of the number of faults in all the pools.
        by_fault_count = totals(scaled_pools, count_limit(scaled_pools))[0]
        self.tail = float(by_fault_count[placement.most_faults + 1 :].sum())

        self._stratum_of = np.array([trial.stratum for trial in placement.trials])
        self._stratum_sizes = np.bincount(self._stratum_of)
        probabilities = np.array([stratum.probability for stratum in placement.strata])
        fault_counts = np.array([trial.counts for trial in placement.trials], dtype=np.int64)
        ratios = likelihood_ratios(placement.pools, fault_counts, scale)
        sizes = self._stratum_sizes[self._stratum_of]
        self._weights = probabilities[self._stratum_of] * (ratios / sizes)

    def mean(self, scores: Reals) -> float:
        """The estimate of a score's mean, from its value in each trial. It leaves out the tail."""
        return float(self._weights @ scores)

    def stderr(self, scores: Reals) -> float:
        """The standard error of that estimate."""
        weighted = self._weights * scores
        stratum_means = np.bincount(self._stratum_of, weighted) / self._stratum_sizes
        deviations = weighted - stratum_means[self._stratum_of]
        sizes = self._stratum_sizes[self._stratum_of]
        variance = np.sum(sizes / np.maximum(sizes - 1, 1) * deviations**2)
        # A stratum of one trial shows no spread, so it is given 1/4, the largest variance that a
        # probability can have. Stratum 0 is exempt, because a run with no fault is deterministic.
        alone = (sizes == 1) & (self._stratum_of > 0)
        return math.sqrt(variance + np.sum(self._weights[alone] ** 2) / 4)
