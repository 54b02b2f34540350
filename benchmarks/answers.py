"""The answers that the manual quotes, which take seconds."""

from typing import Any

import pandas as pd
from report import heading, highest_rate, row, run_part, shown, with_error

from qspcap import Answer, find_capacity

_SIZE = 50
_CIRCUITS = {"paper": "The paper's circuit", "lean": "Lean circuit", "trotter": "Product formula"}
_ANGLE = {"channel": "over-rotation", "reading": "angle"}
_ROTATION = {"channel": "over-rotation", "reading": "rotation"}
_DEPOLARIZING = {"channel": "depolarizing"}


def _answers(**question: Any) -> list[Answer]:
    return [find_capacity(_SIZE, construction=name, **question) for name in _CIRCUITS]


def _rate(answer: Answer) -> str:
    return with_error(highest_rate(answer))


def limits() -> None:
    """The highest rates at 10% failure, beside those of the paper's abstract and section 5."""
    heading("Channel", "Published", _CIRCUITS["paper"], _CIRCUITS["lean"])
    for name, published, question in (
        ("Bit flip", "5e-9", {"channel": "bit-flip"}),
        ("Depolarizing", "About 1e-8", _DEPOLARIZING),
        ("Phase damping", "2e-8", {"channel": "phase-damping"}),
        ("Over-rotation, read as `angle`", "1e-6", _ANGLE),
        ("Over-rotation, read as `rotation`", "", _ROTATION),
    ):
        paper, lean, _ = _answers(**question)
        row(name, published, _rate(paper), _rate(lean))


def algorithms() -> None:
    """The highest rates at equal infidelity."""
    heading("Channel", "Infidelity", *_CIRCUITS.values(), "Its steps", "QSP's runs for a success")
    for name, question, most in (
        ("Depolarizing", _DEPOLARIZING, 0.1),
        ("Depolarizing", _DEPOLARIZING, 1e-4),
        ("Depolarizing", _DEPOLARIZING, 1e-8),
        ("`angle`", _ANGLE, 0.1),
        ("`rotation`", _ROTATION, 0.1),
    ):
        paper, lean, formula = _answers(max_infidelity=most, **question)
        repeats = f"{shown(paper.repeats)} and {shown(lean.repeats)}"
        row(name, most, _rate(paper), _rate(lean), _rate(formula), formula.depth, repeats)


def logical() -> None:
    """The same machine, error-corrected."""
    answers = _answers(gate_set="clifford-t")
    heading("", *_CIRCUITS.values())
    row("Logical rate", *map(_rate, answers))
    row("Precision of a rotation", *(answer.precision for answer in answers))
    row("Millions of T gates", *((one.logical_counts or {})["tCount"] / 1e6 for one in answers))


def experiments() -> None:
    """The misses of figures/experiments.csv, which must have been built."""
    rows = pd.read_csv("figures/experiments.csv").query("panel == 'observable'")
    heading("Experiment", "Points", "Root mean square miss", "If noise is left out")
    for _, part in rows.groupby("part"):
        values = part.pivot(index="x", columns="role", values="y")
        gaps = values[["predicted", "noiseless circuit"]].sub(values.experiment, axis=0)
        source = part.series[part.role == "experiment"].iloc[0].removeprefix("measured: ")
        row(source, len(values), *(gaps**2).mean() ** 0.5)


if __name__ == "__main__":
    run_part(limits, algorithms, logical, experiments)
