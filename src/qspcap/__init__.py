"""What can a small, noisy quantum computer simulate with quantum signal processing?

The names in `__all__` are the public API. Each is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = [
    "Answer",
    "Channel",
    "Circuit",
    "Design",
    "Device",
    "Estimate",
    "Gate",
    "InputError",
    "Noise",
    "PauliSum",
    "Phases",
    "as_pauli_sum",
    "build_circuit",
    "find_capacity",
    "lattice_model",
    "logical_counts",
    "plot_capacity",
    "read_device",
    "read_hamiltonian",
    "read_noise",
    "read_qasm",
    "set_threads",
    "simulate_circuit",
    "solve_phases",
    "solve_response",
    "spin_chain",
    "unitary_qsp",
    "write_qasm",
]

if TYPE_CHECKING:
    from qspcap.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'qspcap' has no attribute {name!r}")
        return getattr(import_module("qspcap.api"), name)

    def __dir__() -> list[str]:
        return __all__
