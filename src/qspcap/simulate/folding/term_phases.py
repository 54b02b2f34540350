"""The phases that keep a term Hermitian when two of its sites share a qubit.

On one qubit X and Z multiply to ±iY, and with such a term SELECT would not be a reflection. So each
controlled Pauli is multiplied by the phase that cancels the one it makes with the factors applied
before it. To know which those are, we follow every value of `ctl` and `phs` through SELECT's gates.
This goes beyond the paper, and docs/method.md derives it under "The folded Hamiltonian".
"""

from functools import lru_cache

import numpy as np

from qspcap.circuit.matrices import exact_matrix
from qspcap.circuit.model import Block, Circuit, Layout
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.simulate.folding.fold import IMAGES, LETTERS, Fold, Integers

# With Paulis numbered as in LETTERS, the product a·b is _PRODUCT_PHASES[a, b] times (a xor b).
_PRODUCT_PHASES = np.array(
    [
        [1, 1, 1, 1],
        [1, 1, -1j, 1j],
        [1, 1j, 1, -1j],
        [1, -1j, 1j, 1],
    ]
)
_LETTER_OF_GATE = {"cx": "X", "cy": "Y", "cz": "Z"}
# The number of SELECT blocks whose analysis is kept for the next fold. It is a round choice, meant
# to hold the few distinct ones of a circuit.
_CACHED_BLOCKS = 8
# A qubit is in superposition if both its amplitudes are over this, which is well above rounding.
_LEAST_AMPLITUDE = 1e-9

# For each gate on `tgt`, by its number in a block: the rows, which are the values of `ctl` and
# `phs`, in which its controls are all 1.
ActiveRows = dict[int, Integers]


def needs_phases(hamiltonian: PauliSum, fold: Fold) -> bool:
    """Whether the fold puts two different letters of some term on one qubit."""
    for term in hamiltonian.terms:
        first_letters: dict[int, int] = {}
        for site, real_letter in term.paulis:
            qubit, letter = _folded_factor(site, real_letter, fold)
            first_letter = first_letters.setdefault(qubit, letter)
            if letter != first_letter:
                return True
    return False


def compensating_phases(circuit: Circuit, block_number: int, fold: Fold) -> dict[int, complex]:
    """The phase that multiplies each of a block's gates on `tgt`, by its number in the block."""
    block = circuit.blocks[block_number]
    layout = circuit.layout
    names = {gate.name for gate in block.gates if gate.qubits[-1] < layout.targets}
    if not names:
        return {}
    if names.issubset(_LETTER_OF_GATE):
        active_rows = _active_rows(_with_preceding_selects(circuit, block_number), layout)
        forward = _product_phases(block, layout, fold, active_rows)
        if forward is not None:
            return {number: phase.conjugate() for number, phase in forward.items()}
        # A SELECT that is run backward applies the factors that terms share last. It is the adjoint
        # of one that applies them first, so it takes the conjugates of that one's compensations.
        backward = _product_phases(block, layout, fold, dict(reversed(active_rows.items())))
        if backward is not None:
            return backward
    raise InputError("SELECT does not apply its terms as plain Paulis, so it cannot be folded")


def _folded_factor(site: int, letter: str, fold: Fold) -> tuple[int, int]:
    """The qubit that a site's Pauli goes to, and the number of the letter that it becomes."""
    return fold.qubits[site], IMAGES[fold.frames[site], LETTERS.index(letter)]


def _with_preceding_selects(circuit: Circuit, block_number: int) -> tuple[Block, ...]:
    """The SELECT blocks that lead into a block, and then the block itself.

    Gates may have been cancelled between them, so that the block does not start from clean
    ancillas. Only a phase block can stand between two such blocks.
    """
    blocks = [circuit.blocks[block_number]]
    first_position = circuit.order.index(block_number)
    for earlier_number in reversed(circuit.order[:first_position]):
        earlier = circuit.blocks[earlier_number]
        if earlier.part == "select":
            blocks.insert(0, earlier)
        elif earlier.part != "phase":
            break
    return tuple(blocks)


@lru_cache(maxsize=_CACHED_BLOCKS)
def _active_rows(blocks: tuple[Block, ...], layout: Layout) -> ActiveRows:
    """Follow every row through these blocks, and return the active rows of the last one.

    In SELECT a qubit is always 0 or 1 when it is used as a control. So no two qubits become
    entangled, and each has a state of two amplitudes in each row.
    """
    rows = np.arange(2 ** (layout.controls + 1))
    # Here the qubits are numbered from the first of `ctl`, and arrays are indexed [qubit, row].
    qubits = np.arange(layout.qubits - layout.targets)
    bits = (rows >> qubits[:, None]) & 1
    states = np.eye(2, dtype=complex)[bits]
    is_one = bits == 1
    in_superposition = [False] * qubits.size
    for block in blocks:
        active_rows = {}
        for number, gate in enumerate(block.gates):
            *controls, target = (qubit - layout.targets for qubit in gate.qubits)
            if any(in_superposition[control] for control in controls):
                raise InputError("a control in SELECT is in superposition, so it cannot be folded")
            active = np.flatnonzero(is_one[controls].all(axis=0))
            acts_on_tgt = target < 0
            if acts_on_tgt:
                active_rows[number] = active
            else:
                states[target, active] = states[target, active] @ exact_matrix(gate).T
                is_one[target, active] = np.abs(states[target, active, 1]) > 0.5
                lesser_amplitudes = np.abs(states[target]).min(axis=1)
                in_superposition[target] = lesser_amplitudes.max() > _LEAST_AMPLITUDE
    return active_rows


def _product_phases(
    block: Block, layout: Layout, fold: Fold, active_rows: ActiveRows
) -> dict[int, complex] | None:
    """The phase that each gate makes with those before it, in the order of `active_rows`.

    Returns None if a gate that serves several terms makes a different phase in each, since no one
    factor could then cancel them all.
    """
    # For each folded qubit and each row, the letter that the gates so far multiply to.
    products = np.zeros((fold.width, 2 ** (layout.controls + 1)), dtype=np.int64)
    phases = {}
    for number, rows in active_rows.items():
        gate = block.gates[number]
        qubit, letter = _folded_factor(gate.qubits[-1], _LETTER_OF_GATE[gate.name], fold)
        phase_by_row = _PRODUCT_PHASES[letter, products[qubit, rows]]
        phase = complex(phase_by_row[0]) if rows.size else 1
        if (phase_by_row != phase).any():
            return None
        phases[number] = phase
        products[qubit, rows] ^= letter
    return phases
