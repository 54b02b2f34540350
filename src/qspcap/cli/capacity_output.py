"""Printing capacity answers: a sentence for each, the verdict, a table, budgets and notes."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import click

from qspcap.cli.output import FOLDED, MEDIANS, Fields, print_table

if TYPE_CHECKING:
    from qspcap.capacity.answer import Answer, Budget, Verdict

_LINE_LENGTH = 100
# The fields that are printed in some other way than as a row of the table.
_NOT_ROWS = ("sentence", "budget", "curve", "limit", "device")
# The notes under the table, which say what an answer rests on.
_METHOD_NOTES = {
    "simulated": "gate-level simulation of this Hamiltonian, from a random state",
    "folded": FOLDED,
    "calibrated": "fits to simulated chains of {size} sites, scaled by this circuit's counts",
    "estimated": "not simulated: fits to chains of {size} sites, scaled by this circuit's counts",
}
_FORMULA_NOTES = {
    "simulated": "exact runs for its own error and over-rotation, and a count of slots for faults",
    "calibrated": "errors per site from exact runs of up to 12 sites, and a count of its slots",
}
_INTERPOLATED = "interpolated between gate-level runs of chains, the longer ones folded"
_OUTSIDE = "outside: the calibration did not run this {what}, so the error bar is wider"
_NO_RUNS = "outside: the calibration has no runs of long chains under this channel"

_BUDGET_OF_SIMULATION = "the budget's shares are the model's, scaled to the simulated total"
_LUCKY = "repeats: a run is then accepted only if its faults hide each other, and is of no use"
# A round choice of the failure and infidelity at which that is said.
_USELESS_INFIDELITY = 0.9


def answer_fields(answer: "Answer") -> Fields:
    """The answer's JSON object, which leaves out what does not apply to its question."""
    alone = replace(answer, others=None, verdict=None)
    return {name: value for name, value in asdict(alone).items() if value is not None}


def print_answers(answers: Sequence["Answer"], verdict: "Verdict", calibrated_size: int) -> None:
    """Print the answers of several constructions to one question."""
    for answer in answers:
        _print_wrapped(answer.sentence or "")
    click.echo()
    _print_wrapped(verdict.sentence)
    click.echo()
    print_table(*map(_rows, answers))
    budgets = {answer.construction: answer.budget for answer in answers if answer.budget}
    _print_shares(budgets, "source", [budget.sources for budget in budgets.values()])
    # A product formula has only one subcircuit.
    budgets = {
        one.construction: one.budget for one in answers if one.budget and not one.trotter_order
    }
    _print_shares(budgets, "subcircuit", [budget.subcircuits for budget in budgets.values()])
    click.echo()
    for note in _notes(answers, calibrated_size):
        click.echo(note)


def _print_wrapped(text: str) -> None:
    click.echo(textwrap.fill(text, _LINE_LENGTH, break_on_hyphens=False))


def _rows(answer: "Answer") -> Fields:
    rows = {name: value for name, value in answer_fields(answer).items() if name not in _NOT_ROWS}
    if answer.repeats is not None:
        rows["repeats"] = float(f"{answer.repeats:.3g}")
    # A range of nothing says no more than the sentence has.
    return {name: value for name, value in rows.items() if value != (0, 0)}


def _print_shares(budgets: dict[str, "Budget"], by: str, shares: list[dict[str, float]]) -> None:
    """Print a table for each quantity, since a product formula's budget is always of infidelity."""
    tables: dict[str, list[Fields]] = {}
    for (construction, budget), of_one in zip(budgets.items(), shares, strict=True):
        percents = {f"  {name}": f"{share:.1%}" for name, share in of_one.items()}
        tables.setdefault(budget.of, []).append({f"{budget.of} by {by}": construction} | percents)
    for columns in tables.values():
        click.echo()
        print_table(*columns)


def _notes(answers: Collection["Answer"], calibrated_size: int) -> Iterable[str]:
    """What the answers rest on, and then where they go beyond that, with no line repeated."""
    notes = [_method_note(answer, calibrated_size) for answer in answers]
    for answer in answers:
        for what in answer.outside or ():
            not_run = f"kind of {what}" if what == "over-rotation" else what
            notes.append(_NO_RUNS if what == "channel" else _OUTSIDE.format(what=not_run))
        if answer.method in ("simulated", "folded") and not answer.trotter_order:
            notes.append(_BUDGET_OF_SIMULATION)
        if answer.device:
            notes.append(f"device: {MEDIANS}")
        if answer.repeats and min(answer.failure, answer.infidelity) > _USELESS_INFIDELITY:
            notes.append(_LUCKY)
    return dict.fromkeys(notes)


def _method_note(answer: "Answer", calibrated_size: int) -> str:
    if answer.trotter_order:
        return f"{answer.construction}: {_FORMULA_NOTES[answer.method]}"
    has_runs = "channel" not in (answer.outside or ())
    if answer.method == "calibrated" and has_runs:
        text = _INTERPOLATED
    else:
        text = _METHOD_NOTES[answer.method].format(size=calibrated_size, fold=answer.fold)
    return f"{answer.method}: {text}"
