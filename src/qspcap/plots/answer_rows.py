"""The points that show the answers to a capacity question: the curves, the limit and the answers.

`qspcap capacity --plot` and a study's `kind: limit` both draw these.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.merits.failure import FAILURE
from qspcap.algorithms.merits.infidelity import INFIDELITY
from qspcap.algorithms.merits.merit import Merit
from qspcap.algorithms.question import Sought
from qspcap.algorithms.run import Run
from qspcap.capacity.answer import Answer, limit_of
from qspcap.capacity.axes import AXES
from qspcap.capacity.sentence import found_text, written
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.errors import InputError
from qspcap.plots.row import Row
from qspcap.values import DOWN, Value

# A round choice of how far above a limit a curve is drawn.
_MOST_OVER_LIMIT = 1000
# What the legend calls a curve, by the method of its runs.
_CURVE_ROLES = {
    "calibrated": "calibrated model, at the best depth",
    "estimated": "calibrated model, at the best depth",
    "matched": "calibrated model, scaled to the simulated point",
    "simulated": "exact runs and counted faults, at the best steps",
}


def answer_rows(
    answers: Sequence[Answer],
    *,
    size: int | None = None,
    channel: str | None = None,
    rate: float | None = None,
    system: str | None = None,
    x_name: str = "tau",
) -> Iterator[Row]:
    """Yield two panels: of failure, or of any other merit that is limited, and of infidelity.

    Each answer must have its `curve`. It does not keep its question, so the settings that head the
    panels are given beside it. `x_name` is "tau" or "time".
    """
    if not all(answer.curve for answer in answers):
        raise InputError("an answer has no curve to plot: ask find_capacity with curve=True")
    shared = shared_settings(answers, size=size, channel=channel, rate=rate, system=system)
    by_name = answers_by_name(answers, x_name)
    limits = dict.fromkeys(map(limit_of, answers))
    first = next((limit.merit for limit in limits if limit.merit != INFIDELITY), FAILURE)
    for merit in (first, INFIDELITY):
        # A construction has no place in the panel of a merit that does not apply to it.
        shown = {
            name: answer
            for name, answer in by_name.items()
            if Limit(merit=merit).applied_to(answer.construction).merit == merit
        }
        rows = [
            _row(run, merit, name, _curve_role(run), _unit(answer, x_name))
            for name, answer in shown.items()
            for run in answer.curve or ()
        ]
        # A score that has no bound would squeeze all else out of its panel.
        highest = max(1, *(_MOST_OVER_LIMIT * limit.most for limit in limits))
        xs = [float(row.x) for row in rows]
        rows = [row for row in rows if row.y.value <= highest]
        rows += [
            _row(answer, merit, name, answer_role(answer), _unit(answer, x_name))
            for name, answer in shown.items()
        ]
        for limit in limits:
            if limit.merit == merit:
                rows += [_limit_row(limit, min(xs)), _limit_row(limit, max(xs))]
        yield from (replace(row, x_name=x_name, details=row.details | shared) for row in rows)


def shared_settings(
    answers: Sequence[Answer],
    *,
    size: int | None = None,
    channel: str | None = None,
    rate: float | None = None,
    system: str | None = None,
) -> dict[str, Any]:
    """The columns that head each panel: those given, and what the answers have in common."""
    is_logical = answers and all(answer.precision for answer in answers)
    given = {
        "title": _in_common(answer.device for answer in answers),
        "size": size,
        "channel": channel,
        "rate": rate,
        "reading": _in_common(answer.reading for answer in answers),
        "model": system,
        "state": _in_common(answer.state for answer in answers),
        "gate_set": "clifford-t" if is_logical else None,
    }
    return {column: value for column, value in given.items() if value is not None}


def answers_by_name(answers: Sequence[Answer], x_name: str) -> dict[str, Answer]:
    """Each answer under the name of its series, which says how it differs from the others."""
    device = _in_common(answer.device for answer in answers)
    reading = _in_common(answer.reading for answer in answers)
    by_name: dict[str, Answer] = {}
    for number, answer in enumerate(answers, 1):
        name = _series_name(answer, x_name, with_device=device is None)
        if answer.reading != reading:
            name += f", {answer.reading} reading"
        by_name[f"{name} ({number})" if name in by_name else name] = answer
    return by_name


def _in_common(values: Iterable[str | None]) -> str | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def _unit(answer: Answer, x_name: str) -> float:
    """The distance along the horizontal axis for each unit of tau."""
    if x_name == "tau":
        return 1.0
    if not answer.time:
        raise InputError("a plot against the time t needs one other than 0")
    return answer.time / answer.tau


def _curve_role(run: Run) -> str:
    return _CURVE_ROLES.get(run.method, f"{run.method}, at the best depth")


def _series_name(answer: Answer, x_name: str, *, with_device: bool) -> str:
    """Name the construction, and what was found for it, since that differs between the curves."""
    name = CONSTRUCTIONS[answer.construction].title
    if with_device and answer.device:
        name += f" on {answer.device}"
    if answer.max_size is not None:
        return f"{name}, n = {answer.max_size or 2}"
    if answer.max_rate is not None:
        return f"{name}, p = {found_text(answer)}"
    up_to = "up to at least" if answer.is_lower_bound else "up to"
    if answer.max_time and x_name == "time":
        return f"{name}, {up_to} t = {written(answer.max_time, 4, DOWN)}"
    if answer.max_tau:
        return f"{name}, {up_to} τ = {found_text(answer)}"
    return name


def answer_role(answer: Answer) -> str:
    """The role of the mark that shows an answer."""
    if answer.feasible:
        return "answer"
    if limit_of(answer).is_met(answer):
        return "within the limit, but too few qubits"
    return "over the limit"


def _row(run: Run, merit: Merit, series: str, role: str, unit: float) -> Row:
    return Row(
        panel=merit.name,
        series=series,
        role=role,
        x_name="tau",
        # As the curve does, since a logarithmic axis has no place for a time of zero or less.
        x=unit * max(AXES[Sought.TIME].least, abs(run.tau)),
        y_name=merit.name,
        y=merit.score(run),
        details={"depth": run.depth},
    )


def _limit_row(limit: Limit, x: float) -> Row:
    return Row(
        panel=limit.merit.name,
        series="",
        role=f"limit of {limit.text}",
        x_name="tau",
        x=x,
        y_name=limit.merit.name,
        y=Value(limit.most),
    )
