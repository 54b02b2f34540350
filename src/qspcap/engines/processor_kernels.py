"""What the block engine's kernels and the fused engine's both need of the processor itself."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic

# In bytes, on x86-64 and most other processors.
CACHE_LINE = 64

_instruction: Callable[[Any], Any] = intrinsic


@_instruction
def count_bits(_typing: Any, bits: Any) -> Any:
    """The number of bits that are set."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), emit
