"""The choices that turn a Hamiltonian and a time into one particular circuit."""

from dataclasses import dataclass

from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.constructions.construction import Construction
from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.circuit.constructions.trotter import ProductFormula
from qspcap.circuit.options import Options
from qspcap.circuit.trotter.formula import splittings
from qspcap.errors import InputError, require_choice


@dataclass(frozen=True, kw_only=True)
class Design(Options):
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
        trotter_scheme: For "trotter", "suzuki", or "blanes-moan", which is of order 4. None means
            "suzuki", unless the best order is sought: that search tries both.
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

    def __post_init__(self) -> None:
        require_choice("construction", self.construction, CONSTRUCTIONS)
        super().__post_init__()
        definition = self.definition
        for what, value in (("order", self.trotter_order), ("scheme", self.trotter_scheme)):
            if value is not None and not definition.orders:
                raise InputError(f"a Trotter {what} goes with the trotter construction")
        if self.trotter_order is not None:
            require_choice("Trotter order", str(self.trotter_order), map(str, definition.orders))
            object.__setattr__(self, "trotter_order", int(self.trotter_order))
        splittings(self.trotter_order, self.trotter_scheme)
        if self.echo != "none" and not definition.has_echoes:
            raise InputError(f"the {self.construction} construction has no echoes")
        if not self.annihilate and definition.needs_annihilation:
            raise InputError(
                f"the {self.construction} construction has no form without annihilation"
            )

    @property
    def definition(self) -> Construction:
        """The construction that this design names."""
        return CONSTRUCTIONS[self.construction]

    @property
    def is_product_formula(self) -> bool:
        """Whether this is the "trotter" construction."""
        return isinstance(self.definition, ProductFormula)

    @property
    def phase_convention(self) -> str:
        """The `construction` to give `solve_phases` for this design: "paper" or "lean"."""
        return QspConstruction.named(self.construction).phase_convention

    @property
    def turns_back(self) -> bool:
        """Whether uncomputing gates are driven backward: `hidden_inverses`, or its default."""
        if self.hidden_inverses is None:
            return self.definition.hidden_inverses
        return self.hidden_inverses

    @property
    def iterates_in_place(self) -> bool:
        """Whether a controlled SELECT uses the in-place traversal, or else the staircase."""
        return self.definition.iterates_in_place
