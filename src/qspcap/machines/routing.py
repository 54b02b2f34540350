"""The SWAPs that a circuit needs on a machine's coupling map, as Qiskit's transpiler finds them.

A circuit repeats a few distinct blocks, so only those are routed: once each, one after another,
by Qiskit's SABRE layout and routing. Every use of a block is then given the same SWAPs. They are
recorded by the circuit's own qubits that they move, so no gate has to be renumbered.

A product formula joins only the qubits that its terms do, and so may fit the map with no SWAP at
all. As in Qiskit's transpiler, such a fit is sought first, since SABRE often misses it.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError
from qspcap.noise.coupling import ALL_TO_ALL, Coupling, coupling_map

# A round limit on the two-qubit gates of the distinct blocks, which take minutes to route.
MAX_ROUTED_GATES = 300_000
CNOTS_PER_SWAP = 3
# A CNOT and then a SWAP of the same two qubits are two CNOTs in all.
_CNOTS_PER_MERGED_SWAP = 1
# SABRE is random, and keeps the best of its trials. Qiskit's default level of optimization takes
# two iterations and 20 trials. A long circuit averages over its luck, and is given fewer.
_ITERATIONS = 2
_MOST_TRIALS = 20
_GATES_IN_ALL_TRIALS = 10_000
# The steps of the search for a fit, times the qubits, since each step is slower on a larger map.
# It is a round choice, which gives up within about a second.
_EFFORT_TO_FIT = 25_000_000

Pair = tuple[int, int]
# The qubits of a block's two-qubit gates, in order. Routing depends on nothing else.
Skeleton = tuple[Pair, ...]


class Swap(NamedTuple):
    """One SWAP: the qubits of the circuit that it moves, and the CNOTs that it costs.

    It has only one qubit if the other is a spare one of the machine.
    """

    qubits: tuple[int, ...]
    cnots: int


# For each two-qubit gate of a block in turn, the SWAPs that come before it.
Route = tuple[tuple[Swap, ...], ...]


def route_blocks(circuit: Circuit, coupling: Coupling) -> list[Route]:
    """Find the route of each distinct block of a circuit that has no Toffolis."""
    skeletons = [
        tuple((gate.qubits[0], gate.qubits[1]) for gate in block.gates if len(gate.qubits) == 2)
        for block in circuit.blocks
    ]
    distinct = tuple(dict.fromkeys(skeleton for skeleton in skeletons if skeleton))
    needs_none = coupling == ALL_TO_ALL or not distinct
    if not needs_none and not circuit.layout.is_post_selected:
        pairs = {(min(pair), max(pair)) for skeleton in distinct for pair in skeleton}
        needs_none = _fits(tuple(sorted(pairs)), circuit.layout.qubits, coupling)
    if needs_none:
        return [((),) * len(skeleton) for skeleton in skeletons]
    route_of = dict(zip(distinct, _routes(distinct, circuit.layout.qubits, coupling), strict=True))
    return [route_of.get(skeleton, ()) for skeleton in skeletons]


# One Hamiltonian joins the same pairs at every order and depth. The size is a round choice.
@lru_cache(maxsize=256)
def _fits(pairs: tuple[Pair, ...], qubits: int, coupling: Coupling) -> bool:
    """Whether the qubits can be so placed that each of these pairs is coupled."""
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import VF2Layout

    machine = coupling_map(coupling, qubits)
    # An odd ring has no place on a lattice with only even loops, as a search is slow to find.
    if _has_odd_loop(pairs) and not _has_odd_loop(machine.get_edges()):
        return False
    joined = QuantumCircuit(qubits)
    for pair in pairs:
        joined.cz(*pair)
    # A seed of −1 keeps the map's own numbering, and the first fit that is found will do.
    search = VF2Layout(machine, seed=-1, call_limit=_EFFORT_TO_FIT // qubits, max_trials=1)
    search(joined)
    return search.property_set["layout"] is not None


def _has_odd_loop(pairs: Sequence[Pair]) -> bool:
    import rustworkx

    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(pairs)
    return not rustworkx.is_bipartite(graph)


# Circuits of one Hamiltonian at different depths have the same blocks. The size is a round choice.
@lru_cache(maxsize=32)
def _routes(skeletons: tuple[Skeleton, ...], qubits: int, coupling: Coupling) -> list[Route]:
    pairs = [pair for skeleton in skeletons for pair in skeleton]
    if len(pairs) > MAX_ROUTED_GATES:
        raise InputError(
            f"the circuit's distinct blocks have {len(pairs):,} two-qubit gates, over the limit "
            f"of {MAX_ROUTED_GATES:,} that can be routed"
        )
    swaps_before = _swaps_before_each(list(_routed_steps(pairs, qubits, coupling)), pairs)
    routes = []
    start = 0
    for skeleton in skeletons:
        routes.append(tuple(swaps_before[start : start + len(skeleton)]))
        start += len(skeleton)
    return routes


def _routed_steps(pairs: Sequence[Pair], qubits: int, coupling: Coupling) -> Iterator[int | Swap]:
    """Route gates on these pairs, and generate the result: gates by their numbers, and SWAPs."""
    from qiskit import QuantumCircuit
    from qiskit.transpiler import PassManager
    from qiskit.transpiler.passes import SabreLayout

    # Each gate carries its number as an angle, by which it is known afterward.
    numbered = QuantumCircuit(qubits)
    for number, pair in enumerate(pairs):
        numbered.rzz(number, *pair)
    trials = max(1, min(_MOST_TRIALS, _GATES_IN_ALL_TRIALS // len(pairs)))
    sabre = SabreLayout(
        coupling_map(coupling, qubits),
        seed=0,
        max_iterations=_ITERATIONS,
        swap_trials=trials,
        layout_trials=trials,
    )
    routed = PassManager([sabre]).run(numbered)

    places = routed.layout.initial_index_layout(filter_ancillas=True)
    qubit_at: dict[int, int | None] = {place: qubit for qubit, place in enumerate(places)}
    place_of = {bit: place for place, bit in enumerate(routed.qubits)}
    last_gate_at: dict[int, int | None] = {}
    for instruction in routed.data:
        first, second = (place_of[bit] for bit in instruction.qubits)
        gate: int | None = None
        if instruction.name == "swap":
            qubit_at[first], qubit_at[second] = qubit_at.get(second), qubit_at.get(first)
            moved = [qubit_at[first], qubit_at[second]]
            follows_gate = last_gate_at.get(first) == last_gate_at.get(second) is not None
            cnots = _CNOTS_PER_MERGED_SWAP if follows_gate else CNOTS_PER_SWAP
            yield Swap(tuple(qubit for qubit in moved if qubit is not None), cnots)
        else:
            gate = round(instruction.params[0])
            yield gate
        last_gate_at[first] = last_gate_at[second] = gate


def _swaps_before_each(steps: list[int | Swap], pairs: Sequence[Pair]) -> list[tuple[Swap, ...]]:
    """Give each SWAP to the first gate that has to wait for it."""
    swaps_before: list[list[Swap]] = [[] for _ in pairs]
    next_gate: dict[int, int] = {}
    for step in reversed(steps):
        if isinstance(step, int):
            next_gate.update(dict.fromkeys(pairs[step], step))
            continue
        waiting = [next_gate[qubit] for qubit in step.qubits if qubit in next_gate]
        if waiting:
            swaps_before[min(waiting)].insert(0, step)
            next_gate.update(dict.fromkeys(step.qubits, min(waiting)))
    return [tuple(swaps) for swaps in swaps_before]
