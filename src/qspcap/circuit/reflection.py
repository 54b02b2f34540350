"""The reflection about `ctl` = 0, controlled by `phs` (the paper's Appendix A.3.3).

A tree of Toffolis computes the AND of the inverted `ctl` qubits into an ancilla, and a CZ between
that ancilla and `phs` gives the sign. The three steps are returned separately. Two reflections
with only a rotation of `phs` between them can then share one tree (§3.2.2).
"""

from typing import NamedTuple

from qspcap.circuit.gate_sets import relative_toffoli
from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.model import Layout
from qspcap.circuit.options import Options


class Reflection(NamedTuple):
    """Three runs of gates that together give −1 where `ctl` is 0 and `phs` is 1.

    That is the paper's 2|0⟩⟨0| − 1 under the control of `phs`, times a Z on `phs`.

    Attributes:
        compute: Sets `flag` to 1 where `ctl` is 0.
        kick: A CZ between `flag` and `phs`.
        uncompute: Restores `ctl` and the ancillas.
        flag: The qubit at the root of the tree.
    """

    compute: Gates
    kick: Gates
    uncompute: Gates
    flag: int


def reflection(layout: Layout, design: Options, *, about_ones: bool = False) -> Reflection:
    """Build the reflection about all zeros in `ctl`, or about all ones, which needs no X gates."""
    compute: list[Gate] = []
    if not about_ones:
        compute += [gate("x", qubit) for qubit in layout.ctl]

    # Toffolis that must be written out can be relative-phase ones, since `uncompute` undoes their
    # phases. Those take up to three inputs each.
    native_toffolis = design.gate_set == "toffoli"
    fan_in = 2 if native_toffolis else 3
    ancillas = iter(layout.anc)
    waiting = list(layout.ctl)
    while len(waiting) > 1:
        inputs = waiting[:fan_in]
        output = next(ancillas)
        if native_toffolis:
            compute.append(gate("ccx", *inputs, output))
        else:
            compute += relative_toffoli(*inputs, output)
        waiting = [*waiting[fan_in:], output]

    flag = waiting[0]
    return Reflection(
        compute=tuple(compute),
        kick=(gate("cz", flag, layout.phs),),
        uncompute=inverse(compute, turn_back=design.turns_back),
        flag=flag,
    )
