"""Rotations in Clifford and T gates (the paper's Appendix A.3.4), and what those would count.

A rotation by a multiple of π/4 has an exact form. Any other is *arbitrary*, and is approximated by
a *word* from Ross and Selinger's search (arXiv:1403.2975), as Qiskit's gridsynth does it.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain

from qspcap.circuit.gates import ROTATIONS, Gate, Gates, inverse
from qspcap.circuit.model import Circuit
from qspcap.circuit.options import FINEST_PRECISION, Options
from qspcap.errors import InputError

# A round choice, since each distinct angle needs a search of its own, of up to 30 ms.
MAX_SYNTHESIZED_ANGLES = 20_000
# The mean process infidelity of a word, over its precision squared. Like the constants in
# `typical_word`, it is measured by `python benchmarks/clifford_t.py words`.
WORD_INFIDELITY = 0.16

# At this precision the word for one radian has every kind of gate that a word can.
_STAND_IN_PRECISION = 0.005
_EIGHTH_TURN = math.pi / 4
_POWERS_OF_T = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))
# The Clifford gates that take each rotation's axis to Z.
_AXIS_TO_Z = {"rx": ("h",), "ry": ("sdg", "h"), "rz": ()}


def is_arbitrary(gate: Gate) -> bool:
    """Whether this is a rotation that has no exact form in Clifford and T gates."""
    is_rotation = gate.name in ROTATIONS
    return is_rotation and abs(math.remainder(gate.angle, _EIGHTH_TURN)) > FINEST_PRECISION


def arbitrary_rotations(circuit: Circuit) -> Counter[tuple[str, float]]:
    """How often the circuit has each, by its name and the size of its angle."""
    rotations: Counter[tuple[str, float]] = Counter()
    for number, uses in Counter(circuit.order).items():
        for gate in filter(is_arbitrary, circuit.blocks[number].gates):
            rotations[gate.name, abs(gate.angle)] += uses
    return rotations


def synthesis_bound(unsynthesized: Circuit, design: Options) -> float:
    """The most that `synthesized` can move a circuit in operator norm, if its errors all add."""
    if design.gate_set != "clifford-t":
        return 0.0
    return design.precision * arbitrary_rotations(unsynthesized).total()


def synthesized(circuit: Circuit, design: Options) -> Circuit:
    """The circuit in the design's gate set, which for "clifford-t" leaves no rotation."""
    if design.gate_set != "clifford-t":
        return circuit
    angles = len({angle for _, angle in arbitrary_rotations(circuit)})
    if angles > MAX_SYNTHESIZED_ANGLES:
        raise InputError(
            f"{angles:,} distinct angles is over clifford-t's limit of {MAX_SYNTHESIZED_ANGLES:,}"
        )
    return _rewritten(circuit, partial(_written_out, design=design))


def with_exact_rotations(circuit: Circuit) -> Circuit:
    """Write out the rotations that have an exact form, and leave the arbitrary ones."""
    design = Options()
    return _rewritten(
        circuit, lambda gate: (gate,) if is_arbitrary(gate) else _written_out(gate, design)
    )


def with_stand_in_words(circuit: Circuit, design: Options) -> Circuit:
    """A circuit with the kinds of gate that `synthesized` would give, from one short word."""
    if design.gate_set != "clifford-t":
        return circuit
    circuit = _rewritten(
        circuit,
        lambda gate: (
            (gate._replace(angle=math.copysign(1, gate.angle)),) if is_arbitrary(gate) else (gate,)
        ),
    )
    return synthesized(circuit, replace(design, precision=_STAND_IN_PRECISION))


def typical_word(precision: float) -> dict[str, float]:
    """The mean number of each gate in the word for a rotation about Z by a random angle.

    >>> round(typical_word(1e-10)["t"])
    102
    """
    t_gates = 3 * math.log2(1 / precision) + 2
    word = {"t": t_gates, "h": t_gates + 0.8, "s": t_gates / 2 + 2.3, "x": 0.5}
    # At a coarse precision, some angles lie near enough to one that has a short word.
    return {name: count * (1 - math.sqrt(precision)) for name, count in word.items()}


def typical_counts(circuit: Circuit, precision: float) -> dict[str, int]:
    """What `Circuit.counts` would be after synthesis, if every word were a typical one."""
    counts = with_exact_rotations(circuit).counts()
    word, rotations = typical_word(precision), counts["rotation"]
    uses = arbitrary_rotations(circuit).items()
    changes_of_axis = sum(2 * len(_AXIS_TO_Z[name]) * count for (name, _), count in uses)
    in_words = round(rotations * sum(word.values())) + changes_of_axis
    return counts | {
        "gates": counts["gates"] + in_words - rotations,
        "rotation": 0,
        "single": counts["single"] + in_words,
        "t": counts["t"] + round(rotations * word["t"]),
        "slots": counts["slots"] + in_words - rotations,
    }


def _rewritten(circuit: Circuit, rewrite: Callable[[Gate], Gates]) -> Circuit:
    """A word is right only up to a phase, so the circuit's own is lost."""
    blocks = [
        replace(block, gates=tuple(chain.from_iterable(map(rewrite, block.gates))))
        for block in circuit.blocks
    ]
    sequence = (blocks[number] for number in circuit.order)
    return Circuit.from_sequence(circuit.layout, sequence, circuit.hamiltonian, circuit.tau)


def _written_out(gate: Gate, design: Options) -> Gates:
    """The angles θ and −θ get words that are exact inverses, so that their errors cancel."""
    if gate.name not in ROTATIONS:
        return (gate,)
    if is_arbitrary(gate):
        names = _word(abs(gate.angle), design.precision)
    else:
        names = _POWERS_OF_T[round(abs(gate.angle) / _EIGHTH_TURN) % 8]
    if not names:
        return ()
    axis_to_z = tuple(Gate(name, gate.qubits) for name in _AXIS_TO_Z[gate.name])
    word = (*axis_to_z, *(Gate(name, gate.qubits) for name in names), *inverse(axis_to_z))
    return word if gate.angle > 0 else inverse(word, turn_back=design.turns_back)


# The search is slow, and angles recur. The size of the cache is a round choice.
@lru_cache(maxsize=4096)
def _word(angle: float, precision: float) -> tuple[str, ...]:
    from qiskit.synthesis import gridsynth_rz

    return tuple(step.name for step in gridsynth_rz(angle, precision).data)
