"""The adaptive vector tree of the paper's appendix A.5, which it takes from Obenland (1998).

Most values of `ctl`, `phs` and `anc` never occur, so the state is kept as a sum over those that do:

    |state> = Σ_j phase_j |path_j> ⊗ |leaf_j>.

A *path* is a basis state of those three registers, and its *leaf* is a vector on `tgt`. A gate that
only permutes the paths, or that is diagonal on them, touches no leaf. Any other gate makes new
leaves, and those that come out empty are dropped. The tree is stored flat, as arrays over j.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qspcap.circuit.matrices import Matrix
from qspcap.circuit.model import Circuit, Layout
from qspcap.engines.gate_kernels import Contributions, Integers, grow_leaves
from qspcap.engines.interface import SCORING_VECTORS, Trials, Vector
from qspcap.engines.limits import MAX_QUBITS
from qspcap.engines.memory import AMPLITUDE_BYTES, TooLargeError, require_memory
from qspcap.engines.paulis import Pauli, expand_in_paulis
from qspcap.noise.channels import Noise
from qspcap.noise.operations import NoisyCircuit

# A leaf with no more than this is dropped. It is a round choice: a norm of 1e-15 is about what
# rounding leaves of amplitudes that should cancel.
_EMPTY_NORM_SQUARED = 1e-30


class Tree:
    """The state of all the registers during one trial.

    Attributes:
        tgt_mask: The bits of a basis state's index that belong to `tgt`.
        pool: The storage for leaves, with one vector in each place. It grows when it is full.
        free: The places of the pool that hold no leaf.
        paths: For each branch of the tree, its basis state, with the bits of `tgt` at zero.
        leaves: For each branch, the place of its leaf in the pool.
        phases: For each branch, a complex factor that has not yet been applied to its leaf.
    """

    def __init__(self, state: Vector, pool_size: int) -> None:
        self.tgt_mask = state.size - 1
        self.pool = np.empty((pool_size, state.size), dtype=complex)
        self.pool[0] = state
        self.free = list(range(pool_size - 1, 0, -1))
        self.paths = np.zeros(1, dtype=np.int64)
        self.leaves = np.zeros(1, dtype=np.int64)
        self.phases = np.ones(1, dtype=complex)

    def gate(self, controls: int, target: int, matrix: Matrix) -> None:
        """Apply a 2 x 2 matrix to `target`, where every qubit in the mask `controls` is 1."""
        control_paulis = [Pauli(1, 0, 1 << qubit) for qubit in set_bits(controls)]
        self.apply(expand_in_paulis(matrix, target), control_paulis)

    def success(self) -> Vector:
        """The unnormalized state of `tgt` where every other qubit is zero."""
        at_zero = self.paths == 0
        return self.phases[at_zero] @ self.pool[self.leaves[at_zero]]

    def apply(self, terms: Sequence[Pauli], controls: Sequence[Pauli]) -> None:
        """Apply the sum of `terms` where every control has the eigenvalue −1, and 1 elsewhere.

        An ordinary control is the Z of one qubit. The stabilizer engine passes any Pauli string.
        """
        active = np.ones(self.paths.size, dtype=bool)
        for control in controls:
            if control.x or control.z & self.tgt_mask:
                # The path alone does not decide this control's value.
                terms = _controlled_on(control, terms)
            else:
                odd = np.bitwise_count(self.paths & control.z) & 1
                active &= odd == (control.weight.real > 0)
        paths = self.paths[active]
        if not paths.size:
            return

        weights = [_weight_on_paths(term, paths) for term in terms]
        touches_leaves = any((term.x | term.z) & self.tgt_mask for term in terms)
        if touches_leaves or len({term.x for term in terms}) != 1:
            self._branch(active, terms, np.array(weights) * self.phases[active])
        else:
            # Every term sends a path to the same place, so each leaf just moves.
            self.phases[active] *= sum(weights)
            self.paths[active] = paths ^ terms[0].x

    def _branch(self, active: NDArray[np.bool_], terms: Sequence[Pauli], weights: Vector) -> None:
        """Replace the active branches by new ones, with `weights` indexed by term and branch."""
        old_leaves = self.leaves[active]
        # These have an entry for each pair of a term and an active branch, like `weights`.
        x = np.array([term.x for term in terms]).repeat(old_leaves.size)
        z = np.array([term.z & self.tgt_mask for term in terms]).repeat(old_leaves.size)
        reached = np.tile(self.paths[active], len(terms)) ^ (x & ~self.tgt_mask)

        new_paths, destinations = np.unique(reached, return_inverse=True)
        new_leaves = self._allocate(new_paths.size)
        contributions = Contributions(
            destinations=destinations,
            sources=np.tile(old_leaves, len(terms)),
            weights=weights.ravel(),
            x=x & self.tgt_mask,
            z=z,
        )
        kept = grow_leaves(self.pool, new_leaves, contributions) > _EMPTY_NORM_SQUARED

        self.free += old_leaves.tolist()
        self.free += new_leaves[~kept].tolist()
        self.paths = np.concatenate([self.paths[~active], new_paths[kept]])
        self.leaves = np.concatenate([self.leaves[~active], new_leaves[kept]])
        self.phases = np.concatenate([self.phases[~active], np.ones(kept.sum())])

    def _allocate(self, count: int) -> Integers:
        """Take so many free places in the pool."""
        if count > len(self.free):
            self._enlarge_pool(max(count, len(self.pool) // 2))
        places = self.free[-count:]
        del self.free[-count:]
        return np.array(places)

    def _enlarge_pool(self, extra: int) -> None:
        old_size, amplitudes = self.pool.shape
        new_size = old_size + extra
        require_memory("the tree", new_size * self.pool[0].nbytes)
        pool = np.empty((new_size, amplitudes), dtype=complex)
        pool[:old_size] = self.pool
        self.pool = pool
        self.free = list(range(new_size - 1, old_size - 1, -1)) + self.free


def _controlled_on(control: Pauli, terms: Sequence[Pauli]) -> list[Pauli]:
    """With M the sum of `terms`, the controlled gate as a sum: 1 + (1 − control)(M − 1) / 2."""
    half_change = [Pauli(term.weight / 2, term.x, term.z) for term in terms]
    half_change.append(Pauli(-0.5, 0, 0))
    negated = control._replace(weight=-control.weight)
    return [Pauli(1, 0, 0), *half_change, *map(negated.times, half_change)]


def _weight_on_paths(term: Pauli, paths: Integers) -> Vector:
    """The term's weight on each path, with the sign that its Z factors give there."""
    odd = np.bitwise_count(paths & term.z) & 1
    return np.where(odd, -term.weight, term.weight)


def set_bits(mask: int) -> list[int]:
    """The positions of the bits that are set in a mask, from the lowest.

    >>> set_bits(0b1101)
    [0, 2, 3]
    """
    return [position for position in range(mask.bit_length()) if (mask >> position) & 1]


def _expected_leaves(layout: Layout, noise: Noise) -> int:
    """The size of pool to start with, which is room for each path's old leaf and its new one."""
    free_qubits = layout.controls + 1
    if noise.active("over-rotation"):
        # With exact gates, the ancillas' values follow from those of `ctl` and `phs`.
        free_qubits += layout.ancillas
    return 2 * 2**free_qubits


class TreeEngine:
    """An engine that runs each trial on a new `Tree`, one gate at a time."""

    def __init__(self, circuit: Circuit, noise: Noise) -> None:
        layout = circuit.layout
        self.layout = layout
        self.pool_size = _expected_leaves(layout, noise)
        vectors = self.pool_size + SCORING_VECTORS
        needed = AMPLITUDE_BYTES * vectors * 2**layout.targets
        require_memory("the tree", needed, can_fold=layout.is_post_selected)
        if layout.qubits > MAX_QUBITS:
            raise TooLargeError(f"{layout.qubits} qubits is over the tree's limit of {MAX_QUBITS}")
        self.circuit = NoisyCircuit(circuit, noise)

    def start(self, state: Vector) -> Tree:
        """A tree with `tgt` in this state and every other qubit at zero."""
        return Tree(state, self.pool_size)

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """Yield each trial's index and its `tgt` state given success, as `Engine.run` describes."""
        for number, faults in enumerate(trials):
            tree = self.start(state)
            for block in self.circuit.trial(faults):
                gates = zip(
                    block.controls.tolist(), block.targets.tolist(), block.matrices, strict=True
                )
                for controls, target, matrix in gates:
                    tree.gate(controls, target, matrix)
            yield number, tree.success()
            del tree  # or two pools would be held at once
