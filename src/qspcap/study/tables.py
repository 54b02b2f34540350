"""The paper's four tables, and two of our own, as rows for a CSV file and as LaTeX.

    subcircuits   the gates of each subcircuit (the table of section 3.2)
    channels      the Kraus operators of each noise channel (section 3.3)
    gates         the qubits and gates of whole circuits (section 4.2)
    constants     χ and ζ for each stochastic channel (section 5)
    gate_model    the coefficients of the gate model, which section 4.2 gives as an equation
    savings       what each optimizing pass saves, which section 3.2 gives in its text

Each table has its own type of row. The workflow's script gets rows as dicts, keyed by the headings.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from qspcap.algorithms.cost import chain_cost
from qspcap.algorithms.qsp.calibration import Calibration
from qspcap.circuit.design import Design
from qspcap.circuit.model import PARTS
from qspcap.noise.channels import PAPERS_CHANNELS, Noise, SlotKind
from qspcap.simulate.quantities import Quantity
from qspcap.study.counts import chain_counts, gate_model, model_terms, savings

# The config's section `tables`, and a row by its headings.
Settings = dict[str, Any]
Cells = dict[str, Any]

# The paper fits its gate model from this size up.
_SMALLEST_FITTED_SIZE = 4
# The rate at which the channels are probed. A power of two divides out exactly, and this one is
# small enough that terms of second order are lost in the rounding to four places.
_PROBE_RATE = 2.0**-20
_LATEX_ESCAPES = str.maketrans(
    {"_": r"\_", "%": r"\%", "^": r"\^{}", "|": r"\textbar{}", "<": "$<$", ">": "$>$"}
)


class _GateCounts(NamedTuple):
    """Counts per query, which fill six columns. `single` is of one-qubit gates."""

    gates: float
    rotation: float
    toffoli: float
    cnot: float
    single: float
    slots: float


class _SubcircuitRow(NamedTuple):
    size: int
    controls: int
    subcircuit: str
    counts: _GateCounts


class _GatesRow(NamedTuple):
    size: int
    qubits: int
    counts: _GateCounts


class _GateModelRow(NamedTuple):
    term: str
    coefficient: float


class _SavingsRow(NamedTuple):
    """The percentage of gates that each pass removes."""

    size: int
    annihilate: float
    merge_toffolis: float
    peephole: float
    all: float


class _ChannelRow(NamedTuple):
    channel: str
    kraus_operators: str


class _ConstantsRow(NamedTuple):
    """`source` is "fit" at the size that was simulated, and "scaled" at any other."""

    channel: str
    size: int
    source: str
    chi: float
    chi_stderr: float
    zeta: float
    zeta_stderr: float


# A column is headed by its field's name, unless it is listed here.
_HEADINGS = {
    "size": "n",
    "controls": "d",
    "coefficient": "gates per query",
    "annihilate": "annihilate (%)",
    "merge_toffolis": "merge_toffolis (%)",
    "peephole": "peephole (%)",
    "all": "all (%)",
    "kraus_operators": "Kraus operators",
    "chi_stderr": "chi stderr",
    "zeta_stderr": "zeta stderr",
}


def _cells(row: NamedTuple) -> Cells:
    cells: Cells = {}
    for field, value in row._asdict().items():
        if isinstance(value, _GateCounts):
            cells |= value._asdict()
        else:
            cells[_HEADINGS.get(field, field)] = value
    return cells


def _gate_counts(size: int, part: str | None = None) -> _GateCounts:
    counts = chain_counts(size, Design(), part)
    return _GateCounts(**{kind: round(counts[kind], 1) for kind in _GateCounts._fields})


def _subcircuit_rows(sizes: list[int]) -> Iterator[_SubcircuitRow]:
    for size in sizes:
        controls = model_terms(size).controls
        for part in PARTS:
            yield _SubcircuitRow(size, controls, part, _gate_counts(size, part))
        yield _SubcircuitRow(size, controls, "whole query", _gate_counts(size))


def _gates_rows(sizes: list[int]) -> Iterator[_GatesRow]:
    for size in sizes:
        qubits = int(chain_counts(size, Design())["qubits"])
        yield _GatesRow(size, qubits, _gate_counts(size))


def _gate_model_rows(sizes: list[int]) -> Iterator[_GateModelRow]:
    largest = max(_SMALLEST_FITTED_SIZE + 1, *sizes)
    coefficients = gate_model(range(_SMALLEST_FITTED_SIZE, largest + 1))
    for term, coefficient in zip(("n", "d", "2^d"), coefficients, strict=True):
        yield _GateModelRow(term, round(coefficient, 2))


def _savings_rows(sizes: list[int]) -> Iterator[_SavingsRow]:
    for size in sizes:
        percentages = {name: round(100 * share, 1) for name, share in savings(size).items()}
        yield _SavingsRow(size, **percentages)


def _kraus_operators(channel: str) -> str:
    """Read a channel's operators back from the noise model, so that the table cannot drift."""
    noise = Noise.of(channel, _PROBE_RATE)
    slot = SlotKind("select", "cx", "tgt")  # any would do, since the channel acts everywhere
    rates = dict(zip("XYZ", noise.pauli_rates(slot), strict=True))
    rates["|0><1|"] = noise.damping_rate(slot)
    shares = {operator: round(rate / _PROBE_RATE, 4) for operator, rate in rates.items()}
    jumps = [f"sqrt({share:g} p) {operator}" for operator, share in shares.items() if share]
    if not jumps:
        # Over-rotation, which is unitary.
        return "the gate's turn times 1 + asin sqrt(p), or 1 + asin sqrt(p) / pi if read as angle"
    if shares["|0><1|"]:
        no_jump = "diag(1, sqrt(1 - p))"
    else:
        no_jump = f"sqrt(1 - {round(sum(shares.values()), 3):g} p) I"
    return "; ".join([no_jump, *jumps])


def _channel_rows(_sizes: list[int]) -> Iterator[_ChannelRow]:
    for channel in PAPERS_CHANNELS:
        yield _ChannelRow(channel, _kraus_operators(channel))


def _table(
    rows_for_sizes: Callable[[list[int]], Iterable[NamedTuple]],
) -> Callable[[Settings], Iterator[Cells]]:
    """Give a table the form in which the workflow's script calls it."""
    return lambda settings: map(_cells, rows_for_sizes(settings["sizes"]))


# The tables that need no simulation, by the names of their files.
COUNTED = {
    "subcircuits": _table(_subcircuit_rows),
    "gates": _table(_gates_rows),
    "gate_model": _table(_gate_model_rows),
    "savings": _table(_savings_rows),
    "channels": _table(_channel_rows),
}


def constants(settings: Settings, models: Calibration) -> Iterator[Cells]:
    """Yield χ and ζ for each channel, as fitted and as scaled to the size `extrapolate_to`.

    At depth m and error rate p, noise adds χ m p to the failure and ζ m p to the infidelity
    (section 4.4). As in section 4.4.1, both constants are scaled by the gates per query.
    """
    for channel, model in models.items():
        for size in (model.size, settings["extrapolate_to"]):
            gate_ratio = chain_cost(size, Design()).gates / model.cost.gates
            chi = model.fits[Quantity.FAILURE].parameter().scaled(gate_ratio)
            zeta = model.fits[Quantity.INFIDELITY].parameter().scaled(gate_ratio)
            row = _ConstantsRow(
                channel=channel,
                size=size,
                source="fit" if size == model.size else "scaled",
                chi=round(chi.value, 1),
                chi_stderr=round(chi.stderr, 1),
                zeta=round(zeta.value, 1),
                zeta_stderr=round(zeta.stderr, 1),
            )
            yield _cells(row)


def _latex_line(cells: Iterable[object]) -> str:
    texts = [f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells]
    return " & ".join(text.translate(_LATEX_ESCAPES) for text in texts) + r" \\"


def as_latex(table: pd.DataFrame) -> str:
    """Return a table as a LaTeX `tabular`, with numbers aligned right and text left."""
    alignments = "".join("r" if dtype.kind in ("i", "f") else "l" for dtype in table.dtypes)
    lines = [rf"\begin{{tabular}}{{{alignments}}}", r"\hline"]
    lines += [_latex_line(table.columns), r"\hline"]
    lines += [_latex_line(row) for row in table.itertuples(index=False)]
    lines += [r"\hline", r"\end{tabular}"]
    return "\n".join(lines) + "\n"
