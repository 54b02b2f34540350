"""The threads, memory and time to ask of a scheduler, given a job's expected effort.

This goes beyond the paper.
"""

import math

from qspcap.simulate.effort import Effort

# For Python, numba and the libraries, before any state is allocated. It is a round choice, and
# tests/workflow/test_quick.py checks that small simulations stay under it.
BASE_MB = 600
# The rest are round choices too. A job whose state has at most _THREADED_BYTES is better run beside
# others than on several threads.
_THREADED_BYTES = 2**29
_MOST_THREADS = 8
# The margins on the expected memory and time. That on time leaves room for a slower machine.
_MEMORY_MARGIN = 1.1
_TIME_MARGIN = 4
_SPARE_MINUTES = 5


def _retry_factor(attempt: int) -> int:
    """Each retry doubles a request, in case the job ran out. The first attempt is number 1."""
    return 2 ** (attempt - 1)


def threads(effort: Effort) -> int:
    """Return the threads for a job: several if it can use them and its state is large."""
    return _MOST_THREADS if effort.threaded and effort.memory > _THREADED_BYTES else 1


def memory_mb(effort: Effort, attempt: int) -> int:
    """Return the megabytes for a job, doubled at each retry."""
    first_request = math.ceil(BASE_MB + _MEMORY_MARGIN * effort.memory / 1e6)
    return first_request * _retry_factor(attempt)


def minutes(effort: Effort, attempt: int, spare_minutes: int = _SPARE_MINUTES) -> int:
    """Return the minutes for a job, doubled at each retry."""
    first_request = math.ceil(spare_minutes + _TIME_MARGIN * effort.seconds / 60)
    return first_request * _retry_factor(attempt)
