"""One small adapter (adapter.py) for each library whose operators are read. None is imported.

To add a library, write its adapter in a new file here, and give it a line in `ADAPTERS`.
"""

import re

from qspcap.hamiltonian.readers.libraries.adapter import Adapter
from qspcap.hamiltonian.readers.libraries.cirq import CIRQ
from qspcap.hamiltonian.readers.libraries.cudaq import CUDA_Q
from qspcap.hamiltonian.readers.libraries.openfermion import OPENFERMION
from qspcap.hamiltonian.readers.libraries.pennylane import PENNYLANE
from qspcap.hamiltonian.readers.libraries.pytket import PYTKET
from qspcap.hamiltonian.readers.libraries.qiskit import QISKIT

# The first that recognizes an operator names its format and sets its qubit order. Cirq comes
# before Qiskit, since its DensePauliString('XZ', ...) looks like one of Qiskit's pairs.
ADAPTERS: list[Adapter] = [
    CIRQ,
    QISKIT,
    PENNYLANE,
    PYTKET,
    CUDA_Q,
    OPENFERMION,
]


def printed_by(text: str) -> Adapter | None:
    """Return the adapter of the library that printed a text, if any shows."""
    return next((adapter for adapter in ADAPTERS if adapter.printed(text)), None)


def respelled(text: str) -> str:
    """Rewrite every library's printout in a text as plain terms, keeping each on its line."""
    adapters = [adapter for adapter in ADAPTERS if adapter.printed(text)]
    for adapter in adapters:
        for pattern, replacement in adapter.respellings.items():
            text = re.sub(pattern, replacement, text)
    return text
