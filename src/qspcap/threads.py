"""The only threads there are: kernels release the GIL and start none themselves."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

_threads = 1


def available_cores() -> int:
    """Those that this process may use, or fewer if OMP_NUM_THREADS says so."""
    if (asked := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(asked):
        return int(asked)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def set_threads(count: int) -> None:
    """Threads for one large run. The default is one; results do not depend on it."""
    global _threads
    _threads = max(1, count)


@cache
def _pool(workers: int, _process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers)  # one per process: threads do not survive a fork


def in_shares(work: Callable[[int, int], None], count: int, *, large: bool) -> None:
    """Call `work(start, stop)` over `range(count)`, on all threads if the job is large."""
    shares = min(_threads, count) if large else 1
    if shares <= 1:
        work(0, count)
        return
    first, *others = pairwise(count * share // shares for share in range(shares + 1))
    pending = [_pool(_threads - 1, os.getpid()).submit(work, *span) for span in others]
    work(*first)
    for future in pending:
        future.result()
