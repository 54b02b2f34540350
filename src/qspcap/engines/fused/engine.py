"""The fused engine's run over a circuit's trials.

Trials are taken in the order of their first faults. Up to its first fault a trial is the fault-free
run, so one shared state is carried forward once, and each trial branches off it.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from qspcap.circuit.model import Block, Circuit
from qspcap.engines.fused.footprint import bytes_needed
from qspcap.engines.fused.plan_kernels import least_qubits
from qspcap.engines.fused.stretches import Stretches
from qspcap.engines.interface import Trials, Vector
from qspcap.engines.memory import require_memory
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.operations import NoisyBlock, NoisyCircuit

# What engines of one noise model and one layout can share: the operations of each block.
CompiledBlocks = dict[Block, NoisyBlock]


class FusedEngine:
    """An engine that holds every amplitude, and applies fused gates to them in the cache.

    It drops nothing but rounding errors, under any noise.

    Args:
        circuit: Any circuit. One that is post-selected has all its registers held in full, so the
            block engine is far faster there.
        noise: The noise, of which over-rotation and damping alter the gates.
        compiled: A dictionary that the caller keeps and the engine fills. Engines that are given
            the same one compile their common blocks only once. They must have the same noise and
            the same layout.
        dtype: `np.complex128`, or `np.complex64` for single precision. Outputs have this type.

    Raises:
        InputError: If the circuit has no gates, or its state would not fit in memory.
    """

    def __init__(
        self,
        circuit: Circuit,
        noise: Noise,
        compiled: CompiledBlocks | None = None,
        dtype: DTypeLike = np.complex128,
    ) -> None:
        if not circuit.order:
            raise InputError("the circuit has no gates")
        layout = circuit.layout
        what = f"simulating {layout.qubits} qubits"
        require_memory(what, bytes_needed(layout), can_fold=layout.is_post_selected)
        # A very small register is padded with qubits that stay at zero.
        self._qubits = max(layout.qubits, least_qubits(dtype))
        self._dtype = dtype
        self.stretches = Stretches(NoisyCircuit(circuit, noise, compiled), self._qubits, dtype)

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """Yield each trial's index and its `tgt` state given success, as `Engine.run` describes."""
        stretches = self.stretches
        end = len(stretches)
        branches = [stretches.stretch_of(faults[0]) if faults else end for faults in trials]
        # `tgt` has the low bits of the index, so the array begins with the part in which every
        # other qubit is zero. That part is both the input and the successful output.
        shared = np.zeros(2**self._qubits, dtype=self._dtype)
        shared[: state.size] = state
        done = 0
        for trial in sorted(range(len(trials)), key=branches.__getitem__):
            for number in range(done, branches[trial]):
                stretches.program(number).apply(shared)
            done = branches[trial]
            work = shared.copy()
            insertions = stretches.insertions(trials[trial])
            for number in range(done, end):
                stretches.program(number, insertions.get(number)).apply(work)
            if work.size > state.size:
                work = work[: state.size].copy()
            yield trial, work
