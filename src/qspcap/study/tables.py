"""The paper's four tables, and two of our own, as CSV and LaTeX."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from qspcap.capacity.calibration import Calibration
from qspcap.capacity.cost import chain_cost
from qspcap.circuit.design import Design
from qspcap.circuit.model import PARTS
from qspcap.noise.channels import CHANNELS, Noise, Slot
from qspcap.study.counts import chain_counts, gate_model, model_terms, savings

Row = dict[str, Any]
_KINDS = ("gates", "rotation", "toffoli", "cnot", "single", "slots")
_TEX = {"_": r"\_", "%": r"\%", "^": r"\^{}", "|": r"\textbar{}", "<": "$<$", ">": "$>$"}


def _counted(size: int, part: str | None = None) -> Row:
    counts = chain_counts(size, Design(), part)
    return {kind: round(counts[kind], 1) for kind in _KINDS}


def _subcircuits(settings: Row) -> Iterator[Row]:
    for size in settings["sizes"]:
        for part in (*PARTS, None):
            about = {"n": size, "d": model_terms(size)[1], "subcircuit": part or "whole query"}
            yield about | _counted(size, part)


def _gates(settings: Row) -> Iterator[Row]:
    for size in settings["sizes"]:
        yield {"n": size, "qubits": int(chain_counts(size, Design())["qubits"])} | _counted(size)


def _gate_model(settings: Row) -> Iterator[Row]:
    coefficients = gate_model(range(4, max(5, *settings["sizes"]) + 1))
    for term, value in zip(("n", "d", "2^d"), coefficients, strict=True):
        yield {"term": term, "gates per query": round(value, 2)}


def _savings(settings: Row) -> Iterator[Row]:
    for size in settings["sizes"]:
        yield {"n": size} | {f"{name} (%)": round(100 * s, 1) for name, s in savings(size).items()}


def _channels(_settings: Row) -> Iterator[Row]:
    """Read back from the noise model itself, at a small rate."""
    rate, slot = 2.0**-20, Slot("select", "cx", "tgt")
    for name in CHANNELS:
        noise = Noise.of(name, rate)
        shares = [
            round(share / rate, 4) for share in (*noise.pauli_rates(slot), noise.damping_rate(slot))
        ]
        operators = [
            f"sqrt({s:g} p) {k}"
            for s, k in zip(shares, ("X", "Y", "Z", "|0><1|"), strict=True)
            if s
        ]
        stays = "diag(1, sqrt(1 - p))" if shares[3] else f"sqrt(1 - {round(sum(shares), 3):g} p) I"
        kraus = (
            "; ".join([stays, *operators])
            if operators
            else "the gate's turn times 1 + asin sqrt(p)"
        )
        yield {"channel": name, "Kraus operators": kraus}


def constants(settings: Row, models: Calibration) -> Iterator[Row]:
    """χ and ζ as measured, and scaled by gate count as in the paper."""
    for name, model in models.items():
        for size in (model.size, settings["extrapolate_to"]):
            growth = chain_cost(size, Design()).gates / model.cost.gates
            row: Row = {
                "channel": name,
                "n": size,
                "source": "fit" if size == model.size else "scaled",
            }
            for symbol, quantity in (("chi", "failure"), ("zeta", "infidelity")):
                value = model.fits[quantity].parameter().scaled(growth)
                row |= {symbol: round(value.value, 1), f"{symbol} stderr": round(value.stderr, 1)}
            yield row


COUNTED = {
    "subcircuits": _subcircuits,
    "gates": _gates,
    "gate_model": _gate_model,
    "savings": _savings,
    "channels": _channels,
}


def as_latex(table: pd.DataFrame) -> str:
    def line(cells: Any) -> str:
        shown = (f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return " & ".join(text.translate(str.maketrans(_TEX)) for text in shown) + r" \\"

    columns = "".join("r" if kind.kind in "if" else "l" for kind in table.dtypes)
    body = [line(table.columns), r"\hline", *map(line, table.itertuples(index=False))]
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", *body, r"\hline", "\\end{tabular}\n"]
    )
