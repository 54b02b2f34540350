"""The circuit of a product formula: its steps, merged where they meet, in the design's gate set.

A symmetric step ends with the group with which the next begins, so those two layers are made one.
Each group's layers are in turn plain and mirrored, as `exponentials` explains. The steps thus
repeat in pairs, and a circuit of any depth has only a few distinct blocks.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, cycle, islice, starmap
from typing import NamedTuple

from qspcap.circuit.gates import Gates
from qspcap.circuit.model import STEP, BareLayout, Block, Circuit
from qspcap.circuit.options import Options
from qspcap.circuit.peephole import peephole
from qspcap.circuit.synthesis import synthesized
from qspcap.circuit.trotter.exponentials import Exponential, exponential
from qspcap.circuit.trotter.formula import Layer, check_steps, merged_layers, step_layers
from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.bounds import check_tau

# A round choice, on the Pauli factors of all the layers of one step. Each becomes a few gates,
# which are held as Python objects.
MAX_PAULIS_IN_A_STEP = 500_000
# A round choice, on the blocks of a layered circuit. Each takes 16 bytes while it is built.
MAX_LAYERS = 50_000_000


class _Steps(NamedTuple):
    """The layers of each distinct step, which of those acts at each turn, and the global phase."""

    distinct: list[tuple[Block, ...]]
    order: Iterator[int]
    phase: float


def trotter_circuit(hamiltonian: PauliSum, tau: float, steps: int, design: Options) -> Circuit:
    """Build the design's product formula, with one block for each step.

    If the terms all commute it has one step, which is exact, and if tau is 0 it has none.
    """
    distinct, order, phase = _steps(hamiltonian, tau, steps, design)
    joined = [Block(STEP, _gates_of(layers)) for layers in distinct]
    layout = BareLayout.of(hamiltonian.qubits)
    blocks: Iterable[Block] = (joined[number] for number in order) if tau else ()
    if design.peephole:
        blocks = peephole(blocks, layout.phs)
    circuit = Circuit.from_sequence(layout, blocks, hamiltonian, tau, phase if tau else 0.0)
    # Rotations are synthesized last, once neighbouring ones have been merged.
    return synthesized(circuit, design)


def layered_circuit(hamiltonian: PauliSum, tau: float, steps: int, design: Options) -> Circuit:
    """The same formula with one block for each layer, and no peephole pass.

    It is far quicker to build, and so serves where only the final state matters. That is the same,
    and with hidden inverses it is so under over-rotation too. Its counts and `depth` are not.
    """
    distinct, order, _ = _steps(hamiltonian, tau, steps, design)
    if len(distinct) > 1 and steps * len(distinct[0]) > MAX_LAYERS:
        raise InputError(f"{steps:,} steps would be over the limit of {MAX_LAYERS:,} layers")
    layers = chain.from_iterable(distinct[number] for number in order)
    circuit = Circuit.from_sequence(BareLayout.of(hamiltonian.qubits), layers, hamiltonian, tau)
    return synthesized(circuit, design)


def _gates_of(blocks: Iterable[Block]) -> Gates:
    return tuple(chain.from_iterable(block.gates for block in blocks))


def _require_few_paulis(paulis: int, advice: str = "") -> None:
    if paulis > MAX_PAULIS_IN_A_STEP:
        raise InputError(
            f"a step would be over the limit of {MAX_PAULIS_IN_A_STEP:,} Paulis{advice}"
        )


def _steps(hamiltonian: PauliSum, tau: float, steps: int, design: Options) -> _Steps:
    """Check the request against the limits, and build the layers of its few distinct steps."""
    check_tau(tau)
    check_steps(steps)
    # Grouping is slow for a Hamiltonian that is too large at every order.
    _require_few_paulis(sum(len(term.paulis) for term in hamiltonian.terms))
    groups = commuting_groups(hamiltonian)
    if len(groups) == 1:
        steps = 1  # which is exact
    layers = step_layers(design.splitting, len(groups))
    paulis_in = [sum(len(term.paulis) for term in chain(*group)) for group in groups]
    _require_few_paulis(sum(paulis_in[layer.group] for layer in layers), ": lower the order")
    step_time = tau / hamiltonian.one_norm / steps

    @cache
    def evolution(layer: Layer, mirrored: bool) -> Exponential:
        time = layer.fraction * step_time
        return exponential(
            groups[layer.group], time, turn_back=design.turns_back, mirrored=mirrored
        )

    @cache
    def block(layer: Layer, mirrored: bool) -> Block:
        return Block(STEP, evolution(layer, mirrored).gates)

    def step(number: int) -> list[tuple[Layer, bool]]:
        return merged_layers(design.splitting, len(groups), number, is_last=number == steps - 1)

    # Between the first step and the last, the second and the third take turns.
    numbers = (*range(min(3, steps - 1)), steps - 1)

    def order() -> Iterator[int]:
        last = [len(numbers) - 1] if steps > 1 else []
        return chain([0], islice(cycle((1, 2)), max(0, steps - 2)), last)

    phases = [sum(evolution(*layer).phase for layer in step(number)) for number in numbers]
    phase = sum(uses * phases[index] for index, uses in Counter(order()).items())
    return _Steps([tuple(starmap(block, step(number))) for number in numbers], order(), phase)
