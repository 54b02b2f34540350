"""The plain reference engine, which applies every gate to every amplitude.

It is the "naive" simulator of the paper's section 3.4. It drops nothing and assumes nothing about
the circuit, and so the other engines are tested against it.
"""

from collections.abc import Iterator

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.engines.gate_kernels import GateArrays, apply_gates
from qspcap.engines.interface import SCORING_VECTORS, Trials, Vector
from qspcap.engines.memory import AMPLITUDE_BYTES, require_memory
from qspcap.noise.channels import Noise
from qspcap.noise.operations import NoisyCircuit


class ArrayEngine:
    """An engine that holds the state of all the registers in one array."""

    def __init__(self, circuit: Circuit, noise: Noise) -> None:
        self.size = 2**circuit.layout.qubits
        amplitudes = self.size + SCORING_VECTORS * 2**circuit.layout.targets
        can_fold = circuit.layout.is_post_selected
        require_memory("the array engine", AMPLITUDE_BYTES * amplitudes, can_fold=can_fold)
        self.circuit = NoisyCircuit(circuit, noise)

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """Yield each trial's index and its `tgt` state given success, as `Engine.run` describes."""
        amplitudes = np.empty(self.size, dtype=complex)
        for number, faults in enumerate(trials):
            # `tgt` has the low bits of the index, so the array begins with the part in which
            # every other qubit is zero. That part is both the input and the successful output.
            amplitudes[: state.size] = state
            amplitudes[state.size :] = 0
            for block in self.circuit.trial(faults):
                apply_gates(amplitudes, GateArrays(block.controls, block.targets, block.matrices))
            yield number, amplitudes[: state.size].copy()
