"""What the constructions of QSP share: from solved phases to a circuit (the paper's §3.2)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qspcap.circuit.constructions.construction import CONSTRUCTIONS, Construction
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.circuit.options import Options
from qspcap.circuit.peephole import peephole
from qspcap.circuit.synthesis import synthesized
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import MAX_PAULIS, PauliSum
from qspcap.phases.bounds import error_bound
from qspcap.phases.solution import Phases


class Built(NamedTuple):
    """A circuit's registers, and its blocks in the order in which they act.

    The blocks' Toffolis must already be lowered to the design's gate set.
    `global_phase`, if it is known, gives the circuit's from tau.
    """

    layout: Layout
    blocks: Iterable[Block]
    global_phase: Callable[[float], float] | None = None


@dataclass(frozen=True, kw_only=True)
class QspConstruction(Construction):
    """One way of turning a Hamiltonian and its phases into gates. Its depth counts queries.

    Attributes:
        arrange: Makes the blocks from the Hamiltonian, the phase angles and the design.
        phase_convention: Which phases `arrange` takes: those of "paper" or of "lean". This also
            fixes the series error at a given depth.
        echo_against_over_rotation: The echo that capacity answers use under over-rotation.
    """

    arrange: Callable[[PauliSum, Sequence[float], Options], Built]
    phase_convention: str
    echo_against_over_rotation: str = "none"
    algorithm: str = "qsp"
    post_selected: bool = True
    needs_annihilation: bool = False

    @classmethod
    def named(cls, name: str) -> "QspConstruction":
        """The construction of this name, which must be one of QSP."""
        construction = CONSTRUCTIONS[name]
        if not isinstance(construction, cls):
            raise InputError(f"the {name} construction is not QSP: it has no phases and no series")
        return construction

    @classmethod
    def names(cls) -> list[str]:
        """The names of all the constructions of QSP."""
        return [name for name, entry in CONSTRUCTIONS.items() if isinstance(entry, cls)]

    def build(
        self, hamiltonian: PauliSum, tau: float, depth: int, design: Options, solver: str
    ) -> Circuit:
        """Solve for the phases, and assemble the circuit."""
        from qspcap.phases.solve import solve_phases  # numba is slow to import

        phases = solve_phases(tau, depth=depth, solver=solver, construction=self.phase_convention)
        return self.assemble(hamiltonian, phases, design)

    def assemble(self, hamiltonian: PauliSum, phases: Phases, design: Options) -> Circuit:
        """Build the circuit with these phases, and optimize it if the design says so."""
        if sum(len(term.paulis) for term in hamiltonian.terms) > MAX_PAULIS:
            raise InputError(f"SELECT would be over the limit of {MAX_PAULIS:,} controlled Paulis")
        if phases.directional != self._is_directional:
            raise InputError(f"these phases were not solved for the {self.name} construction")
        layout, blocks, phase_at = self.arrange(hamiltonian, phases.angles, design)
        if design.peephole:
            blocks = peephole(blocks, layout.phs)
        phase = phase_at(phases.tau) if phase_at else None
        circuit = Circuit.from_sequence(layout, blocks, hamiltonian, phases.tau, phase)
        return synthesized(circuit, design)

    def outline(self, hamiltonian: PauliSum, depth: int, design: Options) -> Circuit:
        """The circuit with every phase set to 1, so that none need be solved for."""
        directional = self._is_directional
        angles = (1.0,) * ((depth + 1) * (2 if directional else 1))
        phases = Phases(tau=0.0, epsilon=0.0, angles=angles, residual=0.0, directional=directional)
        return self.assemble(hamiltonian, phases, design)

    def layout(self, hamiltonian: PauliSum) -> Layout:
        """The registers that index every term."""
        return Layout.indexing(hamiltonian.qubits, len(hamiltonian.terms))

    def describe(self, tau: float, depth: int, design: Options) -> dict[str, Any]:
        """The bound on the error of the series."""
        return {"epsilon": error_bound(tau, depth, self.phase_convention)}

    @property
    def _is_directional(self) -> bool:
        return self.phase_convention == "lean"
