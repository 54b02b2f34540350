"""The one place that sets the numba policy and owns the threads.

Kernels are strict IEEE double precision (no `fastmath`), release the GIL and never start
threads themselves, so `set_threads` is the only control there is.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_threads = 1


@cache
def _cache_folder() -> str | None:
    """A writable folder named for all kernel source, since numba checks one file only."""
    sources = sorted(Path(__file__).parent.rglob("*kernels.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in [Path(__file__), *sources]))
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    private = Path(tempfile.gettempdir(), f"qspcap-{os.getuid()}")
    for root in (os.environ.get("NUMBA_CACHE_DIR"), Path(home, "qspcap"), private):
        if not root:
            continue
        folder = Path(root, f"kernels-{digest.hexdigest()[:16]}")
        try:
            Path(root).mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code: in a shared folder, trust only our own.
            if root == private and private.lstat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


def kernel(function: Function) -> Function:
    """Compile on first use and keep on disk. Kernels live in files named `*kernels.py`."""
    folder = _cache_folder()
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, folder or config.CACHE_DIR
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = previous
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def available_cores() -> int:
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
