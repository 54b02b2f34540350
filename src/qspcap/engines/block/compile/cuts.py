"""Where a run of gates may be cut into pieces, and where it must be.

Gates that put k qubits in superposition spread one row over 2^k terms. So PREPARE, compiled whole,
would be a dense matrix, but is cheap as a product of sparse factors: it is cut wherever a piece
would spread a row over more than two qubits.

Gates that use the ancillas are not cut until they have ideally left them clean again. So between
two pieces the ideal state is all in the clean sector, and what lies elsewhere is an error.
"""

from collections.abc import Iterator
from functools import cache, reduce
from operator import or_

import numpy as np

from qspcap.circuit.matrices import IDENTITY
from qspcap.circuit.model import Circuit, Layout
from qspcap.engines.block.compile.pieces import Piece
from qspcap.engines.block.compile.push_kernels import SIGNAL
from qspcap.engines.block.compile.truncation import IDEAL
from qspcap.engines.memory import TooLargeError
from qspcap.noise.channels import Noise
from qspcap.noise.operations import Operations, noisy_block

# Consecutive blocks, by their numbers in the circuit, with SIGNAL in place of a signal block.
Group = tuple[int, ...]

# Over two qubits a piece has four terms a row, which is the arithmetic of two one-qubit pieces in
# one pass over memory. Any wider, and it would have more.
_MOST_SPREAD_QUBITS = 2
# Generous round limits on the search for a closed group: on its blocks, and on its terms a row.
# They only stop the search early in an edited circuit that has no such groups.
_MOST_OPEN_BLOCKS = 8
_MOST_IDEAL_TERMS = 4096


def open_signal(layout: Layout) -> Operations:
    """The gate on `phs` whose matrix is supplied at each use."""
    return Operations.of([(SIGNAL, layout.phs, IDENTITY)])


def _leaves_ancillas_clean(circuit: Circuit, group: Group) -> bool:
    """Whether these blocks do so with no noise, whatever the signal and the state."""
    layout = circuit.layout
    blocks = [circuit.blocks[number] for number in group if number != SIGNAL]
    if all(max(gate.qubits) <= layout.phs for block in blocks for gate in block.gates):
        return True
    ideal = []
    for number in group:
        if number == SIGNAL:
            ideal.append(open_signal(layout))
        else:
            ideal.append(noisy_block(circuit.blocks[number], layout, Noise()).operations)
    piece = Piece(Operations.join(ideal), layout, IDEAL, most_terms=_MOST_IDEAL_TERMS)
    return piece.exits(0) == {0}


def closed_groups(circuit: Circuit, numbers: Group) -> list[Group] | None:
    """The blocks in the shortest groups that each leave the ancillas clean, or None if they can't.

    Most blocks are closed alone. The two halves of a reflection are closed only together, with the
    signal that lies between them.
    """
    is_closed = cache(lambda group: _leaves_ancillas_clean(circuit, group))
    groups: list[Group] = []
    group: Group = ()
    for number in numbers:
        group += (number,)
        if len(group) > _MOST_OPEN_BLOCKS or group.count(SIGNAL) > 1:
            return None
        try:
            closed = is_closed(group)
        except TooLargeError:
            return None
        if closed:
            groups.append(group)
            group = ()
    return None if group else groups


def _spreads(operations: Operations, layout: Layout) -> np.ndarray:
    """For each operation, whether it spreads a row over its target, whatever came before it."""
    m00, m01, m10, m11 = operations.matrices.reshape(-1, 4).T
    pauli_weights = np.array([m00 + m11, m00 - m11, m01 + m10, m01 - m10])
    on_tgt = np.count_nonzero(pauli_weights, axis=0) > 1
    elsewhere = _flips(operations) & ((m00 != 0) | (m11 != 0))
    branches = np.where(operations.targets < layout.targets, on_tgt, elsewhere)
    return np.asarray(branches | (operations.controls == SIGNAL))


def _flips(operations: Operations) -> np.ndarray:
    return np.asarray((operations.matrices[:, 0, 1] != 0) | (operations.matrices[:, 1, 0] != 0))


def piece_boundaries(
    operations: Operations, layout: Layout, uncut: dict[int, int]
) -> Iterator[int]:
    """Yield the index at which each piece starts, and last the number of operations.

    `uncut` maps the start of each run of operations that must stay whole to its end.
    """
    # Each of these is a mask of qubits.
    targets = 1 << operations.targets
    spread_by = (targets * _spreads(operations, layout)).tolist()
    flipped_by = (targets * _flips(operations)).tolist()
    controls = operations.controls.tolist()
    spread = start = 0
    yield start
    while start < targets.size:
        stop = uncut.get(start, start + 1)
        spread_alone = reduce(or_, spread_by[start:stop])
        spread_together = spread | spread_alone
        # A flip under a control that is in superposition spreads its target too.
        if start not in uncut and controls[start] & spread:
            spread_together |= flipped_by[start]
        # A long run that spreads rows has many terms, which must not be multiplied further.
        stands_alone = start in uncut and spread and spread_alone
        if start and (spread_together.bit_count() > _MOST_SPREAD_QUBITS or stands_alone):
            yield start
            spread = spread_alone
        else:
            spread = spread_together
        start = stop
    yield start
