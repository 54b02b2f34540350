"""What the rest of the library needs to know about one way of building a circuit."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from qspcap.circuit.model import BareLayout, Circuit, Layout
from qspcap.circuit.options import Options
from qspcap.hamiltonian.pauli_sum import PauliSum

# Any time serves for counting gates, unless it makes some angle a special one.
_COUNTED_TAU = 0.1234


@dataclass(frozen=True, kw_only=True)
class Construction(ABC):
    """One way of turning a Hamiltonian and a time into gates.

    A circuit repeats some unit, such as a query or a step. Its *depth* is the number of those.

    Attributes:
        name: What users write after `--construction`, or in a config.
        title: What a sentence calls it, after "the". By default that is "NAME circuit".
        algorithm: The name of the entry in `algorithms/` that predicts how its circuits do.
        post_selected: Whether a run can fail, and so may have to be repeated.
        hidden_inverses: Whether uncomputing gates are driven backward, unless the design says.
        orders: The values that a design's `trotter_order` may have.
        has_echoes: Whether it applies the design's `echo`. If not, an echo is refused.
        needs_annihilation: Whether a design with `annihilate=False` is refused.
        iterates_in_place: Whether a controlled SELECT uses the in-place traversal, and not the
            paper's staircase. iteration.py describes both.
    """

    name: str
    title: str = ""
    algorithm: str
    post_selected: bool = False
    hidden_inverses: bool = False
    orders: tuple[int, ...] = ()
    has_echoes: bool = False
    needs_annihilation: bool = True
    iterates_in_place: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or f"{self.name} circuit")

    @abstractmethod
    def build(
        self, hamiltonian: PauliSum, tau: float, depth: int, design: Options, solver: str
    ) -> Circuit:
        """Build the circuit. `solver` says how to find its phases, if it has any."""

    def outline(self, hamiltonian: PauliSum, depth: int, design: Options) -> Circuit:
        """Build a circuit whose gates can be counted, but whose angles mean nothing."""
        return self.build(hamiltonian, _COUNTED_TAU, depth, design, "double")

    def layout(self, hamiltonian: PauliSum) -> Layout:
        """The registers of a circuit. By default it has only the system's qubits."""
        return BareLayout.of(hamiltonian.qubits)

    def describe(self, tau: float, depth: int, design: Options) -> dict[str, Any]:
        """What `qspcap circuit` says of a circuit, between its depth and its counts."""
        return {}


CONSTRUCTIONS: dict[str, Construction] = {}


def register(construction: Construction) -> None:
    """Offer a construction, under its name, to `Design`, the command line and configs."""
    CONSTRUCTIONS[construction.name] = construction
