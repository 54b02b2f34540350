"""The places where a stochastic fault can occur, indexed without unrolling the circuit."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise, Slot
from qspcap.noise.operations import Fault


class Site(NamedTuple):
    """One slot of a distinct block, under Pauli noise or under damping, wherever the block is."""

    positions: list[int]
    gate: int
    qubit: int
    slot: Slot
    rate: float
    kinds: dict[str, float]


def list_sites(circuit: Circuit, noise: Noise) -> list[Site]:
    @cache
    def sources(slot: Slot) -> list[tuple[float, dict[str, float]]]:
        paulis = dict(zip("xyz", noise.pauli_rates(slot), strict=True))
        both = [paulis, {"jump": noise.damping_rate(slot)}]
        # Rounded, so that equal rates reached by different sums fall in one pool.
        rates = [min(1.0, float(f"{sum(kinds.values()):.14e}")) for kinds in both]
        return [(rate, kinds) for rate, kinds in zip(rates, both, strict=True) if rate]

    positions = defaultdict(list)
    for position, number in enumerate(circuit.order):
        positions[number].append(position)
    return [
        Site(positions[number], index, qubit, slot, *source)
        for number, block in enumerate(circuit.blocks)
        for index, gate in enumerate(block.gates)
        for qubit in gate.qubits
        for slot in [Slot(block.part, gate.name, circuit.layout.register(qubit))]
        for source in sources(slot)
    ]


class Pool:
    """Sites of one rate, from which faults are drawn evenly."""

    def __init__(self, sites: Iterable[Site]) -> None:
        self.sites = list(sites)
        self.rate = self.sites[0].rate
        self._starts = [0, *accumulate(len(site.positions) for site in self.sites)]
        self.size = self._starts[-1]

    def draw(self, count: int, random: np.random.Generator) -> list[Fault]:
        faults = []
        for index in random.choice(self.size, count, replace=False).tolist():
            number = bisect_right(self._starts, index) - 1
            site = self.sites[number]
            limits = list(accumulate(site.kinds.values()))
            kind = list(site.kinds)[bisect_right(limits, random.random() * limits[-1])]
            position = site.positions[index - self._starts[number]]
            faults.append(Fault(position, site.gate, site.qubit, kind))
        return faults


def pools_by_rate(sites: Iterable[Site]) -> list[Pool]:
    grouped = defaultdict(list)
    for site in sites:
        grouped[site.rate].append(site)
    return [Pool(grouped[rate]) for rate in sorted(grouped)]
