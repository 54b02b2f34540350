"""A block's two-qubit gates, gathered into runs that each stay on one pair of qubits."""

from collections import defaultdict
from typing import NamedTuple

from qspcap.circuit.gates import Gate, Gates


class PairRun(NamedTuple):
    """The gates from a first two-qubit gate on a pair to the last before either qubit moves on.

    Attributes:
        qubits: The pair, with the higher first, since a gate between two registers is then
            written with `tgt` as its target.
        leading: For each of the two, the numbers in the block of its one-qubit gates since its
            previous run.
        inside: The numbers of the run's own gates.
    """

    qubits: tuple[int, int]
    leading: tuple[list[int], list[int]]
    inside: list[int]

    def local_gates(self, gates: Gates) -> Gates:
        """Its gates, moved to the qubits 0 and 1."""
        chosen = map(gates.__getitem__, self.inside)
        return tuple(
            Gate(gate.name, tuple(map(self.qubits.index, gate.qubits)), gate.angle)
            for gate in chosen
        )


class Gathered(NamedTuple):
    """A block's runs, and for each qubit the numbers of the one-qubit gates after its last."""

    runs: list[PairRun]
    trailing: dict[int, list[int]]


def gather(gates: Gates, *, singly: bool = False) -> Gathered:
    """Gather gates on one or two qubits. With `singly`, each two-qubit gate is a run of its own.

    The runs are sorted by their layer, so that the order of gates on different qubits has no effect
    on how they are routed.
    """
    layered: list[tuple[int, PairRun]] = []
    latest: dict[int, tuple[int, PairRun | None]] = defaultdict(lambda: (0, None))
    pending: dict[int, list[int]] = defaultdict(list)
    for number, gate in enumerate(gates):
        if len(gate.qubits) == 1:
            pending[gate.qubits[0]].append(number)
            continue
        low, high = sorted(gate.qubits)
        leading = (pending.pop(high, []), pending.pop(low, []))
        (high_layer, run), (low_layer, other_run) = latest[high], latest[low]
        if run is not None and run is other_run and not singly:
            run.inside.extend((*leading[0], *leading[1], number))
        else:
            entry = (max(high_layer, low_layer) + 1, PairRun((high, low), leading, [number]))
            latest[high] = latest[low] = entry
            layered.append(entry)
    layered.sort(key=lambda entry: (entry[0], entry[1].qubits))
    return Gathered([run for _, run in layered], dict(pending))
