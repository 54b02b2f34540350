"""A construction of QSP: the paper's circuit, with every query written out in full (its §2.2).

Copy this to `src/qspcap/circuit/constructions/`, and import it in that folder's `__init__.py`. Then

    qspcap simulate --chain 3 --tau 2 --depth 12 --construction textbook

must give the failure of `--construction paper`. For a test, pass a design that names it to
`assert_evolves` in `tests/test_circuit.py`, which runs the exported QASM in Qiskit Aer.

`arrange` returns the sizes of the registers, and the blocks in the order in which they act. The
library relies on these rules, and `qsp.py` and `construction.py` describe the optional fields.

- All registers but `tgt` start in 0, and success is finding them all in 0 at the end.
- Each block names its subcircuit: `prepare`, `select`, `reflection` or `phase`. Each query has
  exactly one `select` block that is not an echo, since those blocks are counted as the depth.
- Each rotation of `phs` is a `phase` block of its own. All other blocks should recur unchanged,
  because each distinct block is optimized and compiled once.
- Toffolis and rotations go through `lower`, which writes them in the design's gate set. The
  peephole pass is applied for you.
- The design's other options are left to `arrange`. Pass the design to `select` and `reflection`,
  and `design.turns_back` to `inverse`. An echo is refused unless you set `has_echoes`; then mark
  its blocks with `echo=True`. `annihilate` permits dropping what cancels, and does not require it.

Phases that follow neither the "paper" nor the "lean" convention also need a solver, an error bound,
and an entry in `PHASE_CONVENTIONS`, all in `phases/`.
"""

from collections.abc import Iterator, Sequence

from qspcap.circuit.constructions.construction import register
from qspcap.circuit.constructions.qsp import Built, QspConstruction
from qspcap.circuit.gate_sets import lower
from qspcap.circuit.gates import Gate, inverse
from qspcap.circuit.model import Block, Layout
from qspcap.circuit.options import Options
from qspcap.circuit.prepare import prepare
from qspcap.circuit.reflection import reflection
from qspcap.circuit.select import select
from qspcap.hamiltonian.pauli_sum import PauliSum


def arrange(hamiltonian: PauliSum, angles: Sequence[float], design: Options) -> Built:
    """Build the circuit for the phases φ_0 to φ_m."""
    layout = Layout.indexing(hamiltonian.qubits, len(hamiltonian.terms))
    return Built(layout, _blocks(hamiltonian, layout, angles, design))


def _blocks(
    hamiltonian: PauliSum, layout: Layout, angles: Sequence[float], design: Options
) -> Iterator[Block]:
    weights = [term.coefficient for term in hamiltonian.terms]
    load = Block("prepare", lower(prepare(weights, layout.ctl), design))
    unload = Block("prepare", inverse(load.gates, turn_back=design.turns_back))
    choose = Block("select", lower(select(hamiltonian.terms, layout, design, layout.phs), design))
    steps = reflection(layout, design)
    reflect = Block("reflection", steps.compute + steps.kick + steps.uncompute)

    def phase(axis: str, angle: float) -> Block:
        # paper.py explains the signs, and why the axes alternate.
        return Block("phase", lower([Gate(axis, (layout.phs,), -angle)], design))

    yield phase("rx", angles[0])
    for query in range(0, len(angles) - 1, 2):
        yield from (reflect, load, choose, unload, phase("ry", angles[query + 1]))
        yield from (load, choose, unload, reflect, phase("rx", angles[query + 2]))


register(QspConstruction(name="textbook", arrange=arrange, phase_convention="paper"))
