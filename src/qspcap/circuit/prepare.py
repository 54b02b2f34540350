"""PREPARE, as a cascade of multiplexed rotations (the paper's Appendix A.3.1).

For a Hamiltonian Σ α_k P_k, PREPARE loads the sizes of the coefficients into `ctl`:

    |0⟩  →  Σ_k sqrt(|α_k| / Σ|α|) |k⟩

Their signs are left to SELECT. Each qubit in turn is given its amplitudes by an Ry whose angle
depends on the qubits before it. The paper takes this from Shende, Bullock and Markov. On d qubits
it needs 2^d − 1 rotations and 2^d − 2 CNOTs.

Those gates can stand in several orders. All give the same state, but under over-rotation they pile
up different phases on the controls.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.gates import Gate, Gates, gate
from qspcap.circuit.options import PREPARE_ORDERS, SIMCOUNT

Reals = NDArray[np.float64]


def walsh(values: Reals) -> Reals:
    """Return the Walsh-Hadamard transform of 2^n values, divided by their number.

    Entry c is the mean over k of (−1)^(c·k) values[k], where c·k counts the 1 bits in common.
    """
    bits = values.size.bit_length() - 1
    result = values.reshape((2,) * bits)
    for axis in range(bits):
        low = result.take(0, axis)
        high = result.take(1, axis)
        result = np.stack([low + high, low - high], axis) / 2
    return result.ravel()


def gray_code(step: int) -> int:
    """Return the number at this step of the Gray code, in which neighbours differ in one bit."""
    return step ^ (step >> 1)


def padded_magnitudes(weights: Sequence[float], qubits: int) -> Reals:
    """Return the weights without their signs, followed by zeros up to a length of 2^qubits."""
    padded = np.zeros(2**qubits)
    padded[: len(weights)] = np.abs(weights)
    return padded


def multiplexor(angles: Reals, controls: Sequence[int], target: int) -> Gates:
    """Return gates that apply Ry(angles[k]) to the target where the controls hold the number k.

    Plain rotations alternate with CNOTs onto the target. Since X Ry(a) X = Ry(−a), a rotation a_c
    that follows CNOTs from the set of controls c turns by (−1)^(c·k) a_c. The total is angles[k]
    if the a_c are the Walsh transform of the angles. Visiting the sets c in the order of the Gray
    code takes just one CNOT before each rotation, and every second one is from the first control.
    """
    rotations = walsh(angles)
    gates = []
    # The code is walked from its last step, which is one bit from 0, and so ends with no flip.
    previous = 0
    for step in reversed(range(angles.size)):
        code = gray_code(step)
        if controls:
            changed_bit = (code ^ previous).bit_length() - 1
            gates.append(gate("cx", controls[changed_bit], target))
        gates.append(Gate("ry", (target,), float(rotations[code])))
        previous = code
    return tuple(gates)


def prepare(weights: Sequence[float], qubits: Sequence[int], order: str = SIMCOUNT) -> Gates:
    """Return PREPARE for these coefficients, on qubits that are listed from the lowest bit up."""
    choices = PREPARE_ORDERS[order]
    bits = len(qubits)
    # The transpose gives axis b to bit b.
    magnitudes = padded_magnitudes(weights, bits).reshape((2,) * bits).T
    sequence = list(reversed(range(bits)) if choices.top_bit_first else range(bits))
    gates: list[Gate] = []
    for level, target in enumerate(sequence):
        controls = sequence[:level][::-1] if choices.latest_control_fastest else sequence[:level]
        # The three axes are the bits still to come, the target's bit, and the controls' number.
        arranged = magnitudes.transpose(*sequence[level + 1 :], target, *reversed(controls))
        by_target_bit = arranged.reshape(-1, 2, 2**level).sum(axis=0)
        amplitude_of_0, amplitude_of_1 = np.sqrt(by_target_bit)
        angles = 2 * np.arctan2(amplitude_of_1, amplitude_of_0)
        gates += multiplexor(angles, [qubits[bit] for bit in controls], qubits[target])
    return tuple(gates)
