"""The circuit that was scored for a machine, as OpenQASM that the machine can take.

It has the machine's gates, and measures every qubit. Where any two qubits can share a gate, it
keeps the circuit's own registers. On a lattice it has the machine's one register `q`, and marks
that say where each qubit starts and finishes, and after which gates two have changed places.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from qspcap.circuit import qasm_export
from qspcap.circuit.gates import Gate, Gates
from qspcap.circuit.model import Circuit, reduced_phase
from qspcap.circuit.native.gates import DEFINITION_OF_SX, ENTANGLERS
from qspcap.circuit.native.pairs import write_gates
from qspcap.circuit.native.turns import NO_TURN, Turn, followed_by, turn_of, write_turn
from qspcap.circuit.qasm_export import MARK, Dialect, Submission, block_mark, dialect_of, statement
from qspcap.circuit.qasm_submission import submission_for
from qspcap.errors import InputError
from qspcap.hamiltonian.states import State
from qspcap.machines.compiling import MachineStep, compile_circuit
from qspcap.machines.device import Device
from qspcap.machines.read import read_device
from qspcap.machines.routing import Places
from qspcap.machines.scheduling import two_qubit_depth
from qspcap.noise.coupling import machine_edges
from qspcap.storage import PathLike

# It stands among the gates where two qubits have changed places, and is written as a mark.
_SWAPPED = "swapped"


def write_qasm(
    circuit: Circuit,
    path: PathLike,
    *,
    version: int = 2,
    device: Device | PathLike | Any | None = None,
    state: State = "random",
    observable: Any = None,
) -> None:
    """Write a circuit to an OpenQASM file, gate for gate, with any measurements.

    Other tools can then run or inspect the very circuit that qspcap simulates. Comments in the
    file record the Hamiltonian, tau and each gate's subcircuit, so that `read_qasm` can restore
    the circuit. The memory that writing takes does not grow with the circuit's depth.

    Args:
        circuit: The circuit to write.
        path: The file to make. One that exists is replaced only when the new one is complete.
        version: The version of OpenQASM, 2 or 3.
        device: A real machine, as a `Device` or as anything that `read_device` takes. The file is
            then what `simulate_circuit` scores for it: in its gates, and on its qubits.
        state: A product state to prepare first: "zero", "plus", "neel", or bits such as "0110"
            with qubit 0 leftmost. "random" adds no gates.
        observable: What to measure at the end: "mean-X", "mean-Y", "mean-Z", "staggered-Z", a
            string such as "Z3 Z4", a file, or anything that `as_pauli_sum` takes. The file then
            changes the basis and measures `tgt`, and its comments give the terms. `read_qasm`
            leaves out these gates, and those of `state`.

    Raises:
        InputError: If the version is unknown, or the circuit has over 200 million gates, or more
            qubits than the machine. Also if the state is given by its amplitudes, or the
            observable needs more than one measurement setting.

    Example:
        >>> import qspcap
        >>> from pathlib import Path
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> qspcap.write_qasm(circuit, "chain.qasm", version=3)
        >>> Path("chain.qasm").read_text().splitlines()[:2]
        ['OPENQASM 3.0;', 'include "stdgates.inc";']
    """
    submission = submission_for(circuit.hamiltonian, state, observable)
    if device is None:
        qasm_export.write_qasm(circuit, path, version=version, submission=submission)
    else:
        MachineCircuit(circuit, read_device(device), submission).write(path, version)


class MachineCircuit:
    """A circuit in one machine's gates, and on its qubits.

    Attributes:
        global_phase: As for a `Circuit`.
        gate_counts: The number of gates of each name.
        swaps: The number of SWAPs, including those that are merged into other gates.
    """

    def __init__(
        self, circuit: Circuit, device: Device, submission: Submission = qasm_export.EVOLUTION_ALONE
    ) -> None:
        needed, usable = circuit.layout.qubits, device.usable_qubits
        if not device.has_room_for(needed):
            raise InputError(f"the circuit needs {needed} qubits, and {device.name} joins {usable}")
        self._pulse = device.one_qubit_gate
        self._compiled = compiled = compile_circuit(circuit, device.noise.hardware)
        edges = machine_edges(device.coupling, device.qubits, needed)
        self._size = None if edges is None else max(device.qubits or 0, 1 + max(map(max, edges)))

        # These are merged with none of the evolution's turns, which so stay as they are scored.
        self._before = self._placed(submission.before, compiled.start)
        self._after = self._placed(submission.after, compiled.end)
        self._comments = submission.comments

        self.gate_counts = Counter(gate.name for gate in self._before + self._after)
        phase = 0.0
        for number, uses in Counter(compiled.order).items():
            gates, of_block = self._gates(compiled.blocks[number][1])
            phase += uses * of_block
            for name, count in Counter(gate.name for gate in gates).items():
                self.gate_counts[name] += uses * count
        self.swaps = self.gate_counts.pop(_SWAPPED, 0)
        own = circuit.global_phase
        self.global_phase = None if own is None else reduced_phase(own + phase)

    def _placed(self, gates: Gates, places: Places) -> list[Gate]:
        """One-qubit gates as the machine's own, on the places that hold their qubits."""
        turns: dict[int, Turn] = {}
        for name, (qubit,), angle, _ in gates:
            turns[qubit] = followed_by(turns.get(qubit, NO_TURN), turn_of(name, angle))
        written = (write_turn(turn, self._pulse, places[qubit]) for qubit, turn in turns.items())
        return [gate for own, _ in written for gate in own]

    def _gates(self, steps: list[MachineStep]) -> tuple[list[Gate], float]:
        """A block's gates, and the angle by which their phase falls short of the block's."""
        gates, phase = [], 0.0
        for step in steps:
            entangling = step.gates.gates if step.gates else ()
            between = step.gates.turns[1:-1] if step.gates else ()
            own, of_step = write_gates((step.turns, *between), entangling, step.places, self._pulse)
            gates += own + [Gate(_SWAPPED, step.places)] * bool(step.unswapped)
            phase += of_step
        return gates, phase

    def counts(self) -> dict[str, int]:
        """The same counts as a `Circuit`'s, the SWAPs, and the further qubits that they use."""
        counts = self.gate_counts
        pairs = sum(counts[entangler.name] for entangler in ENTANGLERS.values())
        qubits = self._compiled.circuit.layout.qubits
        return {
            "qubits": qubits,
            "gates": counts.total(),
            "toffoli": 0,
            "cnot": pairs,
            "rotation": counts["rx"] + counts["rz"],
            "single": counts["sx"] + counts["x"],
            "t": 0,
            "slots": counts.total() + pairs,
            "two_qubit_depth": two_qubit_depth(self._compiled),
            "swaps": self.swaps,
            "spare_qubits": len(self._compiled.places_in_use) - qubits,
        }

    def places(self) -> dict[str, dict[str, list[int]]]:
        """For each register, the machine's qubits on which it starts and on which it finishes."""
        compiled = self._compiled
        registers = {name: own for name, own in compiled.circuit.layout.registers.items() if own}
        return {
            when: {name: [places[qubit] for qubit in own] for name, own in registers.items()}
            for when, places in (("start", compiled.start), ("finish", compiled.end))
        }

    def write(self, path: PathLike, version: int = 2) -> None:
        """Write it to a file."""
        qasm_export.write_pieces(self.pieces(version), path, self.gate_counts.total())

    def pieces(self, version: int = 2) -> Iterator[str]:
        """Generate the text of the file in stretches of whole lines."""
        dialect, compiled, places = dialect_of(version), self._compiled, self.places()
        sizes = {name: len(own) for name, own in places["start"].items()}
        yield from qasm_export.header(compiled.circuit, dialect, self.global_phase)
        yield self._comments
        # Turns are merged and moved, so a block's gates no longer show that its mark is right.
        yield f"{MARK} complete\n"
        yield from self._definitions(dialect)
        if self._size is None:
            names = qasm_export.qubit_names(compiled.circuit.layout)
            yield from (dialect.qubits.format(name=name, size=size) for name, size in sizes.items())
        else:
            names = [f"q[{place}]" for place in range(self._size)]
            for when, registers in places.items():
                for name, own in registers.items():
                    yield f"{MARK} {when} {name} {' '.join(map(str, own))}\n"
            yield dialect.qubits.format(name="q", size=self._size)
        yield from (dialect.bits.format(name=name, size=size) for name, size in sizes.items())

        def line(gate: Gate) -> str:
            if gate.name == _SWAPPED:
                return f"{MARK} {_SWAPPED} {gate.qubits[0]} {gate.qubits[1]}\n"
            return statement(gate, names)

        @lru_cache(maxsize=qasm_export.CACHED_BLOCKS)
        def block_text(number: int) -> str:
            block, steps = compiled.blocks[number]
            return block_mark(block) + "".join(map(line, self._gates(steps)[0]))

        yield from qasm_export.unscored(self._before, names)
        yield from map(block_text, compiled.order)
        yield from qasm_export.unscored(self._after, names)
        for name, own in places["finish"].items():
            for index, place in enumerate(own):
                yield dialect.measure.format(qubits=names[place], bits=f"{name}_out[{index}]")
        yield f"{MARK} end\n"

    def _definitions(self, dialect: Dialect) -> Iterator[str]:
        """Define each gate that the version's standard library lacks."""
        if self.gate_counts["sx"] and dialect == dialect_of(2):
            yield f"gate sx a {{ {DEFINITION_OF_SX} }}\n"
        for name, fixed, definition in ENTANGLERS.values():
            if definition and self.gate_counts[name]:
                yield f"gate {name}{'(theta)' * (fixed is None)} a,b {{ {definition} }}\n"
