"""The best depth: the one at which a longer series stops paying for the noise that it adds.

Section 4.1 of the paper defines it as the depth that minimizes failure. This module does the
minimizing, given the noise of one query. `search` measures that noise by simulation.
"""

from qspcap.phases.bounds import MAX_DEPTH, depth_for, error_bound

# The best depth is sought between these two errors of the series. Both are round choices. A finer
# series is lost in the rounding of doubles, and with a coarser one even a run that succeeds is a
# poor simulation.
LEAST_EPSILON = 1e-13
MOST_EPSILON = 0.05
# The ideal circuit's failure over ε. The series is rescaled by 1/(1 + ε), so the probability of
# success is about 1/(1 + ε)² ≈ 1 − 2ε.
RESCALING_LOSS = 2.0


def balanced_depth(
    tau: float,
    phase_convention: str,
    hazard_per_query: float,
    loss: float = RESCALING_LOSS,
    power: int = 1,
) -> int:
    """The even depth m that minimizes the hazard of the linear model in the paper's section 4.4,

        loss · ε(tau, m)^power + hazard_per_query · m,

    where ε is the numerical bound on the series' error. The power is 1 for failure, and 2 for
    infidelity.

    >>> balanced_depth(121, "paper", 1e-4)
    278
    """
    # The loop only goes deeper, so it starts from a series that is meant to be too coarse. The
    # factor is a round choice, which grows with tau because ε then falls more slowly with depth.
    coarse_epsilon = (max(0.0, hazard_per_query) * (30 + abs(tau) ** 0.5)) ** (1 / power)
    coarse_epsilon = min(MOST_EPSILON, max(LEAST_EPSILON, coarse_epsilon))
    # A lean circuit has the series of a paper circuit of twice its depth.
    most_depth = MAX_DEPTH // 2 if phase_convention == "lean" else MAX_DEPTH

    depth = depth_for(tau, coarse_epsilon, phase_convention)
    epsilon = error_bound(tau, depth, phase_convention)
    while epsilon > LEAST_EPSILON and depth + 2 <= most_depth:
        next_epsilon = error_bound(tau, depth + 2, phase_convention)
        if loss * (epsilon**power - next_epsilon**power) <= 2 * hazard_per_query:
            break
        depth += 2
        epsilon = next_epsilon
    return depth
