"""The sites nearest to a given few, and whether two such neighbourhoods are alike."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from operator import eq
from typing import Any

from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.hamiltonian.pauli_sum import PauliSum, Term

# Chances that differ by less than this share are ties. It is a round choice, well above rounding.
_TIE = 1e-9


class Proximity:
    """Which sites of a Hamiltonian share a term, and how strongly."""

    def __init__(self, hamiltonian: PauliSum) -> None:
        self._terms_on: dict[int, list[tuple[int, Term]]] = defaultdict(list)
        for number, group in enumerate(commuting_groups(hamiltonian)):
            for term in (term for factor in group for term in factor):
                for site, _ in term.paulis:
                    self._terms_on[site].append((number, term))
        self._largest = max(abs(term.coefficient) for term in hamiltonian.terms)
        self._bonds = cache(self._find_bonds)
        self._sites = hamiltonian.active_qubits

    def _find_bonds(self, site: int) -> dict[int, float]:
        """For each site that shares terms with this one, the sum of their squared coefficients."""
        squares: dict[int, float] = defaultdict(float)
        for _, (coefficient, paulis) in self._terms_on[site]:
            for other, _ in paulis:
                squares[other] += (coefficient / self._largest) ** 2
        squares.pop(site, None)
        return squares

    @cached_property
    def _most_coupled(self) -> float:
        return max(sum(self._bonds(site).values()) for site in self._sites) or 1.0

    def touching(self, sites: Iterable[int]) -> set[int]:
        """These sites, and all that share a term with one."""
        return {other for site in sites for other in (site, *self._bonds(site))}

    def nearest(self, centre: Sequence[int], width: int, *, among: int | None = None) -> list[int]:
        """The centre and then its nearest sites: `width` in all, and any that tie with the last.

        The nearest is that which a walk from the centre most likely reaches first, if it crosses
        each bond in proportion to its squared strength. So a square lattice's patch is round, and
        one of weakly coupled chains is long. With `among`, only the sites below that number count.
        """
        sites, added = list(centre), dict.fromkeys(centre, 1.0)
        outside: dict[int, float] = defaultdict(float)
        while len(sites) < width:
            for site, chance in added.items():
                for other, square in self._bonds(site).items():
                    if other not in sites and (among is None or other < among):
                        outside[other] += chance * square / self._most_coupled
            if not outside:
                break
            least = (1 - _TIE) * max(outside.values())
            added = {site: outside.pop(site) for site in sorted(outside) if outside[site] >= least}
            sites += added
        return sites

    def cut_strength(self, centre: Sequence[int], patch: Collection[int]) -> float:
        """Σ |c| over the terms that act on the centre, and reach outside the patch."""
        terms = {term for site in centre for _, term in self._terms_on[site]}
        return sum(abs(c) for c, paulis in terms if any(site not in patch for site, _ in paulis))

    def terms_within(self, sites: Iterable[int]) -> list[tuple[int, Term]]:
        """The terms that act on these sites alone, each with the number of its group."""
        inside = set(sites)
        found = dict.fromkeys(entry for site in sorted(inside) for entry in self._terms_on[site])
        return [entry for entry in found if all(site in inside for site, _ in entry[1].paulis)]

    def kinds(self, labellings: Iterable[Mapping[int, Hashable]]) -> list[int]:
        """For each set of labelled sites, the number of the first that is the same but for names.

        Two are the same if some map of one's sites to the other's keeps every label, and every
        term among them with its coefficient and its group.
        """
        import rustworkx

        seen: dict[Hashable, list[tuple[int, Any]]] = defaultdict(list)
        kinds = []
        for number, labels in enumerate(labellings):
            graph = rustworkx.PyGraph()
            node_of = {site: graph.add_node(label) for site, label in labels.items()}
            for group, term in self.terms_within(labels):
                node = graph.add_node((group, term.coefficient))
                graph.add_edges_from([(node, node_of[site], axis) for site, axis in term.paulis])
            degrees = Counter((graph[node], graph.degree(node)) for node in graph.node_indices())
            candidates = seen[frozenset(degrees.items())]
            for first, other in candidates:
                if rustworkx.is_isomorphic(graph, other, eq, eq, id_order=False):
                    kinds.append(first)
                    break
            else:
                candidates.append((number, graph))
                kinds.append(number)
        return kinds
