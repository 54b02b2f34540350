"""SELECT for Heisenberg models, iterating over bonds in place of terms.

The two low index bits (x, z) choose among a bond's four terms: (0, 0) a Z field on its first
qubit, (1, 0) XX, (0, 1) ZZ and (1, 1) YY. They control Toffolis on `tgt` directly.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import xor
from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.gates import Gate, Gates, gate, inverse
from qspcap.circuit.iteration import Iteration
from qspcap.circuit.model import Layout
from qspcap.hamiltonian.pauli_sum import PauliSum

_CODES = {"XX": 1, "ZZ": 2, "YY": 3}


class Bond(NamedTuple):
    first: int
    second: int
    coefficients: list[float]


def find_bonds(hamiltonian: PauliSum) -> list[Bond] | None:
    """None unless all terms are XX, YY, ZZ or Z, on several bonds, with a bond for each field."""
    couplings: dict[tuple[int, ...], list[float]] = {}
    fields = {}
    for coefficient, paulis in hamiltonian.terms:
        qubits, letters = tuple(q for q, _ in paulis), "".join(letter for _, letter in paulis)
        if letters == "Z":
            fields[qubits[0]] = coefficient
        elif letters in _CODES:
            couplings.setdefault(qubits, [0.0] * 4)[_CODES[letters]] = coefficient
        else:
            return None
    bonds = []
    for (low, high), coefficients in couplings.items():
        first, second = (high, low) if low not in fields and high in fields else (low, high)
        bonds.append(Bond(first, second, [fields.pop(first, 0.0), *coefficients[1:]]))
    return None if fields or len(bonds) < 2 else bonds


def _signs(coefficients: Sequence[float], flag: int, tables: dict[int, int]) -> Gates:
    """The fewest phase gates, from the qubits whose truth tables are given, for these signs."""
    negative = sum(1 << code for code, value in enumerate(coefficients) if value < 0)
    used = sum(1 << code for code, value in enumerate(coefficients) if value)
    chosen = next(
        qubits
        for size in range(5)
        for qubits in combinations(tables, size)
        if reduce(xor, map(tables.__getitem__, qubits), 0) & used == negative
    )
    return tuple(gate("z", flag) if q == flag else gate("cz", q, flag) for q in chosen)


def select_bonds(
    bonds: Sequence[Bond], layout: Layout, design: Design, control: int | None
) -> Gates:
    x, z, *bits = layout.ctl
    not_xx, *flags = layout.anc

    def controlled_z(flag: int, bit: int, qubit: int) -> Gates:
        # A quarter turn errs half as much as a Hadamard, and its inverse errs the other way.
        turn = (Gate("ry", (qubit,), math.pi / 2),)
        return *turn, gate("ccx", flag, bit, qubit), *inverse(turn)

    def act(flag: int, span: range, _outer: range) -> Iterator[Gate]:
        if len(span) == 1:
            first, second, coefficients = bonds[span.start]
            yield from _signs(
                coefficients, flag, {flag: 0b1111, x: 0b1010, z: 0b1100, not_xx: 0b1101}
            )
            # XZ on one qubit and ZX on the other make +YY.
            yield from controlled_z(flag, not_xx, first)
            yield gate("ccx", flag, x, first)
            yield gate("ccx", flag, x, second)
            yield from controlled_z(flag, z, second)

    mark = (Gate("cx", (x, not_xx), backward=design.turns_back), gate("x", not_xx))
    return (
        gate("and", x, z, not_xx),
        *mark,
        *Iteration(len(bonds), bits, flags, act, design).gates(control),
        *inverse(mark, turn_back=design.turns_back),
        gate("unand", x, z, not_xx),
    )
