"""Lowering: rewriting a subcircuit in the gates that the design's gate set allows.

The gate sets are those of the paper's §3.2.1 and Appendix A.3.4. "toffoli" keeps Toffolis whole,
"cnot" writes them out in CNOTs and one-qubit gates, and "clifford-t" also approximates each
rotation by Clifford and T gates.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from qspcap.circuit.gates import ROTATIONS, Gate, Gates, gate, inverse
from qspcap.circuit.model import Circuit
from qspcap.circuit.options import Options
from qspcap.errors import InputError

# A round choice, since each distinct rotation in the Clifford+T gate set needs a search of its own.
MAX_SYNTHESIZED_ROTATIONS = 20_000


def require_few_rotations(rotations: int, design: Options) -> None:
    """Refuse a circuit that has too many rotations to synthesize."""
    if design.gate_set == "clifford-t" and rotations > MAX_SYNTHESIZED_ROTATIONS:
        raise InputError(
            f"{rotations:,} rotations is over clifford-t's limit of {MAX_SYNTHESIZED_ROTATIONS:,}"
        )


def _template(text: str) -> Gates:
    """Read gates on the qubits 0, 1, 2, ..., written as in "h 1; cx 0 1"."""
    gates = []
    for statement in text.split(";"):
        name, *operands = statement.split()
        gates.append(gate(name, *map(int, operands)))
    return tuple(gates)


def _placed(template: Gates, qubits: tuple[int, ...]) -> Gates:
    """Move a template's qubit k to qubits[k]."""
    gates = []
    for step in template:
        operands = tuple(qubits[place] for place in step.qubits)
        gates.append(Gate(step.name, operands))
    return tuple(gates)


# The exact Toffoli, with six CNOTs and seven T gates. A template's last qubit is its target.
_TOFFOLI = _template(
    "h 2; cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; cx 0 2; t 1; t 2; h 2;"
    "cx 0 1; t 0; tdg 1; cx 0 1"
)
# Relative-phase Toffolis by their number of qubits (Maslov, arXiv:1508.03273, figures 3 and 4).
_RELATIVE_TOFFOLIS = {
    3: _template("h 2; t 2; cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; h 2"),
    4: _template(
        "h 3; t 3; cx 2 3; tdg 3; h 3;"
        "cx 0 3; t 3; cx 1 3; tdg 3; cx 0 3; t 3; cx 1 3; tdg 3;"
        "h 3; t 3; cx 2 3; tdg 3; h 3"
    ),
}
# The Clifford gates that take each rotation's axis to Z.
_AXIS_TO_Z = {"rx": _template("h 0"), "ry": _template("sdg 0; h 0"), "rz": ()}


def relative_toffoli(*qubits: int) -> Gates:
    """Return a Toffoli on three or four qubits, up to phases that depend on the input.

    It is cheaper than an exact one, and serves wherever its inverse later undoes those phases.
    """
    return _placed(_RELATIVE_TOFFOLIS[len(qubits)], qubits)


def lower(gates: Iterable[Gate], design: Options) -> Gates:
    """Rewrite gates in the design's gate set, including the `and` and `unand` of an iteration."""
    lowered: list[Gate] = []
    for step in gates:
        if step.name in ROTATIONS and design.gate_set == "clifford-t":
            lowered += _synthesized(step, design.precision)
        elif step.name == "ccx" and design.gate_set != "toffoli":
            lowered += _placed(_TOFFOLI, step.qubits)
        elif step.name == "and":
            lowered += _and_gates(step, design)
        elif step.name == "unand":
            lowered += inverse(_and_gates(step, design), turn_back=design.turns_back)
        else:
            lowered.append(step)
    return tuple(lowered)


def without_toffolis(circuit: Circuit) -> Circuit:
    """Write out each Toffoli of a finished circuit exactly, in six CNOTs.

    A circuit that is built in the "cnot" gate set is shorter, since most of its Toffolis need only
    be right up to phases.
    """
    if not any(step.name == "ccx" for block in circuit.blocks for step in block.gates):
        return circuit
    design = Options(gate_set="cnot")
    blocks = [replace(block, gates=lower(block.gates, design)) for block in circuit.blocks]
    return replace(circuit, blocks=tuple(blocks))


def _and_gates(step: Gate, design: Options) -> Gates:
    """Write the AND of two qubits into an ancilla that is known to be 0."""
    if design.gate_set == "toffoli":
        return (step._replace(name="ccx"),)
    # On such an ancilla the only relative phase is a factor i where it is set, which S† removes.
    ancilla = step.qubits[-1]
    return (*relative_toffoli(*step.qubits), gate("sdg", ancilla))


def _synthesized(rotation: Gate, precision: float) -> Gates:
    """Approximate a rotation to `precision` in operator norm, up to a global phase.

    The angles θ and −θ get sequences that are exact inverses, so their errors cancel.
    """
    if not rotation.angle:
        return ()
    names = _synthesized_rz(abs(rotation.angle), precision)
    about_z = tuple(Gate(name, rotation.qubits) for name in names)
    if rotation.angle < 0:
        about_z = inverse(about_z)
    axis_to_z = _placed(_AXIS_TO_Z[rotation.name], rotation.qubits)
    return (*axis_to_z, *about_z, *inverse(axis_to_z))


# Synthesis is slow, and angles recur. The size of the cache is a round choice.
@lru_cache(maxsize=4096)
def _synthesized_rz(angle: float, precision: float) -> tuple[str, ...]:
    """Name the Clifford and T gates that Qiskit's gridsynth finds for Rz(angle)."""
    from qiskit.synthesis import gridsynth_rz

    return tuple(step.name for step in gridsynth_rz(angle, precision).data)
