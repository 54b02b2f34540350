"""The options that a construction's builder reads. `Design` adds what the construction implies."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from qspcap.circuit.trotter.formula import Splitting, splittings
from qspcap.errors import require_choice, require_range

ECHOES = ("none", "plain", "symmetric")
# Each writes out more than the one before.
GATE_SETS = ("toffoli", "cnot", "clifford-t")
# Round limits on `precision`. Below the first, the rounding of an angle held as a double begins to
# rival the error asked for. Above the second, a synthesized rotation is too crude to be of use.
FINEST_PRECISION = 1e-14
COARSEST_PRECISION = 0.1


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


@dataclass(frozen=True, kw_only=True)
class Options:
    """The fields of a `Design`, which describes them."""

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
    trotter_scheme: str | None = None
    prepare_order: str = SIMCOUNT

    def __post_init__(self) -> None:
        require_choice("echo", self.echo, ECHOES)
        require_choice("gate set", self.gate_set, GATE_SETS)
        require_choice("order of PREPARE", self.prepare_order, PREPARE_ORDERS)
        require_range("precision", self.precision, FINEST_PRECISION, COARSEST_PRECISION)

    @property
    def splitting(self) -> Splitting:
        """A product formula's order and scheme, with the default for each that is not given."""
        return splittings(self.trotter_order, self.trotter_scheme)[0]

    def with_splitting(self, splitting: Splitting) -> Self:
        """Give a product formula another order and scheme.

        Args:
            splitting: The two, as `order` and `scheme`.

        Returns:
            The same options otherwise.
        """
        return replace(self, trotter_order=splitting.order, trotter_scheme=splitting.scheme)

    @property
    def unsynthesized(self) -> Self:
        """The same options, for the circuit as it is before any rotation is synthesized."""
        return replace(self, gate_set="cnot") if self.gate_set == "clifford-t" else self

    @property
    def turns_back(self) -> bool:
        """Whether uncomputing gates are driven backward."""
        return bool(self.hidden_inverses)

    @property
    def iterates_in_place(self) -> bool:
        """Whether a controlled SELECT uses the in-place traversal of iteration.py."""
        return False
