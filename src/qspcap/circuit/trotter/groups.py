"""Dividing a Hamiltonian into groups of commuting terms, each of which is exponentiated exactly.

The terms are first gathered into *factors*. A factor is one of these:

- a *bond*, which is two or three of XX, YY and ZZ on one pair of qubits;
- a *hop*, which is XX and YY times the same Zs, as Jordan and Wigner write a fermion's hopping;
- a single Pauli string.

Each factor then joins the first group with all of whose terms it commutes. For a ring, that gives
the even bonds, the odd bonds and the fields. Within a group the order is free, so factors on two
qubits are put in rounds that run side by side, by colouring the edges that they make.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum, Term, renumbered

# A round choice. The time to group the terms grows as the square of their number.
MAX_GROUPED_TERMS = 20_000

Factor = tuple[Term, ...]
Group = tuple[Factor, ...]


@dataclass(frozen=True)
class SystemPiece(PauliSum):
    """Some of a larger system's terms, which keep the `groups` that they have there."""

    groups: tuple[Group, ...] = ()


def piece_of(hamiltonian: PauliSum, sites: Sequence[int], qubits: int) -> SystemPiece:
    """The terms within these sites. They become the lowest of so many qubits, in rising order."""
    numbers = {site: number for number, site in enumerate(sorted(sites))}
    groups = tuple(
        tuple(filter(None, (tuple(renumbered(factor, numbers)) for factor in group)))
        for group in commuting_groups(hamiltonian)
    )
    terms = tuple(term for group in groups for factor in group for term in factor)
    return SystemPiece(qubits, terms, groups=groups)


def _qubits(term: Term) -> tuple[int, ...]:
    return tuple(qubit for qubit, _ in term.paulis)


def _factors(hamiltonian: PauliSum) -> list[Factor]:
    """The factors by their qubits, so that a file's order does not matter. Fields come last."""
    # Bonds and hops, by all their qubits and by the two at their ends.
    bonds: dict[tuple[tuple[int, ...], ...], list[Term]] = defaultdict(list)
    factors = []
    for term in sorted(hamiltonian.terms, key=lambda term: term.paulis):
        letters = "".join(letter for _, letter in term.paulis)
        if letters == "ZZ":
            bonds[_qubits(term), _qubits(term)].append(term)
        elif letters.replace("Z", "") in ("XX", "YY"):
            ends = tuple(qubit for qubit, letter in term.paulis if letter != "Z")
            bonds[_qubits(term), ends].append(term)
        else:
            factors.append((term,))
    gathered: list[Factor] = [*map(tuple, bonds.values()), *factors]
    return sorted(gathered, key=lambda factor: (len(factor[0].paulis) == 1, _qubits(factor[0])))


def _first_fit(factors: list[Factor]) -> list[list[Factor]]:
    """Put each factor in the first group that will have it. A set of terms is a mask of bits."""
    on_qubit: dict[int, int] = defaultdict(int)
    with_pauli: dict[tuple[int, str], int] = defaultdict(int)
    groups: list[list[Factor]] = []
    members: list[int] = []
    next_bit = 1
    for factor in factors:
        # Two strings anticommute if they have different letters on an odd number of qubits.
        clashes = 0
        for term in factor:
            anticommuting = 0
            for qubit, letter in term.paulis:
                anticommuting ^= on_qubit[qubit] ^ with_pauli[qubit, letter]
            clashes |= anticommuting
        number = next((n for n, held in enumerate(members) if not held & clashes), len(groups))
        if number == len(groups):
            groups.append([])
            members.append(0)

        groups[number].append(factor)
        for term in factor:
            members[number] |= next_bit
            for qubit, letter in term.paulis:
                on_qubit[qubit] |= next_bit
                with_pauli[qubit, letter] |= next_bit
            next_bit <<= 1
    return groups


def _cnots(group: list[Factor]) -> int:
    """The CNOTs of a group's exponential, before any cancel."""
    return sum(3 if len(factor) == 3 else 2 * (len(factor[0].paulis) - 1) for factor in group)


def qubits_with_z(term: Term) -> list[int]:
    """The qubits on which a term has a Z."""
    return [qubit for qubit, letter in term.paulis if letter == "Z"]


def _in_rounds(group: list[Factor]) -> Group:
    """The factors on two qubits by their colour, and then the others."""
    import rustworkx

    pairs = sorted({_qubits(factor[0]) for factor in group if len(factor[0].paulis) == 2})
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list([(first, second) for first, second in pairs])
    # A lattice with only even loops needs as many colours as a site has bonds, and any other at
    # most one more.
    if rustworkx.is_bipartite(graph):
        colours = rustworkx.graph_bipartite_edge_color(graph)
    else:
        colours = rustworkx.graph_misra_gries_edge_color(graph)
    round_of = {pairs[edge]: colour for edge, colour in colours.items()}

    def place(factor: Factor) -> tuple[int, list[int]]:
        # Strings with Z on the same qubits are made neighbours, so that those CNOTs can cancel.
        return round_of.get(_qubits(factor[0]), len(pairs)), qubits_with_z(factor[0])

    return tuple(sorted(group, key=place))


# A search builds many circuits for one Hamiltonian. The size of the cache is a round choice.
@lru_cache(maxsize=8)
def commuting_groups(hamiltonian: PauliSum) -> tuple[Group, ...]:
    """The groups, in the order in which a step first applies them.

    A symmetric formula applies its last group once in each stage, and its first too once the stages
    are merged, but all others twice. So those two places go to the two groups with the most CNOTs.

    >>> from qspcap import spin_chain
    >>> [[factor[0].label for factor in group] for group in commuting_groups(spin_chain(4))]
    [['X0 X3', 'X1 X2'], ['Z0', 'Z1', 'Z2', 'Z3'], ['X0 X1', 'X2 X3']]
    """
    if isinstance(hamiltonian, SystemPiece):
        return hamiltonian.groups
    if len(hamiltonian.terms) > MAX_GROUPED_TERMS:
        raise InputError(
            f"{len(hamiltonian.terms):,} terms is over a product formula's limit of "
            f"{MAX_GROUPED_TERMS:,}"
        )
    costliest, *others = sorted(_first_fit(_factors(hamiltonian)), key=_cnots, reverse=True)
    return tuple(map(_in_rounds, (*others, costliest)))
