"""The SWAPs that a circuit needs on a machine's coupling map.

A circuit that fits the map needs none. Any other is routed by Qiskit's SABRE passes. A deep one
repeats a stretch of blocks, which we call a *lap*. A lap is routed once, and ends with the SWAPs
that bring every qubit back to where it began, so that its gates repeat on the machine too.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from qspcap.errors import InputError
from qspcap.hamiltonian.lattices import Edges
from qspcap.machines.fitting import as_graph, fit, near_fit

# A round limit on the two-qubit gates that are routed, which take minutes.
MAX_ROUTED_GATES = 300_000
# SABRE is random, and keeps the best of its trials. Qiskit's default level of optimization takes
# two iterations and 20 trials. A long circuit averages over its luck, and is given fewer.
_ITERATIONS = 2
_MOST_TRIALS = 20
_GATES_IN_ALL_TRIALS = 5_000
# SABRE is given the part of a large machine that has so many times the circuit's qubits, and so
# many more. These are round choices, beyond which it is slower and does no better.
_ROOM_FACTOR = 2
_ROOM_QUBITS = 40
# A round choice, of the fewest gates in a lap. The way home would be much of a shorter one.
_LEAST_LAP = 100

Pair = tuple[int, int]
# The pairs of a block's two-qubit gates, in order. Routing depends on nothing else.
Skeleton = tuple[Pair, ...]
# The machine's qubit for each of the circuit's.
Places = tuple[int, ...]
# One block in order: the number of one of its pairs, or the machine's two qubits of a SWAP.
Moves = tuple[int | Pair, ...]


class Routes(NamedTuple):
    """Where the qubits start, and the moves of each use of a block, as an index into `distinct`."""

    start: Places
    distinct: list[Moves]
    order: list[int]


def route(
    skeletons: Sequence[Skeleton], order: Sequence[int], qubits: int, machine: Edges | None
) -> Routes:
    """Route blocks with these skeletons, which act in this order. With no map, all are coupled."""
    pairs = tuple(sorted({pair for skeleton in set(skeletons) for pair in skeleton}))
    start = tuple(range(qubits)) if machine is None else fit(pairs, qubits, machine)
    if start is not None:
        return Routes(start, [tuple(range(len(skeleton))) for skeleton in skeletons], list(order))
    assert machine is not None

    kinds = list(dict.fromkeys([(), *skeletons]))
    kind_of = [kinds.index(skeleton) for skeleton in skeletons]
    head, laps, tail = _cut_into_laps([kind_of[block] for block in order if kind_of[block]], kinds)
    gates = sum(len(kinds[kind]) for stretch in {head, tail, *laps} for kind in stretch)
    if gates > MAX_ROUTED_GATES:
        raise InputError(
            f"the circuit has {gates:,} two-qubit gates apart from its repeats, over the limit "
            f"of {MAX_ROUTED_GATES:,} that can be routed"
        )

    def blocks(stretch: Sequence[int]) -> tuple[Skeleton, ...]:
        return tuple(kinds[kind] for kind in stretch)

    home, region = near_fit(pairs, qubits, machine), machine
    if home is None:
        region = _region(machine, _ROOM_FACTOR * qubits + _ROOM_QUBITS)
        home = _home(blocks(Counter(laps).most_common(1)[0][0] if laps else tail), qubits, region)
    start, head_moves = _leading_to(blocks(head), home, region)
    distinct: list[Moves] = [(), *head_moves]
    numbers = list(range(1, len(distinct)))
    numbers_of: dict[tuple[int, ...], range] = {}
    for lap in laps:
        if lap not in numbers_of:
            numbers_of[lap] = range(len(distinct), len(distinct) + len(lap))
            distinct += _round_trip(blocks(lap), home, region)
        numbers += numbers_of[lap]
    numbers += range(len(distinct), len(distinct) + len(tail))
    distinct += _routed(blocks(tail), home, region)[1]
    in_turn = iter(numbers)
    return Routes(start, distinct, [next(in_turn) if kind_of[block] else 0 for block in order])


class _Laps(NamedTuple):
    head: tuple[int, ...]
    laps: list[tuple[int, ...]]
    tail: tuple[int, ...]


def _cut_into_laps(sequence: list[int], kinds: list[Skeleton]) -> _Laps:
    """Cut before uses of the largest block that repeats. If no lap repeats, all is the tail."""
    uses = Counter(sequence)
    first_of_lap = max(uses, key=lambda kind: (uses[kind] > 1, len(kinds[kind])))
    cuts = [number for number, kind in enumerate(sequence) if kind == first_of_lap]
    gates_a_use = sum(len(kinds[kind]) for kind in sequence) / len(cuts)
    cuts = cuts[:: math.ceil(_LEAST_LAP / gates_a_use)]
    stretches = [tuple(sequence[start:stop]) for start, stop in pairwise(cuts)]
    repeats = Counter(stretches)
    repeated = [number for number, stretch in enumerate(stretches) if repeats[stretch] > 1]
    if not repeated:
        return _Laps((), [], tuple(sequence))
    first, stop = repeated[0], repeated[-1] + 1
    return _Laps(
        tuple(sequence[: cuts[first]]), stretches[first:stop], tuple(sequence[cuts[stop] :])
    )


def _region(machine: Edges, qubits: int) -> Edges:
    """So many qubits around the middle of the machine, or all of them."""
    near = set(_from_the_middle(machine)[:qubits])
    return tuple(edge for edge in machine if near.issuperset(edge))


@lru_cache(maxsize=16)
def _from_the_middle(machine: Edges) -> list[int]:
    import rustworkx

    graph = as_graph(machine)
    closeness = rustworkx.closeness_centrality(graph)
    layers = rustworkx.bfs_layers(graph, [max(closeness, key=closeness.__getitem__)])
    return [qubit for layer in layers for qubit in sorted(layer)]


def _numbered(blocks: Sequence[Skeleton], wires: Sequence[int], width: int) -> Any:
    """A Qiskit circuit in which each gate carries its number as an angle, to be known by it."""
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(width)
    for skeleton in blocks:
        for number, (first, second) in enumerate(skeleton):
            circuit.rzz(number, wires[first], wires[second])
        circuit.barrier(wires)
    return circuit


@lru_cache(maxsize=16)
def _coupling_map(region: Edges) -> tuple[Any, list[int]]:
    """Qiskit's map, whose qubits are numbered from 0, and the machine's number for each."""
    from qiskit.transpiler import CouplingMap

    places = sorted({place for edge in region for place in edge})
    wire_of = {place: wire for wire, place in enumerate(places)}
    coupling = CouplingMap([(wire_of[first], wire_of[second]) for first, second in region])
    coupling.make_symmetric()
    return coupling, places


def _trials(blocks: Sequence[Skeleton]) -> int:
    return max(1, min(_MOST_TRIALS, _GATES_IN_ALL_TRIALS // sum(map(len, blocks))))


# Circuits of one Hamiltonian at different depths have the same laps. The sizes are round choices.
@lru_cache(maxsize=32)
def _home(blocks: tuple[Skeleton, ...], qubits: int, region: Edges) -> Places:
    """Where SABRE would have the qubits start these blocks."""
    from qiskit.transpiler.passes import SabreLayout

    coupling, places = _coupling_map(region)
    trials = _trials(blocks)
    sabre = SabreLayout(coupling, None, 0, _ITERATIONS, trials, trials, skip_routing=True)
    circuit = _numbered(blocks, range(qubits), qubits)
    sabre(circuit)
    layout = sabre.property_set["layout"]
    return tuple(places[layout[qubit]] for qubit in circuit.qubits)


@lru_cache(maxsize=96)
def _routed(
    blocks: tuple[Skeleton, ...], start: Places, region: Edges
) -> tuple[Places, list[Moves]]:
    """Where the qubits end, and each block's moves."""
    from qiskit.converters import circuit_to_dag
    from qiskit.transpiler.passes import SabreSwap

    if not blocks:
        return start, []
    coupling, places = _coupling_map(region)
    circuit = _numbered(blocks, [places.index(place) for place in start], len(places))
    sabre = SabreSwap(coupling, heuristic="decay", seed=0, trials=_trials(blocks))
    place_of = dict(zip(circuit.qubits, places, strict=True))
    moves: list[list[int | Pair]] = [[]]
    for node in sabre.run(circuit_to_dag(circuit)).op_nodes():
        if node.name == "barrier":
            moves.append([])
        elif node.name == "swap":
            moves[-1].append((place_of[node.qargs[0]], place_of[node.qargs[1]]))
        else:
            moves[-1].append(round(node.params[0]))
    qubit_at = {place: qubit for qubit, place in enumerate(start)}
    for first, second in _swaps(moves):
        qubit_at[first], qubit_at[second] = qubit_at.get(second, -1), qubit_at.get(first, -1)
    end = {qubit: place for place, qubit in qubit_at.items()}
    return tuple(end[qubit] for qubit in range(len(start))), list(map(tuple, moves[:-1]))


def _swaps(moves: Sequence[Sequence[int | Pair]]) -> Iterator[Pair]:
    return (move for block in moves for move in block if not isinstance(move, int))


def _leading_to(
    blocks: tuple[Skeleton, ...], end: Places, region: Edges
) -> tuple[Places, list[Moves]]:
    """Where the qubits start, and the moves that end at these places. They are routed backward."""
    start, backward = _routed(tuple(skeleton[::-1] for skeleton in blocks[::-1]), end, region)
    return start, [
        tuple(len(skeleton) - 1 - move if isinstance(move, int) else move for move in moves[::-1])
        for skeleton, moves in zip(blocks, backward[::-1], strict=True)
    ]


def _round_trip(blocks: tuple[Skeleton, ...], home: Places, region: Edges) -> list[Moves]:
    """The moves of a lap, whose last block also brings the qubits home."""
    import rustworkx

    end, moves = _routed(blocks, home, region)
    wanted = dict(zip(end, home, strict=True))
    way_back = rustworkx.graph_token_swapper(as_graph(region), wanted, seed=0)
    retraced = list(_swaps(moves))[::-1]
    return [*moves[:-1], (*moves[-1], *min(list(way_back), retraced, key=len))]
