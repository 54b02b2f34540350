"""Which form of the block engine runs a circuit."""

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.operations import is_folded
from qspcap.simulate.block.engine import BlockEngine
from qspcap.simulate.block.pieces import Piece
from qspcap.simulate.block.sizes import Method, method_for, require_fit
from qspcap.simulate.block.truncation import choose_truncation


def supports(circuit: Circuit) -> bool:
    """Rows hold only Paulis on `tgt`, so no `tgt` qubit may be a control."""
    controls = (q for block in circuit.blocks for gate in block.gates for q in gate.qubits[:-1])
    return all(qubit >= circuit.layout.targets for qubit in controls)


def block_method(circuit: Circuit, noise: Noise, order: int | None = None) -> Method:
    retraces = any(gate.backward for block in circuit.blocks for gate in block.gates)
    return method_for(circuit.layout, noise, order, retraces=retraces, folded=is_folded(circuit))


def block_engine(
    circuit: Circuit, noise: Noise, method: Method, compiled: dict[bytes, Piece] | None = None
) -> BlockEngine:
    """`compiled` is as for `Schedule`."""
    if not supports(circuit):
        raise InputError("a tgt qubit controls a gate: use the tree or array engine")
    require_fit(circuit.layout, noise, method)
    truncation = choose_truncation(
        noise, method.order, circuit, rough=method.rough, coarse=method.coarse
    )
    if truncation and truncation.is_rough and not method.keeps_norm:
        truncation = truncation._replace(clean=truncation.leak)
    return BlockEngine(circuit, noise, truncation, compiled)
