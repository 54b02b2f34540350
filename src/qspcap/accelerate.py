"""The one place that sets the numba policy.

Kernels are strict IEEE double precision (no `fastmath`), and release the GIL.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from qspcap.kernel_cache import cache_folder, share_cache

Function = TypeVar("Function", bound=Callable[..., Any])
HAS_AVX512 = "+avx512f" in binding.get_host_cpu_features().flatten()


def kernel(function: Function) -> Function:
    """Compile on first use and keep on disk. Kernels live in files named `*kernels.py`."""
    folder = cache_folder(HAS_AVX512)
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, folder or config.CACHE_DIR
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = previous
    if folder:
        share_cache(compiled, folder)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
