"""Lowering to the `toffoli`, `cnot` and `clifford-t` gate sets."""

from collections.abc import Iterable
from functools import lru_cache

from qspcap.circuit.design import Design
from qspcap.circuit.gates import ROTATIONS, Gate, Gates, gate, inverse

# A word is a gate's name and the places of its operands among those given.
_RELATIVE = {
    3: "h2 t2 cx12 tdg2 cx02 t2 cx12 tdg2 h2",
    4: "h3 t3 cx23 tdg3 h3 cx03 t3 cx13 tdg3 cx03 t3 cx13 tdg3 h3 t3 cx23 tdg3 h3",
}
_TOFFOLI = "h2 cx12 tdg2 cx02 t2 cx12 tdg2 cx02 t1 t2 h2 cx01 t0 tdg1 cx01"
_AROUND_RZ = {"rx": "h0", "ry": "sdg0 h0", "rz": ""}


def _spell(words: str, qubits: tuple[int, ...]) -> Gates:
    return tuple(
        gate(word.rstrip("0123"), *(qubits[int(place)] for place in word if place.isdigit()))
        for word in words.split()
    )


def relative_toffoli(*qubits: int) -> Gates:
    """A Toffoli on three or four qubits, up to phases that its inverse undoes (Maslov)."""
    return _spell(_RELATIVE[len(qubits)], qubits)


@lru_cache(maxsize=4096)
def _synthesized_rz(angle: float, precision: float) -> str:
    from qiskit.synthesis import gridsynth_rz

    return " ".join(step.name + "0" for step in gridsynth_rz(angle, precision).data)


def _synthesized(rotation: Gate, precision: float) -> Gates:
    """Within `precision` in operator norm, up to a global phase; -θ gives the exact inverse."""
    core = _spell(_synthesized_rz(abs(rotation.angle), precision), rotation.qubits)
    basis = _spell(_AROUND_RZ[rotation.name], rotation.qubits)
    return *basis, *(core if rotation.angle > 0 else inverse(core)), *inverse(basis)


def _lowered(given: Gate, design: Design) -> Gates:
    if given.name in ROTATIONS and design.gate_set == "clifford-t":
        return _synthesized(given, design.precision) if given.angle else ()
    if given.name not in ("and", "unand", "ccx"):
        return (given,)
    if design.gate_set == "toffoli":
        gates: Gates = (given._replace(name="ccx"),)
    elif given.name == "ccx":
        gates = _spell(_TOFFOLI, given.qubits)
    else:
        # On a clean ancilla the only relative phase is i, where it is set.
        gates = (*relative_toffoli(*given.qubits), gate("sdg", given.qubits[-1]))
    return inverse(gates, turn_back=design.turns_back) if given.name == "unand" else gates


def lower(gates: Iterable[Gate], design: Design) -> Gates:
    return tuple(result for given in gates for result in _lowered(given, design))
