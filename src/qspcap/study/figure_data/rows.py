"""The `Row` that every kind of plot yields, and how a simulated point becomes one."""

from collections.abc import Sequence

from qspcap.hamiltonian.models import PARAMETERS
from qspcap.plots.row import SYMBOLS, Row
from qspcap.study.results import Result
from qspcap.values import Value

__all__ = ["RESULT_COLUMNS", "Row", "role_of", "series_name", "simulated_row", "telling_keys"]

# The labels that a simulated point's row carries, if it has them, in the order of their columns.
RESULT_COLUMNS = (
    "case",
    "size",
    "channel",
    "rate",
    "construction",
    "echo",
    "members",
    "fold",
    "tau",
    "depth",
    "epsilon",
    "trials",
    "trotter_order",
    "system",
    "device",
    "scale",
    "reading",
    "trotter_scheme",
)
# A series is named by the earliest of these that serve, since a model fixes its `system` and `tau`.
_TELLING_FIRST = (
    *("case", "construction", "model", "lattice", *PARAMETERS, "device", "channel", "rate"),
    *("size", "system", "time", "tau"),
)
# These follow, where the sweep gave them.
_ASKED_COLUMNS = ("model", "lattice", *PARAMETERS, "time", "state")


def role_of(result: Result) -> str:
    """The role of a simulated point: "folded" if it was run on a fold, and else "measured"."""
    return "measured" if result.labels.fold is None else "folded"


def simulated_row(
    result: Result, *, panel: str, series: str, x_name: str, y_name: str, y: Value
) -> Row:
    """The row of a simulated point, at its label `x_name`, with its settings as further columns."""
    labels = {key: result.label(key) for key in RESULT_COLUMNS}
    asked = result.labels.given()
    labels |= {key: asked.get(key) for key in _ASKED_COLUMNS}
    if result.labels.model:
        del labels["system"]  # which is only the name of its files
    return Row(
        panel=panel,
        series=series,
        role=role_of(result),
        x_name=x_name,
        x=result.label(x_name),
        y_name=y_name,
        y=y,
        details={key: value for key, value in labels.items() if value is not None},
    )


def _legend_text(key: str, value: object) -> str:
    if key == "reading":
        return f"{value} reading"
    if isinstance(value, str):
        return value
    if key == "fold" and value is None:
        return "whole"
    if key.startswith("trotter_"):
        return "QSP" if value is None else f"order {value}"
    return f"{SYMBOLS.get(key, key)} = {value}".removesuffix(".0")


def series_name(result: Result, keys: Sequence[str]) -> str:
    """Name a point's series by its values of these keys, as in "τ = 8, p = 1e-06"."""
    if "construction" in keys and result.circuit.trotter_order is None:
        keys = [key for key in keys if not key.startswith("trotter_")]
    if result.labels.reading_in_use is None:
        keys = [key for key in keys if key != "reading"]
    return ", ".join(_legend_text(key, result.label(key)) for key in keys)


def telling_keys(results: Sequence[Result], x_name: str) -> list[str]:
    """The keys of the sweep that are needed to tell apart its points at the same x."""
    asked = [result.labels.given() for result in results]
    # Systems at one time differ in tau, and still need a series each.
    is_time = x_name in ("time", "tau")
    places = [
        repr(given.get("time", result.circuit.tau) if is_time else result.label(x_name))
        for result, given in zip(results, asked, strict=True)
    ]
    keys = []
    for key in dict.fromkeys([*_TELLING_FIRST, *(key for given in asked for key in given)]):
        finer = [f"{place} {given.get(key)}" for place, given in zip(places, asked, strict=True)]
        if len(set(finer)) > len(set(places)):
            keys.append(key)
            places = finer
    return keys
