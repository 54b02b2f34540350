"""What to ask a scheduler for. docs/cluster.md compares these with measured use."""

import math

from qspcap.simulate.effort import Effort

# Python, numba and the libraries, before any state is allocated.
BASE_MB = 600
_MOST_THREADS = 8
# Below this, a job is better run beside others than on several threads.
_THREADED_BYTES = 2**29


def threads(needs: Effort) -> int:
    return _MOST_THREADS if needs.threaded and needs.memory > _THREADED_BYTES else 1


def memory_mb(needs: Effort, attempt: int) -> int:
    """Doubled at each retry, for a job that ran out."""
    return math.ceil(BASE_MB + 1.1 * needs.memory / 1e6) * 2 ** (attempt - 1)


def minutes(needs: Effort, attempt: int) -> int:
    """With room for a slower machine."""
    return math.ceil(5 + 4 * needs.seconds / 60) * 2 ** (attempt - 1)
