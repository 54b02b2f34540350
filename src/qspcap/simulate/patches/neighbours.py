"""The sites nearest to a given few, and whether two such neighbourhoods are alike."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from operator import eq
from typing import Any

from qspcap.circuit.trotter.groups import commuting_groups
from qspcap.hamiltonian.pauli_sum import PauliSum, Term

# Strengths that agree to so many digits are ties. It is a round choice, well above rounding.
_DIGITS = 9


class Proximity:
    """Which sites of a Hamiltonian share a term, and how strongly."""

    def __init__(self, hamiltonian: PauliSum) -> None:
        self._terms_on: dict[int, list[tuple[int, Term]]] = defaultdict(list)
        for number, group in enumerate(commuting_groups(hamiltonian)):
            for term in (term for factor in group for term in factor):
                for site, _ in term.paulis:
                    self._terms_on[site].append((number, term))

    def touching(self, sites: Iterable[int]) -> set[int]:
        """These sites, and all that share a term with one."""
        return {*sites, *self._next_shell(dict.fromkeys(sites, 1.0), ())}

    def nearest(self, centre: Sequence[int], width: int, *, among: int | None = None) -> list[int]:
        """The centre and then its nearest sites: `width` in all, and any that tie with the last.

        Sites at one distance go by the summed strength of their shortest paths, so a square
        lattice's patch is round. With `among`, only the sites below that number count.
        """
        sites = list(centre)
        shell = dict.fromkeys(centre, 1.0)
        while shell and len(sites) < width:
            shell = self._next_shell(shell, set(sites))
            strongest = max(shell.values(), default=1.0)
            shell = {
                site: round(paths / strongest, _DIGITS) or 1e-9 for site, paths in shell.items()
            }
            allowed = (site for site in shell if among is None or site < among)
            ranked = sorted(allowed, key=lambda site: (-shell[site], site))
            last = ranked[: width - len(sites)][-1:]
            shell = {site: shell[site] for site in ranked if shell[site] >= shell[last[0]]}
            sites += shell
        return sites

    def _next_shell(self, shell: Mapping[int, float], taken: Iterable[int]) -> dict[int, float]:
        reached: dict[int, float] = defaultdict(float)
        for site, paths in shell.items():
            for _, term in self._terms_on[site]:
                for other, _ in term.paulis:
                    if other not in taken:
                        reached[other] += paths * abs(term.coefficient)
        return reached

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
