"""The points that show an observable against time, and its bias beside the limit.

`qspcap capacity --observable ... --plot` and a study's `kind: observable` both draw these.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from qspcap.algorithms.limit import Limit
from qspcap.capacity.answer import Answer, limit_of
from qspcap.errors import InputError
from qspcap.plots import row as roles
from qspcap.plots.answer_rows import answer_role, answers_by_name, shared_settings
from qspcap.plots.row import BIAS, OBSERVABLE, Row
from qspcap.values import Value


def observable_rows(answers: Sequence[Answer], **settings: Any) -> Iterator[Row]:
    """Yield two panels: the observable, and its bias if the two parts of that did not cancel.

    Answers with no `trace` are left out, and so are values that are not known. `settings` head the
    panels, as in `answer_rows`.
    """
    traced = [answer for answer in answers if answer.trace]
    if not traced:
        raise InputError(
            "no answer has the observable against time to plot: that needs the trotter "
            "construction, or a system small enough to simulate by QSP (and in Python, curve=True)"
        )
    measured = {(one.observable.name, one.state) for one in traced if one.observable}
    if len(measured) > 1:
        raise InputError("the answers in one plot must have the same observable and state")
    shared = shared_settings(traced, **settings) | {OBSERVABLE: measured.pop()[0]}
    by_name = {
        name + f", order {answer.trotter_order}" * bool(answer.trotter_order): answer
        for name, answer in answers_by_name(traced, "time").items()
    }
    limits = [one for one in dict.fromkeys(map(limit_of, traced)) if one.merit.name == BIAS]
    exact = max((one.exact_curve or () for one in traced), key=_reach)
    for row in (*_values(by_name, exact, limits), *_biases(by_name, limits)):
        if not math.isnan(row.y.value):
            yield replace(row, details=row.details | shared)


def _reach(curve: Iterable[tuple[float, Value]]) -> float:
    return max((abs(time) for time, _ in curve), default=0)


def _values(
    by_name: dict[str, Answer], exact: Sequence[tuple[float, Value]], limits: list[Limit]
) -> Iterator[Row]:
    yield from _curve(OBSERVABLE, "", roles.EXACT, exact)
    for limit in limits:
        for side, sign in (("above", 1), ("below", -1)):
            edge = [(time, Value(value + sign * limit.most)) for time, (value, _) in exact]
            yield from _curve(OBSERVABLE, "", f"limit of {limit.text}", edge, side=side)
    for name, answer in by_name.items():
        for role, field in ((roles.NOISELESS, "noiseless"), (roles.NOISY, "noisy")):
            points = [(one.time, getattr(one, field)) for one in answer.trace or ()]
            yield from _curve(OBSERVABLE, name, role, points, **_circuit(answer))


def _biases(by_name: dict[str, Answer], limits: list[Limit]) -> Iterator[Row]:
    parts = {roles.HARM: "harm", roles.OWN_ERROR: "own_error", roles.SHIFT: "shift"}
    for name, answer in by_name.items():
        for role, field in parts.items():
            signed = [(one.time, getattr(one, field)) for one in answer.trace or ()]
            sizes = [(time, Value(abs(value), stderr)) for time, (value, stderr) in signed]
            yield from _curve(BIAS, name, role, sizes, **_circuit(answer))
        assert answer.observable is not None
        worst = Value(answer.observable.worst_bias, answer.observable.worst_bias_stderr)
        yield from _curve(
            BIAS, name, _mark(answer), [(answer.time or 0, worst)], **_circuit(answer)
        )
    times = [0, *(answer.time or 0 for answer in by_name.values())]
    for limit in limits:
        ends = [(time, Value(limit.most)) for time in (min(times), max(times))]
        yield from _curve(BIAS, "", f"limit of {limit.text}", ends)


def _mark(answer: Answer) -> str:
    """A limit on another merit is not drawn, so the mark then says nothing of passing it."""
    if limit_of(answer).merit.name != BIAS:
        return roles.WORST_BIAS
    return roles.AT_LEAST if answer.is_lower_bound and answer.feasible else answer_role(answer)


def _circuit(answer: Answer) -> dict[str, Any]:
    return {"depth": answer.depth, "trotter_order": answer.trotter_order}


def _curve(
    panel: str, series: str, role: str, points: Iterable[tuple[float, Value]], **details: Any
) -> Iterator[Row]:
    for time, value in points:
        yield Row(
            panel=panel,
            series=series,
            role=role,
            x_name="time",
            x=time,
            y_name=panel,
            y=value,
            details=details,
        )
