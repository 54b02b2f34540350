"""The largest chain that keeps within a limit: one question of the paper's section 5.

Failure and infidelity are taken to grow with size. The search strides up until a chain is over the
limit, and then bisects the last stride.
"""

from collections.abc import Callable
from dataclasses import replace

from qspcap.capacity.answer import Answer
from qspcap.capacity.limit import Limit

# All of these are round choices.
# The search stops at this many sites, which is already far beyond the calibration's runs.
MAX_CHAIN = 300
# Strides double up to this length. Counting a long chain's gates takes a while, so a few more
# strides cost less than overshooting.
_LONGEST_STRIDE = 32


def _largest_size(is_within_limit: Callable[[int], bool]) -> int:
    """The largest size up to `MAX_CHAIN` that passes the test, or 0 if two sites do not."""
    passing = 1
    failing = 2
    while failing <= MAX_CHAIN and is_within_limit(failing):
        passing = failing
        failing += min(failing, _LONGEST_STRIDE)
    failing = min(failing, MAX_CHAIN + 1)
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if is_within_limit(middle):
            passing = middle
        else:
            failing = middle
    return passing if passing > 1 else 0


def largest_chain(
    answer_for: Callable[[int], Answer], limit: Limit, most_sites: int = MAX_CHAIN
) -> Answer:
    """The answer for the largest chain that meets the limit, and has at most `most_sites` sites.

    `answer_for` takes a number of sites. The result's `max_size_range` comes from searching again
    with every hazard two standard errors higher, and then two lower.
    """

    def search(standard_errors: float) -> int:
        def is_within_limit(size: int) -> bool:
            return size <= most_sites and limit.is_met(answer_for(size), standard_errors)

        return _largest_size(is_within_limit)

    size = search(0)
    answer = answer_for(max(2, size))
    return replace(answer, max_size=size, max_size_range=(search(2), search(-2)))
