"""Printing capacity answers: a sentence for each, their table, their budgets, and notes."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from qspcap.cli.output import FOLDED, MEDIANS, Fields, print_table

if TYPE_CHECKING:
    from qspcap.capacity.answer import Answer, Budget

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
_INTERPOLATED = "interpolated between gate-level runs of chains, the longer ones folded"
_OUTSIDE = "outside: the calibration did not run this {what}, so the error bar is wider"
_NO_RUNS = "outside: the calibration has no runs of long chains under this channel"

_BUDGET_OF_SIMULATION = "the budget's shares are the model's, scaled to the simulated total"
_LUCKY = "repeats: a run is then accepted only if its faults hide each other, and is of no use"
# A round choice of the failure and infidelity at which that is said.
_USELESS_INFIDELITY = 0.9


def answer_fields(answer: "Answer") -> Fields:
    """The answer's JSON object, which leaves out what does not apply to its question."""
    return {name: value for name, value in asdict(answer).items() if value is not None}


def print_answers(answers: Sequence["Answer"], calibrated_size: int) -> None:
    """Print the answers of several constructions to one question."""
    for answer in answers:
        click.echo(textwrap.fill(answer.sentence or "", _LINE_LENGTH, break_on_hyphens=False))
    click.echo()
    print_table(*map(_rows, answers))
    budgets = {answer.construction: answer.budget for answer in answers if answer.budget}
    _print_shares(budgets, "source", [budget.sources for budget in budgets.values()])
    _print_shares(budgets, "subcircuit", [budget.subcircuits for budget in budgets.values()])
    click.echo()
    for note in _notes(answers, calibrated_size):
        click.echo(note)


def _rows(answer: "Answer") -> Fields:
    rows = {name: value for name, value in answer_fields(answer).items() if name not in _NOT_ROWS}
    if answer.repeats is not None:
        rows["repeats"] = float(f"{answer.repeats:.3g}")
    # A range of nothing says no more than the sentence has.
    return {name: value for name, value in rows.items() if value != (0, 0)}


def _print_shares(budgets: dict[str, "Budget"], by: str, shares: list[dict[str, float]]) -> None:
    columns = []
    for (construction, budget), of_one in zip(budgets.items(), shares, strict=True):
        percents = {f"  {name}": f"{share:.1%}" for name, share in of_one.items()}
        columns.append({f"{budget.of} by {by}": construction} | percents)
    click.echo()
    print_table(*columns)


def _notes(answers: Collection["Answer"], calibrated_size: int) -> Iterable[str]:
    """What the answers rest on, and then where they go beyond that, with no line repeated."""
    notes = [_method_note(answer, calibrated_size) for answer in answers]
    for answer in answers:
        for what in answer.outside or ():
            notes.append(_NO_RUNS if what == "channel" else _OUTSIDE.format(what=what))
        if answer.method in ("simulated", "folded"):
            notes.append(_BUDGET_OF_SIMULATION)
        if answer.device:
            notes.append(f"device: {MEDIANS}")
        if answer.repeats and min(answer.failure, answer.infidelity) > _USELESS_INFIDELITY:
            notes.append(_LUCKY)
    return dict.fromkeys(notes)


def _method_note(answer: "Answer", calibrated_size: int) -> str:
    has_runs = "channel" not in (answer.outside or ())
    if answer.method == "calibrated" and has_runs:
        text = _INTERPOLATED
    else:
        text = _METHOD_NOTES[answer.method].format(size=calibrated_size, fold=answer.fold)
    return f"{answer.method}: {text}"
