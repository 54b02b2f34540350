"""A list of operations, compiled to passes that can be applied to any state."""

from functools import cache, partial

import numpy as np
from numpy.typing import DTypeLike

from qspcap.engines.fused.footprint import THREADED_QUBITS
from qspcap.engines.fused.fusion_kernels import Amplitudes
from qspcap.engines.fused.pass_kernels import apply_passes
from qspcap.engines.fused.plan_kernels import lane_qubits, least_qubits, plan
from qspcap.engines.fused.scale_kernels import widest_scale
from qspcap.errors import InputError
from qspcap.noise.operations import Operations
from qspcap.threads import in_shares

# A tile of 2^13 amplitudes is 64 or 128 KiB, which fits in the second level of cache. One that fits
# in the first level is no faster, since it holds fewer gates and so needs more passes.
_TILE_QUBITS = 13


@cache
def _shape(qubits: int, dtype: np.dtype) -> tuple[int, int, float]:
    """The last three arguments of `plan`."""
    if dtype not in (np.complex64, np.complex128):
        raise InputError(f"the fused engine's dtype is complex64 or complex128, not {dtype}")
    if qubits < least_qubits(dtype):
        raise InputError(f"a program in {dtype} needs at least {least_qubits(dtype)} qubits")
    lanes = lane_qubits(dtype)
    return min(qubits, _TILE_QUBITS) - lanes, lanes, widest_scale(qubits, dtype)


class Program:
    """Some operations on a register of `qubits` qubits, fused and planned for states of `dtype`."""

    def __init__(
        self, operations: Operations, qubits: int, dtype: DTypeLike = np.complex128
    ) -> None:
        self._dtype = np.dtype(dtype)
        rows, lanes, widest = _shape(qubits, self._dtype)
        self.passes, self.factors = plan(*operations, qubits, rows, lanes, widest)
        self._tiles = 1 << (qubits - rows - lanes)
        self._shape = (1 << qubits,)
        self._is_large = qubits >= THREADED_QUBITS

    @property
    def bytes(self) -> int:
        """The memory that the program takes."""
        return self.passes.nbytes + self.factors.nbytes

    def apply(self, state: Amplitudes) -> None:
        """Apply the operations to a state, in place."""
        # The kernels check no bounds.
        if state.dtype != self._dtype or state.shape != self._shape or not state.flags.carray:
            raise InputError(
                f"the state must be {self._shape[0]} contiguous, writable {self._dtype} numbers"
            )
        if not self._is_large:
            apply_passes(state, self.passes, self.factors, 0, self._tiles)
            return
        for number in range(self.passes.size):
            one_pass = partial(apply_passes, state, self.passes[number : number + 1], self.factors)
            in_shares(one_pass, self._tiles, large=True)
