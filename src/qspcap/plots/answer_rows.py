"""The points that show the answers to a capacity question: the curves, the limit and the answers.

`qspcap capacity --plot` and a study's `kind: limit` both draw these.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from qspcap.capacity.answer import Answer, CurvePoint
from qspcap.capacity.fits import Value
from qspcap.capacity.limit import Limit
from qspcap.capacity.longest_time import LEAST_TAU
from qspcap.capacity.methods import MOST_MATCHED_FAILURE
from qspcap.errors import InputError
from qspcap.plots.row import Row
from qspcap.simulate.quantities import Quantity

# A device's name is cut to so many letters, which fit over two panels.
_LONGEST_TITLE = 80


def answer_rows(
    answers: Sequence[Answer],
    *,
    size: int | None = None,
    channel: str | None = None,
    rate: float | None = None,
) -> Iterator[Row]:
    """Yield a panel of failure and one of infidelity. Each answer must have its `curve`.

    An answer does not keep its question, so the settings that head the panels are given beside it.
    """
    if not all(answer.curve for answer in answers):
        raise InputError("an answer has no curve to plot: ask find_capacity with curve=True")
    devices = {answer.device for answer in answers}
    device = devices.pop() if len(devices) == 1 else None
    title = device[:_LONGEST_TITLE] if device else None
    readings = {answer.reading for answer in answers}
    reading = readings.pop() if len(readings) == 1 else None
    given = {"title": title, "size": size, "channel": channel, "rate": rate, "reading": reading}
    shared = {column: value for column, value in given.items() if value is not None}
    by_name: dict[str, Answer] = {}
    for number, answer in enumerate(answers, 1):
        name = _series_name(answer, with_device=device is None)
        if answer.reading != reading:
            name += f", {answer.reading} reading"
        by_name[f"{name} ({number})" if name in by_name else name] = answer

    for quantity in Quantity:
        rows = []
        # A product formula never fails, and so has no place in that panel.
        shown = {
            name: answer
            for name, answer in by_name.items()
            if quantity == Quantity.INFIDELITY or not answer.trotter_order
        }
        for name, answer in shown.items():
            rows += [
                _row(point, quantity, name, _curve_role(answer)) for point in answer.curve or ()
            ]
        taus = [float(row.x) for row in rows]
        for name, answer in shown.items():
            rows.append(_row(answer, quantity, name, _answer_role(answer)))
        for limit in dict.fromkeys(map(_limit_of, answers)):
            if limit.quantity == quantity:
                rows += [_limit_row(limit, min(taus)), _limit_row(limit, max(taus))]
        yield from (replace(row, details=row.details | shared) for row in rows)


def _limit_of(answer: Answer) -> Limit:
    limit = answer.limit or {}
    return Limit.of(limit.get("failure"), limit.get("infidelity"))


def _series_name(answer: Answer, *, with_device: bool) -> str:
    """Name the construction, and what was found for it, since that differs between the curves."""
    name = "product formula" if answer.trotter_order else f"{answer.construction} circuit"
    if with_device and answer.device:
        name += f" on {answer.device}"
    if answer.max_size is not None:
        return f"{name}, n = {answer.max_size or 2}"
    if answer.max_rate is not None:
        return f"{name}, p = {answer.max_rate:.2g}"
    if answer.max_tau:
        return f"{name}, up to τ = {float(f'{answer.max_tau:.3g}'):g}"
    return name


def _curve_role(answer: Answer) -> str:
    if answer.trotter_order and answer.method == "simulated":
        return "exact runs and counted faults, at the best steps"
    if answer.method in ("simulated", "folded") and answer.failure <= MOST_MATCHED_FAILURE:
        return "calibrated model, scaled to the simulated point"
    return "calibrated model, at the best depth"


def _answer_role(answer: Answer) -> str:
    if answer.feasible:
        return "answer"
    # A limit that was searched for is met, though a simulation there may be a little over it.
    if answer.max_tau or _limit_of(answer).is_met(answer):
        return "within the limit, but too few qubits"
    return "over the limit"


def _row(run: Answer | CurvePoint, quantity: Quantity, series: str, role: str) -> Row:
    return Row(
        panel=quantity,
        series=series,
        role=role,
        x_name="tau",
        # As the curve does, since a logarithmic axis has no place for a time of zero or less.
        x=max(LEAST_TAU, abs(run.tau)),
        y_name=quantity,
        y=Value(getattr(run, quantity), getattr(run, f"{quantity}_stderr")),
        details={"depth": run.depth},
    )


def _limit_row(limit: Limit, tau: float) -> Row:
    return Row(
        panel=limit.quantity,
        series="",
        role=f"limit of {limit.text}",
        x_name="tau",
        x=tau,
        y_name=limit.quantity,
        y=Value(limit.most),
    )
