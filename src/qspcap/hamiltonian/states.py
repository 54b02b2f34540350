"""The names of the system's input states. In a string of bits qubit 0 is leftmost.

`simulate/states.py` makes their vectors, and `circuit/qasm_submission.py` their gates.
"""

import re

import numpy as np

from qspcap.errors import InputError, quote
from qspcap.storage import PathLike

# One of `NAMED_STATES`, a string of bits, the path of a .npy file, or the amplitudes themselves.
State = PathLike | np.ndarray
NAMED_STATES = ("random", "zero", "plus", "neel")
BITS = re.compile("[01]+")


def state_name(state: State) -> str | None:
    """The state's name or its bits, or None if it is given by its amplitudes."""
    if not isinstance(state, str):
        return None
    name = state.lower().replace("é", "e")
    return name if name in NAMED_STATES or BITS.fullmatch(name) else None


def checked_name(name: str, qubits: int) -> str:
    """Refuse a string of bits that is not as long as the system."""
    if BITS.fullmatch(name) and len(name) != qubits:
        raise InputError(f"the state {quote(name)} has {len(name)} bits, for {qubits} qubits")
    return name
