"""`kind: gates`: the gates in one query, against the size of the chain.

This is the plot of the paper's section 4.2, with its fit that is linear in n, d and 2^d, where d is
the number of control qubits. It needs no simulation.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qspcap.circuit.design import Design
from qspcap.study.counts import chain_counts, gate_model, model_terms
from qspcap.study.figure_data.plot import Plot, register
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import Value

# The name of each series, by the key of its count in `Circuit.counts`.
_SERIES = {
    "gates": "all",
    "cnot": "cnot",
    "toffoli": "toffoli",
    "rotation": "rotation",
    "single": "single",
}


def _row(series: str, role: str, size: int, gates: float) -> Row:
    return Row(
        panel="gates",
        series=series,
        role=role,
        x_name="size",
        x=size,
        y_name="gates_per_query",
        y=Value(gates),
    )


@register
@dataclass(frozen=True, kw_only=True)
class GatesPlot(Plot):
    """Gate counts by kind of gate, at every size from the least of `sizes` to the greatest."""

    kind = "gates"

    sizes: Sequence[int]

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield, at each size, the counts with and without the peephole pass, and the fit."""
        sizes = range(min(self.sizes), max(self.sizes) + 1)
        coefficients = gate_model(sizes)
        designs = {"counted": Design(), "before peephole": Design(peephole=False)}
        for size in sizes:
            for role, design in designs.items():
                counts = chain_counts(size, design)
                for key, series in _SERIES.items():
                    yield _row(series, role, size, counts[key])
            fitted = float(np.dot(model_terms(size), coefficients))
            yield _row("all", "linear fit", size, fitted)
