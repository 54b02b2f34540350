"""The choices that turn a Hamiltonian and phases into one particular circuit."""

from dataclasses import dataclass

from qspcap.errors import InputError, require_choice, require_range
from qspcap.phases.solution import CONSTRUCTIONS

ECHOES = ("none", "plain", "symmetric")
GATE_SETS = ("toffoli", "cnot", "clifford-t")


@dataclass(frozen=True, kw_only=True)
class Design:
    """Each option is described in docs/circuits.md."""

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

    def __post_init__(self) -> None:
        require_choice("construction", self.construction, CONSTRUCTIONS)
        require_choice("echo", self.echo, ECHOES)
        require_choice("gate set", self.gate_set, GATE_SETS)
        require_range("precision", self.precision, 1e-14, 0.1)
        if self.construction == "lean" and not self.annihilate:
            raise InputError("the lean construction has no form without annihilation")

    @property
    def turns_back(self) -> bool:
        """Whether uncomputing gates are driven backward; unless told, only `lean` does so."""
        if self.hidden_inverses is None:
            return self.construction == "lean"
        return self.hidden_inverses
