"""Layers of sparse terms, joined into one program with the terms that cannot matter left out."""

from typing import NamedTuple

import numpy as np

from qspcap.simulate.block.lane_kernels import LANES
from qspcap.simulate.block.program_kernels import Flags, live_terms
from qspcap.simulate.block.row_kernels import Complexes, Integers
from qspcap.simulate.block.terms import Terms, joined

INPUT = 0


class Program(NamedTuple):
    """In the order of `run_program`'s arguments."""

    height: int
    starts: Integers
    origins: Integers
    flips: Integers
    signs: Integers
    tags: Integers
    weights: Complexes
    tallied: Flags


class ProgramBuilder:
    """A layer has `height` nodes. Only terms that read the INPUT layer may hold Paulis."""

    def __init__(self, height: int) -> None:
        self.height = height
        self._terms: list[Terms] = []
        self._tallied = [False]

    def layer(self, *parts: tuple[int, Terms], tallied: bool = False) -> int:
        """A new layer: the sum of these terms, each applied to an earlier layer."""
        number = len(self._tallied)
        self._tallied.append(tallied)
        for origin, terms in parts:
            self._terms.append(terms.moved(origin * self.height, number * self.height))
        return number

    def chain(self, layer: int, stages: list[Terms]) -> int:
        for terms in stages:
            layer = self.layer((layer, terms))
        return layer

    def finish(self) -> Program:
        """With the last layer as the output."""
        height, (columns, weights) = self.height, joined(self._terms)
        inner = columns[:, 0] >= height
        order = np.argsort(
            (2 * columns[:, 1] + inner) * LANES + columns[:, 3] % LANES, kind="stable"
        )
        origins, nodes = np.ascontiguousarray(columns[order, :2].T)
        tallied = np.repeat(self._tallied, height)
        kept = np.arange(tallied.size) >= tallied.size - height
        order = order[live_terms(origins, nodes, height, kept | tallied)]
        origins, nodes, tags, flips, signs = np.ascontiguousarray(columns[order].T)
        kept[nodes] = True
        places, inner = np.cumsum(kept) - 1, inner[order]
        starts = np.searchsorted(2 * places[nodes] + inner, np.arange(2 * kept.sum() + 1))
        origins = np.where(inner, places[origins], origins)
        return Program(height, starts, origins, flips, signs, tags, weights[order], tallied[kept])
