"""A product formula's steps on the whole system, in the form from which a patch takes its share.

The gates are those of each factor, before the peephole pass mixes neighbouring ones, so that a bond
can be cut cleanly. The faults are those of the circuit as the machine runs it, after that pass and
with its SWAPs and waits. Each is placed after the gate here that its own gate came from.
"""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from qspcap.circuit.gates import Gate, Gates
from qspcap.circuit.matrices import Matrix
from qspcap.circuit.model import STEP, Circuit
from qspcap.circuit.options import Options
from qspcap.circuit.trotter.build import trotter_circuit
from qspcap.circuit.trotter.exponentials import exponential
from qspcap.circuit.trotter.formula import Layer, merged_layers
from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.engines.gate_kernels import Integers
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise, SlotKind
from qspcap.noise.locations import FaultProcess, Location, list_locations
from qspcap.noise.matrices import over_rotated_matrix

# It stands for a second qubit that a gate or a fault does not have.
NO_QUBIT = -1


class GateList(NamedTuple):
    """Gates in order: each one's control and target, its matrix, and the number of its factor."""

    qubits: Integers
    matrices: Matrix
    factors: Integers


class FaultList(NamedTuple):
    """Chances of a fault in order: the qubits of each, and how many gates precede it on those."""

    qubits: Integers
    after: Integers
    processes: list[FaultProcess]


class ListedStep(NamedTuple):
    """One step. Steps that are the same are one object.

    Attributes:
        gates: Its gates. Those of a symmetric formula begin with the last step's closing layer.
        faults: Where it can err.
        closing: That closing layer alone, which ends the circuit just before this step. It has
            the gates of the layer that it is merged into, and so has that layer's faults.
    """

    gates: GateList
    faults: FaultList
    closing: GateList


def formula_steps(
    hamiltonian: PauliSum, tau: float, steps: int, design: Options, noise: Noise
) -> list[ListedStep]:
    """The steps of the design's formula, with the over-rotation and the faults of this noise."""
    groups = commuting_groups(hamiltonian)
    first_factors = list(accumulate(map(len, groups), initial=0))
    step_time = tau / hamiltonian.one_norm / steps
    blocks, locations = _as_run(hamiltonian, tau, steps, design, noise)

    @cache
    def matrix_of(name: str, angle: float, backward: bool) -> Matrix:
        return over_rotated_matrix(
            Gate(name, (), angle, backward), noise, SlotKind(STEP, name, "tgt")
        )

    @cache
    def layer_gates(layer: Layer, mirrored: bool) -> list[tuple[Gate, int]]:
        factors = list(enumerate(groups[layer.group], first_factors[layer.group]))
        time, turn_back = layer.fraction * step_time, design.turns_back
        return [
            (gate, number)
            for number, factor in (factors[::-1] if mirrored else factors)
            for gate in exponential((factor,), time, turn_back=turn_back, mirrored=mirrored).gates
        ]

    def listed(gates: list[tuple[Gate, int]]) -> GateList:
        qubits = [(NO_QUBIT, *gate.qubits)[-2:] for gate, _ in gates]
        matrices = [matrix_of(gate.name, gate.angle, gate.backward) for gate, _ in gates]
        return GateList(
            np.array(qubits, dtype=np.int64).reshape(-1, 2),
            np.array(matrices, dtype=complex).reshape(-1, 2, 2),
            np.array([factor for _, factor in gates], dtype=np.int64),
        )

    @cache
    def step(number: int, is_last: bool, block: int) -> ListedStep:
        layers = merged_layers(design.splitting, len(groups), number, is_last=is_last)
        gates = list(chain.from_iterable(layer_gates(*layer) for layer in layers)) if tau else []
        closing = []
        if number and design.splitting.order > 1:
            earlier = merged_layers(design.splitting, len(groups), number - 1, is_last=True)
            closing = layer_gates(*earlier[-1])
        as_run = blocks.blocks[block].gates if blocks else ()
        faults = _placed(locations[block], _origins(as_run, [gate for gate, _ in gates]))
        return ListedStep(listed(gates), faults, listed(closing))

    # After the first step, the second and the third take turns.
    return [
        step(number and 2 - number % 2, number == steps - 1, blocks.order[number] if blocks else 0)
        for number in range(steps)
    ]


def _as_run(
    hamiltonian: PauliSum, tau: float, steps: int, design: Options, noise: Noise
) -> tuple[Circuit | None, dict[int, list[Location]]]:
    """The circuit on the machine, if it has faults, and their locations by block."""
    locations: dict[int, list[Location]] = defaultdict(list)
    if not (noise.is_stochastic and tau):
        return None, locations
    circuit = trotter_circuit(hamiltonian, tau, steps, design)
    if circuit.depth != steps:  # the pass has left nothing of some step
        circuit = trotter_circuit(hamiltonian, tau, steps, replace(design, peephole=False))
    circuit = on_hardware(circuit, noise.hardware)
    for location in list_locations(circuit, noise):
        locations[circuit.order[location.positions[0]]].append(location)
    return circuit, locations


def _origins(as_run: Gates, as_built: list[Gate]) -> list[int]:
    """For each gate that is run, how many of those that were built have acted once it has.

    The peephole pass only drops gates, and changes angles. A one-qubit gate that has no match, as
    in a synthesized rotation, stays between the same two-qubit gates.
    """
    places = defaultdict(list)
    for place, gate in enumerate(as_built):
        places[gate.name, gate.qubits].append(place)

    def past(gate: Gate, done: int, limit: int) -> int:
        own = places[gate.name, gate.qubits]
        index = bisect_left(own, done)
        return own[index] + 1 if index < len(own) and own[index] < limit else done

    of_pairs = [0]
    for gate in (gate for gate in as_run if len(gate.qubits) == 2):
        of_pairs.append(past(gate, of_pairs[-1], len(as_built)))
    upcoming = [len(as_built) + 1, *of_pairs[:0:-1]]
    origins, done = [], 0
    for gate in as_run:
        done = upcoming.pop() if len(gate.qubits) == 2 else past(gate, done, upcoming[-1] - 1)
        origins.append(done)
    return origins


def _placed(locations: list[Location], origins: list[int]) -> FaultList:
    pairs = [(location.places * 2)[:2] for location in locations]
    after = np.array([[origins[gate] for gate, _ in pair] for pair in pairs], dtype=np.int64)
    qubits = np.array([[qubit for _, qubit in pair] for pair in pairs], dtype=np.int64)
    after, qubits = after.reshape(-1, 2), qubits.reshape(-1, 2)
    qubits[qubits[:, 0] == qubits[:, 1], 1] = NO_QUBIT
    order = np.argsort(after.max(axis=1), kind="stable")
    return FaultList(qubits[order], after[order], [locations[number].process for number in order])
