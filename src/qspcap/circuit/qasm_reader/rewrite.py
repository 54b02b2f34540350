"""Writing any of Qiskit's gates in our own set, up to a global phase.

Our own gates are kept as they are, and nothing is merged or cancelled. The general one-qubit gate
becomes up to three rotations. Any other gate becomes the gates of its definition.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import Barrier, Delay
from qiskit.circuit.library import get_standard_gate_name_mapping

from qspcap.circuit.gates import ROTATIONS, SELF_INVERSE, SHAPES, Gate
from qspcap.circuit.qasm_export import BACKWARD
from qspcap.circuit.qasm_reader.program import CAPITAL, DEFINED
from qspcap.errors import InputError, quote

_STANDARD = get_standard_gate_name_mapping()
# Qiskit adds a number to a name that it has already used, as in "cx_back_0".
_BACKWARD_NAME = re.compile(rf"({'|'.join(SELF_INVERSE)}){BACKWARD}(?:_[0-9]+)?", re.IGNORECASE)
_QUARTER_TURN = math.pi / 2


class Rewriter:
    """Rewrites gates, and remembers which kinds were not ours.

    Attributes:
        rewritten: The names of those kinds.
    """

    def __init__(self) -> None:
        self.rewritten: set[str] = set()

    def gates(self, instruction: Any, qubits: Sequence[int]) -> list[Gate]:
        """Return our gates for one of Qiskit's instructions on these qubits."""
        gates = list(_our_gates(instruction, tuple(qubits)))
        is_ours = _standard_name(instruction) in SHAPES or _backward_gate(instruction)
        if gates and not is_ours:
            self.rewritten.add(_name_in_file(instruction))
        return gates


def _name_in_file(instruction: Any) -> str:
    return str(instruction.name).replace(DEFINED, "").replace(CAPITAL, "")


def _standard_name(instruction: Any) -> str | None:
    """The name of a standard gate. A gate that the file defines is none, whatever it is called."""
    standard = _STANDARD.get(instruction.name)
    if standard is not None and instruction.base_class is standard.base_class:
        return str(instruction.name)
    return None


def _backward_gate(instruction: Any) -> str | None:
    """The name of the plain gate, if this is named as its backward form and defined as just it."""
    found = _BACKWARD_NAME.fullmatch(_name_in_file(instruction))
    body = instruction.definition if found else None
    if not found or body is None or len(body.data) != 1:
        return None
    name = found[1].lower()
    (step,) = body.data
    is_plain = _standard_name(step.operation) == name and list(step.qubits) == body.qubits
    return name if is_plain else None


def _our_gates(instruction: Any, qubits: tuple[int, ...]) -> Iterator[Gate]:
    name = _standard_name(instruction)
    # Waits come from our own schedule, so a barrier, a delay or an identity does nothing.
    if isinstance(instruction, Barrier | Delay) or name in ("id", "global_phase"):
        return
    if name in ROTATIONS:
        yield Gate(name, qubits, _angles(instruction)[0])
    elif name in SHAPES:
        yield Gate(name, qubits)
    elif name in ("sx", "sxdg"):
        yield Gate("rx", qubits, _QUARTER_TURN if name == "sx" else -_QUARTER_TURN)
    elif name in ("u", "u3"):
        yield from _rotations(qubits, *_angles(instruction))
    elif plain := _backward_gate(instruction):
        yield Gate(plain, qubits, backward=True)
    elif (body := instruction.definition) is not None:
        outer = dict(zip(body.qubits, qubits, strict=True))
        for step in body.data:
            yield from _our_gates(step.operation, tuple(outer[qubit] for qubit in step.qubits))
    elif instruction.name != "delay":  # Qiskit writes a delay as opaque in OpenQASM 2
        raise InputError(
            f"the gate {quote(_name_in_file(instruction))} is opaque, so what it does is unknown: "
            "give it a body with `gate`"
        )


def _angles(instruction: Any) -> list[float]:
    angles = [float(parameter) for parameter in instruction.params]
    if not all(map(math.isfinite, angles)):
        raise InputError(f"an angle of {instruction.name} is not a finite number")
    return angles


def _rotations(qubits: tuple[int, ...], theta: float, phi: float, lam: float) -> list[Gate]:
    """U(θ, φ, λ) = Rz(φ) Ry(θ) Rz(λ), in as few rotations as is plain from the angles."""
    if theta == 0:
        turns = [("rz", phi + lam)]
    elif phi == -lam and abs(lam) == _QUARTER_TURN:
        turns = [("rx", theta if lam > 0 else -theta)]
    else:
        turns = [("rz", lam), ("ry", theta), ("rz", phi)]
    return [Gate(name, qubits, angle) for name, angle in turns if angle]
