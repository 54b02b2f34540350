"""The reflection about `ctl` = 0 under `phs`, in halves so that a pair can share one AND tree."""

from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.gate_sets import relative_toffoli
from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.model import Layout


class Reflection(NamedTuple):
    """compute, kick, uncompute gives -1 where `ctl` is 0 and `phs` is 1."""

    compute: Gates
    kick: Gates
    uncompute: Gates


def reflection(layout: Layout, design: Design, *, about_ones: bool = False) -> Reflection:
    width = 2 if design.gate_set == "toffoli" else 3
    gates: list[Gate] = [gate("x", qubit) for qubit in layout.ctl if not about_ones]
    waiting, ancillas = list(layout.ctl), iter(layout.anc)
    while len(waiting) > 1:
        inputs, flag = waiting[:width], next(ancillas)
        gates += [gate("ccx", *inputs, flag)] if width == 2 else relative_toffoli(*inputs, flag)
        waiting = [*waiting[width:], flag]
    kick = (gate("cz", waiting[0], layout.phs),)
    return Reflection(tuple(gates), kick, inverse(gates, turn_back=design.turns_back))
