"""Which form of the block engine runs a circuit."""

from contextlib import suppress

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.block.engine import BlockEngine
from qspcap.simulate.block.sizes import require_fit, sectors_held
from qspcap.simulate.block.subspace import NoSubspaceError
from qspcap.simulate.block.truncation import choose_truncation, default_order
from qspcap.simulate.engine import Engine
from qspcap.simulate.memory import TooLargeError


def supports(circuit: Circuit) -> bool:
    """Rows hold only Paulis on `tgt`, so no `tgt` qubit may be a control."""
    controls = (q for block in circuit.blocks for gate in block.gates for q in gate.qubits[:-1])
    return all(qubit >= circuit.layout.targets for qubit in controls)


def plain_order(circuit: Circuit) -> int:
    """The order on which the default builds."""
    retraces = any(gate.backward for block in circuit.blocks for gate in block.gates)
    return default_order(circuit.layout, retraces=retraces)


def block_engine(circuit: Circuit, noise: Noise, order: int | None = None) -> Engine:
    """`order` says how far to follow what over-rotation leaks into the ancillas (`Truncation`)."""
    if not supports(circuit):
        raise InputError("a tgt qubit controls a gate: use the tree or array engine")
    chosen = plain_order(circuit) if order is None else order
    require_fit(circuit.layout, noise, sectors_held(circuit.layout, chosen))
    return BlockEngine(circuit, noise, choose_truncation(noise, chosen, circuit.depth))
