"""SELECT for Heisenberg models, iterating over bonds in place of terms. This goes beyond the paper.

Each bond holds up to four terms, and the two low bits of the index, x and z, choose among them:

    code   x  z   term
     0     0  0   Z on the bond's first qubit (a field)
     1     1  0   XX
     2     0  1   ZZ
     3     1  1   YY

The unary iteration runs over the remaining bits only, so its tree is a quarter of the size. Under
a bond's flag, x and z control Toffolis on `tgt` directly. The first qubit gets Z unless the term
is XX, and then X if x is 1. The second gets X if x is 1, and then Z if z is 1. For code 3 that is
XZ ⊗ ZX = (−iY) ⊗ (iY) = YY.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.iteration import UnaryIteration
from qspcap.circuit.model import Layout
from qspcap.circuit.options import Options
from qspcap.hamiltonian.pauli_sum import PauliSum

TERMS_PER_BOND = 4
_FIELD_CODE = 0
_COUPLING_CODES = {"XX": 1, "ZZ": 2, "YY": 3}


class Bond(NamedTuple):
    """Two coupled qubits, and the coefficients of their terms by code. A missing term has 0."""

    first: int
    second: int
    coefficients: list[float]


def find_bonds(hamiltonian: PauliSum) -> list[Bond] | None:
    """Group a Hamiltonian's terms into bonds, or return None if that cannot be done.

    Every term must be XX, YY, ZZ or Z, and there must be at least two bonds. A bond can carry one
    field. Each takes that of its lower qubit if it is still free, or else that of its higher
    qubit, and no field may be left over.
    """
    couplings: dict[tuple[int, ...], list[float]] = {}
    fields: dict[int, float] = {}
    for term in hamiltonian.terms:
        qubits = tuple(qubit for qubit, _ in term.paulis)
        letters = "".join(letter for _, letter in term.paulis)
        if letters == "Z":
            fields[qubits[0]] = term.coefficient
        elif letters in _COUPLING_CODES:
            coefficients = couplings.setdefault(qubits, [0.0] * TERMS_PER_BOND)
            coefficients[_COUPLING_CODES[letters]] = term.coefficient
        else:
            return None

    bonds = []
    for (first, second), coefficients in couplings.items():
        if first not in fields and second in fields:
            first, second = second, first
        coefficients[_FIELD_CODE] = fields.pop(first, 0.0)
        bonds.append(Bond(first, second, coefficients))
    if fields or len(bonds) < 2:
        return None
    return bonds


def select_bonds(
    bonds: Sequence[Bond], layout: Layout, design: Options, control: int | None
) -> Gates:
    """Return SELECT for these bonds, under the control of one qubit if `control` is not None.

    A term's index is four times the number of its bond, plus its code.
    """
    x_bit, z_bit, *bond_bits = layout.ctl
    not_xx, *flags = layout.anc

    def apply_bond(flag: int, indices: range, _parent_indices: range) -> Iterator[Gate]:
        if len(indices) != 1:
            return
        bond = bonds[indices.start]
        truth_tables = {flag: 0b1111, x_bit: 0b1010, z_bit: 0b1100, not_xx: 0b1101}
        yield from _sign_gates(bond.coefficients, flag, truth_tables)
        yield from _doubly_controlled_z(flag, not_xx, bond.first)
        yield gate("ccx", flag, x_bit, bond.first)
        yield gate("ccx", flag, x_bit, bond.second)
        yield from _doubly_controlled_z(flag, z_bit, bond.second)

    iteration = UnaryIteration(
        count=len(bonds), bits=bond_bits, flags=flags, action=apply_bond, design=design
    )
    # These turn the ancilla from (x AND z) into NOT (x AND NOT z), which is 0 only for XX.
    finish_not_xx = (Gate("cx", (x_bit, not_xx), backward=design.turns_back), gate("x", not_xx))
    return (
        gate("and", x_bit, z_bit, not_xx),
        *finish_not_xx,
        *iteration.gates(control),
        *inverse(finish_not_xx, turn_back=design.turns_back),
        gate("unand", x_bit, z_bit, not_xx),
    )


def _doubly_controlled_z(flag: int, bit: int, target: int) -> Gates:
    """Conjugate a Toffoli by a quarter turn about Y.

    A Hadamard would do too. But a quarter turn is over-rotated half as much, and its inverse is
    over-rotated the other way.
    """
    quarter_turn = (Gate("ry", (target,), math.pi / 2),)
    return (*quarter_turn, gate("ccx", flag, bit, target), *inverse(quarter_turn))


def _sign_gates(coefficients: Sequence[float], flag: int, truth_tables: dict[int, int]) -> Gates:
    """Find the fewest Z and CZ gates that give a bond's terms their signs.

    Bit c of a qubit's truth table is the value of that qubit for the term with code c. A CZ from
    the flag to the qubit negates the terms whose bits are set, and a Z on the flag negates all.
    """
    negative = sum(1 << code for code, value in enumerate(coefficients) if value < 0)
    present = sum(1 << code for code, value in enumerate(coefficients) if value)
    for size in range(len(truth_tables) + 1):
        for qubits in combinations(truth_tables, size):
            negated = 0
            for qubit in qubits:
                negated ^= truth_tables[qubit]
            if (negated & present) == negative:
                return tuple(_phase_flip(qubit, flag) for qubit in qubits)
    raise AssertionError("the four truth tables are independent, so they give every set of signs")


def _phase_flip(qubit: int, flag: int) -> Gate:
    return gate("z", flag) if qubit == flag else gate("cz", qubit, flag)
