"""The choice of the engine that runs a circuit. docs/method.md compares them."""

from collections.abc import Callable

from qspcap.circuit.model import Circuit
from qspcap.engines.array import ArrayEngine
from qspcap.engines.block.engine import block_engine, supports
from qspcap.engines.block.method import Method, block_method
from qspcap.engines.fused.engine import FusedEngine
from qspcap.engines.interface import Engine
from qspcap.engines.stabilizer import StabilizerEngine
from qspcap.engines.tree import TreeEngine
from qspcap.errors import InputError, require_choice
from qspcap.noise.channels import Noise

_EXACT_ENGINES: dict[str, Callable[[Circuit, Noise], Engine]] = {
    "array": ArrayEngine,
    "tree": TreeEngine,
    "stabilizer": StabilizerEngine,
    "fused": FusedEngine,
}
ENGINES = ("block", *_EXACT_ENGINES)


def _default_engine(circuit: Circuit) -> str:
    if not circuit.layout.is_post_selected:
        return "fused"
    return "block" if supports(circuit) else "tree"


def make_engine(
    name: str | None,
    circuit: Circuit,
    noise: Noise,
    leak_order: int | None = None,
    method: Method | None = None,
) -> Engine:
    """Make the engine of this name for a circuit and its noise.

    With no name it is `fused` for a circuit that is not post-selected, such as a product formula.
    For QSP it is `block`, or `tree` for an edited circuit that `block` cannot take. Only the block
    engine truncates, so only it reads `leak_order` and `method`. A `method` that is given is used
    in place of the one that `leak_order` would select.
    """
    name = name or _default_engine(circuit)
    require_choice("engine", name, ENGINES)
    if not circuit.order:
        raise InputError("the circuit has no gates")
    if name != "block":
        return _EXACT_ENGINES[name](circuit, noise)
    if not circuit.layout.is_post_selected:
        raise InputError(
            "the block engine runs only QSP circuits: use the fused engine for a product formula"
        )
    if method is None:
        method = block_method(circuit, noise, leak_order)
    return block_engine(circuit, noise, method)
