"""Reading a circuit from OpenQASM: one that qasm_export.py wrote, after any edits or other tools.

This file joins up the steps, which are in `qasm_reader/`.
"""

import warnings
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from qspcap.circuit.gates import Gate
from qspcap.circuit.model import BareLayout, Block, Circuit, Layout
from qspcap.circuit.qasm_reader.lost_marks import known_depth, without_doubtful_marks
from qspcap.circuit.qasm_reader.marks import Label, settle_evolution
from qspcap.circuit.qasm_reader.measurements import Action, check_measurements
from qspcap.circuit.qasm_reader.places import placed_layout, unmeasured_places, unplaced
from qspcap.circuit.qasm_reader.program import QasmProgram, modifies_u, sort_statements
from qspcap.circuit.qasm_reader.registers import Numbering, number_qubits
from qspcap.circuit.qasm_reader.sizes import require_modest_size
from qspcap.circuit.qasm_reader.source import SWAPPED, LineError, Passage, Stretch, at_line, cut_up
from qspcap.circuit.qasm_reader.steps import count_steps, require_fitting_marks
from qspcap.circuit.qasm_unmarked import UNMARKED
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.storage import PathLike
from qspcap.text_files import read_text

# A round choice. The whole file is held in memory while it is read.
MAX_FILE_BYTES = 512 * 2**20
# About as many as such a file can list. Only definitions and whole registers could make more.
MAX_GATES = 60_000_000
# How many gates, qubits or files a note names. It is a round choice.
_MOST_NAMED = 8
# A round choice, above the length of a Pauli string on every qubit.
_LONGEST_OPTION = 8000
_SWAPS_TAKEN_OUT = (
    "the marked SWAPs are taken out, and only a machine, as with --device, puts them back"
)


class QasmReading(NamedTuple):
    """A circuit, and what its user should know about how it was read.

    Attributes:
        circuit: The circuit.
        depth: Its number of SELECTs or steps, or None if marks that would tell are missing.
        notes: A line for each thing that was rewritten, assumed or found to be missing.
    """

    circuit: Circuit
    depth: int | None
    notes: list[str]


def read_qasm(
    path: PathLike, *, hamiltonian: Any = None, tau: float | None = None, time: float | None = None
) -> Circuit:
    """Read a circuit from an OpenQASM file that `write_qasm` wrote, or one made from it.

    The file may have been edited, or saved again by Qiskit, pytket or Cirq. So this is the way to
    simulate a change to the circuit that qspcap cannot build itself. It must keep the four
    registers, and its measurements, each after its qubit's last gate. A file that has `tgt` alone
    is a product formula, which needs no measurements. Gates outside qspcap's set are
    rewritten into it, with a warning, and noise acts on the gates that result. Quantinuum's gates
    are among those. A file that was written for a machine's lattice is read without its SWAPs.
    The gates that `write_qasm` adds for a `state` or an `observable` are left out, with a warning.

    Other programs drop the `// qspcap:` comments, or marks, which give the Hamiltonian, tau and
    each gate's subcircuit. The arguments stand in for the first two. Gates that have lost their
    mark get the `part` "unmarked", with a warning. They do not count toward the circuit's `depth`,
    and can be neither folded nor run under noise that is restricted to subcircuits.

    Args:
        path: A file of at most 512 MiB, in OpenQASM 2 or 3.
        hamiltonian: H, as anything that `as_pauli_sum` takes. If the file's marks give H too, the
            two must agree.
        tau: The time multiplied by the 1-norm of H. If a mark gives it too, the two must agree.
        time: The time t, in place of `tau`.

    Returns:
        The circuit. If the file was not edited, it equals the one that was written.

    Raises:
        InputError: If the file cannot be read. The message gives the cause, and the line if the
            cause lies in one.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> qspcap.write_qasm(circuit, "chain.qasm")
        >>> qspcap.read_qasm("chain.qasm") == circuit
        True
    """
    reading = inspect_qasm(path, hamiltonian=hamiltonian, tau=tau, time=time)
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.circuit


def inspect_qasm(
    path: PathLike, *, hamiltonian: Any = None, tau: float | None = None, time: float | None = None
) -> QasmReading:
    """Do as `read_qasm` does, but return its notes in place of warning of them."""
    given = None if hamiltonian is None else as_pauli_sum(hamiltonian)
    text = read_text(path, limit=MAX_FILE_BYTES)
    try:
        return _read(text, given, tau, time)
    except LineError as error:
        raise InputError(f"{quote(path, 200)}, {error}") from None
    except InputError as error:
        raise InputError(f"{quote(path, 200)}: {error}") from None


def _read(text: str, given: PauliSum | None, tau: float | None, time: float | None) -> QasmReading:
    source = cut_up(text)
    program = sort_statements(source.first_lines)
    if not program.registers:
        raise InputError("it declares no qubits, so it is not a circuit in OpenQASM")
    hamiltonian, tau = settle_evolution(source.marks, given, tau, time)
    if source.marks.places:
        layout = placed_layout(source.marks, program.registers)
        size = program.registers[0].size
        numbering = Numbering(BareLayout.of(size), list(range(size)))
    else:
        numbering = number_qubits(program.registers, source.qubit_names, _qubits_used(hamiltonian))
        layout = numbering.layout
    require_fitting_marks(source.passages, layout)
    require_modest_size(program)

    # A declaration or a barrier does nothing where it stands.
    actions = dict.fromkeys(source.first_lines, Action())
    rewritten = _fill_in_actions(actions, program, numbering)
    unmeasured = check_measurements(source.passages, actions, numbering.layout)
    if not source.marks.terms and not source.marks.places:
        _require_fit(hamiltonian, actions, layout)
    if _qubits_used(hamiltonian) > layout.targets:
        raise InputError(f"a term acts on a qubit beyond tgt, which has {layout.targets}")

    marked = _blocks(source.passages, actions)
    measured = {qubit for one in actions.values() if one.kind == "measure" for qubit in one.qubits}
    has_swaps = any(call.kind == "swapped" for call in program.calls.values())
    if source.marks.places:
        marked = unplaced(marked, source.marks)
        unmeasured = unmeasured_places(source.marks, measured)
    elif has_swaps:
        raise InputError("its swapped marks need start marks, which say where the qubits begin")
    notes = _notes_on_statements(program, rewritten, unmeasured) + [_SWAPS_TAKEN_OUT] * has_swaps
    if source.marks.options:
        notes.append(_note_on_options(source.marks.options))
    if "observable" not in source.marks.options and not measured.isdisjoint(
        source.marks.places.get("finish", {}).get("tgt", range(layout.targets))
    ):
        notes.append("tgt's measurements are left out: the state before them is what is scored")
    if layout.is_post_selected:
        blocks = marked if source.marks.complete else without_doubtful_marks(marked, layout)
        depth = known_depth(marked, blocks, layout)
    else:
        # With only one subcircuit, a lost mark cannot put a gate in the wrong one.
        blocks = marked
        depth, notes_on_steps = count_steps(blocks, source.marks)
        notes += notes_on_steps
    hamiltonian = replace(hamiltonian, qubits=layout.targets)
    circuit = Circuit.from_sequence(layout, blocks, hamiltonian, tau)
    # Gates are rewritten only up to a phase.
    circuit = replace(circuit, global_phase=None if rewritten else source.marks.global_phase)
    notes += _notes_on_marks(circuit, source.passages, blocks)
    return QasmReading(circuit, depth, notes)


def _qubits_used(hamiltonian: PauliSum) -> int:
    return 1 + hamiltonian.active_qubits[-1]


def _fill_in_actions(
    actions: dict[str, Action], program: QasmProgram, numbering: Numbering
) -> set[str]:
    """Work out what each call does. Return the names of the gates that had to be rewritten."""
    # These import Qiskit, which takes a second that other commands should not wait for.
    from qspcap.circuit.qasm_reader.parse import parse_calls, qiskit_errors
    from qspcap.circuit.qasm_reader.rewrite import Rewriter

    rewriter = Rewriter()
    for text, operations in parse_calls(program):
        call = program.calls[text]
        gates = []
        qubits: set[int] = set()
        with at_line(call.line), qiskit_errors():
            for instruction, declared in operations:
                operands = [numbering.numbers[qubit] for qubit in declared]
                gates += rewriter.gates(instruction, operands)
                if call.kind != "gate":
                    qubits.update(operands)
                if call.kind == "swapped" and len(operands) == 2:
                    gates.append(Gate(SWAPPED, tuple(operands)))
        qubits.update(qubit for gate in gates for qubit in gate.qubits)
        actions[text] = Action(call.kind, tuple(gates), frozenset(qubits))
    return rewriter.rewritten


def _require_fit(given: PauliSum, actions: dict[str, Action], layout: Layout) -> None:
    """A Hamiltonian that is too small for the circuit is likely to be the wrong one."""
    beyond = range(given.qubits, layout.targets)
    if beyond and any(not action.qubits.isdisjoint(beyond) for action in actions.values()):
        raise InputError(
            f"tgt has {layout.targets} qubits, but the Hamiltonian given has only {given.qubits}"
        )


def _blocks(passages: list[Passage], actions: dict[str, Action]) -> list[Block]:
    """Make the block of each passage. One that recurs is made only once."""
    distinct = {(stretch, label) for stretch, label, _ in passages}
    held = sum(len(actions[text].gates) for stretch, _ in distinct for text in stretch.statements)
    if held > MAX_GATES:
        raise InputError(f"{held:,} gates is over the limit of {MAX_GATES:,}")

    @cache
    def block(stretch: Stretch, label: Label) -> Block:
        gates = chain.from_iterable(actions[text].gates for text in stretch.statements)
        return Block(label.part, tuple(gates), label.echo)

    return [block(stretch, label) for stretch, label, _ in passages]


def _notes_on_statements(
    program: QasmProgram, rewritten: set[str], unmeasured: list[str]
) -> list[str]:
    notes = []
    if program.unread_includes:
        names = _listed([quote(name) for name in program.unread_includes])
        notes.append(f"{names} is not read, so each gate is the standard one or the file's own")
    if rewritten:
        names = _listed([quote(name) for name in sorted(rewritten)])
        notes.append(
            f"rewrote {names} in qspcap's own gates, and noise acts on each of those, "
            "unless a machine compiles them again"
        )
    if modifies_u(program):
        notes.append(
            "under ctrl, negctrl or pow, the gates U, u2 and u3 have Qiskit's phase, which is not "
            "the OpenQASM 3 specification's: write cu, or add a gphase, if you mean another"
        )
    if unmeasured:
        notes.append(
            f"the file does not measure {_listed(unmeasured)}, but a run still counts as a "
            "success only if all of ctl, phs and anc end in 0"
        )
    return notes


def _note_on_options(options: dict[str, str]) -> str:
    parts = {"state": "preparation", "observable": "change of basis"}
    left_out = " and ".join(parts[name] for name in options)
    flags = " ".join(f"--{name} {quote(value, _LONGEST_OPTION)}" for name, value in options.items())
    note = (
        f"the file's {left_out} {'are' if len(options) > 1 else 'is'} left out, and the evolution "
        f"alone is read: the options for what the file runs are {flags}"
    )
    return note.replace("'FILE'", "FILE, with the terms that its comments list")


def _notes_on_marks(circuit: Circuit, passages: list[Passage], blocks: list[Block]) -> list[str]:
    """If any gates are unmarked, say how many, and why the first of them are."""
    for passage, block in zip(passages, blocks, strict=True):
        if block.part == UNMARKED and block.gates:
            count = circuit.counts(UNMARKED)["gates"]
            note = f"the subcircuit of {count:,} gate(s) is unknown, since marks are missing"
            if passage.label.part != UNMARKED:
                note += (
                    f": the gates under the {passage.label.part} mark on line {passage.line} "
                    "include another subcircuit's. If you mean them to, add the line "
                    "'// qspcap: complete'"
                )
            return [note]
    return []


def _listed(names: list[str]) -> str:
    shown = names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], "others"]
    return ", ".join(shown)
