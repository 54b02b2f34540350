"""The one place that says how numba compiles the library's inner loops, which are its *kernels*.

Kernels keep to strict IEEE double precision, without `fastmath`, so that the compiler cannot
reorder their sums. They release the GIL, so that threads.py can run them side by side. They divide
by zero as NumPy does, without a check.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from qspcap.kernel_cache import Kernel, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
# Whether this processor has vectors of 512 bits, for which some kernels are compiled differently.
HAS_AVX512 = "+avx512f" in binding.get_host_cpu_features().flatten()


def kernel(function: Function) -> Function:
    """Mark a function to be compiled on first use, and kept on disk for later processes.

    It must be in a file named `*kernels.py`, since only edits to those renew the cache on disk.
    """
    folder = cache_folder(HAS_AVX512)
    return cast(Function, Kernel(function, folder, nogil=True, error_model="numpy"))


def inline(function: Function) -> Function:
    """Mark a small function to be compiled into each kernel that calls it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))
