"""The one place that sets the numba policy.

Kernels are strict IEEE double precision (no `fastmath`), and release the GIL.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])
HAS_AVX512 = "+avx512f" in binding.get_host_cpu_features().flatten()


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
        folder = Path(root, f"kernels-{digest.hexdigest()[:16]}{'-wide' * HAS_AVX512}")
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


def _load_lightly(compiled: Any) -> None:
    """Numba readies its whole compiler before it reads a cached kernel, which needs only its
    runtime. That is a third of the time that a job takes to start. It is readied on a miss anyway.
    """
    store = getattr(compiled, "_cache", None)
    if store is None or not hasattr(store, "_load_overload"):
        return  # another numba's layout: the usual way still works

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with suppress(OSError):
            return store._load_overload(signature, context)
        return None

    store.load_overload = load_overload


def kernel(function: Function) -> Function:
    """Compile on first use and keep on disk. Kernels live in files named `*kernels.py`."""
    folder = _cache_folder()
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, folder or config.CACHE_DIR
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = previous
    _load_lightly(compiled)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
