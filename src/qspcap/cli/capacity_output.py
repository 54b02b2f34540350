"""Printing capacity answers: a sentence for each, the verdict, a table, budgets and notes."""

import textwrap
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import click

from qspcap.algorithms.merits import MERITS
from qspcap.cli.output import Fields, print_table, with_observable_rows
from qspcap.values import DOWN, UP, rounded

if TYPE_CHECKING:
    from qspcap.algorithms.run import Run
    from qspcap.capacity.answer import Answer, Verdict

_LINE_LENGTH = 100
# The fields that are printed in some other way than as a row of the table.
_NOT_ROWS = (
    "sentence",
    "notes",
    "budget",
    "curve",
    "limit",
    "device",
    "is_clear",
    "logical_counts",
    "trace",
    "bias",
)
# The table has four digits. These are rounded toward the side on which the limit is met.
_ROUNDED = {
    "max_rate": DOWN,
    "max_tau": DOWN,
    "max_time": DOWN,
    "time": DOWN,
    "error_reduction": UP,
}


def _scores(run: "Run", answer: "Answer") -> Fields:
    """Failure, infidelity, and any other merit that the answer limits."""
    fields = {}
    for name in ("failure", "infidelity", *(answer.limit or ())):
        fields[name], fields[f"{name}_stderr"] = MERITS[name].score(run)
    return fields


def answer_fields(answer: "Answer") -> Fields:
    """The answer's JSON object, which leaves out what does not apply to its question."""
    fields = asdict(
        replace(answer, others=None, verdict=None, curve=None, trace=None, exact_curve=None)
    )
    fields |= {name: value for name, value in _scores(answer, answer).items() if name not in fields}
    if answer.curve is not None:
        fields["curve"] = [
            {"tau": run.tau, "depth": run.depth} | _scores(run, answer) for run in answer.curve
        ]
    if answer.trace is not None:
        fields["trace"] = [{"time": moment.time} | moment.fields() for moment in answer.trace]
    return {name: value for name, value in fields.items() if value is not None}


def print_answers(answers: Sequence["Answer"], verdict: "Verdict") -> None:
    """Print the answers of several constructions to one question."""
    for answer in answers:
        _print_wrapped(answer.sentence or "")
    click.echo()
    _print_wrapped(verdict.sentence)
    click.echo()
    print_table(*map(_rows, answers))
    _print_shares(answers, "source")
    # A circuit that never fails is all one subcircuit.
    _print_shares([answer for answer in answers if answer.failure], "subcircuit")
    click.echo()
    for note in dict.fromkeys(note for answer in answers for note in answer.notes):
        click.echo(note)


def _print_wrapped(text: str) -> None:
    click.echo(textwrap.fill(text, _LINE_LENGTH, break_on_hyphens=False))


def _rows(answer: "Answer") -> Fields:
    rows = {name: value for name, value in answer_fields(answer).items() if name not in _NOT_ROWS}
    rows |= {name: rounded(rows[name], 4, way) for name, way in _ROUNDED.items() if name in rows}
    rows = with_observable_rows(rows)
    if answer.precision and answer.logical_counts:
        rows["t_gates"] = answer.logical_counts["tCount"]
    if answer.repeats is not None:
        rows["repeats"] = rounded(answer.repeats, 3)
    # A range of nothing says no more than the sentence has.
    return {name: value for name, value in rows.items() if value != (0, 0)}


def _print_shares(answers: Sequence["Answer"], by: str) -> None:
    """Print a table for each quantity that some answer's budget divides."""
    tables: dict[str, list[Fields]] = {}
    for answer in answers:
        if budget := answer.budget:
            shares = budget.sources if by == "source" else budget.subcircuits
            column = {f"{budget.of} by {by}": answer.construction}
            column |= {f"  {name}": f"{share:.1%}" for name, share in shares.items()}
            tables.setdefault(budget.of, []).append(column)
    for columns in tables.values():
        click.echo()
        print_table(*columns)
