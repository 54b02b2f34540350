"""The choices that turn a Hamiltonian and its phases into one particular circuit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from qspcap.circuit.trotter.formula import ORDERS
from qspcap.errors import InputError, require_choice, require_range

if TYPE_CHECKING:
    from qspcap.circuit.constructions.construction import Construction

# The product formula. It has no phases, and so is not among the `CONSTRUCTIONS` of QSP.
TROTTER = "trotter"
ECHOES = ("none", "plain", "symmetric")
GATE_SETS = ("toffoli", "cnot", "clifford-t")
# Round limits on `precision`. Below the first, the rounding of an angle held as a double begins to
# rival the error asked for. Above the second, a synthesized rotation is too crude to be of use.
_FINEST_PRECISION = 1e-14
_COARSEST_PRECISION = 0.1


class PrepareOrder(NamedTuple):
    """Two choices in the order of PREPARE's gates. Neither changes the ideal state.

    Attributes:
        top_bit_first: Whether the most significant bit of `ctl` is prepared first, or the least.
        latest_control_fastest: Whether half of a multiplexor's CNOTs are from the control that was
            prepared last, or from the one that was prepared first.
    """

    top_bit_first: bool
    latest_control_fastest: bool


# The code of Childs et al. (arXiv:1711.10980), from which the paper's descends.
SIMCOUNT = "simcount"
# The paper's Appendix A.3.1, read literally, differs from that code in both choices.
PREPARE_ORDERS = {
    SIMCOUNT: PrepareOrder(top_bit_first=True, latest_control_fastest=True),
    "appendix": PrepareOrder(top_bit_first=False, latest_control_fastest=False),
    "appendix-bits": PrepareOrder(top_bit_first=False, latest_control_fastest=True),
    "appendix-controls": PrepareOrder(top_bit_first=True, latest_control_fastest=False),
}


def construction_names() -> tuple[str, ...]:
    """Every name that a design's `construction` may have."""
    # Imported late, since every construction imports this module.
    from qspcap.circuit.constructions import CONSTRUCTIONS

    return (*CONSTRUCTIONS, TROTTER)


@dataclass(frozen=True, kw_only=True)
class Design:
    """A construction, and the options with which its circuit is built.

    Many circuits perform the same evolution when their gates are perfect. They differ in their
    number of gates and in how errors add up, and so in what a noisy device can do with them. A
    design picks one. The default is the paper's circuit with all of its gate-saving optimizations
    and no echoes. docs/circuits.md describes the circuits.

    Attributes:
        construction: "paper" for the paper's circuit, "lean" for a shorter one that implements
            the same series, or "trotter" for a product formula in place of QSP (docs/trotter.md).
        echo: Layers of Z gates on `ctl` that make over-rotations cancel (the paper's
            Appendix A.4). "none" has none. "plain" conjugates PREPARE and the first SELECT of
            each pair of queries, and "symmetric" mirrors that in the circuit's second half.
        gate_set: "toffoli" allows three-qubit gates. "cnot" writes them out in one- and two-qubit
            gates. "clifford-t" also replaces each rotation by Clifford and T gates.
        precision: For "clifford-t", the greatest error of each rotation in operator norm, from
            1e-14 to 0.1.
        annihilate: Whether to drop the subcircuits that cancel between neighbouring queries
            (the paper's §3.2.2). The lean construction requires it.
        merge_toffolis: Whether the paper's SELECT uses one Toffoli in place of two where it steps
            from one index to the next.
        peephole: Whether to commute, merge and cancel neighbouring gates (the paper's §3.2.3).
        hidden_inverses: Whether each gate that uncomputes another is driven backward, so that
            their over-rotations cancel. None means no for "paper", and yes for the others.
        skip_padding: Whether the lean PREPARE has rotations only for the real terms, and none for
            the zeros that pad their number to a power of two.
        iterate_bonds: Whether the lean SELECT may iterate over the bonds of a Heisenberg model in
            place of its terms. It does so only where that is shorter.
        trotter_order: For "trotter", the formula's order: 1, 2, 4 or 6. None means 2, or the best
            one wherever the best number of steps is sought.
        prepare_order: The order of the gates in the paper's PREPARE, which the paper leaves open.
            It is there only to show how far results hang on it (docs/circuits.md).

    Raises:
        InputError: If an option is unknown or out of range, or does not suit the construction.

    Example:
        >>> import qspcap
        >>> design = qspcap.Design(construction="lean", gate_set="cnot")
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=8, design=design)
        >>> circuit.counts()["toffoli"]
        0
    """

    construction: str = "paper"
    echo: str = "none"
    gate_set: str = "toffoli"
    precision: float = 1e-10
    annihilate: bool = True
    merge_toffolis: bool = True
    peephole: bool = True
    hidden_inverses: bool | None = None
    skip_padding: bool = True
    iterate_bonds: bool = True
    trotter_order: int | None = None
    prepare_order: str = SIMCOUNT

    def __post_init__(self) -> None:
        require_choice("construction", self.construction, construction_names())
        require_choice("echo", self.echo, ECHOES)
        require_choice("gate set", self.gate_set, GATE_SETS)
        require_choice("order of PREPARE", self.prepare_order, PREPARE_ORDERS)
        require_range("precision", self.precision, _FINEST_PRECISION, _COARSEST_PRECISION)
        if self.trotter_order is not None:
            if not self.is_product_formula:
                raise InputError("a Trotter order goes with the trotter construction")
            require_choice("Trotter order", str(self.trotter_order), map(str, ORDERS))
            object.__setattr__(self, "trotter_order", int(self.trotter_order))
        if self.echo != "none" and (self.is_product_formula or not self.definition.has_echoes):
            raise InputError(f"the {self.construction} construction has no echoes")
        if not self.annihilate and (self.is_product_formula or self.definition.needs_annihilation):
            raise InputError(
                f"the {self.construction} construction has no form without annihilation"
            )

    @property
    def is_product_formula(self) -> bool:
        """Whether this is the "trotter" construction, and not one of QSP."""
        return self.construction == TROTTER

    @property
    def definition(self) -> "Construction":
        """The construction of QSP that this design names."""
        from qspcap.circuit.constructions import CONSTRUCTIONS

        if self.is_product_formula:
            raise InputError("the trotter construction is not QSP: it has no phases and no series")
        return CONSTRUCTIONS[self.construction]

    @property
    def phase_convention(self) -> str:
        """The `construction` to give `solve_phases` for this design: "paper" or "lean"."""
        return self.definition.phase_convention

    @property
    def turns_back(self) -> bool:
        """Whether uncomputing gates are driven backward: `hidden_inverses`, or its default."""
        if self.hidden_inverses is None:
            return self.is_product_formula or self.definition.hidden_inverses
        return self.hidden_inverses
