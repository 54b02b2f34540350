"""The input state of the `tgt` register: random, a product state, or the user's own amplitudes.

A random input gives the average over all inputs, which is how the paper's section 2.3.1 estimates
a channel's infidelity. In a string of bits qubit 0 is leftmost. In the index of an amplitude it is
the lowest bit, as in Qiskit.
"""

import os

import numpy as np

from qspcap.engines.interface import Vector
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.neel import neel_bits
from qspcap.hamiltonian.observables import observable_name
from qspcap.hamiltonian.pauli_sum import PauliSum, compacted
from qspcap.hamiltonian.states import BITS, checked_name
from qspcap.hamiltonian.states import NAMED_STATES as NAMED_STATES
from qspcap.hamiltonian.states import State as State
from qspcap.hamiltonian.states import state_name as state_name
from qspcap.storage import PathLike

# NumPy's codes for arrays of booleans, signed and unsigned integers, reals and complex numbers.
_NUMERIC_KINDS = "biufc"


def is_random(state: State) -> bool:
    """Whether this asks for a Haar-random input."""
    return state_name(state) == "random"


def require_random_state(state: State, fold: int | None) -> None:
    """Refuse a fold together with any input but a random one, for which alone folding holds."""
    if fold is not None and not is_random(state):
        raise InputError("folding holds only for a random input: give a state or a fold, not both")


def checked_state(state: State, hamiltonian: PauliSum) -> str | Vector:
    """Check that a state suits the system. Néel's becomes its bits, and a file its amplitudes."""
    name = state_name(state)
    if name == "neel":
        return neel_bits(hamiltonian)
    return _checked(state, hamiltonian.qubits)


def without_idle_qubits(
    hamiltonian: PauliSum, state: State, observable: object = None
) -> tuple[PauliSum, str | Vector]:
    """Leave out the qubits that no term acts on, unless amplitudes may entangle them.

    That renumbers the others, which of all observables only a named mean survives.
    """
    state = checked_state(state, hamiltonian)
    if not (isinstance(state, str) and (observable is None or observable_name(observable))):
        return hamiltonian, state
    if BITS.fullmatch(state):
        state = "".join(state[qubit] for qubit in hamiltonian.active_qubits)
    return compacted(hamiltonian), state


def input_state(state: State, qubits: int, seed: int) -> Vector:
    """The normalized vector of any state but Néel's. Only a random one depends on the seed."""
    state, size = _checked(state, qubits), 2**qubits
    if not isinstance(state, str):
        vector = state
    elif state == "random":
        # Independent Gaussian real and imaginary parts give a Haar-random direction.
        vector = np.random.default_rng(seed).standard_normal(2 * size).view(complex)
    elif state == "plus":
        vector = np.ones(size, dtype=complex)
    else:
        vector = np.zeros(size, dtype=complex)
        vector[0 if state == "zero" else int(state[::-1], 2)] = 1
    vector /= np.linalg.norm(vector)
    return vector


def _checked(state: State, qubits: int) -> str | Vector:
    name = state_name(state)
    if name is None:
        array = read_array(state) if isinstance(state, str | os.PathLike) else np.asarray(state)
        return _checked_amplitudes(array, qubits)
    return checked_name(name, qubits)


def read_array(path: PathLike) -> np.ndarray:
    """The array in a state's file."""
    try:
        # The file is mapped, so that its size can be checked before it is read.
        data = np.load(path, mmap_mode="r", allow_pickle=False)
    except OSError as error:
        reason = error.strerror or "it is not a .npy file"
        raise InputError(
            f"the state must be {', '.join(NAMED_STATES)}, bits such as 0110, or a .npy file; "
            f"{quote(path, 200)}: {reason}"
        ) from None
    except (ValueError, EOFError, SyntaxError):
        data = None
    if not isinstance(data, np.ndarray):
        raise InputError(f"{quote(path, 200)} is not a whole .npy file of numbers")
    return data


def _checked_amplitudes(array: np.ndarray, qubits: int) -> Vector:
    """A flat, complex copy of a user's array, scaled so that its norm cannot overflow."""
    size = 2**qubits
    is_vector = array.size == size and max(array.shape) == size
    if array.dtype.kind not in _NUMERIC_KINDS or not is_vector:
        count = f"{size:,}" if qubits < 64 else f"2^{qubits}"
        raise InputError(
            f"the state must be a vector of {count} numbers for {qubits} qubits, "
            f"not {array.dtype} of shape {array.shape}"
        )
    vector = np.array(array, dtype=complex).reshape(-1)
    if not np.isfinite(vector).all() or not vector.any():
        raise InputError("the state's amplitudes must be finite, and not all zero")
    vector /= np.abs(vector).max()
    return vector
