"""The product formula, which goes beyond the paper. Its parts are in circuit/trotter/."""

from dataclasses import dataclass
from typing import Any

from qspcap.circuit.constructions.construction import Construction, register
from qspcap.circuit.model import Circuit
from qspcap.circuit.options import Options
from qspcap.circuit.trotter.build import trotter_circuit
from qspcap.circuit.trotter.formula import ORDERS
from qspcap.hamiltonian.pauli_sum import PauliSum

TROTTER = "trotter"


@dataclass(frozen=True, kw_only=True)
class ProductFormula(Construction):
    """Suzuki's formulas, and Blanes and Moan's. The depth counts their steps."""

    def build(
        self, hamiltonian: PauliSum, tau: float, depth: int, design: Options, solver: str
    ) -> Circuit:
        """Build the formula of the design's order and scheme."""
        return trotter_circuit(hamiltonian, tau, depth, design)

    def describe(self, tau: float, depth: int, design: Options) -> dict[str, Any]:
        """The formula's order and scheme."""
        return {"trotter_order": design.splitting.order, "trotter_scheme": design.splitting.scheme}


register(
    ProductFormula(
        name=TROTTER,
        title="product formula",
        algorithm="trotter",
        hidden_inverses=True,
        orders=ORDERS,
    )
)
