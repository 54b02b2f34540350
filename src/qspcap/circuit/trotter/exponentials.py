"""The gates of exp(−it H_g), for one group H_g of commuting terms."""

import math
from itertools import pairwise
from typing import NamedTuple

from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.trotter.groups import Factor, Group, qubits_with_z
from qspcap.hamiltonian.pauli_sum import Term

_QUARTER_TURN = math.pi / 2
# An angle so near to a Clifford angle is taken for it. That allows for π typed to six digits.
CLIFFORD_TOLERANCE = 1e-5


class Exponential(NamedTuple):
    """An evolution, which is exp(i `phase`) times the product of its gates."""

    gates: Gates
    phase: float = 0.0


def exponential(
    group: Group, time: float, *, turn_back: bool, mirrored: bool = False
) -> Exponential:
    """Return the evolution under this group for this time.

    The `mirrored` form is the inverse of the evolution for −time. It is the same unitary, but all
    its fixed turns go the other way, and with `turn_back` its CNOTs do too. Using the two forms in
    turn therefore makes their over-rotations cancel, at no cost in gates.
    """
    if mirrored:
        backward = exponential(group, -time, turn_back=turn_back)
        return Exponential(inverse(backward.gates, turn_back=turn_back), -backward.phase)
    parts = [_of_factor(factor, time, turn_back) for factor in group]
    gates = tuple(gate for part in parts for gate in part.gates)
    return Exponential(gates, sum(part.phase for part in parts))


def _of_factor(factor: Factor, time: float, turn_back: bool) -> Exponential:
    if len(factor) == 1:
        return _string(factor[0], time, turn_back)
    if len(factor) == 3:
        return Exponential(_whole_bond(factor, time), phase=_QUARTER_TURN / 2)
    build = _hop if len(factor[0].paulis) > 2 else _partial_bond
    return Exponential(build(factor, time, turn_back))


def _whole_bond(bond: Factor, time: float) -> Gates:
    """exp(−it (a XX + b YY + c ZZ)) in three CNOTs (Vatan and Williams, quant-ph/0308006)."""
    (first, _), (second, _) = bond[0].paulis
    xx, yy, zz = (2 * time * term.coefficient for term in bond)
    return (
        Gate("rz", (second,), -_QUARTER_TURN),
        gate("cx", second, first),
        Gate("rz", (first,), _QUARTER_TURN + zz),
        Gate("ry", (second,), -_QUARTER_TURN - xx),
        gate("cx", first, second),
        Gate("ry", (second,), _QUARTER_TURN + yy),
        gate("cx", second, first),
        Gate("rz", (first,), _QUARTER_TURN),
    )


def _partial_bond(bond: Factor, time: float, turn_back: bool) -> Gates:
    """Two of XX, YY and ZZ, in two CNOTs. A CNOT takes XX to X ⊗ 1, and ZZ to 1 ⊗ Z."""
    as_xx, as_zz = bond
    (first, first_letter), (second, _) = as_xx.paulis
    _, second_letter = as_zz.paulis[0]
    basis: list[Gate] = []
    if "Y" in (first_letter, second_letter):
        # A quarter turn takes YY to whichever of XX and ZZ is missing.
        axis = "rz" if first_letter == "Y" else "rx"
        basis = [Gate(axis, (qubit,), _QUARTER_TURN) for qubit in (first, second)]
    compute = (*basis, gate("cx", first, second))
    return (
        *compute,
        Gate("rx", (first,), 2 * time * as_xx.coefficient),
        Gate("rz", (second,), 2 * time * as_zz.coefficient),
        *inverse(compute, turn_back=turn_back),
    )


def _hop(hop: Factor, time: float, turn_back: bool) -> Gates:
    """XX and YY times the same Zs, in the CNOTs of just one of the two strings.

    A CZ from the parity of the Zs to one end multiplies that end's X and Y by all those Zs.
    """
    ladder = qubits_with_z(hop[0])
    bond = tuple(
        term._replace(paulis=tuple(pauli for pauli in term.paulis if pauli[1] != "Z"))
        for term in hop
    )
    (end, _), _ = bond[0].paulis
    compute = (*(gate("cx", *pair) for pair in pairwise(ladder)), gate("cz", ladder[-1], end))
    return (*compute, *_partial_bond(bond, time, turn_back), *inverse(compute, turn_back=turn_back))


def _string(term: Term, time: float, turn_back: bool) -> Exponential:
    """exp(−it c P): turn each Pauli to Z, gather their parity on two qubits, and rotate those."""
    angle = 2 * time * term.coefficient
    if len(term.paulis) == 1:
        ((qubit, letter),) = term.paulis
        return Exponential((Gate(f"r{letter.lower()}", (qubit,), angle),))

    turned = [(qubit, letter) for qubit, letter in term.paulis if letter != "Z"]
    compute = [
        gate("h", qubit) if letter == "X" else Gate("rx", (qubit,), _QUARTER_TURN)
        for qubit, letter in turned
    ]
    # The qubits with Z come first, since their ladder is the same for a neighbouring string.
    ladder = qubits_with_z(term) + [qubit for qubit, _ in turned]
    compute += [gate("cx", *pair) for pair in pairwise(ladder[:-1])]
    gates, phase = _zz_rotation(ladder[-2], ladder[-1], angle, turn_back)
    return Exponential((*compute, *gates, *inverse(compute, turn_back=turn_back)), phase)


def _zz_rotation(first: int, second: int, angle: float, turn_back: bool) -> Exponential:
    """exp(−iθ ZZ/2) in two CNOTs. At θ = kπ/2 it is exp(iθ/2) (Rz(θ) ⊗ Rz(θ)) CZ^k."""
    quarters = round(angle / _QUARTER_TURN)
    clifford = quarters * _QUARTER_TURN
    if quarters and abs(angle - clifford) < CLIFFORD_TOLERANCE:
        turns = (Gate("rz", (first,), clifford), Gate("rz", (second,), clifford))
        return Exponential((*turns, *[gate("cz", first, second)] * (quarters % 2)), clifford / 2)
    compute = (gate("cx", first, second),)
    rotation = Gate("rz", (second,), angle)
    return Exponential((*compute, rotation, *inverse(compute, turn_back=turn_back)))
