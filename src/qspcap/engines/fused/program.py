"""A list of operations, compiled to passes that can be applied to any state."""

from functools import partial

from qspcap.engines.fused.footprint import THREADED_QUBITS
from qspcap.engines.fused.fusion_kernels import fuse
from qspcap.engines.fused.pass_kernels import apply_passes
from qspcap.engines.fused.plan_kernels import link, plan
from qspcap.engines.fused.scale_kernels import scale
from qspcap.engines.interface import Vector
from qspcap.noise.operations import Operations
from qspcap.threads import in_shares

# A tile of 2^13 amplitudes is 128 KiB, which fits in the second level of cache. One that fits in
# the first level is no faster, since it holds fewer gates and so needs more passes.
_TILE_QUBITS = 13


class Program:
    """Some operations on a register of `qubits` qubits, fused and planned."""

    def __init__(self, operations: Operations, qubits: int) -> None:
        tile_qubits = min(qubits, _TILE_QUBITS)
        gates = fuse(*operations, qubits)
        front, following = link(gates, qubits)
        scale(gates, following)
        passes, factors = plan(gates, front, following, tile_qubits)
        # The kernel's arrays have room for the worst case, which copies let go of.
        self.passes = passes.copy()
        self.factors = factors.copy()
        self._tiles = 2 ** (qubits - tile_qubits)
        self._is_large = qubits >= THREADED_QUBITS

    @property
    def bytes(self) -> int:
        """The memory that the program takes."""
        return self.passes.nbytes + self.factors.nbytes

    def apply(self, state: Vector) -> None:
        """Apply the operations to a state, in place."""
        if not self._is_large:
            apply_passes(state, self.passes, self.factors, 0, self._tiles)
            return
        for number in range(self.passes.size):
            one_pass = partial(apply_passes, state, self.passes[number : number + 1], self.factors)
            in_shares(one_pass, self._tiles, large=True)
