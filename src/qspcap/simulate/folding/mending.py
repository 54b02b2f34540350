"""The phases that keep SELECT a reflection when two sites of one term share a qubit.

There X and Z multiply to ±iY, and the term would not be Hermitian. So each controlled Pauli
takes the phase that cancels the one it makes with the factors applied before it.
"""

from functools import lru_cache

import numpy as np

from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.operations import exact_matrix
from qspcap.simulate.folding.fold import IMAGES, LETTERS, Fold, Integers

# With Paulis numbered as in LETTERS, a·b is _PRODUCT_PHASES[a, b] times the Pauli a ^ b.
_PRODUCT_PHASES = np.array([[1, 1, 1, 1], [1, 1, -1j, 1j], [1, 1j, 1, -1j], [1, -1j, 1j, 1]])
_CONTROLLED_PAULIS = ("cx", "cy", "cz")
# For each gate on `tgt`, by its number in a block: the values of `ctl` and `phs` that fire it.
Firings = dict[int, Integers]


def _image(site: int, letter: str, fold: Fold) -> tuple[int, int]:
    """The qubit and the letter that a site's Pauli becomes."""
    return fold.qubits[site], IMAGES[fold.frames[site], LETTERS.index(letter)]


def needs_mending(hamiltonian: PauliSum, fold: Fold) -> bool:
    """Whether some term has two different letters on one qubit."""
    for term in hamiltonian.terms:
        letters: dict[int, int] = {}
        for factor in term.paulis:
            qubit, letter = _image(*factor, fold)
            if letters.setdefault(qubit, letter) != letter:
                return True
    return False


def _with_lead_in(circuit: Circuit, number: int) -> tuple[Block, ...]:
    """A block after the SELECT blocks that lead into it, since gates cancel across that border."""
    blocks = [circuit.blocks[number]]
    for earlier in reversed(circuit.order[: circuit.order.index(number)]):
        part = circuit.blocks[earlier].part
        if part == "select":
            blocks.insert(0, circuit.blocks[earlier])
        elif part != "phase":
            break
    return tuple(blocks)


@lru_cache(maxsize=8)
def _firings(blocks: tuple[Block, ...], layout: Layout) -> Firings:
    """Of the last block. In SELECT a control is always 0 or 1, so no two qubits are entangled."""
    values = np.arange(2 ** (layout.controls + 1))
    bits = values >> np.arange(layout.qubits - layout.targets)[:, None] & 1
    states, is_set = np.eye(2, dtype=complex)[bits], bits == 1
    for block in blocks:
        firings = {}
        for number, gate in enumerate(block.gates):
            *controls, target = (qubit - layout.targets for qubit in gate.qubits)
            active = np.flatnonzero(is_set[controls].all(axis=0))
            if target < 0:
                firings[number] = active
            else:
                states[target, active] = states[target, active] @ exact_matrix(gate).T
                is_set[target, active] = np.abs(states[target, active, 1]) > 0.5
    return firings


def _phases_made(
    block: Block, layout: Layout, fold: Fold, firings: Firings
) -> dict[int, complex] | None:
    """By each gate, in the order of `firings`; None if that depends on the term it serves."""
    applied = np.zeros((fold.width, 2 ** (layout.controls + 1)), dtype=np.int64)
    phases = {}
    for number, values in firings.items():
        gate = block.gates[number]
        qubit, letter = _image(gate.qubits[-1], gate.name[1].upper(), fold)
        made = _PRODUCT_PHASES[letter, applied[qubit, values]]
        if (made != made[:1]).any():
            return None
        phases[number] = complex(made[0]) if made.size else 1
        applied[qubit, values] ^= letter
    return phases


def mending_phases(circuit: Circuit, number: int, fold: Fold) -> dict[int, complex]:
    """For block `number`: the factor that each gate on `tgt` takes, by its number in the block."""
    block, layout = circuit.blocks[number], circuit.layout
    names = {gate.name for gate in block.gates if gate.qubits[-1] < layout.targets}
    if not names:
        return {}
    if names.issubset(_CONTROLLED_PAULIS):
        firings = _firings(_with_lead_in(circuit, number), layout)
        if made := _phases_made(block, layout, fold, firings):
            return {gate: phase.conjugate() for gate, phase in made.items()}
        # A retraced SELECT applies shared factors last. It is the adjoint of one that does not.
        if made := _phases_made(block, layout, fold, dict(reversed(firings.items()))):
            return made
    raise InputError("SELECT does not apply its terms as plain Paulis, so it cannot be folded")
