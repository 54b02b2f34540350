"""Lowering: rewriting a subcircuit in the gates that the design's gate set allows.

The gate sets are those of the paper's §3.2.1 and Appendix A.3.4. "toffoli" keeps Toffolis whole,
and "cnot" writes them out in CNOTs and one-qubit gates. So does "clifford-t", whose rotations
synthesis.py replaces once the circuit is finished.
"""

from collections.abc import Iterable
from dataclasses import replace

from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.model import Circuit
from qspcap.circuit.options import Options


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


def relative_toffoli(*qubits: int) -> Gates:
    """Return a Toffoli on three or four qubits, up to phases that depend on the input.

    It is cheaper than an exact one, and serves wherever its inverse later undoes those phases.
    """
    return _placed(_RELATIVE_TOFFOLIS[len(qubits)], qubits)


def lower(gates: Iterable[Gate], design: Options) -> Gates:
    """Rewrite gates in the design's gate set, including the `and` and `unand` of an iteration."""
    lowered: list[Gate] = []
    for step in gates:
        if step.name == "ccx" and design.gate_set != "toffoli":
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
